import { z } from 'zod'
import { isObject, isPlainObject } from '../support/objects.js'
import { isSchema, type Schema } from '../zod/schema.js'
import { describe } from './describe.js'
import { schemaOf, type Frozen, type Type, type Value } from './type.js'
import type { TypeInfo } from './type-info.js'

declare const declared: unique symbol
declare const streamed: unique symbol
declare const event: unique symbol

/** What `withHeaders` adds to the type of a schema. */
export interface WithHeaders<H> {
  /** Only carries the types. */
  readonly [declared]: H
}

/** What `streamOf` adds to the type of a schema. */
export interface Streamed<T> {
  /** Only carries the type. */
  readonly [streamed]: T
}

/** An item with the fields of a server-sent event. Made by `serverEvent`. */
export interface ServerEvent<T> {
  /** Only carries the type. */
  readonly [event]: T
}

/** No value has this type. It only keeps a yielded 'text' from widening to string, which `const T` does not do for generators. */
export type KeepLiterals = { readonly [event]: never; readonly [key: string | number]: '' | 0 | true | KeepLiterals }

const itemTypes = new WeakMap<Schema, Schema>()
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
): z.ZodType<Value<T>> & WithHeaders<H> & (T extends Streamed<infer Item> ? Streamed<Item> : unknown) {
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

/**
 * For `returns`: items that are sent as the handler yields them, as JSON Lines or as server-sent events.
 *
 * @example
 * route.get('/count', {}, async function* () { yield { n: 1 } }, { returns: streamOf(z.object({ n: z.int() })) })
 */
export function streamOf<T extends Type>(
  item: T,
): z.ZodType<AsyncIterable<Frozen<Value<T>> | ServerEvent<Frozen<Value<T>>>>> & Streamed<T> {
  const schema = z.custom((value) => isObject(value) && Symbol.asyncIterator in value)
  itemTypes.set(schema, schemaOf(item))
  return schema as never // each item is held to its type as it is written, and the brand exists in types alone
}

/** Undefined for what is no `streamOf`. */
export function itemTypeOf({ lineage }: TypeInfo): TypeInfo | undefined {
  const item = lineage.map((schema) => itemTypes.get(schema)).find(Boolean)
  return item && describe(item)
}

/** What a server-sent event can have beside its data. */
export interface EventFields {
  /** A browser that reconnects sends the last one back, as Last-Event-ID. */
  id?: string
  /** The name that listeners ask for; 'message' unless set. */
  event?: string
  /** The milliseconds that a browser waits before it reconnects. */
  retry?: number
}

/** What a ServerEvent is at run time. */
export class EventWithFields {
  constructor(
    readonly data: unknown,
    readonly fields: EventFields,
  ) {}
}

/**
 * An item with the fields of a server-sent event. Other media send the item alone.
 *
 * @example
 * yield serverEvent(order, { id: String(order.id), event: 'placed' })
 */
export function serverEvent<const T>(data: T, { id, event, retry }: EventFields): ServerEvent<T> {
  for (const [name, text = ''] of Object.entries({ id, event })) {
    // A line break would start another field, or another event.
    if (typeof text !== 'string' || /[\r\n\0]/.test(text)) {
      throw new TypeError(`The ${name} of a serverEvent must be text with no line break and no NUL.`)
    }
  }
  if (retry !== undefined && !(Number.isSafeInteger(retry) && retry >= 0)) {
    throw new RangeError('The retry of a serverEvent must be a whole number of milliseconds.')
  }
  return new EventWithFields(data, { id, event, retry }) as never // the brand exists in types alone
}
