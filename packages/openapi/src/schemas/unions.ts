import type { EditorLookup } from '@argbind/core/describer'
import { branchesOf, describe, fieldsOf, isRequired, Naming, type TypeInfo } from '@argbind/core/types'
import type { JsonSchema } from '../model.js'
import { anyOf } from './json-schema.js'

type UnionShape = Extract<TypeInfo['shape'], { kind: 'union' }>

/** `branches` are the schemas of the union's options, in their order. */
export function unionSchema(shape: UnionShape, branches: JsonSchema[], lookup: EditorLookup | undefined): JsonSchema {
  // A change may leave the tag out, and then fits several branches.
  if (lookup?.isChange) return anyOf(branches)
  if (shape.discriminator !== undefined) {
    return { oneOf: branches, discriminator: discriminatorOf(shape, branches, lookup?.naming ?? Naming.PROGRAM) }
  }
  // A response is written by the first branch that fits, whatever the others do.
  return shape.mode === 'exclusive' && lookup && !lookup.isResponse ? { oneOf: branches } : anyOf(branches)
}

/** OpenAPI's discriminator maps a required string to a component, so other unions have none. */
function discriminatorOf(
  { options, discriminator }: UnionShape,
  branches: readonly JsonSchema[],
  naming: Naming,
): JsonSchema | undefined {
  const mapping = new Map<string, unknown>()
  let propertyName: string | undefined
  for (const [at, { $ref }] of branches.entries()) {
    for (const { shape } of branchesOf(describe(options[at]!))) {
      const field = shape.kind === 'object' && fieldsOf(shape, naming).find(({ name }) => name === discriminator)
      if (!$ref || !field) return undefined
      const tag = describe(field.schema)
      const values = branchesOf(tag).flatMap<unknown>((each) =>
        each.shape.kind === 'choice' ? each.shape.values : null,
      )
      if (!isRequired(tag) || tag.format || !values.every((value) => typeof value === 'string')) return undefined
      for (const value of values) mapping.set(value, $ref)
      propertyName = field.wireName
    }
  }
  return { propertyName, mapping: Object.fromEntries(mapping) }
}
