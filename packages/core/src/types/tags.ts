import { isObject } from '../support/objects.js'
import { branchesOf, childOf, fieldNamesOf, isTakenApart } from './navigate.js'
import type { TypeInfo } from './type-info.js'
import { areTags, entriesOf, looksLike, valueAt } from './values.js'

/** The types that a branch allows at some place within it. A union there gives several. */
type Types = readonly TypeInfo[]

/** Which of two branches a value's tags name, at any depth. Undefined where no tag tells them apart. */
export function namedByTag(value: unknown, a: TypeInfo, b: TypeInfo): TypeInfo | undefined {
  const search = (part: unknown, inA: Types, inB: Types, holders: readonly object[]): TypeInfo | undefined => {
    if (inA.length === 0 || inB.length === 0 || inA.some((type) => inB.includes(type))) return undefined
    if (!isObject(part)) {
      const areBothTags = inA.every((own) => inB.every((other) => areTags(own, other)))
      if (!areBothTags || takes(inA, part) === takes(inB, part)) return undefined
      return takes(inA, part) ? a : b
    }
    // Stored objects may refer to each other.
    if (holders.includes(part)) return undefined
    for (const [key, inner] of singleValuesFirst(part, inA)) {
      const named = search(inner, under(inA, key), under(inB, key), [...holders, part])
      if (named) return named
    }
    return undefined
  }
  return search(value, [a], [b], [])
}

/** A tag that was never stored is its default. */
function takes(tags: Types, value: unknown): boolean {
  return tags.some((tag) => looksLike(tag, value ?? tag.defaultValue?.()))
}

function under(types: Types, key: PropertyKey): Types {
  return [
    ...new Set(
      types
        .filter(isTakenApart)
        .flatMap((type) => childOf(type, key) ?? [])
        .flatMap(branchesOf),
    ),
  ]
}

/** An object's own tag counts before one further in. Its declared fields may be getters of its class. */
function singleValuesFirst(holder: object, types: Types): Iterable<readonly [PropertyKey, unknown]> {
  const names = types.flatMap(fieldNamesOf)
  if (names.length === 0) return entriesOf(holder)
  const fields = [...new Set(names)].map((name) => [name, valueAt(holder, name)] as const)
  return fields.sort(([, x], [, y]) => Number(isObject(x)) - Number(isObject(y)))
}
