import { describe, isLoose, type ListShape, type RecordShape, type Schema, type TypeInfo } from '@argbind/core/types'
import type { JsonSchema } from '../model.js'
import { Component } from './components.js'
import { sizeOf } from './constraints.js'
import { digitsPattern } from './digits.js'
import { anyOf } from './json-schema.js'

export function listSchema(
  type: TypeInfo,
  { set, positions, element }: ListShape,
  part: (schema: Schema) => JsonSchema,
): JsonSchema {
  const { min, max } = sizeOf(type)
  const needed = positions.findLastIndex((position) => !describe(position).optional) + 1
  return {
    type: 'array',
    prefixItems: positions.length > 0 ? positions.map(part) : undefined,
    // A tuple is closed by its length alone, since generators read any `items` as one more element.
    items: element && part(element),
    minItems: Math.max(min ?? 0, needed) || min,
    maxItems: element ? max : positions.length,
    uniqueItems: set || undefined,
  }
}

/** `needsValues` says that a key cannot be left out for its value's sake. */
export function recordSchema(
  type: TypeInfo,
  shape: RecordShape,
  key: JsonSchema,
  value: JsonSchema,
  needsValues: boolean,
): JsonSchema {
  const { loose, keyRules } = shape
  if (keyRules && (loose || keyRules.some((claim) => isLoose(claim.value)))) return { type: 'object' }
  const names = keyRules ? undefined : namesOf(key)
  const required = needsValues && hasAllKeys(shape) ? names?.enum : undefined
  if (loose && names) return { type: 'object', ...claimedBy(names, value), required }
  const { min, max } = sizeOf(type)
  return {
    type: 'object',
    propertyNames: names,
    required,
    additionalProperties: value,
    minProperties: min,
    maxProperties: max,
  }
}

/** As `z.record(z.enum(['a', 'b']), …)` must, where the keys are few. */
export function hasAllKeys({ map, partial, keyRules }: RecordShape): boolean {
  return !map && !partial && !keyRules
}

/** A loose record checks only the values under the keys that fit. */
function claimedBy(names: JsonSchema, value: JsonSchema): JsonSchema {
  if (Array.isArray(names.enum)) return { properties: Object.fromEntries(names.enum.map((name) => [name, value])) }
  const isPatternAlone = typeof names.pattern === 'string' && !names.minLength && !names.maxLength
  return isPatternAlone ? { patternProperties: { [String(names.pattern)]: value } } : {}
}

const TEXT_RULES = ['pattern', 'format', 'minLength', 'maxLength', 'allOf']

/** A key's schema as one of strings, which is all that JSON has for keys. Undefined where any will do. */
function namesOf(key: JsonSchema): JsonSchema | undefined {
  if (key.$ref instanceof Component) return namesOf(key.$ref.schema)
  if (Array.isArray(key.enum)) return { ...key, type: 'string', enum: [...new Set(key.enum.map(String))] }
  if (Array.isArray(key.anyOf)) return namesOfUnion(key.anyOf)
  if (key.type === 'boolean') return { type: 'string', enum: ['true', 'false'] }
  if (key.type === 'number') return { type: 'string', pattern: '^-?\\d+(?:\\.\\d+)?(?:e[-+]?\\d+)?$' }
  if (key.type === 'integer') return { type: 'string', pattern: integerPattern(key) }
  // A bigint, which is an integer or its digits.
  if (Array.isArray(key.type)) return { type: 'string', pattern: key.pattern }
  return TEXT_RULES.some((rule) => key[rule]) ? key : undefined
}

function namesOfUnion(branches: readonly JsonSchema[]): JsonSchema | undefined {
  const names = branches.map(namesOf)
  if (!names.every((each) => each !== undefined)) return undefined
  const areFew = names.every((each) => each.enum)
  return areFew ? { type: 'string', enum: [...new Set(names.flatMap((each) => each.enum))] } : anyOf(names)
}

function integerPattern({ minimum, exclusiveMinimum, maximum, exclusiveMaximum }: JsonSchema): string {
  const least = Math.max(Math.ceil(Number(minimum ?? -Infinity)), Math.floor(Number(exclusiveMinimum ?? -Infinity)) + 1)
  const most = Math.min(Math.floor(Number(maximum ?? Infinity)), Math.ceil(Number(exclusiveMaximum ?? Infinity)) - 1)
  const exact = (bound: number): bigint | undefined => (Number.isFinite(bound) ? BigInt(bound) : undefined)
  return digitsPattern({ least: exact(least), most: exact(most) })
}
