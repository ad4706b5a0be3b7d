import { z } from 'zod'
import type { MaybePromise } from '../support/maybe-promise.js'
import { isObject } from '../support/objects.js'
import { editingOf, type Editing, type EditorContext, type Reading } from './editor.js'
import { schemaOf, type Schema, type Type, type Value } from './type.js'

/** How an entity is found by its id. */
export interface EntityOptions<Id extends Type, E> {
  /** What messages call it, such as 'order'. */
  name: string
  /** The type of its id. */
  id: Id
  /** Loads it. Nothing found is a 404 in a path and a field error elsewhere; what it throws is the server's fault. */
  find(id: Value<Id>, context: EditorContext): MaybePromise<E | null | undefined>
  /** Its id, for links and forms. */
  idOf(entity: NoInfer<E>): Value<Id>
  /** Returns false to answer 403. */
  authorize?(entity: NoInfer<E>, context: EditorContext): MaybePromise<boolean>
}

export type Entity = EntityOptions<Schema, unknown> & { readonly loaded: Loaded }

/** What has been loaded as one kind of entity. Primitives cannot be held weakly, so only their type is noted. */
class Loaded {
  readonly #objects = new WeakSet<object>()
  readonly #primitives = new Set<string>()

  add<T>(value: T): T {
    if (isObject(value)) this.#objects.add(value)
    else this.#primitives.add(typeof value)
    return value
  }

  has(value: unknown): boolean {
    return isObject(value) ? this.#objects.has(value) : this.#primitives.has(typeof value)
  }
}

let isBinding = false

/** An entity's schema knows no fields, so in a union it would take the client's data for another branch as its own. */
export function admittingOnlyLoaded<T>(check: () => T): T {
  const outer = isBinding
  isBinding = true
  try {
    return check()
  } finally {
    isBinding = outer
  }
}

export const formatOf = new WeakMap<Schema, Editing>()
export const entityOf = new WeakMap<Schema, Entity>()

/**
 * The same schema, read and printed this way. Call `.extend()` and `.strict()` before it, since they start a new schema.
 *
 * @example
 * from.query(format(z.date(), dateFormat('dd/MM/yyyy')).optional())
 */
export function format<S extends z.core.$ZodType>(schema: S, reading: Reading<NoInfer<z.input<S>>>): S {
  const formatted = z.core.clone(schemaOf(schema))
  formatOf.set(formatted, editingOf(reading))
  return formatted as S // a clone has the type of its original
}

/**
 * An id in, the stored thing out. Each id is loaded once per request, side by side with the others.
 *
 * @example
 * const Order = entity({ name: 'order', id: z.int(), find: (id) => db.order(id), idOf: (order) => order.id })
 * route.get('/orders/:order', { order: from.path(Order) }, ({ order }) => order)
 */
export function entity<Id extends Type, E>(options: EntityOptions<Id, E>): z.ZodType<E, E> {
  if (typeof options.find !== 'function' || typeof options.idOf !== 'function') {
    throw new TypeError(`The entity "${options.name}" needs the functions find(id) and idOf(entity).`)
  }
  const loaded = new Loaded()
  const schema = z.custom<E>((value) => (isBinding ? loaded.has(value) : value !== undefined && value !== null))
  // Only ids that the id schema let through, and entities that find() gave, reach these functions.
  entityOf.set(schema, { ...options, id: schemaOf(options.id), loaded } as Entity)
  return schema
}
