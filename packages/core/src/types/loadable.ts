import { entityOf, type Entity } from './annotations.js'
import { describe } from './describe.js'
import { MAX_SCHEMAS, visitTypes } from './navigate.js'
import type { Schema } from './type.js'
import type { TypeInfo } from './type-info.js'
import { definitionOf, partsOf, withParents } from './zod.js'

/** Why an entity within a type could not be loaded; undefined if all can. */
export function loadingProblemOf(root: TypeInfo): string | undefined {
  let unloaded: Entity | undefined
  visitTypes(root, '', (type) => {
    for (const definition of type.lineage.map(definitionOf)) {
      if (definition.type !== 'pipe') continue
      const loaded = entitiesIn(definition.in)
      unloaded ??= entitiesIn(definition.out).find((entity) => !loaded.includes(entity))
    }
    return true
  })
  return (
    unloaded &&
    `has the entity "${unloaded.name}" behind z.preprocess or a pipe, where no id is read. Put it in the schema that meets the input`
  )
}

function entitiesIn(root: Schema): Entity[] {
  const schemas = new Set([describe(root).schema])
  for (const schema of schemas) if (schemas.size < MAX_SCHEMAS) for (const part of partsOf(schema)) schemas.add(part)
  return [...schemas].flatMap(withParents).flatMap((schema) => entityOf.get(schema) ?? [])
}
