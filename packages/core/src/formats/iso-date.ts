import { blankFields, dateMismatch, fullYear, millisecondsIn, toDate, type DateFields } from './calendar.js'
import type { Mismatch } from './mismatch.js'
import { parseOffset } from './time-zone.js'

export const ISO_EXPECTED = 'an ISO 8601 date, such as 2024-12-31 or 2024-12-31T09:30:00Z'
const EXAMPLE = '2024-12-31'
export const NOT_A_DATE = dateMismatch(undefined, ISO_EXPECTED, EXAMPLE)

// A space before an unsigned offset was a plus, until a query decoded it.
const ISO =
  /^(\d{4})([-/])(\d\d)\2(\d\d)(?:[t ](\d\d):(\d\d)(?::(\d\d)(?:[.,](\d+))?)?( ?(?:z|utc|gmt)|(?: ?[-+]| )\d\d(?::?\d\d)?)?)?$/i
/** RFC 9557's suffix, as in `[!Europe/Oslo][u-ca=gregory]`. The offset before it says all that a Date needs. */
const ZONE_AFTER_OFFSET =
  /(?<=:\d\d(?:[.,]\d{1,9})?(?:z|[-+ ]\d\d:?\d\d))(?:\[!?[\w/:+ -]{1,64}\])?(?:\[(?:!u-ca|[a-z_][\w-]{0,31})=[\w-]{1,64}\]){0,8}$/i
const CANONICAL = /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(?:\.\d{3})?Z$/
const ZERO = 48
const SLASHED = /^(\d{4})(\/)(\d\d?)\/(\d\d?)$/

const MONTHS = ['jan', 'feb', 'mar', 'apr', 'may', 'jun', 'jul', 'aug', 'sep', 'oct', 'nov', 'dec']
const WEEKDAYS = ['sun', 'mon', 'tue', 'wed', 'thu', 'fri', 'sat']
const HTTP_DATES = [
  /^(?<weekday>[a-z]{3}), (?<day>\d\d?) (?<month>[a-z]{3}) (?<year>\d{4}) (?<time>\d\d:\d\d:\d\d) (?<zone>gmt|utc|[-+]\d{4})$/,
  /^(?<weekday>[a-z]{3})[a-z]{0,3}day, (?<day>\d\d)-(?<month>[a-z]{3})-(?<year>\d\d) (?<time>\d\d:\d\d:\d\d) gmt$/,
  /^(?<weekday>[a-z]{3}) (?<month>[a-z]{3}) (?<day>[ \d]\d) (?<time>\d\d:\d\d:\d\d) (?<year>\d{4})$/,
  // JavaScript's Date#toString, which ends in the zone's name in the client's language.
  /^(?<weekday>[a-z]{3}) (?<month>[a-z]{3}) (?<day>\d\d) (?<year>\d{4}) (?<time>\d\d:\d\d:\d\d) (?<zone>gmt[-+ ]\d{4})(?: \(.{1,100}\))?$/,
]

/** The built-in reading of a date: ISO 8601, year first with slashes, or an HTTP date. */
export function parseDate(text: string, timeZone: string): Date | Mismatch {
  const fields = CANONICAL.test(text) ? canonicalFields(text) : standardFields(text)
  if (!fields) return NOT_A_DATE
  const date = toDate(fields, timeZone)
  return date instanceof Date ? date : dateMismatch(date, ISO_EXPECTED, EXAMPLE)
}

export function isIso8601(text: string): boolean {
  return /^\d{4}-\d\d-\d\d(?:t\d\d:\d\d(?::\d\d(?:[.,]\d+)?)?(?:z|[-+]\d\d(?::?\d\d)?)?)?$/i.test(text)
}

/** What toISOString writes is most of what APIs are sent, and its digits stand in fixed places. */
function canonicalFields(text: string): DateFields {
  return {
    year: numberAt(text, 0, 4),
    month: numberAt(text, 5, 7),
    day: numberAt(text, 8, 10),
    hour: numberAt(text, 11, 13),
    minute: numberAt(text, 14, 16),
    second: numberAt(text, 17, 19),
    millisecond: numberAt(text, 20, text.length - 1),
    fraction: undefined,
    offset: 0,
    weekday: undefined,
  }
}

function numberAt(text: string, start: number, end: number): number {
  let value = 0
  for (let at = start; at < end; at++) value = value * 10 + text.charCodeAt(at) - ZERO
  return value
}

export function standardFields(text: string): DateFields | undefined {
  const match = ISO.exec(text.endsWith(']') ? text.replace(ZONE_AFTER_OFFSET, '') : text) ?? SLASHED.exec(text)
  if (!match) return httpFields(text.toLowerCase())
  const zone = match[9]
  return {
    year: Number(match[1]),
    month: Number(match[3]),
    day: Number(match[4]),
    hour: match[5] === undefined ? undefined : Number(match[5]),
    minute: Number(match[6] ?? 0),
    second: Number(match[7] ?? 0),
    millisecond: match[8] === undefined ? 0 : millisecondsIn(match[8]),
    fraction: match[8],
    offset: zone === undefined ? undefined : parseOffset(zone.replace(/^ (?=\D)/, '')),
    weekday: undefined,
  }
}

function httpFields(text: string): DateFields | undefined {
  const groups = HTTP_DATES.map((pattern) => pattern.exec(text)?.groups).find(Boolean)
  if (!groups) return undefined
  const { weekday = '', day, month = '', year = '', time = '', zone = 'gmt' } = groups
  const [hour = 0, minute = 0, second = 0] = time.split(':').map(Number)
  return {
    ...blankFields(),
    // HTTP reads a two-digit year as at most 50 years ahead.
    year: year.length === 2 ? fullYear(Number(year), 49) : Number(year),
    month: MONTHS.indexOf(month) + 1,
    day: Number(day),
    hour,
    minute,
    second,
    offset: parseOffset(zone),
    weekday: WEEKDAYS.indexOf(weekday),
  }
}

const DAY = 86_400_000
const [DASH, COLON, POINT, T, Z] = [45, 58, 46, 84, 90]
/** The first moments of the years 1970 and 10,000. */
const [EPOCH, END_OF_9999] = [0, 253_402_300_800_000]

/** What `toISOString` gives, in a fraction of its time, and in one piece as `concat` gives it. */
export function isoTextOf(date: Date): string {
  const time = date.getTime()
  if (!(time >= EPOCH && time < END_OF_9999)) return date.toISOString()
  const days = Math.floor(time / DAY)
  const millisecond = (time - days * DAY) | 0
  // Years start in March here, so that a leap day comes last. 400 of them have 146,097 days.
  const sinceMarch0000 = days + 719_468
  const inEra = sinceMarch0000 % 146_097
  const yearInEra = div(inEra - div(inEra, 1460) + div(inEra, 36_524) - div(inEra, 146_096), 365)
  const inYear = inEra - (365 * yearInEra + div(yearInEra, 4) - div(yearInEra, 100))
  const sinceMarch = div(5 * inYear + 2, 153)
  const day = inYear - div(153 * sinceMarch + 2, 5) + 1
  const month = sinceMarch < 10 ? sinceMarch + 3 : sinceMarch - 9
  const year = div(sinceMarch0000, 146_097) * 400 + yearInEra + (month <= 2 ? 1 : 0)
  const hour = div(millisecond, 3_600_000)
  const minute = div(millisecond, 60_000) % 60
  const second = div(millisecond, 1000) % 60
  // prettier-ignore
  return String.fromCharCode(
    digit(year, 1000), digit(year, 100), digit(year, 10), digit(year, 1), DASH,
    digit(month, 10), digit(month, 1), DASH, digit(day, 10), digit(day, 1), T,
    digit(hour, 10), digit(hour, 1), COLON, digit(minute, 10), digit(minute, 1), COLON, digit(second, 10), digit(second, 1), POINT,
    digit(millisecond, 100), digit(millisecond, 10), digit(millisecond, 1), Z,
  )
}

function div(dividend: number, divisor: number): number {
  return (dividend / divisor) | 0
}

function digit(value: number, place: number): number {
  return ZERO + (div(value, place) % 10)
}
