import { z } from 'zod'
import { propertyOf } from '@argbind/core/support'
import { checksOf, definitionOf, leafOf, type Schema, type TypeInfo } from '@argbind/core/types'
import type { JsonSchema } from '../model.js'
import { digitsPattern } from './digits.js'
import { patternOf } from './patterns.js'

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

/** Every tool knows these formats, so zod's long pattern for one is noise. That of `z.uuidv7()` says more, and stays. */
const PLAIN_PATTERNS = new Map<unknown, readonly RegExp[]>([
  ['date', [z.regexes.date]],
  ['date-time', [z.regexes.datetime({ offset: true })]],
  ['duration', [z.regexes.duration]],
  ['email', [z.regexes.email]],
  ['ipv4', [z.regexes.ipv4]],
  ['ipv6', [z.regexes.ipv6]],
  ['uuid', [z.regexes.uuid(), z.regexes.guid]],
])

export function textSchema(type: TypeInfo): JsonSchema {
  return { type: 'string', ...withPatterns(zodSchemaOf(type), regexesIn(type.schema)) }
}

function regexesIn(schema: Schema): RegExp[] {
  const definition = definitionOf(leafOf(schema))
  if (definition.type === 'intersection') return [definition.left, definition.right].flatMap(regexesIn)
  return checksOf(definition).flatMap(({ pattern }) => pattern ?? [])
}

/** zod writes the source of each regular expression, and drops its flags. */
function withPatterns(schema: JsonSchema, regexes: readonly RegExp[]): JsonSchema {
  const { pattern: source, format, allOf } = schema
  if (Array.isArray(allOf)) return { ...schema, allOf: allOf.map((each) => withPatterns(each, regexes)) }
  if (PLAIN_PATTERNS.get(format)?.some((plain) => plain.source === source)) return { ...schema, pattern: undefined }
  const regex = regexes.find((each) => each.source === source)
  if (!regex) return schema
  const pattern = patternOf(regex)
  return { ...schema, pattern, description: pattern === undefined ? `It must match \`${regex}\`.` : undefined }
}

export function numberSchema(type: TypeInfo, isInteger: boolean): JsonSchema {
  const schema = zodSchemaOf(type)
  if (schema.minimum === Number.MIN_SAFE_INTEGER) delete schema.minimum
  if (schema.maximum === Number.MAX_SAFE_INTEGER) delete schema.maximum
  const format = checksOn(type).some((check) => check.format === 'int32') ? 'int32' : undefined
  return { type: isInteger ? 'integer' : 'number', format, ...schema }
}

/**
 * An integer or its digits, so that a response's value can be sent back. A bound that a JSON number cannot hold exactly
 * is in the pattern alone.
 */
export function bigintSchema(type: TypeInfo): JsonSchema {
  const checks = checksOn(type)
  const format = checks.findLast((check) => check.format === 'int64' || check.format === 'uint64')?.format
  let least = format === 'uint64' ? 0n : undefined
  let most: bigint | undefined
  let multipleOf: number | undefined
  for (const check of checks) {
    if (typeof check.value !== 'bigint') continue
    const gap = propertyOf(check, 'inclusive') === true ? 0n : 1n
    const [above, below] = [check.value + gap, check.value - gap]
    if (check.check === 'greater_than' && (least === undefined || above > least)) least = above
    if (check.check === 'less_than' && (most === undefined || below < most)) most = below
    if (check.check === 'multiple_of') multipleOf = exactly(check.value)
  }
  const pattern = digitsPattern({ least, most })
  return { type: ['integer', 'string'], format, pattern, minimum: exactly(least), maximum: exactly(most), multipleOf }
}

function exactly(value: bigint | undefined): number | undefined {
  return Number.isSafeInteger(Number(value)) ? Number(value) : undefined
}

/** Swagger UI and most generators still know a file by `format: binary`. */
export const BYTES: JsonSchema = { type: 'string', format: 'binary' }

export function fileSchema(type: TypeInfo): JsonSchema {
  return { ...BYTES, ...zodSchemaOf(type), contentEncoding: undefined }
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

/** Given as a list, CSV would be sent and parsed as JSON by generated clients. */
export function csvSchema(rows: JsonSchema): JsonSchema {
  return { type: 'string', contentMediaType: 'text/csv', contentSchema: rows }
}
