import type { Place } from '../context/place.js'
import { Mismatch } from '../formats/mismatch.js'

const ROUNDED = new Mismatch('must be sent as a string, since a JSON number this large may have been rounded')

/** The digits of a JSON number, before parsing rounded them. */
export function exactSpelling(value: number, place: Place): string | Mismatch {
  const { document, depth } = place.readMode.json!
  // From about here on, parsing can round a fraction of a few decimals away.
  const surelyExact = document.text === undefined ? Number.MAX_SAFE_INTEGER : 2 ** 32
  if (Math.abs(value) <= surelyExact) return String(value)
  const spelling = document.spellingAt(place.wirePath.slice(depth))
  // A hook may have changed the value since it was parsed.
  if (spelling !== undefined && Number(spelling) === value) return spelling
  return Number.isSafeInteger(value) ? String(value) : ROUNDED
}
