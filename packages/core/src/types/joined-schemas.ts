import { z } from 'zod'
import { remember } from '../support/cache.js'
import { definitionOf, sidesOf, type Definition } from '../zod/definition.js'
import type { Schema } from '../zod/schema.js'
import { dropsFields } from './dropped-fields.js'

/** An intersection that the program has not declared. It serves to read a value and to choose a branch. */
export interface MadeUp {
  /** It lies within the declared one. Only at the top does zod let one side excuse a key that the other refuses. */
  readonly isInner: boolean
  /** It is a branch of a piped union without that pipe, so its output means nothing. */
  readonly lacksPipe?: boolean
  /** The right side is only about a value that is there, as a record is. */
  readonly leftMayLack?: boolean
}

export const madeUp = new WeakMap<Definition, MadeUp>()

export function makeUp(left: Schema, right: Schema, traits: MadeUp): Schema {
  const schema = z.intersection(left, right)
  madeUp.set(definitionOf(schema), traits)
  return schema
}

/** For a value that both sides of an intersection declare. */
export const bothOf = forEachPair((a, b) => makeUp(a, b, { isInner: true }))

/** For a field or a position of one side, which the other takes among any number of values. */
export const ledBy = forEachPair((own, other) => makeUp(own, other, { isInner: true, leftMayLack: true }))

/** The same, but `own` stays as it is, with its editors and its place in a document, unless it would lose fields. */
export const alongside = forEachPair((own, other) => (dropsFields(own, other) ? ledBy(own, other) : own))

/** Joins two schemas once, and adds none that is there already. So a recursive type comes back to a known schema. */
function forEachPair(join: (a: Schema, b: Schema) => Schema): (a: Schema, b: Schema) => Schema {
  const made = new WeakMap<Schema, WeakMap<Schema, Schema>>()
  return (a, b) => {
    const withA = remember(made, a, () => new WeakMap())
    return remember(withA, b, () => (declaredIn(b).every((part) => declaredIn(a).includes(part)) ? a : join(a, b)))
  }
}

const declaredParts = new WeakMap<Schema, Schema[]>()

function declaredIn(schema: Schema): Schema[] {
  if (!madeUp.has(definitionOf(schema))) return [schema]
  return remember(declaredParts, schema, () => [...new Set(sidesOf(schema).flatMap(declaredIn))])
}
