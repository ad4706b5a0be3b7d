import { keyTypesOf } from '../intersections/types/joined-shapes.js'
import { getOrCreate } from '../support/cache.js'
import { definitionOf, layersOf, schemasWithin } from '../zod/definition.js'
import type { Schema } from '../zod/schema.js'
import { entityBehind, type Entity } from './annotations.js'
import { describe } from './describe.js'
import { partTypesOf, visitTypes } from './navigate.js'
import type { TypeInfo } from './type-info.js'

const found = new WeakMap<Schema, readonly Entity[]>()

function entitiesIn(schema: Schema): readonly Entity[] {
  return getOrCreate(found, schema, () => schemasWithin(schema).flatMap((part) => entityBehind(part) ?? []))
}

export function holdsEntity(schema: Schema): boolean {
  return entitiesIn(schema).length > 0
}

/** Why an entity within a type could not be loaded; undefined if all can. */
export function loadingProblemOf(root: TypeInfo): string | undefined {
  if (!holdsEntity(root.schema)) return undefined
  let problem: string | undefined
  visitTypes(root, '', (type) => {
    problem ??= ownProblemOf(type)
    return holdsEntity(type.schema)
  })
  return problem
}

function ownProblemOf(type: TypeInfo): string | undefined {
  const { schema, shape } = type
  const keys = shape.kind === 'record' && !shape.map ? keyTypesOf(shape) : []
  const asKey = keys.map((key) => describe(key).shape).find(({ kind }) => kind === 'entity')
  if (asKey?.kind === 'entity') {
    return `has the entity "${asKey.entity.name}" as the key of a record, whose keys are text. Use z.map`
  }
  const read = shape.kind === 'entity' ? [shape.entity] : partTypesOf(type).flatMap((part) => entitiesIn(part.schema))
  const sides = layersOf(schema)
    .map(definitionOf)
    .flatMap((layer) => (layer.type === 'pipe' ? [layer.out] : []))
  const unread = [...sides, ...(shape.kind === 'any' ? [schema] : [])]
    .flatMap(entitiesIn)
    .find((entity) => !read.includes(entity))
  return (
    unread &&
    `has the entity "${unread.name}" behind z.preprocess or a pipe, where no id is read. Put it in the schema that meets the input`
  )
}
