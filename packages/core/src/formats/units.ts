import { MAX_DIGITS } from '../errors/limits.js'
import { describedAs, type Editor } from '../types/editor.js'
import { multiply, plainDigits, TOO_MANY_DIGITS } from './decimal.js'
import { Mismatch, orThrow } from './mismatch.js'

const AMOUNT = String.raw`(\d+(?:\.\d+)?|\.\d+)`

function unitEditor(
  description: string,
  example: string,
  read: (text: string) => number | undefined,
  print: (value: number) => string,
): Editor<number> {
  const refusal = new Mismatch(`must be ${description}`, example)
  const editor = {
    parse(text: string): number {
      if (text.length > MAX_DIGITS) return orThrow<number>(TOO_MANY_DIGITS)
      const value = read(text.trim())
      return orThrow(value !== undefined && Math.abs(value) <= Number.MAX_SAFE_INTEGER ? value : refusal)
    },
    print,
    [describedAs]: description,
  }
  return editor
}

const DURATION_UNITS = [
  ['w', 604_800_000],
  ['d', 86_400_000],
  ['h', 3_600_000],
  ['m', 60_000],
  ['s', 1000],
  ['ms', 1],
] as const

const optionalUnit = (unit: string): string => `(?:${AMOUNT} ?${unit} ?)?`
// A capital M may be months, so the short form is lower-case only.
const SHORT_DURATION = new RegExp(`^(?=.)${['w', 'd', 'h', 'm(?:in)?(?!s)', 's', 'ms'].map(optionalUnit).join('')}$`)
const ISO_DURATION = new RegExp(
  `^P(?=.)(?:${AMOUNT}W)?(?:${AMOUNT}D)?(?:T(?=.)(?:${AMOUNT}H)?(?:${AMOUNT}M)?(?:${AMOUNT}S)?)?$`,
  'i',
)

function readDuration(text: string): number | undefined {
  if (text === '0') return 0
  const unsigned = text.replace(/^[-+]/, '')
  const amounts = (SHORT_DURATION.exec(unsigned) ?? ISO_DURATION.exec(unsigned))?.slice(1)
  if (!amounts) return undefined
  const decimals = unsigned.length
  const total = DURATION_UNITS.reduce(
    (sum, [, size], index) => sum + multiply(amounts[index] ?? '0', BigInt(size), decimals)!,
    0n,
  )
  return Number(`${text.startsWith('-') && total > 0 ? '-' : ''}${total}e-${decimals}`)
}

function printDuration(milliseconds: number): string {
  const [whole = '', fraction] = plainDigits(Math.abs(milliseconds)).split('.')
  let rest = Number(whole)
  let text = ''
  for (const [unit, size] of DURATION_UNITS.slice(1, -1)) {
    if (rest >= size) text += `${(rest - (rest % size)) / size}${unit}`
    rest %= size
  }
  if (rest > 0 || fraction) text += `${rest}${fraction ? `.${fraction}` : ''}ms`
  return milliseconds < 0 ? `-${text}` : text || '0s'
}

const duration = unitEditor(
  'a duration with its unit, such as 30s, 1h30m or PT5M',
  '1h30m',
  readDuration,
  printDuration,
)

/** '5m', '1h30m' or 'PT5M' as milliseconds. A bare number is refused, and so are months and years. */
export function durationFormat(): Editor<number> {
  return duration
}

/** Largest first. */
const BYTE_UNITS = ['P', 'T', 'G', 'M', 'k'].flatMap((prefix, index): [string, number][] => [
  [`${prefix.toUpperCase()}iB`, 1024 ** (5 - index)],
  [`${prefix}B`, 1000 ** (5 - index)],
])
const BYTE_SIZE = new RegExp(`^${AMOUNT} ?([a-z]*)$`, 'i')

function readByteSize(text: string): number | undefined {
  const [, amount, unit = ''] = BYTE_SIZE.exec(text) ?? []
  // "Mb" is how megabits are written.
  if (amount === undefined || /^[KMGTP]i?b$/.test(unit)) return undefined
  const size = /^b?$/i.test(unit) ? 1 : BYTE_UNITS.find(([name]) => name.toLowerCase() === unit.toLowerCase())?.[1]
  const bytes = size && multiply(amount, BigInt(size), 0)
  return bytes === undefined ? undefined : Number(bytes)
}

function printByteSize(bytes: number): string {
  const [unit, size] = BYTE_UNITS.find(([, size]) => bytes >= size && bytes % size === 0) ?? ['B', 1]
  return `${bytes / size}${unit}`
}

const byteSize = unitEditor('a whole number of bytes, such as 512, 10MB or 512KiB', '10MB', readByteSize, printByteSize)

/** '10MB' or '512KiB' as bytes. MB is 10^6 and MiB is 2^20; a bare number is bytes. */
export function byteSizeFormat(): Editor<number> {
  return byteSize
}
