import { attempt, HttpError } from '../errors/errors.js'
import { limitError, MAX_DIGITS, type Limits } from '../errors/limits.js'
import { isObject, isPlainObject, propertyOf } from '../support/objects.js'
import { explainMistake } from './json-mistakes.js'
import { nameOf, type Segment } from './property-path.js'
import { Malformed } from './sent.js'

const STRING = String.raw`"[^"\\]*(?:\\.[^"\\]*)*"`
const NUMBER = String.raw`-?\d+(?:\.\d+)?(?:[eE][+-]?\d+)?`

/** Data that is bound by the rules for JSON: only its strings are converted. */
export class JsonDocument {
  #withQuotedNumbers: unknown

  constructor(
    readonly value: unknown,
    /** Undefined when another parser has read it. */
    readonly text?: string,
  ) {}

  /** A number as it was written, before JSON.parse rounded it. */
  spellingAt(path: readonly Segment[]): string | undefined {
    if (this.text === undefined) return undefined
    this.#withQuotedNumbers ??= JSON.parse(quoteNumbers(this.text))
    const found = path.reduce((holder, segment) => propertyOf(holder, nameOf(segment)), this.#withQuotedNumbers)
    return typeof found === 'string' ? found : undefined
  }
}

function quoteNumbers(json: string): string {
  return json.replace(new RegExp(`${STRING}|${NUMBER}`, 'g'), (token) => (token.startsWith('"') ? token : `"${token}"`))
}

export function parseJson(text: string, limits: Readonly<Limits>): JsonDocument | Malformed {
  if (mayBeTooDeep(text, limits.depth) || mayHoldLongNumber(text)) enforceLimits(text, limits)
  let value: unknown
  try {
    value = JSON.parse(text)
  } catch (error) {
    return new Malformed(`is not valid JSON: ${explainMistake(text, String(error))}`)
  }
  if (text.includes('__proto__') || text.includes('\\u00')) dropPrototypeKeys(value)
  return new JsonDocument(value, text)
}

/** Data that another parser has read, held to the same depth. */
export function adoptJson(value: unknown, limits: Readonly<Limits>, text?: string): JsonDocument {
  const visit = (part: unknown, depth: number): void => {
    if (!Array.isArray(part) && !isPlainObject(part)) return
    if (depth > limits.depth) throw limitError('depth', limits)
    for (const child of Object.values(part)) visit(child, depth + 1)
  }
  visit(value, 1)
  return new JsonDocument(value, text)
}

/** Counting brackets with indexOf spares a typical document the scan. One after a letter, as in "/gists{/id}", is in a string. */
function mayBeTooDeep(text: string, depth: number): boolean {
  let count = 0
  for (const bracket of ['{', '[']) {
    for (let at = text.indexOf(bracket); at >= 0; at = text.indexOf(bracket, at + 1)) {
      if (!isLowerCaseLetter(text.charCodeAt(at - 1)) && ++count > depth) return true
    }
  }
  return false
}

function isLowerCaseLetter(code: number): boolean {
  return code >= 97 && code <= 122
}

/** A number past the limit covers at least four samples in a row. */
function mayHoldLongNumber(text: string): boolean {
  for (let at = 0, run = 0; at < text.length; at += MAX_DIGITS / 4) {
    run = isNumeric(text.charCodeAt(at)) ? run + 1 : 0
    if (run === 4) return true
  }
  return false
}

function isNumeric(code: number): boolean {
  return (code >= 48 && code <= 57) || code === POINT
}

const [QUOTE, POINT, BACKSLASH] = [34, 46, 92]
/** Braces differ from square brackets by this one bit. */
const [OPENING, CLOSING, BRACE_BIT] = [123, 125, 32]

function enforceLimits(text: string, limits: Readonly<Limits>): void {
  let depth = 0
  let digits = 0
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at)
    if (!isNumeric(code)) digits = 0
    else if (code !== POINT && ++digits > MAX_DIGITS) {
      throw new HttpError(400, `A number has more than ${MAX_DIGITS} digits (limit "digits")`, { limit: 'digits' })
    }
    if (code === QUOTE) at = endOfString(text, at + 1)
    else if ((code | BRACE_BIT) === CLOSING) depth--
    else if ((code | BRACE_BIT) === OPENING && ++depth > limits.depth) throw limitError('depth', limits)
  }
}

function endOfString(text: string, start: number): number {
  for (let at = text.indexOf('"', start); at >= 0; at = text.indexOf('"', at + 1)) {
    let backslashes = 0
    while (text.charCodeAt(at - backslashes - 1) === BACKSLASH) backslashes++
    if (backslashes % 2 === 0) return at
  }
  return text.length
}

/** An own `__proto__` key is harmless here, but not in code that merges the data into another object. */
function dropPrototypeKeys(value: unknown): void {
  if (!isObject(value)) return
  if (Object.hasOwn(value, '__proto__')) delete value['__proto__']
  for (const child of Object.values(value)) dropPrototypeKeys(child)
}

/** The strings of a text such as `["oak", "pine"]`; undefined for any other text. */
export function jsonStringsIn(text: string | undefined): string[] | undefined {
  if (text === undefined || !/^\s*\[\s*["\]]/.test(text)) return undefined
  const list = attempt((): unknown => JSON.parse(text))
  return Array.isArray(list) && list.every((each) => typeof each === 'string') ? list : undefined
}
