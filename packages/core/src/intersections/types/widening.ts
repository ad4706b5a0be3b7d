import { z } from 'zod'
import { getOrCreate } from '../../support/cache.js'
import { isLoose } from '../../types/type-info.js'
import {
  definitionOf,
  finiteValuesOf,
  isPartialRecord,
  leafOf,
  rewrapped,
  sidesOf,
  variantOf,
  wrappedBy,
} from '../../zod/definition.js'
import { takesKey } from '../../zod/running.js'
import type { Schema } from '../../zod/schema.js'

/**
 * An object drops the fields that it does not declare. So where a value must fit `other` too, it is read by a variant
 * of `own` that has the fields which `other` names, at any depth. That is `own` itself if it lacks none.
 */
export function widened(own: Schema, other: Schema): Schema {
  // A recursive type would always seem changed by the link back to its variant, so the first try makes none.
  return new Widener(false).widen(own, other) === own ? own : new Widener(true).widen(own, other)
}

/** The types of an object's fields or a tuple's positions, and of all else in it. */
interface Parts {
  readonly named: Readonly<Record<string, Schema>>
  readonly rest: Schema | null | undefined
  /** Where `rest` is only for the keys of this type. */
  readonly key?: Schema
}

/** These never gain a field, so it says nothing that they stay the same. */
const NEVER_GAINING = ['record', 'map', 'unknown', 'any']

/** There is no telling what these ask of a value. The last is the input of `z.preprocess`. */
const TAKING_ALL = ['unknown', 'any', 'custom', 'transform']

/** A function that builds a new schema at each level of its recursion has no end, and the stack has one. */
const MAX_PARTS = 500

class Widener {
  readonly #made = new Map<Schema, Map<Schema, Schema>>()

  constructor(private readonly linksBack: boolean) {}

  widen(own: Schema, other: Schema | null | undefined): Schema {
    if (!other || leafOf(own) === leafOf(other) || this.#made.size > MAX_PARTS) return own
    const made = getOrCreate(this.#made, own, () => new Map())
    return getOrCreate(made, other, () => {
      made.set(other, this.linksBack ? z.lazy(() => made.get(other)!) : own)
      return this.#layer(own, other)
    })
  }

  #layer(own: Schema, other: Schema): Schema {
    const definition = definitionOf(own)
    const inner = wrappedBy(own)
    if (inner) {
      const wider = this.widen(inner, other)
      return wider === inner ? own : rewrapped(own, wider)
    }
    if (definition.type === 'union') {
      return changed(own, { options: this.#each(definition.options, () => other) })
    }
    if (definition.type === 'intersection') {
      const [left, right] = sidesOf(own).map((side) => this.widen(side, other))
      const hasAll = (side: Schema): boolean =>
        [left, right].includes(side) && !NEVER_GAINING.includes(definitionOf(leafOf(side)).type)
      return sidesOf(own).some(hasAll) ? own : changed(own, { left, right })
    }
    return membersOf(other, isList(own)).reduce((schema, parts) => this.#container(schema, parts), own)
  }

  #container(own: Schema, { named, rest, key }: Parts): Schema {
    const definition = definitionOf(own)
    const widenRest = (part: Schema | null | undefined): typeof part => part && this.widen(part, rest)
    const partAt = (name: string | number): Parts['rest'] => {
      if (Object.hasOwn(named, name)) return named[name]
      return !key || takesKey(key, String(name)) ? rest : undefined
    }
    if (definition.type === 'array') {
      const { element } = definition
      const wider = this.widen(element, rest)
      // A tuple's first positions need not have the fields of its rest.
      const isForAll = wider === element || Object.values(named).every((position) => position === rest)
      return changed(own, { element: isForAll ? wider : z.union([wider, element]) })
    }
    if ('valueType' in definition) return changed(own, { valueType: widenRest(definition.valueType) })
    if (definition.type === 'tuple') {
      return changed(own, { items: this.#each(definition.items, partAt), rest: widenRest(definition.rest) })
    }
    if (definition.type !== 'object') return own
    const { shape, catchall } = definition
    const fields = Object.entries(shape).map(([name, field]) => [name, this.widen(field, partAt(name))] as const)
    const added =
      catchall && !isLoose(catchall) ? [] : Object.entries(named).filter(([name]) => !Object.hasOwn(shape, name))
    const isSame = added.length === 0 && fields.every(([name, field]) => field === shape[name])
    return changed(own, {
      shape: isSame ? shape : Object.fromEntries([...fields, ...added]),
      catchall: widenRest(catchall),
    })
  }

  /** The same list where none of them changes. */
  #each(schemas: readonly Schema[], otherAt: (at: number) => Parts['rest']): readonly Schema[] {
    const wider = schemas.map((schema, at) => this.widen(schema, otherAt(at)))
    return wider.every((schema, at) => schema === schemas[at]) ? schemas : wider
  }
}

function changed(schema: Schema, parts: object): Schema {
  const isSame = Object.entries(parts).every(([name, part]) => part === Reflect.get(definitionOf(schema), name))
  return isSame ? schema : variantOf(schema, parts)
}

function isList(schema: Schema): boolean {
  return ['array', 'set', 'tuple'].includes(definitionOf(schema).type)
}

/** What a type asks of a list, or else of an object. A union has a say only if just one of its branches may be that. */
function membersOf(schema: Schema, ofList: boolean, isSide = false): Parts[] {
  const leaf = leafOf(schema)
  const of = definitionOf(leaf)
  if (of.type === 'intersection') return sidesOf(leaf).flatMap((side) => membersOf(side, ofList, true))
  if (of.type === 'union') {
    const branches = of.options.map((option) => membersOf(option, ofList, isSide)).filter((parts) => parts.length > 0)
    return branches.length > 1 ? [{ named: {}, rest: undefined }] : branches.flat()
  }
  if (TAKING_ALL.includes(of.type)) return [{ named: {}, rest: undefined }]
  if (isList(leaf) !== ofList) return []
  if (of.type === 'object') return [{ named: of.shape, rest: of.catchall }]
  if (of.type === 'tuple') return [{ named: Object.fromEntries(of.items.entries()), rest: of.rest }]
  if (of.type === 'array') return [{ named: {}, rest: of.element }]
  if (!('valueType' in of)) return []
  const keys = of.type === 'record' && finiteValuesOf(of.keyType)
  const value = isPartialRecord(of) ? z.optional(of.valueType) : of.valueType
  if (keys) return [{ named: Object.fromEntries([...keys].map((key) => [key, value])), rest: null }]
  const leavesOthers = of.type === 'record' && (isSide || of.mode === 'loose')
  return [{ named: {}, rest: of.valueType, key: leavesOthers ? of.keyType : undefined }]
}
