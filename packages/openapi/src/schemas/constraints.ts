import { z } from 'zod'
import { propertyOf } from '@argbind/core/support'
import { checksOf, definitionOf, leafOf, type TypeInfo } from '@argbind/core/types'
import type { JsonSchema } from '../model.js'

function checksOn({ schema }: TypeInfo): ReturnType<typeof checksOf> {
  return checksOf(definitionOf(leafOf(schema)))
}

/** With no metadata to look at, zod gives the rules alone. */
const NO_METADATA = z.registry<Record<string, unknown>>()

/** What zod itself says of a string, a number or a file. */
function zodSchemaOf({ schema }: TypeInfo): Record<string, unknown> {
  const leaf = leafOf(schema)
  const { $defs, ...rules } = z.toJSONSchema(leaf, { io: 'input', unrepresentable: 'any', metadata: NO_METADATA })
  // Beside z.json() in an intersection, the rules would refer to definitions that the document lacks.
  return $defs ? {} : { ...rules, $schema: undefined }
}

/** Every tool knows these, so zod's long patterns for them would only be noise. */
const STANDARD_FORMATS: readonly unknown[] = ['date', 'date-time', 'duration', 'email', 'ipv4', 'ipv6', 'uuid']

export function textSchema(type: TypeInfo): JsonSchema {
  const schema = zodSchemaOf(type)
  if (STANDARD_FORMATS.includes(schema.format)) delete schema.pattern
  return { type: 'string', ...schema }
}

export function numberSchema(type: TypeInfo, isInteger: boolean): JsonSchema {
  const schema = zodSchemaOf(type)
  if (schema.minimum === Number.MIN_SAFE_INTEGER) delete schema.minimum
  if (schema.maximum === Number.MAX_SAFE_INTEGER) delete schema.maximum
  const format = checksOn(type).some((check) => check.format === 'int32') ? 'int32' : undefined
  return { type: isInteger ? 'integer' : 'number', format, ...schema }
}

/** A bound that a JSON number cannot hold exactly is left out. */
export function bigintSchema(type: TypeInfo): JsonSchema {
  const schema: Record<string, unknown> = { type: 'integer' }
  for (const check of checksOn(type)) {
    if (check.format === 'int64' || check.format === 'uint64') schema.format = check.format
    const bound = Number(check.value)
    if (!Number.isSafeInteger(bound)) continue
    const isInclusive = propertyOf(check, 'inclusive') === true
    if (check.check === 'greater_than') schema[isInclusive ? 'minimum' : 'exclusiveMinimum'] = bound
    if (check.check === 'less_than') schema[isInclusive ? 'maximum' : 'exclusiveMaximum'] = bound
    if (check.check === 'multiple_of') schema.multipleOf = bound
  }
  return schema
}

/** Swagger UI and most generators still know a file by `format: binary`. */
export const BYTES: JsonSchema = { type: 'string', format: 'binary' }

export function fileSchema(type: TypeInfo): JsonSchema {
  return { ...BYTES, ...zodSchemaOf(type), contentEncoding: undefined }
}

export function mediaTypesOfFile(type: TypeInfo): string[] {
  return checksOn(type).flatMap((check) => {
    const types = propertyOf(check, 'mime')
    return Array.isArray(types) ? types : []
  })
}

/** The least and the most elements that a list or a map may have. */
export function sizeOf(type: TypeInfo): { min: number | undefined; max: number | undefined } {
  const bounds = (key: string): number[] =>
    checksOn(type)
      .flatMap((check) => [key, 'length', 'size'].map((name) => propertyOf(check, name)))
      .filter((bound) => typeof bound === 'number')
  const [lower, upper] = [bounds('minimum'), bounds('maximum')]
  return {
    min: lower.length > 0 ? Math.max(...lower) : undefined,
    max: upper.length > 0 ? Math.min(...upper) : undefined,
  }
}
