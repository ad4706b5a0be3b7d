import type { BindingContext } from '../context/binding-context.js'
import { Converters } from '../conversion/converter.js'
import { isIso8601, parseDate } from '../formats/iso-date.js'
import { Mismatch } from '../formats/mismatch.js'
import { scalarOf } from '../readers/scalar-kinds.js'
import { propertyOf } from '../support/objects.js'
import { isBlank } from '../support/text.js'
import type { TypeInfo } from '../types/type-info.js'
import { isCallback } from '../zod/callbacks.js'
import { checksOf, definitionOf, hasRules, leafOf } from '../zod/definition.js'
import { run } from '../zod/running.js'
import type { Schema } from '../zod/schema.js'
import { MISS, type Program } from './program.js'

/** Converts one JSON value and checks its built-in rules. It gives the output, or MISS. */
export type LeafReader = (raw: unknown, context: BindingContext) => unknown

/** Whether a schema's own rules run any code of the program's. */
export function hasOwnCallback(schema: Schema): boolean {
  return checksOf(definitionOf(schema)).some(({ check }) => isCallback(check))
}

/** Runs rules that call nothing of the program's, and so cannot wait. */
export function passing(schema: Schema): (value: unknown) => unknown {
  return (value) => {
    const payload = run(schema, { value, issues: [] }, false)
    return payload instanceof Promise || payload.issues.length > 0 ? MISS : payload.value
  }
}

/**
 * A test of the JSON value in a variable, which holds only where the type surely takes that as it is. Where it fails, or
 * a rule is not among the commonest, zod decides.
 */
export function plainTestOf(type: TypeInfo, variable: string, program: Program): string | undefined {
  const rules = checksOf(definitionOf(leafOf(type.schema))).filter(({ check }) => check)
  if (type.shape.kind === 'any' && rules.length > 0) return undefined
  const tests = [typeTestOf(type, variable, program), ...rules.map((rule) => ruleTestOf(rule, variable, program))]
  return tests.includes(undefined) ? undefined : tests.join(' && ')
}

function typeTestOf({ shape, name }: TypeInfo, variable: string, program: Program): string | undefined {
  if (shape.kind === 'number') return `Number.isFinite(${variable})`
  if (name === 'string' || name === 'boolean') return `typeof ${variable} === '${name}'`
  if (name === 'unknown' || name === 'any') return `${variable} !== undefined`
  const values =
    shape.kind === 'choice' && name !== 'union'
      ? shape.values.filter((each) => typeof each === 'string' && each.trim())
      : []
  return values.length > 0 ? program.isOneOf(variable, values) : undefined
}

function ruleTestOf(rule: ReturnType<typeof checksOf>[number], variable: string, program: Program): string | undefined {
  const { check, format, minimum, maximum, value } = rule
  const orEqual = propertyOf(rule, 'inclusive') ? '=' : ''
  if (format === 'safeint') return `Number.isSafeInteger(${variable})`
  if (check === 'greater_than') return `${variable} >${orEqual} ${program.constant(value)}`
  if (check === 'less_than') return `${variable} <${orEqual} ${program.constant(value)}`
  // zod counts code points, of which one may take two of a string's units.
  if (check === 'min_length') return `${variable}.length >= ${program.constant(2 * minimum! - 1)}`
  return check === 'max_length' ? `${variable}.length <= ${program.constant(maximum)}` : undefined
}

/** For a single value that no editor reads. */
export function leafReaderOf(type: TypeInfo, strict: boolean): LeafReader {
  const leaf = leafOf(type.schema)
  const rules = hasRules(leaf) || type.shape.kind === 'any' ? passing(leaf) : undefined
  if (type.shape.kind === 'any') return (raw) => (raw === undefined ? MISS : rules!(raw))
  const convert = converterOf(type, strict)
  if (!rules) return convert
  return (raw, context) => {
    const value = convert(raw, context)
    return value === MISS ? MISS : rules(value)
  }
}

/** For a union of single values: JSON that fits a branch as it is belongs to that branch. */
export function unionReaderOf(branches: readonly TypeInfo[], strict: boolean): LeafReader {
  const readers = branches.map((type) => ({ takes: passing(type.schema), read: leafReaderOf(type, strict) }))
  return (raw, context) => {
    const branch = raw === null || raw === undefined ? undefined : readers.find(({ takes }) => takes(raw) !== MISS)
    return branch ? branch.read(raw, context) : MISS
  }
}

function converterOf(type: TypeInfo, strict: boolean): LeafReader {
  const { shape } = type
  const scalar = scalarOf(type, Converters.NONE)
  if (scalar.keepsBlanks) return (raw) => (typeof raw === 'string' ? raw : MISS)
  // Blank text and the word null have rules of their own.
  const isUsual = (raw: unknown): raw is string =>
    typeof raw === 'string' && !isBlank(raw) && !(raw.length < 20 && raw.includes('null'))
  if (shape.kind === 'date') return strict ? readIsoDate : readDate
  const takesText = !strict || shape.kind === 'text' || shape.kind === 'bigint'
  return (raw) => {
    if (typeof raw === 'number' && shape.kind === 'bigint') {
      return Number.isInteger(raw) && Math.abs(raw) <= 2 ** 32 ? BigInt(raw) : MISS
    }
    if (typeof raw === 'number' && !Number.isFinite(raw)) return MISS
    if (raw !== '' && scalar.fits(raw)) return raw
    const value = takesText && isUsual(raw) ? scalar.parse(raw) : MISS
    // Under strict nothing is trimmed or repaired.
    return value instanceof Mismatch || (strict && String(value) !== raw) ? MISS : value
  }
}

const readDate: LeafReader = (raw, context) => {
  const date = typeof raw === 'string' ? parseDate(raw, context.timeZone) : MISS
  return date instanceof Date ? date : MISS
}

const readIsoDate: LeafReader = (raw, context) =>
  typeof raw === 'string' && isIso8601(raw) ? readDate(raw, context) : MISS
