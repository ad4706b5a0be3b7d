import type { Key, Notation } from './notation.js'

// eslint-disable-next-line no-control-regex -- JSON escapes these
const NEEDS_ESCAPE = /["\\\u0000-\u001f\ud800-\udfff]/

function quoted(text: string): string {
  return NEEDS_ESCAPE.test(text) ? JSON.stringify(text) : `"${text}"`
}

export function keyOf(name: string): Key {
  const spelling = `${quoted(name)}:`
  return { name, first: `{${spelling}`, next: `,${spelling}` }
}

/** JSON.stringify would throw for a bigint, write `{}` for a set or a map, and `null` for NaN. */
function withoutLoss(key: string, value: unknown): unknown {
  if (typeof value === 'bigint') return String(value)
  if (typeof value === 'number' && !Number.isFinite(value)) {
    throw new TypeError(`JSON cannot hold ${value}${key && `, which is the value of "${key}"`}.`)
  }
  if (value instanceof Set) return [...value]
  return value instanceof Map ? Object.fromEntries(value) : value
}

function json(isStrict: boolean, bigint = (value: bigint): string => `"${value}"`): Notation<string> {
  return {
    isStrict,
    get json() {
      return this
    },
    missing: undefined,
    null: 'null',
    text: quoted,
    literal: (spelling) => spelling,
    bigint,
    data: (value) => JSON.stringify(value, withoutLoss),
    list: (elements) => `[${elements.join(',')}]`,
    field: (fields, key, value) => (fields === undefined ? key.first + value : fields + key.next + value),
    object: (fields) => (fields === undefined ? '{}' : `${fields}}`),
  }
}

/** A bigint is a string in these two, since JavaScript clients would round a number. */
export const ANSWER_JSON = json(true)
export const TEXT_JSON = json(false)

/** A document describes a bigint that is sent as an integer. */
export const EXAMPLE_JSON = json(false, (value) => (Number.isSafeInteger(Number(value)) ? `${value}` : `"${value}"`))
