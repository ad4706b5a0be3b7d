import { JsonDocument, Malformed, Tree, type Items } from '@argbind/core/config'
import { branchesOf, looksLike, type TypeInfo } from '@argbind/core/types'
import type { ConfigFault } from './config-error.js'
import type { Setting } from './setting.js'

/** Stands in for a value with faults of ours. Core reports it only if it gets bound, with itself as the cause. */
export class Refused extends Malformed {
  override readonly cause = this

  constructor(readonly faults: readonly ConfigFault[]) {
    super('is not valid')
  }
}

/** A list whose elements keep the indexes that they were written with. */
export class IndexedList extends Tree {
  constructor(readonly indexed: Items['indexed']) {
    super()
  }

  items(): Items {
    return { indexed: this.indexed, loose: [], appended: [] }
  }

  scalar(): undefined {}

  fields(): undefined {}

  markedBy(): undefined {}
}

/** For types that convert nothing: data of these parts, unless some were refused. */
export function plainData(parts: readonly (readonly [string | number, unknown])[], isList: boolean): unknown {
  const values = parts.map(([, value]) => value)
  const refused = values.filter((value) => value instanceof Refused)
  if (refused.length > 0) return new Refused(refused.flatMap(({ faults }) => faults))
  return isList ? values : Object.fromEntries(parts)
}

/**
 * The text of a JSON or YAML scalar, for the declared type to read. The rules for JSON apply where that type cannot
 * tell: `7` and `"7"` choose their branch of a union, and `""` is text that does not give way to a default.
 */
export function scalarFor(types: readonly TypeInfo[], text: string, { typed }: Setting): unknown {
  const keepsItsType = (type: TypeInfo): boolean =>
    (type.shape.kind === 'union' || typed === '') &&
    branchesOf(type).some((branch) => !branch.format && branch.shape.kind !== 'any' && looksLike(branch, typed))
  return typed !== undefined && types.every(keepsItsType) ? new JsonDocument(typed) : text
}
