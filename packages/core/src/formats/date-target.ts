import { attempt } from '../errors/errors.js'
import { getOrCreate } from '../support/cache.js'
import { propertyOf } from '../support/objects.js'
import type { TypeDescriptor } from '../types/type.js'
import { checksOf, definitionOf, leafOf } from '../zod/definition.js'
import type { Schema } from '../zod/schema.js'
import { clockOf, toDate, type DateFields, type Impossibility } from './calendar.js'
import { temporalClassOf, temporalEditor, type TemporalClass } from './temporal.js'
import { offsetText } from './time-zone.js'

/** A type other than Date that `dateFormat` reads and prints: one of Temporal's, or ISO text. */
export interface DateTarget {
  /** It names no instant, so its clock is read and printed as if in UTC. */
  readonly isZoneless: boolean
  /** Undefined where the type has no room for all that was written. */
  fromFields(fields: DateFields, timeZone: string): { value: unknown } | Impossibility | undefined
  momentOf(value: unknown): Moment
  /** What 'iso' stands for. It gives undefined for text that it does not read. */
  readIso(text: string, timeZone: string): unknown
}

export interface Moment {
  readonly date: Date
  /** It is a clock time, held as if in UTC. */
  readonly isClock?: boolean
  readonly ownZone?: string | undefined
}

const targets = new WeakMap<Schema, DateTarget | null>()

/** Undefined for a Date. */
export function dateTargetOf(target: TypeDescriptor | undefined): DateTarget | undefined {
  if (!target || target.class === Date) return undefined
  const make = (): DateTarget | null => {
    const temporal = temporalClassOf(target.class)
    return temporal ? ofTemporal(temporal, target) : ofIsoText(target.schema)
  }
  return getOrCreate(targets, target.schema, make) ?? undefined
}

const EPOCH = '1970-01-01T00:00:00.000'

/** Where the part that each plain type holds starts and ends in an ISO text, and what stands in for the rest. */
const PLAIN: Readonly<Record<string, { start: number; end?: number; blank: string }>> = {
  PlainDate: { start: 0, end: 10, blank: EPOCH },
  PlainTime: { start: 11, blank: EPOCH },
  PlainDateTime: { start: 0, blank: '' },
  PlainYearMonth: { start: 0, end: 7, blank: EPOCH },
  // A leap year, for the sake of 29 February.
  PlainMonthDay: { start: 5, end: 10, blank: '1972-01-01T00:00:00.000' },
}

function plainTarget(kind: string, from: (iso: string) => unknown): Omit<DateTarget, 'readIso'> {
  const { start, end, blank } = PLAIN[kind]!
  const filled = (part: string): string => blank.slice(0, start) + part + (end ? blank.slice(end) : '')
  return {
    isZoneless: true,
    fromFields(written) {
      const fields = kind === 'PlainMonthDay' && written.year === 1970 ? { ...written, year: 1972 } : written
      const date = toDate(fields, 'UTC')
      if (!(date instanceof Date)) return date
      const iso = isoOf(new Date(clockOf(fields)), fields)
      const part = iso.slice(start, end)
      return fields.offset === undefined && filled(part) === iso ? { value: from(part) } : undefined
    },
    momentOf: (value) => ({ date: new Date(`${filled(String(value).replace(/\[.*/, ''))}Z`) }),
  }
}

/** With all the digits of the fraction that were written, and no zone. */
function isoOf(date: Date, { fraction = '' }: DateFields): string {
  return date.toISOString().slice(0, -1) + fraction.slice(3).replace(/0+$/, '')
}

function zonedTarget(from: (iso: string, zone: string) => unknown): Omit<DateTarget, 'readIso'> {
  return {
    isZoneless: false,
    fromFields(fields, timeZone) {
      const date = toDate(fields, timeZone)
      if (!(date instanceof Date)) return date
      const zone = fields.offset === undefined ? timeZone : offsetText(fields.offset)
      return { value: from(`${isoOf(date, fields)}Z`, zone) }
    },
    momentOf(value) {
      const [time, zone] = [propertyOf(value, 'epochMilliseconds'), propertyOf(value, 'timeZoneId')]
      return {
        date: new Date(typeof time === 'number' ? time : String(value)),
        ownZone: zone ? String(zone) : undefined,
      }
    },
  }
}

function ofTemporal(type: TemporalClass, target: TypeDescriptor): DateTarget | null {
  if (type.kind === 'Duration') return null
  const { parse } = temporalEditor(type)
  const readIso = (text: string, timeZone: string): unknown => {
    const value = attempt(() => parse(text, { target, timeZone, locale: 'en-US', request: undefined }))
    return value instanceof Error ? undefined : value
  }
  const ways =
    type.kind in PLAIN ? plainTarget(type.kind, type.from) : zonedTarget((iso, zone) => type.from(`${iso}[${zone}]`))
  return { ...ways, readIso }
}

function ofIsoText(schema: Schema): DateTarget | null {
  const check = checksOf(definitionOf(leafOf(schema))).find(({ format }) =>
    /^(?:date|time|datetime)$/.test(format ?? ''),
  )
  if (!check) return null
  const fits = (text: string): boolean => check.pattern?.test(text) ?? true
  const ways =
    check.format === 'datetime'
      ? zonedTarget((iso) => [iso, ...precisionsOf(iso)].find(fits) ?? iso)
      : plainTarget(check.format === 'date' ? 'PlainDate' : 'PlainTime', (iso) => precisionsOf(iso).find(fits) ?? iso)
  // Text with no offset is a clock time, which must not be read in the server's own zone.
  const momentOf = (value: unknown): Moment =>
    ways.isZoneless || /(?:Z|[-+]\d\d:\d\d)$/.test(String(value))
      ? ways.momentOf(value)
      : { date: new Date(`${value}Z`), isClock: true }
  return { ...ways, momentOf, readIso: (text) => (fits(text) ? text : undefined) }
}

/** The same time with each number of digits that holds it, since a schema may ask for one. */
function precisionsOf(iso: string): string[] {
  const [, whole, digits = '', zone] = /^(.*)\.(\d*?)0*(Z?)$/.exec(iso) ?? []
  if (whole === undefined) return [iso]
  const fractions = Array.from({ length: 10 - digits.length }, (_, more) => digits + '0'.repeat(more))
  const spellings = fractions.map((fraction) => (fraction ? `${whole}.${fraction}` : whole))
  return [...spellings, ...(digits ? [] : [whole.replace(/:00$/, '')])].map((spelling) => spelling + zone)
}
