import { distance } from '../conversion/converter.js'
import { matchesPath, type LongSteps } from '../conversion/field-patterns.js'
import { DEFAULT_PREFIXES, type Prefixes } from '../input/key-tree.js'
import { nameOf, type Segment } from '../input/property-path.js'
import type { Editing } from '../types/editor.js'
import type { Type } from '../types/type.js'
import type { TypeInfo } from '../types/type-info.js'

export interface CustomEditor {
  readonly type: Type
  /** The glob of its field; undefined where it is for the type as a whole. */
  readonly field: string | undefined
  readonly editing: Editing
  /** The one that was registered before it. */
  readonly previous: CustomEditor | undefined
}

export interface AddedValidator {
  readonly type: Type
  readonly validate: (value: never, errors: never) => unknown
}

export const DEFAULT_AUTO_GROW_LIMIT = 1000

/** What has been set on one binder. It lies over the plan, which it never changes. */
export class BinderRules {
  editors: CustomEditor | undefined
  allowed: readonly string[] | undefined
  disallowed: readonly string[] | undefined
  required: readonly (readonly string[])[] | undefined
  validators: readonly AddedValidator[] | undefined
  ignoreUnknown: boolean | undefined
  autoGrowLimit = DEFAULT_AUTO_GROW_LIMIT
  prefixes: Prefixes = DEFAULT_PREFIXES
  locale: string | undefined
  timeZone: string | undefined
  #longSteps: LongSteps | undefined

  /** Whether a setting may be about any field at all. */
  get hasFieldRules(): boolean {
    return (this.allowed ?? this.disallowed ?? this.required) !== undefined || this.ignoreUnknown === false
  }

  /** The editor that wins over the converters, if any: this field's, the field's format, or this type's. */
  editingFor(type: TypeInfo, name: string, place: { readonly path: readonly Segment[] }): Editing | undefined {
    let forType: Editing | undefined
    let nearest = Infinity
    for (let editor = this.editors; editor; editor = editor.previous) {
      const steps = distance(editor.type, type)
      if (steps === Infinity) continue
      if (editor.field === undefined) {
        if (steps < nearest) [forType, nearest] = [editor.editing, steps]
      } else if (this.#names(editor.field, name, place.path)) return editor.editing
    }
    return type.format ?? forType
  }

  /** With or without the argument's name in front. */
  #names(glob: string, name: string, path: readonly Segment[]): boolean {
    const longSteps = (this.#longSteps ??= new Map())
    return matchesPath(glob, path, longSteps) || (name !== '' && matchesPath(glob, [name, ...path], longSteps))
  }

  /** The required fields at or under a path, each as the steps that lead on from there. */
  requiredFrom(name: string, path: readonly Segment[]): (readonly string[])[] {
    return (this.required ?? []).flatMap((steps) => {
      if (path.length === 0) return steps.length === 1 && steps[0] === name ? [[]] : [steps]
      let matched = 0
      for (const segment of path) {
        if (steps[matched] === nameOf(segment) || steps[matched] === '*') matched++
        else if (typeof segment !== 'number' || matched === steps.length) return []
      }
      return [steps.slice(matched)]
    })
  }
}
