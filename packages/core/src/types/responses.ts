import { z } from 'zod'
import { isPlainObject } from '../support/objects.js'
import { isSchema, type Schema } from '../zod/schema.js'
import { schemaOf, type Type, type Value } from './type.js'
import type { TypeInfo } from './type-info.js'

declare const declared: unique symbol

/** What `withHeaders` adds to the type of a schema. */
export interface WithHeaders<H> {
  /** Only carries the types. */
  readonly [declared]: H
}

const headerTypes = new WeakMap<Schema, Readonly<Record<string, Schema>>>()

/**
 * For `returns`: a body with the headers that go with it. `answer()` then takes typed values for them.
 *
 * @example
 * route.get('/orders', {}, () => answer(200, rows, { 'X-Total-Count': total }), {
 *   returns: withHeaders(z.array(Order), { 'X-Total-Count': z.int() }),
 * })
 */
export function withHeaders<T extends Type, const H extends Record<string, z.core.$ZodType>>(
  type: T,
  headers: H,
): z.ZodType<Value<T>> & WithHeaders<H> {
  if (!isPlainObject(headers) || !Object.values(headers).every(isSchema)) {
    throw new TypeError("withHeaders takes a type and a schema for each header, as in { 'X-Total-Count': z.int() }.")
  }
  const copy = z.core.clone(schemaOf(type))
  headerTypes.set(copy, headers)
  return copy as never // a clone has the output of its original, and the brand exists in types alone
}

/** Undefined where `withHeaders` has declared none. */
export function headerTypesOf({ lineage }: TypeInfo): Readonly<Record<string, Schema>> | undefined {
  return lineage.map((schema) => headerTypes.get(schema)).find(Boolean)
}
