import { boundedCache } from '../support/cache.js'
import { listOf } from '../support/objects.js'
import { alternatives } from '../support/text.js'
import {
  defineFormat,
  describedAs,
  type Editor,
  type EditorContext,
  type Format,
  type Regional,
} from '../types/editor.js'
import { dateMismatch, toDate, type Impossibility } from './calendar.js'
import type { DateLayout } from './date-layout.js'
import { datePattern } from './date-pattern.js'
import { dateStyle, type DateStyle } from './date-style.js'
import { dateTargetOf, type DateTarget, type Moment } from './date-target.js'
import { multiply, parseNumber, plainDigits } from './decimal.js'
import { ISO_EXPECTED, standardFields } from './iso-date.js'
import { checkLocale } from './locale-text.js'
import { Mismatch, orThrow } from './mismatch.js'
import { checkTimeZone } from './time-zone.js'

const ISO_LAYOUT: DateLayout = { read: standardFields, print: (date) => date.toISOString() }
const iso = (): DateLayout => ISO_LAYOUT
const EXAMPLE = new Date(Date.UTC(2024, 11, 31, 9, 30))

/** A pattern, 'iso', or one of the locale's styles. */
type DateSpelling = string | { dateStyle?: DateStyle; timeStyle?: DateStyle }

/** Temporal's types are known by their tag, so a polyfill's serve. */
interface TemporalValue {
  readonly [Symbol.toStringTag]: `Temporal.${string}`
}

type Context = Regional & Partial<Pick<EditorContext, 'target'>>

/** A class, because hooks make one for every request and argument. */
class DateFormat implements Editor<unknown> {
  readonly #spellings: readonly DateSpelling[]
  readonly #layouts: readonly ((locale: string) => DateLayout)[]
  readonly #locale: string | undefined
  readonly #timeZone: string | undefined

  constructor(how: DateSpelling | readonly DateSpelling[], options: Regional | undefined) {
    this.#spellings = listOf(how)
    if (!this.#spellings[0]) throw new TypeError("dateFormat needs a pattern, such as 'dd/MM/yyyy'.")
    this.#layouts = this.#spellings.map(layoutsOf)
    this.#locale = options?.locale && checkLocale(options.locale)
    this.#timeZone = options?.timeZone && checkTimeZone(options.timeZone)
  }

  readonly parse = (text: string, context?: Context): unknown => {
    const target = dateTargetOf(context?.target)
    const [locale, timeZone] = [this.#localeIn(context), this.#zoneIn(context, target)]
    let cause: Impossibility | undefined
    for (const layout of this.#layouts) {
      const asIso = layout === iso ? target?.readIso(text.trim(), timeZone) : undefined
      if (asIso !== undefined) return asIso
      const fields = layout(locale).read(text.trim(), timeZone)
      const read = fields && (target ? target.fromFields(fields, timeZone) : toDate(fields, timeZone))
      if (typeof read === 'object') return read instanceof Date ? read : read.value
      cause ??= read
    }
    const examples = this.#examples(locale, timeZone)
    return orThrow(dateMismatch(cause, this.#expected(examples), examples[0]!))
  }

  readonly print = (value: unknown, context?: Context): string => {
    const target = value instanceof Date ? undefined : dateTargetOf(context?.target)
    const layout = this.#layouts[0]!
    if (target && layout === iso) return String(value)
    const { date, isClock, ownZone }: Moment = target?.momentOf(value) ?? {
      date: value instanceof Date ? value : new Date(NaN),
    }
    const { print, read } = layout(this.#localeIn(context))
    const timeZone = isClock ? 'UTC' : this.#zoneIn(context, target)
    const fraction = target && /:\d\d\.(\d+)/.exec(String(value))?.[1]
    const inOwnZone = ownZone && print(date, ownZone, fraction)
    // Text with no offset is read in the binder's zone.
    return inOwnZone && read(inOwnZone, timeZone)?.offset !== undefined ? inOwnZone : print(date, timeZone, fraction)
  }

  get [describedAs](): string {
    return this.#expected(this.#examples(this.#localeIn(undefined), this.#zoneIn(undefined, undefined)))
  }

  #localeIn(context: Context | undefined): string {
    return this.#locale ?? context?.locale ?? 'en-US'
  }

  #zoneIn(context: Context | undefined, target: DateTarget | undefined): string {
    return target?.isZoneless ? 'UTC' : (this.#timeZone ?? context?.timeZone ?? 'UTC')
  }

  #examples(locale: string, timeZone: string): string[] {
    return this.#layouts.map((layout) => layout(locale).print(EXAMPLE, timeZone))
  }

  #expected(examples: readonly string[]): string {
    const phraseOf = (spelling: DateSpelling, at: number): string => {
      if (typeof spelling !== 'string') return `a date such as ${examples[at]}`
      return spelling === 'iso'
        ? ISO_EXPECTED
        : `a ${/[yuMLd]/.test(spelling) ? 'date' : 'time'} in the format ${spelling}`
    }
    return alternatives(this.#spellings.map(phraseOf))
  }
}

const ofPattern = boundedCache((pattern) => Object.freeze(new DateFormat(pattern, undefined)))

function layoutsOf(spelling: DateSpelling): (locale: string) => DateLayout {
  if (typeof spelling !== 'string') return dateStyle(spelling)
  return spelling === 'iso' ? iso : datePattern(spelling)
}

/**
 * Dates, Temporal's dates and times, and `z.iso` text, by Unicode (LDML) patterns or the locale's styles, tried in order.
 * The first prints, and 'iso' stands for the built-in reading. `options` fixes the locale or time zone; otherwise the binder's hold.
 *
 * @example
 * dateFormat(['dd/MM/yyyy', 'iso'])
 * dateFormat({ dateStyle: 'long' }, { locale: 'de-DE' })
 */
export function dateFormat(
  how: DateSpelling | readonly DateSpelling[],
  options?: Regional,
): Editor<Date> & Format<string | TemporalValue> {
  const editor = typeof how === 'string' && !options ? ofPattern(how) : new DateFormat(how, options)
  return editor as unknown as ReturnType<typeof dateFormat> // it gives a value of whichever type it is told to read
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
