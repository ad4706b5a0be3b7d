import { describedAs, type Editor, type Regional } from '../types/editor.js'
import type { TypeDescriptor } from '../types/type.js'
import { toDate } from './calendar.js'
import { standardFields } from './iso-date.js'
import { Mismatch, orThrow } from './mismatch.js'

/** One of Temporal's classes, native or from a polyfill. */
export interface TemporalClass {
  readonly kind: keyof typeof KINDS
  from(text: string, options?: object): object
}

const DAY = String.raw`(?:\d{4}|[-+]\d{6})-\d\d-\d\d`
const TIME = String.raw`\d\d:\d\d(?::[0-5]\d(?:[.,]\d{1,9})?)?`
const CALENDAR = String.raw`(?:\[u-ca=[\w-]+\])?`
const MOMENT = String.raw`${DAY}(?:T${TIME}(?<offset>Z|[-+]\d\d(?::?\d\d){0,2})?)?(?<zone>\[[\w/:+-]+\])?${CALENDAR}`

/** `from` alone would drop a time from a date, or an offset from a time, and make a 59 of a second 60. */
const KINDS = {
  PlainDate: { takes: DAY + CALENDAR, noun: 'a date with no time', example: '2024-12-31', format: 'date' },
  PlainTime: { takes: TIME, noun: 'a time with no date or offset', example: '09:30' },
  PlainDateTime: {
    takes: `${DAY}(?:T${TIME})?${CALENDAR}`,
    noun: 'a date and time with no offset',
    example: '2024-12-31T09:30',
  },
  PlainYearMonth: { takes: String.raw`\d{4}-\d\d`, noun: 'a year and month', example: '2024-12' },
  PlainMonthDay: { takes: String.raw`(?:--)?\d\d-\d\d`, noun: 'a month and day', example: '12-31' },
  Instant: { takes: MOMENT, noun: 'a date and time', example: '2024-12-31T09:30:00Z', format: 'date-time' },
  ZonedDateTime: { takes: MOMENT, noun: 'a date and time in a zone', example: '2024-12-31T09:30+01:00[Europe/Oslo]' },
  Duration: {
    takes: String.raw`[-+]?P[\dYMWDTHS.,]+`,
    noun: 'an ISO 8601 duration',
    example: 'PT1H30M',
    format: 'duration',
  },
}

/** Temporal's classes are known by their tag, so that any polyfill's serve. */
export function temporalClassOf(type: TypeDescriptor['class']): TemporalClass | undefined {
  const kind = /^Temporal\.(\w+)$/.exec(String(type?.prototype?.[Symbol.toStringTag]))?.[1]
  if (!type || !kind || !isKind(kind)) return undefined
  return { kind, from: (text, options) => Reflect.get(type, 'from').call(type, text, options) }
}

function isKind(name: string): name is keyof typeof KINDS {
  return Object.hasOwn(KINDS, name)
}

export function temporalEditor(type: TemporalClass): Editor<object> {
  const { takes, noun, example, ...others } = KINDS[type.kind]
  const pattern = new RegExp(`^${takes}$`, 'i')
  const phrase = `${noun}, such as ${example}`
  const read = (sent: string, { timeZone = 'UTC' }: Regional): object | Mismatch => {
    const match = pattern.exec(normalised(sent))
    if (!match) return new Mismatch(`must be ${phrase}`, example)
    try {
      return fromMatch(type, match, timeZone)
    } catch (error) {
      if (!(error instanceof RangeError)) throw error
      return new Mismatch(`does not exist; expected ${phrase}`, example)
    }
  }
  const openapi = { type: 'string', ...others, ...('format' in others ? {} : { examples: [example] }) }
  const editor = { parse: (text: string, context: Regional) => orThrow(read(text, context)), print: String }
  return Object.assign(editor, { [describedAs]: phrase, openapi })
}

/** The other spellings that a Date takes: slashes, a space before the time, and a plus that a query made a space. */
function normalised(text: string): string {
  return text
    .replace(/^(\d{4})\/(\d\d)\/(\d\d)/, '$1-$2-$3')
    .replace(/(?<=-\d\d) (?=\d\d:)/, 'T')
    .replace(/(?<=[\d[]) (?=\d\d)/g, '+')
}

function fromMatch(type: TemporalClass, match: RegExpExecArray, timeZone: string): object {
  const [text] = match
  const { offset, zone } = match.groups ?? {}
  if (type.kind !== 'Instant' && type.kind !== 'ZonedDateTime') return type.from(text)
  if (offset && (zone || type.kind === 'Instant')) return type.from(text)
  if (offset) return type.from(text.replace(/(?=\[)|$/, `[${/z/i.test(offset) ? 'UTC' : offset}]`))

  // A clock time means what it does for a Date: one that was skipped is refused, and one that was repeated is the earlier.
  const local = zone?.slice(1, -1) ?? timeZone
  const [, clock = '', fraction = '', calendar = ''] = /^([^.,[]+)([.,]\d+)?(?:\[[^=\]]+\])?(.*)$/.exec(text)!
  const fields = standardFields(clock)
  const date = fields && toDate(fields, local)
  if (!(date instanceof Date)) throw new RangeError(date)
  return type.from(`${date.toISOString().slice(0, 19)}${fraction}Z[${local}]${calendar}`)
}
