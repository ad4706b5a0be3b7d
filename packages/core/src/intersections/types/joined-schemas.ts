import { z } from 'zod'
import { getOrCreate, pairCache } from '../../support/cache.js'
import { definitionOf, sidesOf, type Definition } from '../../zod/definition.js'
import type { Schema } from '../../zod/schema.js'
import { widened } from './widening.js'

/** An intersection that the program has not declared. It serves to read a value and to choose a branch. */
export interface SyntheticIntersection {
  /** It lies within the declared one. Only at the top does zod let one side excuse a key that the other refuses. */
  readonly isInner: boolean
  /** It is a branch of a piped union without that pipe, so its output means nothing. */
  readonly lacksPipe?: boolean
  /** The side that is a branch of a union. */
  readonly branch?: Schema
}

export const syntheticIntersections = new WeakMap<Definition, SyntheticIntersection>()

export function synthesize(left: Schema, right: Schema, traits: SyntheticIntersection): Schema {
  const schema = z.intersection(left, right)
  syntheticIntersections.set(definitionOf(schema), traits)
  return schema
}

// Each is made once for a pair, so that a recursive type comes back to a known schema.

/** For a value that both sides of an intersection declare. No type is added twice. */
export const bothOf = pairCache((a: Schema, b: Schema): Schema => {
  const holds = (whole: Schema, part: Schema): boolean =>
    declaredIn(part).every((each) => declaredIn(whole).includes(each))
  if (holds(a, b)) return a
  return holds(b, a) ? b : synthesize(a, b, { isInner: true })
})

/** For a value that is read by its own type, and must fit another too. */
export const alongside = pairCache(widened)

const declaredParts = new WeakMap<Schema, Schema[]>()

function declaredIn(schema: Schema): Schema[] {
  if (!syntheticIntersections.has(definitionOf(schema))) return [schema]
  return getOrCreate(declaredParts, schema, () => [...new Set(sidesOf(schema).flatMap(declaredIn))])
}
