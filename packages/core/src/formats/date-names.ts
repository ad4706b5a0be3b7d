import { boundedCache } from '../support/cache.js'
import { normalise } from './locale-text.js'

export type NameKind = 'month' | 'weekday' | 'dayPeriod'
export type Width = 'short' | 'long'

/** Spellings with the numbers they stand for. A day period stands for several hours. */
export type Names = Map<string, number[]>

/** One instant for each month (from January), weekday (from Sunday) and hour. */
export const SAMPLES: Record<NameKind, readonly number[]> = {
  month: Array.from({ length: 12 }, (_, month) => Date.UTC(2023, month, 15, 15)),
  weekday: Array.from({ length: 7 }, (_, day) => Date.UTC(2023, 0, 1 + day, 15)),
  dayPeriod: Array.from({ length: 24 }, (_, hour) => Date.UTC(2023, 0, 15, hour, 30)),
}

export function gregorian(locale: string, options: Intl.DateTimeFormatOptions): Intl.DateTimeFormat {
  return new Intl.DateTimeFormat(locale, { timeZone: 'UTC', calendar: 'gregory', ...options })
}

export function partOf(format: Intl.DateTimeFormat, instant: number, type: string): string {
  return format.formatToParts(instant).find((part) => part.type === type)?.value ?? ''
}

export function spelling(name: string, locale: string): string {
  return normalise(name, locale).toLocaleLowerCase(locale).replaceAll('.', '')
}

export function addNames(names: Names, list: readonly string[], locale: string): Names {
  list.forEach((name, index) => {
    const key = spelling(name, locale)
    if (key && !/^\d+$/.test(key)) names.set(key, [...new Set([...(names.get(key) ?? []), index])])
  })
  return names
}

export interface LocaleNames {
  /** What a date prints. */
  readonly inDate: Record<'month' | 'weekday', Record<Width, readonly string[]>>
  readonly monthAlone: Record<Width, readonly string[]>
  readonly dayPeriods: readonly string[]
  readonly spellings: Record<NameKind, Names>
}

export const namesOf = boundedCache((locale): LocaleNames => {
  const list = (kind: NameKind, options: Intl.DateTimeFormatOptions): string[] => {
    const format = gregorian(locale, options)
    return SAMPLES[kind].map((instant) => partOf(format, instant, kind))
  }
  const alone = (month: Width): string[] => {
    const format = gregorian(locale, { month })
    return SAMPLES.month.map((instant) => format.format(instant))
  }
  const monthAlone = { short: alone('short'), long: alone('long') }
  // Where a date writes its month as a number, as Japanese does, the name is the one that stands alone.
  const months = (month: Width): string[] =>
    list('month', { month, day: 'numeric' }).map((name, index) =>
      /\p{L}/u.test(name) ? name : monthAlone[month][index]!,
    )
  const inDate = {
    month: { short: months('short'), long: months('long') },
    weekday: { short: list('weekday', { weekday: 'short' }), long: list('weekday', { weekday: 'long' }) },
  }
  const dayPeriods = list('dayPeriod', { hour: 'numeric', hourCycle: 'h12' })
  const index = (lists: readonly (readonly string[])[]): Names =>
    lists.reduce<Names>((names, each) => addNames(names, each, locale), new Map())
  const month = index([...Object.values(inDate.month), ...Object.values(monthAlone)])
  addAbbreviations(month, inDate.month.long, locale)
  const spellings = { month, weekday: index(Object.values(inDate.weekday)), dayPeriod: index([dayPeriods]) }
  return { inDate, monthAlone, dayPeriods, spellings }
})

/** People write "Sep" where the locale prints "Sept". */
function addAbbreviations(names: Names, months: readonly string[], locale: string): void {
  const starts = months.map((name) => spelling(name, locale).slice(0, 3))
  starts.forEach((start, month) => {
    if (/^[a-z]{3}$/.test(start) && !names.has(start) && starts.indexOf(start) === starts.lastIndexOf(start)) {
      names.set(start, [month])
    }
  })
}
