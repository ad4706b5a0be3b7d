import type { TypeInfo } from '@argbind/core/types'

/** ISO 8601 with an offset, or the HTTP date of a header. `new Date` would guess at much else. */
const DATE = /^[+-]?\d{4,6}-\d\d-\d\dT[\d:.]+(?:Z|[+-]\d\d:\d\d)$|^\w{3}, \d\d \w{3} \d{4} [\d:]{8} GMT$/
const NUMBER = /^-?\d+(?:\.\d+)?(?:e[+-]?\d+)?$/i

/** A single value as the built-in printer gives it, in JSON or with `isText` as text. Undefined where it does not fit. */
export function scalarOf(data: unknown, shape: TypeInfo['shape'], isText: boolean): unknown {
  const text = typeof data === 'string' ? data : undefined
  switch (shape.kind) {
    case 'text':
      return text
    case 'number': {
      const value = isText && NUMBER.test(text ?? '') ? Number(text) : data
      return (shape.integer ? Number.isInteger(value) : Number.isFinite(value)) ? value : undefined
    }
    case 'bigint':
      // A server that has since widened an integer still sent numbers before.
      return /^-?\d+$/.test(text ?? '') || Number.isSafeInteger(data) ? BigInt(String(data)) : undefined
    case 'boolean':
      return [true, false].find((value) => data === (isText ? String(value) : value))
    case 'choice':
      return (
        shape.values.find((value) => value === data) ??
        shape.values.find((value) => (isText || typeof value === 'bigint') && String(value) === text)
      )
    case 'date': {
      const date = new Date(DATE.test(text ?? '') ? text! : NaN)
      return Number.isNaN(date.getTime()) ? undefined : date
    }
    default:
      return undefined
  }
}
