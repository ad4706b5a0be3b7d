import { boundedCache } from '../support/cache.js'
import { describedAs, type Editor, type Regional } from '../types/editor.js'
import { checkLocale, normalise } from './locale-text.js'
import { Mismatch, orThrow } from './mismatch.js'
import { numberReader, symbolsIn, symbolsOf, withoutSymbol, type NumberLayout } from './number-layout.js'
import { numberPattern } from './number-pattern.js'

type Layouts = (locale: string) => NumberLayout

/** Enough for every double to read back as itself. */
const ALL_DIGITS = { maximumSignificantDigits: 21 }

const decimal: Layouts = boundedCache((locale) => ({
  read: numberReader({ symbols: symbolsOf(locale), unwrap: (text) => text }, locale),
  print: new Intl.NumberFormat(locale, ALL_DIGITS).format,
}))

const percent: Layouts = boundedCache((locale) => {
  const format = new Intl.NumberFormat(locale, { style: 'percent', ...ALL_DIGITS })
  const signs = [partOf(format, 'percentSign', locale), '%']
  const unwrap = (text: string): string | undefined => withoutSymbol(text, signs)
  const groupings = [symbolsIn(format).grouping]
  return {
    read: numberReader({ symbols: symbolsOf(locale), groupings, unwrap, exponent: -2 }, locale),
    print: format.format,
  }
})

const currencies = boundedCache((currency): Layouts => {
  if (!/^[a-z]{3}$/i.test(currency)) {
    throw new TypeError(`"${currency}" is no currency. Use an ISO 4217 code, such as 'EUR'.`)
  }
  return boundedCache((locale) => {
    const formatWith = (currencyDisplay: 'symbol' | 'narrowSymbol' | 'code'): Intl.NumberFormat =>
      new Intl.NumberFormat(locale, { style: 'currency', currency, currencyDisplay })
    const format = formatWith('symbol')
    const signs = [format, formatWith('narrowSymbol'), formatWith('code')].map((each) =>
      partOf(each, 'currency', locale),
    )
    signs.sort((a, b) => b.length - a.length)
    const unwrap = (text: string): string => (withoutSymbol(text, signs) ?? text).replace(/^(.+)-$/, '-$1')
    const maxDecimals = format.resolvedOptions().maximumFractionDigits
    return { read: numberReader({ symbols: symbolsIn(format), unwrap, maxDecimals }, locale), print: format.format }
  })
})

const patterns = boundedCache((pattern): Layouts => boundedCache(numberPattern(pattern)))

function partOf(format: Intl.NumberFormat, type: string, locale: string): string {
  return normalise(format.formatToParts(1).find((part) => part.type === type)!.value, locale).trim()
}

/**
 * Numbers as a locale writes them. Grouping is optional but must be in the right places, so `1,5` in en-US is an error.
 * `options.locale` fixes the locale; otherwise the binder's holds.
 *
 * @example
 * format(z.number(), numberFormat({ style: 'currency', currency: 'EUR' }))
 */
export function numberFormat(
  how: { style: 'decimal' | 'percent' } | { style: 'currency'; currency: string } | { pattern: string } = {
    style: 'decimal',
  },
  options?: Regional,
): Editor<number> {
  const [layouts, noun, sample] = kindOf(how)
  const fixedLocale = options?.locale && checkLocale(options.locale)
  const layoutFor = (context?: Regional): NumberLayout => layouts(fixedLocale ?? context?.locale ?? 'en-US')
  const editor = {
    parse(text: string, context?: Regional): number {
      const layout = layoutFor(context)
      const value = layout.read(text)
      if (typeof value === 'number') return value
      const example = layout.print(sample)
      return orThrow<number>(new Mismatch(value?.message ?? `must be ${noun} such as ${example}`, example))
    },
    print: (value: number, context?: Regional): string => layoutFor(context).print(value),
    [describedAs]: `${noun} as ${fixedLocale ?? "the request's locale"} writes it`,
  }
  return editor
}

function kindOf(how: NonNullable<Parameters<typeof numberFormat>[0]>): [Layouts, noun: string, sample: number] {
  if ('pattern' in how) return [patterns(how.pattern), 'a number', 1234.5]
  if (how.style === 'currency') return [currencies(how.currency ?? ''), `an amount in ${how.currency}`, 1234.5]
  if (how.style === 'percent') return [percent, 'a percentage', 0.125]
  if (how.style === 'decimal') return [decimal, 'a number', 1234.5]
  throw new TypeError("numberFormat needs a pattern, or a style of 'decimal', 'percent' or 'currency'.")
}
