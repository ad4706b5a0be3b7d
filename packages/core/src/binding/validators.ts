import { distance } from '../conversion/converter.js'
import { namesIn, printPath, segmentIn, type Segment } from '../input/property-path.js'
import type { Walk } from '../readers/walk.js'
import { inTurn } from '../support/maybe-promise.js'
import { describe } from '../types/describe.js'
import { branchFor, childOf, entriesOf, isContainer, valueAt } from '../types/navigate.js'
import type { TypeInfo } from '../types/type-info.js'

/** Where a validator reports. A code without a message is looked up in `messages`. */
export interface Errors {
  /** An error of the value as a whole. */
  reject(code: string, message?: string): void
  /** An error of one field, by its path within the value. */
  rejectValue(field: string, code: string, message?: string): void
}

/** A check of a value that its schema has passed. It may be async. */
export type Validator<T> = (value: T, errors: Errors) => unknown

/** Runs each of the binder's validators on the value, and on each part of it, that is of the validator's type. */
export function runValidators(root: TypeInfo, output: unknown, walk: Walk): Promise<void> | undefined {
  const runs: (() => unknown)[] = []
  const visit = (declared: TypeInfo, value: unknown, path: readonly Segment[]): void => {
    if (value === undefined || value === null) return
    const type = branchFor(declared, value)
    // What comes out of a pipe has no known parts.
    if (isContainer(type) && !type.piped && !declared.piped) {
      for (const [key, part] of entriesOf(value)) {
        const child = childOf(type, key)
        if (child) {
          visit(child, part, [...path, segmentIn(type, key)])
        }
      }
    }
    for (const { type: wanted, validate } of walk.rules!.validators!) {
      if (![declared, type].some((each) => produces(each, wanted))) continue
      // addValidator matched the validator's type with this one.
      runs.push(() => walk.isFull || validate(value as never, errorsAt(type, value, path, walk) as never))
    }
  }
  visit(root, output, [])
  return inTurn(runs, undefined, undefined)
}

/** The input type of a pipe is not the type of what the validator would be given. */
function produces(type: TypeInfo, wanted: Parameters<typeof distance>[0]): boolean {
  if (!type.piped) return distance(wanted, type) < Infinity
  return typeof wanted !== 'function' && type.lineage.includes(wanted) && describe(wanted).unwrapped === type.unwrapped
}

function errorsAt(type: TypeInfo, value: unknown, path: readonly Segment[], walk: Walk): Errors {
  const base = printPath(walk.site.name, path)
  return {
    reject: (code, message) => void walk.report({ field: base, code, message, type, rejectedValue: value }),
    rejectValue(field, code, message) {
      const steps = namesIn(field) ?? []
      walk.report({
        field: base === '' || field === '' || field.startsWith('[') ? base + field : `${base}.${field}`,
        code,
        message,
        type: steps.reduce<TypeInfo | undefined>((parent, step) => parent && childOf(parent, step), type),
        rejectedValue: steps.reduce(valueAt, value),
      })
    },
  }
}
