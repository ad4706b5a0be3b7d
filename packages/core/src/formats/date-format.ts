import { boundedCache } from '../support/cache.js'
import { listOf } from '../support/objects.js'
import { alternatives } from '../support/text.js'
import { defineFormat, describedAs, type Editor, type Format, type Regional } from '../types/editor.js'
import { dateMismatch, toDate, type Impossibility } from './calendar.js'
import type { DateLayout } from './date-layout.js'
import { datePattern } from './date-pattern.js'
import { dateStyle, type DateStyle } from './date-style.js'
import { multiply, parseNumber, plainDigits } from './decimal.js'
import { ISO_EXPECTED, standardFields } from './iso-date.js'
import { checkLocale } from './locale-text.js'
import { Mismatch, orThrow } from './mismatch.js'
import { checkTimeZone } from './time-zone.js'

const ISO_LAYOUT: DateLayout = { read: standardFields, print: (date) => date.toISOString() }
const iso = (): DateLayout => ISO_LAYOUT
const EXAMPLE = new Date(Date.UTC(2024, 11, 31, 9, 30))

/** A class, because hooks make one for every request and argument. */
class DateFormat implements Editor<Date> {
  readonly #patterns: readonly string[] | undefined
  readonly #layouts: readonly ((locale: string) => DateLayout)[]
  readonly #locale: string | undefined
  readonly #timeZone: string | undefined

  constructor(how: Parameters<typeof dateFormat>[0], options: Regional | undefined) {
    if (typeof how === 'object' && !('length' in how)) this.#layouts = [dateStyle(how)]
    else {
      this.#patterns = listOf(how)
      if (this.#patterns.length === 0 || !this.#patterns[0]) {
        throw new TypeError("dateFormat needs a pattern, such as 'dd/MM/yyyy'.")
      }
      this.#layouts = this.#patterns.map(layoutsOf)
    }
    this.#locale = options?.locale && checkLocale(options.locale)
    this.#timeZone = options?.timeZone && checkTimeZone(options.timeZone)
  }

  readonly parse = (text: string, context?: Regional): Date => {
    const locale = this.#locale ?? context?.locale ?? 'en-US'
    const timeZone = this.#timeZone ?? context?.timeZone ?? 'UTC'
    let cause: Impossibility | undefined
    for (const layout of this.#layouts) {
      const fields = layout(locale).read(text.trim(), timeZone)
      const date = fields && toDate(fields, timeZone)
      if (date instanceof Date) return date
      cause ??= date
    }
    const example = this.print(EXAMPLE, { locale, timeZone })
    return orThrow<Date>(dateMismatch(cause, this.#expected(example), example))
  }

  readonly print = (date: Date, context?: Regional): string =>
    this.#layouts[0]!(this.#locale ?? context?.locale ?? 'en-US').print(
      date,
      this.#timeZone ?? context?.timeZone ?? 'UTC',
    )

  get [describedAs](): string {
    return this.#expected(this.print(EXAMPLE))
  }

  #expected(example: string): string {
    if (!this.#patterns) return `a date such as ${example}`
    return alternatives(
      this.#patterns.map((pattern) => (pattern === 'iso' ? ISO_EXPECTED : `a date in the format ${pattern}`)),
    )
  }
}

const ofPattern = boundedCache((pattern) => Object.freeze(new DateFormat(pattern, undefined)))

function layoutsOf(pattern: string): (locale: string) => DateLayout {
  return pattern === 'iso' ? iso : datePattern(pattern)
}

/**
 * Dates by Unicode (LDML) patterns, tried in order, or in one of the locale's styles. The first pattern prints, and
 * 'iso' stands for the built-in reading. `options` fixes the locale or time zone; otherwise the binder's hold.
 *
 * @example
 * dateFormat(['dd/MM/yyyy', 'iso'])
 * dateFormat({ dateStyle: 'long' }, { locale: 'de-DE' })
 */
export function dateFormat(
  how: string | readonly string[] | { dateStyle?: DateStyle; timeStyle?: DateStyle },
  options?: Regional,
): Editor<Date> {
  return typeof how === 'string' && !options ? ofPattern(how) : new DateFormat(how, options)
}

/**
 * Dates as a count of seconds or milliseconds since 1970. In JSON it takes numbers as well as text.
 *
 * @example
 * format(z.date(), epochFormat('seconds'))
 */
export function epochFormat(unit: 'seconds' | 'milliseconds'): Format<Date> {
  if (unit !== 'seconds' && unit !== 'milliseconds') {
    throw new TypeError("epochFormat needs 'seconds' or 'milliseconds'.")
  }
  const scale = unit === 'seconds' ? 1000 : 1
  const refusal = new Mismatch(`must be a number of ${unit} since 1970`, String(EXAMPLE.getTime() / scale))
  const editor = {
    parse(text: unknown): Date {
      const count = parseNumber(String(text).trim())
      // Digits below a millisecond are dropped, as they are in an ISO date.
      const digits =
        count instanceof Mismatch ? undefined : plainDigits(count).replace(scale === 1 ? /\..*/ : /(?<=\.\d{3}).*/, '')
      const date = new Date(digits === undefined ? NaN : Number(multiply(digits, BigInt(scale), 0)))
      return orThrow(Number.isNaN(date.getTime()) ? refusal : date)
    },
    print(date: Date): string {
      const digits = String(Math.abs(date.getTime())).padStart(4, '0')
      const seconds = `${digits.slice(0, -3)}.${digits.slice(-3)}`.replace(/\.?0{0,3}$/, '')
      return scale === 1 ? String(date.getTime()) : (date.getTime() < 0 ? '-' : '') + seconds
    },
    [describedAs]: `${unit} since 1970`,
  }
  return defineFormat({ editor, numeric: true })
}
