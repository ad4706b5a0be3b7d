import { z } from 'zod'
import { remember } from '../support/cache.js'
import { definitionOf, schemasWithin, sidesOf } from '../zod/definition.js'
import type { Schema } from '../zod/schema.js'
import { isLoose } from './type-info.js'

/** A field's own type, with another that the same value must fit. */
export interface Widening {
  readonly own: Schema
  readonly other: Schema
}

/** Each of these is its own type in all but its shape, which also takes what the other asks for. */
export const widenings = new WeakMap<Schema, Widening>()

/** An intersection that the program has not declared. It serves to read a value and to choose a branch. */
export interface MadeUp {
  /** It lies within the declared one. Only at the top does zod let one side excuse a key that the other refuses. */
  readonly isInner: boolean
  /** It is a branch of a piped union without that pipe, so its output means nothing. */
  readonly lacksPipe: boolean
}

export const madeUp = new WeakMap<Schema, MadeUp>()

/** For a value that two sides of an intersection both declare. */
export const bothOf = forEachPair((a, b) => {
  const schema = z.intersection(a, b)
  madeUp.set(schema, { isInner: true, lacksPipe: false })
  return schema
})

const widened = forEachPair((own, other) => {
  const schema = z.lazy(() => own)
  widenings.set(schema, { own, other })
  return schema
})

/** For a value that is read by its own type and must fit another too. Only an object would drop what that one needs. */
export function alongside(own: Schema, other: Schema | undefined): Schema {
  return other && !isLoose(other) && holdsObject(own) ? widened(own, other) : own
}

function holdsObject(schema: Schema): boolean {
  return schemasWithin(schema).some((each) => definitionOf(each).type === 'object')
}

/** Joins two schemas once, and adds none that is there already. So a recursive type comes back to a known schema. */
function forEachPair(join: (a: Schema, b: Schema) => Schema): (a: Schema, b: Schema) => Schema {
  const made = new WeakMap<Schema, WeakMap<Schema, Schema>>()
  return (a, b) => {
    if (includes(a, b)) return a
    const withA = remember(made, a, () => new WeakMap())
    return remember(withA, b, () => join(a, b))
  }
}

function includes(whole: Schema, part: Schema): boolean {
  const widening = widenings.get(whole)
  const sides = widening ? [widening.own, widening.other] : sidesOf(whole)
  return whole === part || sides.some((side) => includes(side, part))
}
