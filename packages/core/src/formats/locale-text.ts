import { boundedCache } from '../support/cache.js'

export const checkLocale = boundedCache((locale): string => {
  try {
    return new Intl.Locale(locale.replaceAll('_', '-')).toString()
  } catch {
    throw new RangeError(`"${locale}" is no locale. Use a language tag, such as "en-US" or "de".`)
  }
})

/** The locale's digits, from zero to nine. */
export const digitsOf = boundedCache((locale): readonly string[] =>
  [...new Intl.NumberFormat(locale, { useGrouping: false }).format(9_876_543_210)].reverse(),
)

/** Removes what people cannot see or tell apart: direction marks, kinds of space, and the script of digits. */
export function normalise(text: string, locale: string): string {
  if (!/[^ -~]| {2}/.test(text)) return text
  const digits = digitsOf(locale)
  return fromFullWidth(text.normalize('NFC'))
    .replace(/[\u061c\u200e\u200f\u202a-\u202e\u2066-\u2069]/g, '')
    .replace(/[^ -~]/gu, (char) => (digits.includes(char) ? String(digits.indexOf(char)) : char))
    .replace(/\s+/g, ' ')
    .replaceAll('−', '-')
    .replaceAll('’', "'")
}

export function fromFullWidth(text: string): string {
  return text.replace(/[\uff01-\uff5e]/g, (char) => String.fromCharCode(char.charCodeAt(0) - 0xfee0))
}
