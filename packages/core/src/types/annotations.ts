import { z } from 'zod'
import type { MaybePromise } from '../support/maybe-promise.js'
import { withParents } from '../zod/definition.js'
import type { Schema } from '../zod/schema.js'
import { editingOf, type Editing, type EditorContext, type Reading } from './editor.js'
import { schemaOf, type Type, type Value } from './type.js'

/** How an entity is found by its id. */
export interface EntityOptions<Id extends Type, E> {
  /** What messages call it, such as 'order'. */
  name: string
  /** The type of its id. */
  id: Id
  /** Loads it. Nothing found is a 404 in a path and a field error elsewhere; what it throws is the server's fault. */
  find?(id: Value<Id>, context: EditorContext): MaybePromise<E | null | undefined>
  /** Loads all ids of an argument in one call, in place of `find`. It may give them in any order, and leave some out. */
  findMany?(ids: readonly Value<Id>[], context: EditorContext): MaybePromise<readonly (E | null | undefined)[]>
  /** Its id, for links and forms. */
  idOf(entity: NoInfer<E>): Value<Id>
  /** Returns false to answer 403. */
  authorize?(entity: NoInfer<E>, context: EditorContext): MaybePromise<boolean>
}

/** At least one of the two. */
type Finders<Id extends Type, E> = Pick<EntityOptions<Id, E>, 'find' | 'findMany'> &
  ({ find: unknown } | { findMany: unknown })

export type Entity = EntityOptions<Schema, unknown>

export const formatOf = new WeakMap<Schema, Editing>()
export const wireNames = new WeakMap<Schema, string>()
const entities = new WeakMap<Schema, Entity>()

/** The entity that a schema was made for, or derived from. */
export function entityBehind(schema: Schema): Entity | undefined {
  return withParents(schema)
    .map((origin) => entities.get(origin))
    .find(Boolean)
}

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
 * One field's name on the wire. It wins over `naming`, and survives wrappers as `format()` does.
 *
 * @example
 * z.object({ id: named('_id', z.string()), isDefault: named('default', z.boolean()).optional() })
 */
export function named<S extends z.core.$ZodType>(wireName: string, schema: S): S {
  if (!isWireName(wireName)) {
    throw new TypeError("named takes a name and then a schema, as in named('_id', z.string()).")
  }
  const copy = z.core.clone(schemaOf(schema))
  wireNames.set(copy, wireName)
  return copy as S // a clone has the type of its original
}

/** JSON's key `__proto__` is dropped before anything is read. */
export function isWireName(name: unknown): boolean {
  return typeof name === 'string' && name !== '' && name !== '__proto__'
}

/**
 * An id in, the stored thing out. Each id is loaded once per request, side by side with the others.
 *
 * @example
 * const Order = entity({ name: 'order', id: z.int(), find: (id) => db.order(id), idOf: (order) => order.id })
 * route.get('/orders/:order', { order: from.path(Order) }, ({ order }) => order)
 */
export function entity<
  Id extends Type,
  E,
  // The compiler reads the options in order. What stands before an unannotated `find` gets this, which leaves E open.
  // eslint-disable-next-line @typescript-eslint/no-explicit-any
  Seen = any,
>(options: EntityOptions<Id, Seen> & Finders<Id, E>): z.ZodType<E, E> & { readonly '~id'?: Value<Id> } {
  const finders = [options.find, options.findMany].filter((each) => each !== undefined)
  if (finders.length === 0 || ![...finders, options.idOf].every((each) => typeof each === 'function')) {
    throw new TypeError(
      `The entity "${options.name}" needs the functions find(id) and idOf(entity). findMany(ids) may stand in for find.`,
    )
  }
  const schema = z.custom<E>((value) => value !== undefined && value !== null)
  // Only ids that the id schema let through, and entities that find() gave, reach these functions.
  entities.set(schema, { ...options, id: schemaOf(options.id) } as Entity)
  return schema
}
