import { pairCache } from '../support/cache.js'
import type { Schema } from '../zod/schema.js'
import { describe } from './describe.js'
import { Naming } from './naming.js'
import { behindPreprocessors, behindUntypedPipe, branchesOf, everyPart, visitTypes } from './navigate.js'
import type { ObjectShape, TypeInfo } from './type-info.js'

/** One declared field of an object. */
export interface Field {
  /** What handlers, refinements, validators and field patterns call it. */
  readonly name: string
  /** What requests, responses, links, errors and the document call it. */
  readonly wireName: string
  readonly schema: Schema
}

const tables = pairCache((shape: ObjectShape, naming: Naming): readonly Field[] =>
  [...shape.fields].map(([name, schema]) => ({ name, wireName: naming.wireNameOf(name, describe(schema)), schema })),
)

/** The table of fields. An object's reader and its writer are where one name becomes the other. */
export function fieldsOf(shape: ObjectShape, naming: Naming): readonly Field[] {
  return tables(shape, naming)
}

/** Those of an object, or of all the objects in a union. */
export const fieldsIn = pairCache((type: TypeInfo, naming: Naming): readonly Field[] =>
  branchesOf(type).flatMap(({ shape }) => (shape.kind === 'object' ? fieldsOf(shape, naming) : [])),
)

/** Those of a list's rows. */
export function rowFieldsOf({ shape }: TypeInfo, naming: Naming): readonly Field[] {
  return shape.kind === 'list' && shape.element ? fieldsIn(describe(shape.element), naming) : NO_FIELDS
}

const NO_FIELDS: readonly Field[] = []

export function wireNamesOf(type: TypeInfo, naming: Naming): string[] {
  return fieldsIn(type, naming).map(({ wireName }) => wireName)
}

/** A name that is no declared field, such as a record's key, stays as it is. */
export function wireNameIn(type: TypeInfo, name: string, naming: Naming): string {
  if (!respells(type, naming)) return name
  return fieldsIn(type, naming).find((field) => field.name === name)?.wireName ?? name
}

/** The program's name for a key that was sent. Undefined for `userId` under snake_case, which must not pass for that field. */
export function programNameIn(type: TypeInfo, key: string, naming: Naming): string | undefined {
  if (!respells(type, naming)) return key
  const fields = fieldsIn(type, naming)
  return (
    fields.find(({ wireName }) => wireName === key)?.name ?? (fields.some(({ name }) => name === key) ? undefined : key)
  )
}

/** Whether any field within a type has another name on the wire. */
export const respells = pairCache(
  (type: TypeInfo, naming: Naming): boolean =>
    naming !== Naming.PROGRAM &&
    !everyPart(type, ({ shape }) => shape.kind !== 'object' || fieldsOf(shape, naming).every(isSpeltAlike)),
)

function isSpeltAlike({ name, wireName }: Field): boolean {
  return name === wireName
}

/** Why the fields within a type cannot go by their wire names; undefined if they can. */
export function namingProblemOf(root: TypeInfo, naming: Naming): string | undefined {
  let problem: string | undefined
  visitTypes(root, '', (type) => {
    problem ??= ownNamingProblemOf(type, naming)
    return problem === undefined
  })
  return problem
}

function ownNamingProblemOf(type: TypeInfo, naming: Naming): string | undefined {
  const { shape } = type
  const piped = behindUntypedPipe(type)
  if (piped && respells(piped, naming)) {
    return 'pipes untyped input into an object whose fields have other names on the wire. Declare that object without the pipe'
  }
  if (shape.kind === 'object') {
    const fields = fieldsOf(shape, naming)
    const last = new Map(fields.map((field) => [field.wireName, field]))
    const twin = fields.find((field) => last.get(field.wireName) !== field)
    return (
      twin &&
      `has the fields "${twin.name}" and "${last.get(twin.wireName)!.name}", which are both "${twin.wireName}" on the wire. Give one another name with named()`
    )
  }
  // A preprocessor gets the data as it was sent, and hands it on with no reader between.
  if (type.name === 'transform' && respells(behindPreprocessors(type), naming)) {
    return 'has z.preprocess around an object whose fields have other names on the wire. Put it on the fields'
  }
  if (shape.kind !== 'union' || !respells(type, naming)) return undefined
  if (shape.mode === 'exclusive') return 'has a z.xor whose fields have other names on the wire. Use z.union'
  const tags = fieldsIn(type, naming).filter(({ name }) => name === shape.discriminator)
  return tags.some(({ wireName }) => wireName !== tags[0]!.wireName)
    ? `has branches that name their discriminator "${shape.discriminator}" in different ways. Give it one name in all`
    : undefined
}
