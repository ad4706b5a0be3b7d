import { boundedCache } from '../support/cache.js'
import { fullYear } from './calendar.js'
import { dateReader, type DateLayout, type NumericField, type Piece } from './date-layout.js'
import { namesOf, type NameKind } from './date-names.js'
import { offsetAt } from './time-zone.js'

/** A run of one pattern letter, or literal text (with no letter). */
interface Token {
  readonly letter: string
  readonly text: string
}

/** The field that each numeric letter stands for, and the number that it prints. A fraction is printed from its digits. */
const NUMERIC: Readonly<Record<string, readonly [field: NumericField, numberIn?: (clock: Date) => number]>> = {
  y: ['year', (clock) => clock.getUTCFullYear()],
  u: ['year', (clock) => clock.getUTCFullYear()],
  M: ['month', (clock) => clock.getUTCMonth() + 1],
  L: ['month', (clock) => clock.getUTCMonth() + 1],
  d: ['day', (clock) => clock.getUTCDate()],
  H: ['hour', (clock) => clock.getUTCHours()],
  k: ['hourFromOne', (clock) => clock.getUTCHours() || 24],
  h: ['halfDayHour', (clock) => clock.getUTCHours() % 12 || 12],
  K: ['halfDayHour', (clock) => clock.getUTCHours() % 12],
  m: ['minute', (clock) => clock.getUTCMinutes()],
  s: ['second', (clock) => clock.getUTCSeconds()],
  S: ['fraction'],
}
const NAMED: Readonly<Record<string, NameKind>> = { E: 'weekday', a: 'dayPeriod' }
const MEANT: Readonly<Record<string, string>> = { Y: 'y', D: 'd', T: "'T'", A: 'a' }

/** Checks a Unicode (LDML) pattern, and gives its layout for each locale. */
export const datePattern = boundedCache((pattern): ((locale: string) => DateLayout) => {
  const tokens = tokenise(pattern)
  return boundedCache((locale) => ({
    read: dateReader(
      tokens.map((token) => pieceOf(token, locale)),
      locale,
    ),
    print(date, timeZone, fraction = pad(date.getUTCMilliseconds(), 3)) {
      const offset = offsetAt(date.getTime(), timeZone)
      const clock = new Date(date.getTime() + offset)
      return tokens
        .map((token) =>
          token.letter === 'S'
            ? fraction.padEnd(token.text.length, '0').slice(0, token.text.length)
            : printToken(token, clock, offset, locale),
        )
        .join('')
    },
  }))
})

function tokenise(pattern: string): Token[] {
  const refuse = (reason: string): never => {
    throw new TypeError(`The date pattern "${pattern}" ${reason}.`)
  }
  const tokens = [...pattern.matchAll(/''|'((?:[^']|'')+)'|([A-Za-z])\2*|[^A-Za-z']+|'/g)].map(
    ([text, quoted, letter = '']): Token => {
      if (text === "'") refuse('has a quote that is not closed')
      if (letter && !(letter in NUMERIC) && !'EaXxZ'.includes(letter)) {
        refuse(
          `has the letter ${letter}. Use ${MEANT[letter] ?? 'y, M, d, E, H, h, a, m, s, S or X, and put other text in single quotes'}`,
        )
      }
      return { letter, text: (quoted ?? text).replaceAll("''", "'") }
    },
  )
  const has = (letters: string): boolean => tokens.some(({ letter }) => letter && letters.includes(letter))
  if (!has('yuMLdHkhK')) refuse('has no year, month, day or hour')
  if (has('hK') && !has('a')) refuse('has a 12-hour clock and no am/pm. Use HH, or add a')
  if (has('m') && !has('HkhK')) refuse('has minutes and no hour. Use MM for the month')
  return tokens
}

function pieceOf({ letter, text }: Token, locale: string): Piece {
  if (!letter) return { kind: 'literal', text }
  const field = NUMERIC[letter]?.[0]
  const name = field === 'month' && text.length > 2 ? 'month' : NAMED[letter]
  if (name) return { kind: 'name', field: name, names: namesOf(locale).spellings[name] }
  if (!field) return { kind: 'offset' }
  return { kind: 'number', field: field === 'year' && text.length === 2 ? 'shortYear' : field, width: text.length }
}

function printToken({ letter, text }: Token, clock: Date, offset: number, locale: string): string {
  if (!letter) return text
  const width = text.length > 3 ? 'long' : 'short'
  if (letter === 'E') return namesOf(locale).inDate.weekday[width][clock.getUTCDay()]!
  if (letter === 'a') return namesOf(locale).dayPeriods[clock.getUTCHours()]!
  if (letter === 'M' && text.length > 2) return namesOf(locale).inDate.month[width][clock.getUTCMonth()]!
  if (letter === 'L' && text.length > 2) return namesOf(locale).monthAlone[width][clock.getUTCMonth()]!
  const [field, numberIn] = NUMERIC[letter] ?? []
  if (!numberIn) return printOffset(offset, text)
  const value = numberIn(clock)
  if (field !== 'year') return pad(value, text.length)
  return text.length === 2 && fullYear(value % 100) === value ? pad(value % 100, 2) : pad(value, 4)
}

function pad(value: number, width: number): string {
  return String(value).padStart(width, '0')
}

function printOffset(offset: number, token: string): string {
  if (offset === 0 && /^X|^Z{5}/.test(token)) return 'Z'
  const [hours = '', minutes = '', seconds = ''] = new Date(Math.abs(offset)).toISOString().slice(11, 19).split(':')
  const parts = [hours, minutes, seconds]
  if (seconds === '00') parts.length = /^x$/i.test(token) && minutes === '00' ? 1 : 2
  return (offset < 0 ? '-' : '+') + parts.join(/^(?:[Xx]{3}|[XxZ]{5})$/.test(token) ? ':' : '')
}
