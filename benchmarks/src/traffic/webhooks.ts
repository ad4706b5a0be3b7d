/** GitHub's recorded webhooks, as published by Octokit. Each event's schema is inferred from its examples. */
import { createRequire } from 'node:module'
import { z } from 'zod'

type Json = Record<string, unknown>

/** Contenders spell a date in ways of their own, so a schema is made for the one that is given. */
export type SchemaWith = (date: z.ZodType) => z.ZodType

export interface Webhook {
  readonly name: string
  readonly examples: readonly Json[]
  readonly schema: SchemaWith
  /** The first example as a database would give it, with real dates. */
  readonly stored: unknown
}

const SCALARS: Record<string, z.ZodType> = { string: z.string(), number: z.number(), boolean: z.boolean() }

const isDate = (value: unknown): boolean => typeof value === 'string' && /^\d{4}-\d\d-\d\dT[\d:.]+Z$/.test(value)
const isObject = (value: unknown): value is Json => typeof value === 'object' && !Array.isArray(value)

function inferSchema(values: readonly unknown[], date: z.ZodType): z.ZodType {
  const given = values.filter((value) => value !== null && value !== undefined)
  const bare = inferGiven(given, date)
  const nullable = bare && values.includes(null) ? bare.nullable() : (bare ?? z.unknown())
  return values.includes(undefined) ? nullable.optional() : nullable
}

/** Undefined where the values are of several types. */
function inferGiven(values: readonly unknown[], date: z.ZodType): z.ZodType | undefined {
  if (values.length === 0) return z.string()
  if (values.every(isDate)) return date
  if (values.every(Array.isArray)) return z.array(inferSchema(values.flat(), date))
  if (values.every(isObject)) {
    const fieldOf = (name: string): unknown[] => values.map((value) => value[name])
    const names = [...new Set(values.flatMap(Object.keys))]
    return z.object(Object.fromEntries(names.map((name) => [name, inferSchema(fieldOf(name), date)])))
  }
  const type = typeof values[0]
  return values.every((value) => typeof value === type) ? SCALARS[type] : undefined
}

const recorded: { name: string; examples: Json[] }[] = createRequire(import.meta.url)('@octokit/webhooks-examples')

export const WEBHOOKS: readonly Webhook[] = recorded
  .filter(({ examples }) => examples.length >= 3)
  .slice(0, 40)
  .map(({ name, examples }) => {
    const schema: SchemaWith = (date) => inferSchema(examples, date)
    return { name, examples, schema, stored: schema(z.coerce.date()).parse(examples[0]) }
  })
