import type { JsonSchema } from '../model.js'

export interface Property {
  readonly name: string
  readonly schema: JsonSchema
  readonly required: boolean
}

export function objectOf(properties: readonly Property[], others?: JsonSchema | false): JsonSchema {
  const required = properties.filter((property) => property.required).map(({ name }) => name)
  return {
    type: 'object',
    properties: Object.fromEntries(properties.map(({ name, schema }) => [name, schema])),
    required: required.length > 0 ? required : undefined,
    additionalProperties: others,
  }
}

/** No values at all: the type takes only `null` or nothing. */
const NOTHING: JsonSchema = { not: {} }

export function choiceOf(values: readonly unknown[]): JsonSchema {
  if (values.length === 0) return NOTHING
  const types = [...new Set(values.map((value) => (Number.isInteger(value) ? 'integer' : typeof value)))]
  return { type: types.length === 1 ? types[0] : types, enum: values }
}

export function anyOf(schemas: readonly JsonSchema[]): JsonSchema {
  const possible = schemas.filter((schema) => !schema.not || Object.keys(schema.not).length > 0)
  return possible.length > 1 ? { anyOf: possible } : (possible[0] ?? NOTHING)
}

export function orNull(schema: JsonSchema): JsonSchema {
  if (takesNull(schema)) return schema
  if (schema.type !== undefined && !schema.enum && !schema.allOf) {
    return { ...schema, type: [schema.type, 'null'].flat() }
  }
  return anyOf([schema, { type: 'null' }])
}

function takesNull({ type, anyOf: branches }: JsonSchema): boolean {
  return [type].flat().includes('null') || (Array.isArray(branches) && branches.some(takesNull))
}

/** Adds annotations. A description goes before the one that the schema has, which may name its format. */
export function withNotes(schema: JsonSchema, notes: JsonSchema): JsonSchema {
  const given = Object.entries(notes).filter(([, value]) => value !== undefined)
  return { ...schema, ...Object.fromEntries(given), description: paragraphs(notes.description, schema.description) }
}

export function paragraphs(...texts: unknown[]): string | undefined {
  return [...new Set(texts)].filter((text) => typeof text === 'string').join('\n\n') || undefined
}
