import { digitsOf, normalise } from './locale-text.js'
import { numberReader, symbolsOf, type Grouping, type NumberLayout } from './number-layout.js'

const AFFIX = String.raw`((?:'[^']*'|[^#0,.;'¤@1-9])*)`
const PART = new RegExp(String.raw`^${AFFIX}((?=,*[#0]|\.[#0])[#,]*[0,]*)(?:\.(0*)(#*))?${AFFIX}$`)

interface Affixes {
  readonly prefix: string
  readonly suffix: string
}

/** Checks a decimal pattern such as `#,##0.00;(#,##0.00)`, and gives its layout for each locale. */
export function numberPattern(pattern: string): (locale: string) => NumberLayout {
  const parts = pattern.split(';').map((part) => PART.exec(part))
  const [positive, negative] = parts
  if (!positive || parts.length > 2 || negative === null) {
    throw new TypeError(
      `"${pattern}" is no number pattern. Use #, 0, a comma and a point, as in '#,##0.00', and put other text in single quotes.`,
    )
  }
  const [, prefix = '', whole = '', required = '', optional = '', suffix = ''] = positive
  const plus = affixesOf(positive)
  const minus = negative ? affixesOf(negative) : { ...plus, prefix: `-${plus.prefix}` }
  const isPercent = (prefix + suffix).replace(/'[^']*'/g, '').includes('%')
  const sizes = whole
    .split(',')
    .slice(1)
    .map((group) => group.length)
  const grouping: Grouping | undefined = sizes.at(-1) ? [sizes.at(-1)!, sizes.at(-2) || sizes.at(-1)!] : undefined
  const plain = new Intl.NumberFormat('en-US', {
    style: isPercent ? 'percent' : 'decimal',
    useGrouping: false,
    minimumIntegerDigits: Math.max(1, whole.replace(/[#,]/g, '').length),
    minimumFractionDigits: required.length,
    maximumFractionDigits: required.length + optional.length,
  })

  return (locale) => {
    const symbols = symbolsOf(locale)
    const within = (text: string, affixes: Affixes): string | undefined => {
      const [start = '', end = ''] = [affixes.prefix, affixes.suffix].map((affix) => normalise(affix, locale).trim())
      return text.startsWith(start) && text.endsWith(end)
        ? text.slice(start.length, text.length - end.length)
        : undefined
    }
    const unwrap = (text: string): string | undefined => {
      const negated = within(text, minus)
      return negated === undefined ? within(text, plus) : `-${negated}`
    }
    return {
      read: numberReader(
        { symbols, groupings: grouping ? [grouping] : [], unwrap, exponent: isPercent ? -2 : 0 },
        locale,
      ),
      print(value) {
        const [integer = '', fraction] = plain.format(Math.abs(value)).replace('%', '').split('.')
        const number = groupsOf(integer, grouping).join(symbols.group) + (fraction ? symbols.decimal + fraction : '')
        const { prefix, suffix } = value < 0 ? minus : plus
        return prefix + number.replace(/\d/g, (digit) => digitsOf(locale)[Number(digit)]!) + suffix
      },
    }
  }
}

function affixesOf(part: RegExpExecArray): Affixes {
  const unquote = (text = ''): string => text.replace(/'([^']*)'/g, (_, inner: string) => inner || "'")
  return { prefix: unquote(part[1]), suffix: unquote(part[5]) }
}

function groupsOf(digits: string, grouping: Grouping | undefined): string[] {
  // Groups of leading zeros would not read back.
  if (!grouping || digits.length <= grouping[0] || digits.startsWith('0')) return [digits]
  return [...groupsOf(digits.slice(0, -grouping[0]), [grouping[1], grouping[1]]), digits.slice(-grouping[0])]
}
