import { mismatch, nothing, Presence, single, type Draft } from '../context/draft.js'
import type { Place } from '../context/place.js'
import { withoutRefused } from '../context/pruning.js'
import { Mismatch } from '../formats/mismatch.js'
import { isIndex } from '../input/property-path.js'
import { Malformed, RESET, Text, Tree } from '../input/sent.js'
import type { MaybePromise } from '../support/maybe-promise.js'
import { isBlank } from '../support/text.js'
import { Reader } from './reader.js'

const NO_PATH = new Mismatch('must be either a value or an object with well-formed keys')

/** Reads `z.unknown()`, `z.json()` and the input of a preprocessor: text stays text, and keys become plain data. */
export class AnyReader extends Reader {
  protected convert(raw: unknown, place: Place): MaybePromise<Draft> {
    const problems: unknown[] = []
    const sent = place.isJson ? raw : dataOf(raw, problems)
    if (problems[0] instanceof Malformed) return this.read(problems[0], place, 'field')
    if (problems.length > 0) return mismatch(place, NO_PATH, undefined)
    const data = withoutRefused(sent, place)
    if (data === undefined) return nothing(place)
    // What the field patterns have left is allowed, so it counts as sent.
    if (typeof data !== 'string' || !isBlank(data) || place.isJson) {
      return { ...single(place, data), presence: Presence.FILLED }
    }
    // A preprocessor such as Number would make 0 of empty text.
    const isNoValue = this.type.piped || (data === '' && this.type.defaultValue)
    return isNoValue ? nothing(place, Presence.BLANK) : single(place, data, Presence.BLANK)
  }
}

function dataOf(raw: unknown, problems: unknown[]): unknown {
  if (raw instanceof Text) return raw.text
  if (raw instanceof Malformed) return void problems.push(raw)
  if (Array.isArray(raw)) return raw.map((each) => dataOf(each, problems))
  if (!(raw instanceof Tree)) return raw === RESET ? undefined : raw
  const fields = raw.fields()
  if (fields && ![...fields.keys()].every(isIndex)) {
    // `_extra.a=` is a marker, and makes no key `extra`.
    const sent = [...fields].filter(([name]) => name !== '__proto__' && raw.markedBy(name) !== name)
    return Object.fromEntries(sent.map(([name, part]) => [name, dataOf(part, problems)]))
  }
  const scalar = raw.scalar()
  if (scalar !== undefined && scalar !== RESET) return dataOf(scalar, problems)
  if (fields?.size === 0) return {}
  const items = raw.items([])
  if (!items || items.appended.includes(raw)) return void problems.push(raw)
  return dataOf([...items.indexed.map(([, part]) => part), ...items.loose, ...items.appended], problems)
}
