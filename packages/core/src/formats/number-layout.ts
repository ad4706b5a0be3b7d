import { MAX_DIGITS } from '../errors/limits.js'
import { boundedCache } from '../support/cache.js'
import { escapeRegExp } from '../support/text.js'
import { parseNumber, TOO_MANY_DIGITS } from './decimal.js'
import { normalise } from './locale-text.js'
import { Mismatch } from './mismatch.js'

/** The size of the last group of digits, and of those before it. */
export type Grouping = readonly [last: number, others: number]

export interface Symbols {
  readonly group: string
  readonly decimal: string
  readonly grouping: Grouping
}

export const symbolsOf = boundedCache((locale): Symbols =>
  symbolsIn(new Intl.NumberFormat(locale, { minimumFractionDigits: 1 })),
)

export function symbolsIn(format: Intl.NumberFormat): Symbols {
  const parts = format.formatToParts(1_234_567_890.5)
  const symbol = (type: string): string | undefined => parts.find((part) => part.type === type)?.value
  const sizes = parts.filter(({ type }) => type === 'integer').map(({ value }) => [...value].length)
  return {
    group: symbol('group') ?? '',
    decimal: symbol('decimal') ?? symbolsOf(format.resolvedOptions().locale).decimal,
    grouping: [sizes.at(-1)!, sizes.at(-2) ?? 3],
  }
}

/** How the numbers of one format are written in one locale. */
export interface NumberSyntax {
  readonly symbols: Symbols
  /** Groupings that are right besides the locale's. */
  readonly groupings?: readonly Grouping[]
  /** Takes off what stands around the digits, and leaves a sign in front. Undefined if something must stand there and does not. */
  unwrap(text: string): string | undefined
  /** The digits are multiplied by this power of ten. */
  readonly exponent?: number
  readonly maxDecimals?: number
}

export interface NumberLayout {
  /** Undefined where the text is not written this way. */
  read(text: string): number | Mismatch | undefined
  print(value: number): string
}

export function numberReader(syntax: NumberSyntax, locale: string): NumberLayout['read'] {
  const { symbols, groupings = [], exponent = 0, maxDecimals = Infinity } = syntax
  const group = escapeRegExp(normalise(symbols.group, locale))
  const point = `[${normalise(symbols.decimal, locale)}${symbols.group === '.' ? '' : '.'}]`
  const grouped = [symbols.grouping, ...groupings].map(
    ([last, others]) => `[1-9]\\d{0,${others - 1}}(?:${group}\\d{${others}})*${group}\\d{${last}}`,
  )
  const pattern = new RegExp(`^([-+]?) ?(\\d*|${grouped.join('|')})(?:${point}(\\d*))?$`)
  const tooPrecise = new Mismatch(
    maxDecimals === 0 ? 'must have no decimals' : `must have at most ${maxDecimals} decimals`,
  )
  return (text) => {
    if (text.length > 2 * MAX_DIGITS) return TOO_MANY_DIGITS
    const [, sign, whole = '', fraction = ''] =
      pattern.exec(syntax.unwrap(normalise(text, locale).trim())?.trim() ?? '') ?? []
    if (whole === '' && fraction === '') return undefined
    if (fraction.length > maxDecimals) return tooPrecise
    // Shifting the point in the text keeps 2.7% at exactly 0.027.
    return parseNumber(`${sign}${whole.replace(/\D/g, '')}.${fraction}e${exponent}`)
  }
}

/** The text without a symbol that stands once before or after its digits. */
export function withoutSymbol(text: string, symbols: readonly string[]): string | undefined {
  for (const symbol of symbols) {
    if (text.endsWith(symbol)) return text.slice(0, -symbol.length)
    const at = text.indexOf(symbol)
    if (at >= 0 && /^[-+]? ?$/.test(text.slice(0, at))) {
      return text.slice(0, at).trim() + text.slice(at + symbol.length).trim()
    }
  }
  return undefined
}
