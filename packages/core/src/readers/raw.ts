import { mismatch, nothing, Presence, type Draft, type Group } from '../context/draft.js'
import type { Place } from '../context/place.js'
import { Mismatch } from '../formats/mismatch.js'
import { Malformed, RESET, Text, Tree, type Pair } from '../input/sent.js'
import { isObject, propertyOf } from '../support/objects.js'
import { isBlank } from '../support/text.js'
import type { Field } from '../types/fields.js'
import { entriesOf } from '../types/values.js'

export const REPEATED = new Mismatch('must be sent once, but was sent several times with different values')
const HAS_PARTS = new Mismatch('must be a single value, with no fields or indexes under it')
const NOT_AN_OBJECT = new Mismatch('must be an object with named fields')

/** What was sent for a single value, out of its wrapping: text as a string, and any other value as it is. */
interface OneValue {
  readonly value: unknown
}

const NO_VALUE: OneValue = { value: undefined }

export function oneValueOf(raw: unknown, place: Place): OneValue | Mismatch {
  if (raw instanceof Text) return { value: raw.text }
  if (raw instanceof Tree) {
    const scalar = raw.scalar()
    return scalar === undefined ? HAS_PARTS : oneValueOf(scalar, place)
  }
  if (!Array.isArray(raw) || place.isJson) return raw === RESET ? NO_VALUE : { value: raw }
  const all = raw.map((each) => oneValueOf(each, place))
  const [malformed] = all.filter((each) => !(each instanceof Mismatch) && each.value instanceof Malformed)
  const [first = NO_VALUE] = all
  return malformed ?? (all.every((each) => isSame(each, first)) ? first : REPEATED)
}

function isSame(a: OneValue | Mismatch, b: OneValue | Mismatch): boolean {
  return a instanceof Mismatch || b instanceof Mismatch ? a === b : a.value === b.value
}

/** The text that was sent for a single value; undefined where it is anything else. */
export function textIn(sent: OneValue | Mismatch): string | undefined {
  return !(sent instanceof Mismatch) && typeof sent.value === 'string' ? sent.value : undefined
}

export interface NamedValues extends Iterable<Pair> {
  get(name: unknown): unknown
}

class Properties implements NamedValues {
  constructor(private readonly holder: object) {}

  /** The fields of a class may be getters on its prototype. */
  get(name: string): unknown {
    return propertyOf(this.holder, name)
  }

  [Symbol.iterator](): Iterator<readonly [unknown, unknown]> {
    return entriesOf(this.holder)[Symbol.iterator]()
  }
}

/** The named values of an input; undefined where it has none. */
export function namedValues(raw: unknown, declared?: readonly Field[]): NamedValues | undefined {
  if (!isObject(raw)) return undefined
  if (Object.getPrototypeOf(raw) === Object.prototype) return new Properties(raw)
  if (raw instanceof Tree) return raw.fields(declared)
  if (raw instanceof Map) return raw
  const isData = Object.prototype.toString.call(raw) === '[object Object]' && !(raw instanceof Text)
  return isData ? new Properties(raw) : undefined
}

/** For input with no named values where an object belongs: blank text is no value, and anything else a fault. */
export function readNonObject(raw: unknown, place: Place): Draft {
  if (Array.isArray(raw) && raw[0] instanceof Tree) return mismatch(place, REPEATED, undefined)
  const sent = oneValueOf(raw, place)
  if (sent instanceof Mismatch) return mismatch(place, NOT_AN_OBJECT, undefined)
  const { value } = sent
  const isEmpty = value === undefined || (typeof value === 'string' && isBlank(value) && !place.refusesBlanks)
  if (isEmpty) return nothing(place, Presence.BLANK)
  return mismatch(place, NOT_AN_OBJECT, value)
}

/**
 * An object or a record is absent if none of its declared fields was sent. An optional one is also absent if all were
 * empty, as in `address.city=&address.zip=`.
 */
export function unlessAbsent(group: Group, raw: unknown, isWhole: boolean): Draft {
  // `{ "address": {} }` in JSON is there, however empty it is.
  if (!(raw instanceof Tree) && (group.presence > Presence.UNSENT || !group.place.allowsOnlyChildren)) {
    group.presence = Presence.FILLED
  }
  const { place, presence } = group
  // `_news.mail=` alone unticks the group. Beside `news.topic=` it only says that the box was on the page.
  const isAbsent =
    place.type.optional || place.type.nullable
      ? presence === Presence.UNSENT || presence === Presence.BLANK
      : presence === Presence.UNSENT && !isWhole
  return isAbsent ? nothing(place, presence, group) : group
}
