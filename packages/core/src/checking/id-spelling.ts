import { ownTextOf } from '../printing/scalars.js'
import { isObject, isPlainObject } from '../support/objects.js'
import { entriesOf } from '../types/values.js'
import type { Place } from '../context/place.js'

/** One text for equal ids, such as two Dates of one instant. Undefined for an id that cannot be printed. */
export function spellingOfId(value: unknown, place: Place): string | undefined {
  if (!isObject(value)) return `${typeof value} ${JSON.stringify(String(value))}`
  if (!Array.isArray(value) && !isPlainObject(value)) {
    const text = ownTextOf(value, place)
    return text === undefined ? undefined : `printed ${JSON.stringify(text)}`
  }
  const parts = [...entriesOf(value)].map(([key, part]) => [String(key), spellingOfId(part, place)])
  return parts.some(([, part]) => part === undefined) ? undefined : JSON.stringify(parts.sort())
}
