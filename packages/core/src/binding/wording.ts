import { z } from 'zod'
import { nounFor } from '../formats/mismatch.js'
import { boundedCache } from '../support/cache.js'
import { alternatives } from '../support/text.js'
import { isAboutFileType } from '../zod/definition.js'
import type { RawIssue } from '../zod/running.js'

const ZOD_NAMES = new Map([
  ['zh-Hans', 'zhCN'],
  ['zh-Hant', 'zhTW'],
  ['nb-Latn', 'no'],
  ['nn-Latn', 'no'],
])

/** zod's error map for a locale; null for English, and for languages that zod lacks. */
const zodLanguage = boundedCache((locale): z.core.$ZodErrorMap | null => {
  const { language, region = '', script } = new Intl.Locale(locale).maximize()
  const names = [language + region, ZOD_NAMES.get(`${language}-${script}`) ?? language]
  const known = new Map(Object.entries(z.locales))
  const found = language === 'en' ? undefined : names.map((name) => known.get(name)).find(Boolean)
  return found?.().localeError ?? null
})

/** The program's global zod message for an issue, else zod's in the locale's language. Undefined means English. */
export function translate(issue: RawIssue, locale: string): string | undefined {
  const message = z.config().customError?.(issue) ?? zodLanguage(locale)?.(withReadableBounds(issue))
  return typeof message === 'string' ? message : message?.message
}

/** zod would print a date's bound in milliseconds. */
function withReadableBounds(issue: RawIssue): RawIssue {
  if ((issue.code !== 'too_small' && issue.code !== 'too_big') || issue.origin !== 'date') return issue
  const bound = new Date(Number(issue.minimum ?? issue.maximum)).toISOString()
  return { ...issue, minimum: bound, maximum: bound } as unknown as RawIssue // the error maps only print them
}

/** Undefined leaves the wording to zod. */
export function wordIssue(issue: RawIssue, locale: string): string | undefined {
  return translate(issue, locale) ?? english(issue)
}

const FORMATS: Readonly<Record<string, string>> = {
  email: 'an e-mail address',
  url: 'a URL',
  uuid: 'a UUID',
  guid: 'a UUID',
  date: 'an ISO 8601 date, such as 2024-12-31',
  datetime: 'an ISO 8601 date and time, such as 2024-12-31T09:30:00Z',
  time: 'a time, such as 09:30',
}

const UNITS: Readonly<Record<string, string>> = {
  string: 'character',
  array: 'element',
  set: 'element',
  map: 'key',
  file: 'byte',
}

function english(issue: RawIssue): string | undefined {
  switch (issue.code) {
    case 'invalid_type':
      return issue.input === undefined ? 'is required' : `must be ${nounFor(issue.expected)}`
    case 'too_small':
      return bound(issue, issue.minimum, ['at least', 'greater than', 'on or after', 'after'])
    case 'too_big':
      return bound(issue, issue.maximum, ['at most', 'less than', 'on or before', 'before'])
    case 'not_multiple_of':
      return `must be a multiple of ${issue.divisor}`
    case 'invalid_value':
      return `must be ${isAboutFileType(issue) ? 'of the type ' : ''}${alternatives(issue.values.map((value) => (typeof value === 'string' ? `"${value}"` : String(value))))}`
    case 'invalid_format':
      if (issue.format === 'regex') return `must match the pattern ${String(issue.pattern)}`
      return Object.hasOwn(FORMATS, issue.format) ? `must be ${FORMATS[issue.format]}` : undefined
    case 'invalid_union':
      return issue.inclusive === false ? 'must fit only one of the allowed types' : 'must fit one of the allowed types'
    case 'custom':
      return 'is not valid'
    default:
      return undefined
  }
}

type Bound = { readonly origin: string; readonly inclusive?: boolean; readonly exact?: boolean }

function bound(
  { origin, inclusive, exact }: Bound,
  limit: number | bigint,
  [upTo, beyond, onOr, strictly]: readonly string[],
): string {
  if (origin === 'date') return `must be ${inclusive ? onOr : strictly} ${new Date(Number(limit)).toISOString()}`
  const comparison = inclusive === false ? beyond : upTo
  const amount = `${exact ? 'exactly' : comparison} ${limit}`
  return Object.hasOwn(UNITS, origin)
    ? `must have ${amount} ${UNITS[origin]}${limit === 1 ? '' : 's'}`
    : `must be ${amount}`
}
