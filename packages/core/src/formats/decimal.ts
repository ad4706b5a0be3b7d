import { MAX_DIGITS } from '../errors/limits.js'
import { fromFullWidth } from './locale-text.js'
import { Mismatch } from './mismatch.js'

export const NOT_A_NUMBER = new Mismatch('must be a number, such as 12 or 2.5')
export const NOT_AN_INTEGER = new Mismatch('must be an integer')
export const TOO_MANY_DIGITS = new Mismatch(
  `must have at most ${MAX_DIGITS} digits (limit "digits")`,
  `≤ ${MAX_DIGITS}`,
)
const OUT_OF_RANGE = new Mismatch('is too large or too small for a number')

const DECIMAL = /^([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:e([+-]?\d+))?$/i
const NINE = 57

/** The value is `digits × 10^exponent`; `digits` has no zeros at either end, and is empty for zero. */
interface Decimal {
  readonly sign: string
  readonly digits: string
  readonly exponent: number
}

function readDecimal(text: string, refusal: Mismatch): Decimal | Mismatch {
  const first = text.charCodeAt(0)
  // A word is the commonest mistake, and needs no pattern.
  if (first > NINE && first < 128) return refusal
  const match = DECIMAL.exec(/[＋-９]/.test(text) ? fromFullWidth(text) : text)
  if (!match) return refusal
  const [, sign = '', whole = '', fraction = '', exponent = '0'] = match
  if (whole.length + fraction.length > MAX_DIGITS || exponent.length > MAX_DIGITS) return TOO_MANY_DIGITS
  const all = (whole + fraction).replace(/^0+/, '')
  let end = all.length
  while (all[end - 1] === '0') end--
  return {
    sign,
    digits: all.slice(0, end),
    exponent: end === 0 ? 0 : Number(exponent) - fraction.length + all.length - end,
  }
}

function toNumber({ sign, digits, exponent }: Decimal): number | Mismatch {
  const value = Number(`${sign}${digits || 0}e${exponent}`)
  return Number.isFinite(value) && (value !== 0 || digits === '') ? value : OUT_OF_RANGE
}

const POWERS_OF_TEN = Array.from({ length: 15 }, (_, exponent) => Number(`1e${exponent}`))
/** The code of '.' less that of '0'. */
const POINT = -2

/**
 * Most numbers are a few digits and perhaps a point, which needs no pattern; all others give -1. Up to 15 digits both
 * sides of the division are exact, so it rounds as parsing would.
 */
function shortDecimal(text: string, mayHavePoint: boolean): number {
  const { length } = text
  if (length > 15 || length === 0) return -1
  let value = 0
  let decimals = 0
  for (let at = 0; at < length; at++) {
    const digit = text.charCodeAt(at) - 48
    if (digit >= 0 && digit <= 9) value = value * 10 + digit
    else if (digit === POINT && mayHavePoint && decimals === 0 && at < length - 1) decimals = length - at - 1
    else return -1
  }
  return decimals === 0 ? value : value / POWERS_OF_TEN[decimals]!
}

export function parseNumber(text: string): number | Mismatch {
  const short = shortDecimal(text, true)
  if (short >= 0) return short
  const decimal = readDecimal(text, NOT_A_NUMBER)
  return decimal instanceof Mismatch ? decimal : toNumber(decimal)
}

/** The digits decide whether it is whole, so that rounding cannot make it so. */
export function parseInteger(text: string): number | Mismatch {
  const short = shortDecimal(text, false)
  if (short >= 0) return short
  const decimal = readWhole(text)
  if (decimal instanceof Mismatch) return decimal
  return decimal.digits === '' ? 0 : toNumber(decimal)
}

export function parseBigInt(text: string): bigint | Mismatch {
  const decimal = readWhole(text)
  return decimal instanceof Mismatch
    ? decimal
    : BigInt(`${decimal.sign}0${decimal.digits}${'0'.repeat(decimal.exponent)}`)
}

function readWhole(text: string): Decimal | Mismatch {
  const decimal = readDecimal(text, NOT_AN_INTEGER)
  if (decimal instanceof Mismatch) return decimal
  if (decimal.exponent < 0) return NOT_AN_INTEGER
  return decimal.digits.length + decimal.exponent > MAX_DIGITS ? TOO_MANY_DIGITS : decimal
}

/** `amount × factor` as a decimal string, with no binary rounding. The amount is digits with an optional point. */
export function multiply(amount: string, factor: bigint, decimals: number): bigint | undefined {
  const [whole = '', fraction = ''] = amount.split('.')
  const product = BigInt(whole + fraction) * factor * 10n ** BigInt(decimals)
  const divisor = 10n ** BigInt(fraction.length)
  return product % divisor === 0n ? product / divisor : undefined
}

/** The shortest digits that read back as this number, with no exponent. */
export function plainDigits(value: number): string {
  const [mantissa = '', power] = String(Math.abs(value)).split('e')
  const sign = value < 0 ? '-' : ''
  if (power === undefined) return sign + mantissa
  const digits = mantissa.replace('.', '')
  const exponent = Number(power)
  return sign + (exponent > 0 ? digits.padEnd(exponent + 1, '0') : `0.${'0'.repeat(-exponent - 1)}${digits}`)
}
