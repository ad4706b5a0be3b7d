import { alternatives, concat, shownValues, trim } from '../support/text.js'
import type { Literal } from '../types/type-info.js'
import { parseBigInt, parseNumber } from './decimal.js'
import { Mismatch } from './mismatch.js'

export const NOT_A_BOOLEAN = new Mismatch('must be true or false')

export function parseBoolean(text: string): boolean | Mismatch {
  if (text === 'true') return true
  if (text === 'false') return false
  if (/^(?:true|on|yes|1)$/i.test(text)) return true
  return /^(?:false|off|no|0)$/i.test(text) ? false : NOT_A_BOOLEAN
}

const AMBIGUOUS = Symbol('ambiguous')

/** The values of an enum, or of literals, and the spellings that stand for them. */
export class Choices {
  readonly refusal: Mismatch
  readonly #ambiguity: Mismatch
  readonly #values: ReadonlySet<unknown>
  readonly #fewTexts: readonly string[]
  readonly #exact = new Map<string, Literal>()
  readonly #lenient = new Map<string, Literal | typeof AMBIGUOUS>()
  readonly #parsers: readonly ((text: string) => Literal | Mismatch)[]

  constructor(values: readonly Literal[], names: ReadonlyMap<string, Literal>) {
    const listed = alternatives(shownValues(values))
    this.refusal = new Mismatch(values.length === 0 ? 'must have no value' : concat('must be ', listed))
    this.#ambiguity = new Mismatch(`matches several values; it must be exactly ${listed}`)
    this.#values = new Set(values)
    this.#fewTexts = values.filter((value) => typeof value === 'string').slice(0, 8)
    for (const value of values) {
      if (typeof value === 'string' || !this.#exact.has(String(value))) this.#exact.set(String(value), value)
    }
    const spellings = [
      ...values.flatMap((value) => (typeof value === 'string' ? [[value, value] as const] : [])),
      ...names,
    ]
    for (const [spelling, value] of spellings) {
      const key = fold(spelling)
      if (key) this.#lenient.set(key, this.#lenient.has(key) && this.#lenient.get(key) !== value ? AMBIGUOUS : value)
    }
    const parsers = { number: parseNumber, bigint: parseBigInt, boolean: parseBoolean }
    this.#parsers = Object.entries(parsers).flatMap(([kind, parse]) =>
      values.some((value) => typeof value === kind) ? [parse] : [],
    )
  }

  has(value: unknown): boolean {
    return this.#values.has(value)
  }

  parse(text: string, exact: boolean): Literal | Mismatch {
    // Comparing a few strings is quicker than hashing one that was just cut from a URL.
    for (const value of this.#fewTexts) if (value === text) return value
    const trimmed = trim(text)
    const found = this.#exact.get(text) ?? (trimmed === text ? undefined : this.#exact.get(trimmed))
    return found ?? (exact ? this.refusal : this.#parseLoosely(trimmed))
  }

  #parseLoosely(text: string): Literal | Mismatch {
    for (const parse of this.#parsers) {
      const typed = parse(text)
      if (this.has(typed)) return typed
    }
    const similar = this.#lenient.get(fold(text))
    return similar === AMBIGUOUS ? this.#ambiguity : (similar ?? this.refusal)
  }
}

/** A minus at either end is a sign, not a separator: `-1`, `-date` and `A-` must never match '1', 'date' and 'A'. */
function fold(text: string): string {
  if (/^[a-z\d]*$/.test(text)) return text
  return text
    .trim()
    .toLowerCase()
    .replace(/[_\s]|(?<!^)-(?!$)/g, '')
}
