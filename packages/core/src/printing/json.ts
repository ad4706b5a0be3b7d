import { isObject } from '../support/objects.js'
import type { Json, Notation } from './notation.js'

/** JSON.stringify would throw for a bigint, write `{}` for a set or a map, and `null` for NaN. */
function withoutLoss(key: string, value: unknown): unknown {
  if (typeof value === 'bigint') return String(value)
  if (typeof value === 'number' && !Number.isFinite(value)) {
    throw new TypeError(`JSON cannot hold ${value}${key && `, which is the value of "${key}"`}.`)
  }
  if (value instanceof Set) return [...value]
  return value instanceof Map ? Object.fromEntries(value) : value
}

function dataOf(value: unknown): Json | undefined {
  const text: string | undefined = JSON.stringify(value, withoutLoss)
  return text === undefined ? undefined : JSON.parse(text)
}

function withField(fields: Json | undefined, name: string, value: Json): Json {
  const object = isObject(fields) && !Array.isArray(fields) ? fields : {}
  if (name !== '__proto__') object[name] = value
  else Object.defineProperty(object, name, { value, enumerable: true, configurable: true })
  return object
}

function json(isStrict: boolean, bigint: (value: bigint) => Json = String): Notation<Json> {
  return {
    isStrict,
    get json() {
      return this
    },
    missing: undefined,
    null: null,
    single: (value) => value,
    bigint,
    data: dataOf,
    list: (elements) => elements,
    field: withField,
    object: (fields) => fields ?? {},
  }
}

/** In responses and in printed text a bigint is a string, since JavaScript clients would round a number. */
export const RESPONSE_JSON = Object.assign(json(true), { fillsGaps: true })
/** For choosing a union's branch, since with its gaps filled a value fits more of them. */
export const EXACT_JSON = json(true)
export const TEXT_JSON = json(false)

/** A document describes a bigint that is sent as an integer. */
export const EXAMPLE_JSON = json(false, (value) =>
  Number.isSafeInteger(Number(value)) ? Number(value) : String(value),
)
