import { getOrCreate } from '../support/cache.js'
import type { Schema } from '../zod/schema.js'
import type { ObjectShape } from './type-info.js'

/** One declared field of an object. */
export interface Field {
  /** What handlers, refinements, validators and field patterns call it. */
  readonly name: string
  /** What requests, responses, links, errors and the document call it. */
  readonly wireName: string
  readonly schema: Schema
}

const tables = new WeakMap<ObjectShape, readonly Field[]>()

/** The table of fields. An object's reader and its writer are where one name becomes the other. */
export function fieldsOf(shape: ObjectShape): readonly Field[] {
  return getOrCreate(tables, shape, () => [...shape.fields].map(([name, schema]) => ({ name, wireName: name, schema })))
}
