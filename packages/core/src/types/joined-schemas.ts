import { z } from 'zod'
import { remember } from '../support/cache.js'
import { definitionOf, sidesOf, type Definition } from '../zod/definition.js'
import type { Schema } from '../zod/schema.js'
import { widened } from './widening.js'

/** An intersection that the program has not declared. It serves to read a value and to choose a branch. */
export interface MadeUp {
  /** It lies within the declared one. Only at the top does zod let one side excuse a key that the other refuses. */
  readonly isInner: boolean
  /** It is a branch of a piped union without that pipe, so its output means nothing. */
  readonly lacksPipe?: boolean
  /** The side that is a branch of a union. */
  readonly branch?: Schema
}

export const madeUp = new WeakMap<Definition, MadeUp>()

export function makeUp(left: Schema, right: Schema, traits: MadeUp): Schema {
  const schema = z.intersection(left, right)
  madeUp.set(definitionOf(schema), traits)
  return schema
}

/** For a value that both sides of an intersection declare. No type is added twice. */
export const bothOf = onceForEachPair((a, b) => {
  const holds = (whole: Schema, part: Schema): boolean =>
    declaredIn(part).every((each) => declaredIn(whole).includes(each))
  if (holds(a, b)) return a
  return holds(b, a) ? b : makeUp(a, b, { isInner: true })
})

/** For a value that is read by its own type, and must fit another too. */
export const alongside = onceForEachPair(widened)

/** A recursive type then comes back to a known schema. */
function onceForEachPair(join: (a: Schema, b: Schema) => Schema): (a: Schema, b: Schema) => Schema {
  const made = new WeakMap<Schema, WeakMap<Schema, Schema>>()
  return (a, b) => {
    if (a === b) return a
    const withA = remember(made, a, () => new WeakMap())
    return remember(withA, b, () => join(a, b))
  }
}

const declaredParts = new WeakMap<Schema, Schema[]>()

function declaredIn(schema: Schema): Schema[] {
  if (!madeUp.has(definitionOf(schema))) return [schema]
  return remember(declaredParts, schema, () => [...new Set(sidesOf(schema).flatMap(declaredIn))])
}
