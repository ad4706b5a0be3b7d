import { boundedCache } from '../support/cache.js'
import { clockOf, fullYear } from './calendar.js'
import { dateReader, type DateLayout, type Piece, type WrittenDate } from './date-layout.js'
import { addNames, gregorian, namesOf, partOf, SAMPLES, spelling } from './date-names.js'
import { digitsOf, normalise } from './locale-text.js'
import { fixedOffsetOf, instantsAt, offsetAt, offsetText, parseOffset } from './time-zone.js'

/** The lengths in which a locale writes dates and times. */
export type DateStyle = 'short' | 'medium' | 'long' | 'full'

export interface Styles {
  dateStyle?: DateStyle
  timeStyle?: DateStyle
}

const SAMPLE = Date.UTC(2023, 10, 22, 15, 30, 45)

export function dateStyle({ dateStyle, timeStyle }: Styles): (locale: string) => DateLayout {
  return layouts(JSON.stringify({ dateStyle, timeStyle }))
}

const layouts = boundedCache((key): ((locale: string) => DateLayout) => {
  const styles: Styles = JSON.parse(key)
  if (key === '{}' || !Object.values(styles).every((style) => /^(?:short|medium|long|full)$/.test(style))) {
    throw new TypeError(
      "dateFormat needs a pattern, or a dateStyle or timeStyle of 'short', 'medium', 'long' or 'full'.",
    )
  }
  return boundedCache((locale) => layoutOf(styles, locale))
})

/** Learns how the locale writes the style by looking at what Intl prints. */
function layoutOf(styles: Styles, locale: string): DateLayout {
  const formatIn = boundedCache((timeZone) =>
    gregorian(locale, { ...styles, timeZone: fixedOffsetOf(timeZone) === undefined ? timeZone : 'UTC' }),
  )
  const format = formatIn('UTC')
  // Words between the numbers may depend on the month or the hour, as "de" and "d'" do in Catalan.
  const variants = new Map(
    [SAMPLE, ...SAMPLES.month, ...SAMPLES.dayPeriod].map((instant) => {
      const parts = format.formatToParts(instant)
      return [parts.map(({ type, value }) => (type === 'literal' ? value : type)).join(), parts]
    }),
  )
  const readers = [...variants.values()].map((parts) =>
    dateReader(
      parts.map((part) => pieceOf(part, format, locale)),
      locale,
    ),
  )
  return {
    read(text, timeZone) {
      const date = readers.reduce<WrittenDate | undefined>((found, read) => found ?? read(text), undefined)
      if (date?.zoneName === undefined) return date
      const offset = offsetNamed(date.zoneName, clockOf(date), formatIn(timeZone), locale)
      return Number.isNaN(offset) ? undefined : { ...date, offset }
    },
    print(date, timeZone) {
      const year = new Date(date.getTime() + offsetAt(date.getTime(), timeZone)).getUTCFullYear()
      const fourDigits = [...String(year).padStart(4, '0')].map((digit) => digitsOf(locale)[Number(digit)]).join('')
      // Two digits are printed only where they read back as the same year.
      const isLossy = (printed: string): boolean =>
        (year < 1000 || [...printed].length === 2) && fullYear(year % 100) !== year
      const shift = fixedOffsetOf(timeZone) ?? 0
      const shown = new Date(date.getTime() + shift)
      const parts = formatIn(timeZone).formatToParts(shown)
      const texts = parts.map(({ type, value }) => {
        if (type === 'timeZoneName' && shift !== 0) return `GMT${offsetText(shift)}`
        return type === 'year' && isLossy(value) ? fourDigits : value
      })
      return texts.every((text, at) => text === parts[at]!.value) ? formatIn(timeZone).format(shown) : texts.join('')
    },
  }
}

function pieceOf({ type, value }: Intl.DateTimeFormatPart, format: Intl.DateTimeFormat, locale: string): Piece {
  const text = normalise(value, locale)
  if (type === 'timeZoneName') return { kind: 'zoneName' }
  if (type === 'weekday' || type === 'dayPeriod' || (type === 'month' && !/^\d+$/.test(text))) {
    const printed = addNames(
      new Map(),
      SAMPLES[type].map((instant) => partOf(format, instant, type)),
      locale,
    )
    return { kind: 'name', field: type, names: new Map([...namesOf(locale).spellings[type], ...printed]) }
  }
  if (type === 'year') return { kind: 'number', field: text.length === 2 ? 'shortYear' : 'year', width: 4 }
  if (type === 'hour') {
    return { kind: 'number', field: format.resolvedOptions().hour12 ? 'halfDayHour' : 'hour', width: 2 }
  }
  if (type === 'month' || type === 'day' || type === 'minute' || type === 'second') {
    return { kind: 'number', field: type, width: 2 }
  }
  return { kind: 'literal', text: value }
}

/** A zone's name counts if it is the binder's own zone, or spells out its offset. Other names are ambiguous. */
function offsetNamed(name: string, clock: number, format: Intl.DateTimeFormat, locale: string): number {
  const isNamedSo = (instant: number): boolean =>
    spelling(partOf(format, instant, 'timeZoneName'), locale) === spelling(name, locale)
  const own = instantsAt(clock, format.resolvedOptions().timeZone).find(isNamedSo)
  return own === undefined ? parseOffset(name) : clock - own
}
