import { concat } from '../support/text.js'
import { Mismatch } from './mismatch.js'
import { instantsAt, startOfDay } from './time-zone.js'

/** A date as it was written. */
export interface DateFields {
  year: number
  /** From 1 to 12. */
  month: number
  day: number
  /** Undefined for a date with no time. */
  hour: number | undefined
  minute: number
  second: number
  millisecond: number
  /** All the digits after the seconds, for types that are finer than a Date. */
  fraction: string | undefined
  offset: number | undefined
  /** From 0, Sunday. */
  weekday: number | undefined
}

export type Impossibility =
  'is not a date that exists' | 'is a time that a clock change skipped' | 'has the wrong weekday'

/** From 1 March of the year 0 to 1 January 1970. */
const DAYS_BEFORE_EPOCH = 719_468

export function blankFields(): DateFields {
  return {
    year: 1970,
    month: 1,
    day: 1,
    hour: undefined,
    minute: 0,
    second: 0,
    millisecond: 0,
    fraction: undefined,
    offset: undefined,
    weekday: undefined,
  }
}

export function millisecondsIn(fraction: string): number {
  return Number(fraction.slice(0, 3).padEnd(3, '0'))
}

/** What the clock shows, counted as if it were UTC. Date.UTC is slower, and would read the years 0 to 99 as 19xx. */
export function clockOf({ year, month, day, hour = 0, minute, second, millisecond }: DateFields): number {
  // In years that start in March, the leap day comes last, and every five months have 153 days.
  const years = month > 2 ? year : year - 1
  const leapDays = Math.floor(years / 4) - Math.floor(years / 100) + Math.floor(years / 400)
  const dayOfYear = Math.floor((153 * ((month + 9) % 12) + 2) / 5) + day - 1
  const days = years * 365 + leapDays + dayOfYear - DAYS_BEFORE_EPOCH
  return (((days * 24 + hour) * 60 + minute) * 60 + second) * 1000 + millisecond
}

/** A time that a clock change repeated is the earlier of the two. */
export function toDate(fields: DateFields, timeZone: string): Date | Impossibility {
  if (!exists(fields)) return 'is not a date that exists'
  const clock = clockOf(fields)
  if (fields.weekday !== undefined && new Date(clock).getUTCDay() !== fields.weekday) return 'has the wrong weekday'
  if (fields.offset !== undefined || timeZone === 'UTC') return new Date(clock - (fields.offset ?? 0))
  const instant = fields.hour === undefined ? startOfDay(clock, timeZone) : instantsAt(clock, timeZone)[0]
  return instant === undefined ? 'is a time that a clock change skipped' : new Date(instant)
}

function exists({ year, month, day, hour = 0, minute, second, offset }: DateFields): boolean {
  const isDay = month >= 1 && month <= 12 && day >= 1 && day <= daysIn(year, month)
  return isDay && hour <= 23 && minute <= 59 && second <= 59 && !Number.isNaN(offset)
}

function daysIn(year: number, month: number): number {
  if (month === 2) return year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0) ? 29 : 28
  return month === 4 || month === 6 || month === 9 || month === 11 ? 30 : 31
}

/** A two-digit year lies between 80 years ago and 20 years ahead, as in Unicode's date patterns. */
export function fullYear(twoDigits: number, yearsBack = 80): number {
  const earliest = new Date().getUTCFullYear() - yearsBack
  return earliest + ((((twoDigits - earliest) % 100) + 100) % 100)
}

export function dateMismatch(cause: Impossibility | undefined, expected: string, example: string): Mismatch {
  return new Mismatch(concat(cause ? `${cause}; expected ` : 'must be ', expected), example)
}
