import { isObject } from '../../support/objects.js'
import { branchesOf, childOf, fieldNamesOf, isTakenApart } from '../../types/navigate.js'
import { isRequired, type TypeInfo } from '../../types/type-info.js'
import { areTags, entriesOf, looksLike, valueAt } from '../../types/values.js'

/** The types that a branch allows at some place within it. A union there gives several. */
type Types = readonly TypeInfo[]

/**
 * A score for which of two branches a value's literal and enum fields name, at any depth. Above zero it is the rival.
 */
export function tagsFor(value: unknown, own: Types, rival: Types, holders: readonly object[] = []): number {
  if (own.length === 0 || rival.length === 0 || own.some((type) => rival.includes(type))) return 0
  if (!isObject(value)) return own.every((a) => rival.every((b) => areTags(a, b))) ? voteOf(value, own, rival) : 0
  // Stored objects may refer to each other.
  if (holders.includes(value)) return 0
  const holdersOfParts = [...holders, value]
  // Declared fields may be getters of the value's class.
  const fields = [...new Set(own.flatMap(fieldNamesOf))].map((name) => [name, valueAt(value, name)] as const)
  let [votes, further] = [0, 0]
  for (const [key, part] of fields.length > 0 ? fields : entriesOf(value)) {
    const vote = tagsFor(part, under(own, key), under(rival, key), holdersOfParts)
    if (isObject(part)) further += vote
    else votes += vote
  }
  // A nested tag may outweigh an enum at this level, which scores 1, but never a literal, which scores 2.
  return votes + Math.max(-1.5, Math.min(1.5, further))
}

/**
 * A literal scores 2, and an enum 1, since it may be a status that has gone stale. A missing literal scores 1, and a
 * missing enum nothing.
 */
function voteOf(tag: unknown, own: Types, rival: Types): number {
  const areLiterals = [...own, ...rival].every(({ shape }) => shape.kind === 'choice' && shape.values.length === 1)
  const isAbsent = tag === undefined || tag === null
  const takes = (types: Types): number =>
    Number(types.some((type) => (isAbsent ? !isRequired(type) : looksLike(type, tag))))
  const weight = Number(areLiterals) + Number(!isAbsent)
  return weight * (takes(rival) - takes(own))
}

function under(types: Types, key: PropertyKey): Types {
  const parts = types.filter(isTakenApart).flatMap((type) => childOf(type, key) ?? [])
  return [...new Set(parts.flatMap(branchesOf))]
}
