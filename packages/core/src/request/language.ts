import { boundedCache } from '../support/cache.js'

interface Wish {
  /** In lower case, and ending in a dash. */
  readonly range: string
  readonly quality: number
}

/** More than any browser sends, and few enough that a long header costs nothing. */
const MAX_WISHES = 32

/** The best match of `Accept-Language` among the locales, else the first that it does not refuse. */
export function negotiateLocale(header: string | undefined, locales: readonly string[]): string {
  if (header === undefined || locales.length === 1) return locales[0]!
  const wishes = header.split(',', MAX_WISHES).flatMap(wishIn)
  const offers = locales.filter((locale) => !isRefused(locale, wishes))
  for (const { range, quality } of wishes.sort((a, b) => b.quality - a.quality)) {
    if (quality === 0 || range === '*-') break
    const found = closestLocale(range, offers)
    if (found) return found
  }
  return offers[0] ?? locales[0]!
}

/** The best match of one language tag, which may be a client's own text. */
export function matchLocale(tag: unknown, locales: readonly string[]): string | undefined {
  return typeof tag === 'string' && /^[\w-]{1,64}$/.test(tag) ? closestLocale(rangeOf(tag), locales) : undefined
}

function wishIn(text: string): Wish[] {
  const [, tag, weight = '1'] = /^\s*([\w*-]{1,64})\s*(?:;\s*q\s*=\s*([\d.]+))?\s*(?:;|$)/i.exec(text) ?? []
  return tag === undefined || Number.isNaN(Number(weight)) ? [] : [{ range: rangeOf(tag), quality: Number(weight) }]
}

function rangeOf(tag: string): string {
  return `${tag.toLowerCase().replaceAll('_', '-')}-`
}

/** The longest range that covers a locale decides, so `en;q=0, en-GB` takes en-GB alone. */
function isRefused(locale: string, wishes: readonly Wish[]): boolean {
  const covering = wishes.filter(({ range }) => rangeOf(locale).startsWith(range))
  return covering.sort((a, b) => b.range.length - a.range.length)[0]?.quality === 0
}

/** The same tag, a longer one, or the same language; of those, one in the same script if there is one. */
function closestLocale(range: string, locales: readonly string[]): string | undefined {
  const subtags = range.split('-', 4).filter(Boolean)
  const inScript = locales.filter((locale) => scriptOf(rangeOf(locale)) === scriptOf(range))
  for (const offers of [inScript, locales]) {
    for (let length = subtags.length; length > 0; length--) {
      const start = `${subtags.slice(0, length).join('-')}-`
      const found =
        offers.find((each) => rangeOf(each) === start) ?? offers.find((each) => rangeOf(each).startsWith(start))
      if (found) return found
    }
  }
  return undefined
}

/** `zh-HK` is written as `zh-TW` is, and not as `zh-CN`. */
const scriptOf = boundedCache((range): string => {
  try {
    return new Intl.Locale(range.slice(0, -1)).maximize().script ?? ''
  } catch {
    return ''
  }
})
