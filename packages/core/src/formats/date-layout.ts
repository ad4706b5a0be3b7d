import { escapeRegExp } from '../support/text.js'
import { blankFields, fullYear, millisecondsIn, type DateFields } from './calendar.js'
import { spelling, type NameKind, type Names } from './date-names.js'
import { normalise } from './locale-text.js'
import { parseOffset } from './time-zone.js'

export type NumericField =
  'year' | 'shortYear' | 'month' | 'day' | 'hour' | 'hourFromOne' | 'halfDayHour' | 'minute' | 'second' | 'fraction'

/** One stretch of a written date. */
export type Piece =
  | { readonly kind: 'literal'; readonly text: string }
  | { readonly kind: 'number'; readonly field: NumericField; readonly width: number }
  | { readonly kind: 'name'; readonly field: NameKind; readonly names: Names }
  | { readonly kind: 'offset' | 'zoneName' }

export interface WrittenDate extends DateFields {
  zoneName?: string
  halfDayHour?: number
  /** The hours that its day period, such as "pm", covers. */
  periodHours?: readonly number[]
}

/** No date is longer, and the bound keeps matching cheap. */
const MAX_LENGTH = 200

/** Reads dates that are written as these pieces. The whole text must be used up. */
export function dateReader(pieces: readonly Piece[], locale: string): (text: string) => WrittenDate | undefined {
  const source = pieces.map((piece, index) => sourceOf(piece, [pieces[index - 1], pieces[index + 1]], locale))
  const pattern = new RegExp(`^${source.join('')}$`, 'iu')
  const fields = pieces.filter((piece) => piece.kind !== 'literal')
  const hasNames = fields.some((piece) => piece.kind === 'name')
  return (text) => {
    if (text.length > MAX_LENGTH) return undefined
    const plain = normalise(text, locale).trim()
    const match = pattern.exec(hasNames ? plain.toLocaleLowerCase(locale) : plain)
    if (!match) return undefined
    const date: WrittenDate = blankFields()
    return fields.every((piece, index) => assign(date, piece, match[index + 1]!, locale)) && settleHour(date)
      ? date
      : undefined
  }
}

function sourceOf(piece: Piece, neighbours: readonly (Piece | undefined)[], locale: string): string {
  switch (piece.kind) {
    case 'literal': {
      const source = escapeRegExp(normalise(piece.text, locale))
      // "9:30pm" is as plain as "9:30 pm".
      const beforePeriod = neighbours[1]?.kind === 'name' && neighbours[1].field === 'dayPeriod'
      return beforePeriod || neighbours.includes(undefined) ? source.replaceAll(' ', ' ?') : source
    }
    case 'number': {
      const isPacked = neighbours.some((other) => other?.kind === 'number')
      if (piece.field === 'year') return '(\\d{4})'
      if (piece.field === 'fraction') return `(\\d{${isPacked ? piece.width : '1,9'}})`
      if (isPacked) return '(\\d\\d)'
      return piece.field === 'shortYear' ? '(\\d{4}|\\d\\d)' : '(\\d\\d?)'
    }
    case 'name': {
      const names = [...piece.names.keys()].sort((a, b) => b.length - a.length)
      return `(${names.map((name) => [...name].map((char) => `${escapeRegExp(char)}\\.?`).join('')).join('|')})`
    }
    case 'offset':
      return '(z|gmt|utc|(?:gmt|utc)?[-+ ]\\d\\d?(?::?\\d\\d){0,2})'
    case 'zoneName':
      return '(.+?)'
  }
}

function assign(date: WrittenDate, piece: Piece, text: string, locale: string): boolean {
  if (piece.kind === 'offset') date.offset = parseOffset(text)
  else if (piece.kind === 'zoneName') date.zoneName = text
  else if (piece.kind === 'number') return assignNumber(date, piece.field, text)
  else if (piece.kind === 'name') {
    const numbers = piece.names.get(spelling(text, locale)) ?? []
    if (piece.field === 'dayPeriod') date.periodHours = numbers
    else if (numbers.length === 1) date[piece.field] = numbers[0]! + (piece.field === 'month' ? 1 : 0)
    else return false
  }
  return true
}

function assignNumber(date: WrittenDate, field: NumericField, text: string): boolean {
  const value = Number(text)
  if (field === 'shortYear') date.year = text.length === 2 ? fullYear(value) : value
  else if (field === 'fraction') Object.assign(date, { millisecond: millisecondsIn(text), fraction: text })
  else if (field === 'hourFromOne') date.hour = value === 24 ? 0 : value
  else date[field] = value
  return field !== 'halfDayHour' || value <= 12
}

function settleHour(date: WrittenDate): boolean {
  const { halfDayHour, periodHours } = date
  if (periodHours === undefined) return true
  if (halfDayHour !== undefined) date.hour = periodHours.find((hour) => hour % 12 === halfDayHour % 12)
  return date.hour !== undefined && periodHours.includes(date.hour)
}

/** A way of writing dates, in one locale. */
export interface DateLayout {
  read(text: string, timeZone: string): DateFields | undefined
  /** `fraction` has all the digits after the seconds, of a value that is finer than a Date. */
  print(date: Date, timeZone: string, fraction?: string): string
}
