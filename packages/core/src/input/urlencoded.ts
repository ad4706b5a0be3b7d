import { limitError, type Limits } from '../errors/limits.js'
import { isObject } from '../support/objects.js'
import { byteOrderMark, decodeBytes, decodeDocument } from './charset.js'
import type { Pairs } from './key-tree.js'
import { bracketed } from './property-path.js'
import { Malformed, Text, verbatim } from './sent.js'

const PERCENT = 37
const PLUS = 43

export interface Encoding {
  /** In a query and a form, but not in a path or a cookie, `+` is a space. */
  readonly plusIsSpace: boolean
  readonly charset?: string
}

export const QUERY: Encoding = { plusIsSpace: true }
export const PATH: Encoding = { plusIsSpace: false }

/** Undoes percent-encoding. Each character of `raw` is one byte, as Node hands over URLs and headers. */
export function decode(raw: string, encoding: Encoding): string | Malformed {
  let text = ''
  let copied = 0
  for (let at = 0; at < raw.length; at++) {
    const code = raw.charCodeAt(at)
    const byte = code === PERCENT ? escapedByte(raw, at) : code === PLUS && encoding.plusIsSpace ? 32 : -1
    if (code > 127 || byte > 127 || (encoding.charset !== undefined && byte >= 0)) {
      return decodeBytes(bytesOf(raw, encoding), encoding.charset)
    }
    if (byte < 0) continue
    text += raw.slice(copied, at) + String.fromCharCode(byte)
    if (code === PERCENT) at += 2
    copied = at + 1
  }
  return copied === 0 ? raw : text + raw.slice(copied)
}

function bytesOf(raw: string, encoding: Encoding): Buffer {
  // Middleware that rewrites a URL may leave real characters in it.
  const bytes = Buffer.from(raw, /[\u0100-\uffff]/.test(raw) ? 'utf8' : 'latin1')
  const spelling = bytes.toString('latin1')
  let length = 0
  for (let at = 0; at < spelling.length; at++) {
    const code = spelling.charCodeAt(at)
    const escaped = code === PERCENT ? escapedByte(spelling, at) : -1
    bytes[length++] = escaped >= 0 ? escaped : code === PLUS && encoding.plusIsSpace ? 32 : code
    if (escaped >= 0) at += 2
  }
  return bytes.subarray(0, length)
}

/** Negative where the percent sign starts no escape. */
function escapedByte(raw: string, at: number): number {
  return (hexValue(raw.charCodeAt(at + 1)) << 4) | hexValue(raw.charCodeAt(at + 2))
}

function hexValue(code: number): number {
  if (code >= 48 && code <= 57) return code - 48
  const letter = code | 32
  return letter >= 97 && letter <= 102 ? letter - 87 : -1
}

/** Decodes a value, and remembers which of its commas were encoded. */
export function decodeValue(raw: string, encoding: Encoding): string | Text | Malformed {
  const text = decode(raw, encoding)
  if (text === raw || typeof text !== 'string' || !text.includes(',') || !/%2c/i.test(raw)) return text
  return new Text(
    text,
    raw.split(',').map((piece) => String(decode(piece, encoding))),
  )
}

export function parsePairs(encoded: string, limits: Readonly<Limits>, encoding = QUERY, separator = '&'): Pairs {
  // Browsers encode the brackets of every nested key. Undoing that at once leaves most keys with nothing to decode.
  const raw = encoded.replaceAll('%5B', '[').replaceAll('%5D', ']')
  const pairs: [string, unknown][] = []
  for (const pair of raw.split(separator)) {
    if (pair === '') continue
    if (pairs.length === limits.fields) throw limitError('fields', limits)
    const equals = pair.indexOf('=')
    const rawKey = equals < 0 ? pair : pair.slice(0, equals)
    const key = decode(rawKey, encoding)
    // A garbled key is an error only where it would bind, which is in a record.
    if (key instanceof Malformed) pairs.push([bytesOf(rawKey, encoding).toString(), key])
    else pairs.push([key, equals < 0 ? '' : decodeValue(pair.slice(equals + 1), encoding)])
  }
  return pairs
}

export function parseForm(bytes: Buffer, charset: string | undefined, limits: Readonly<Limits>): Pairs | Malformed {
  if (!byteOrderMark(bytes) && !/^utf-?16/i.test(charset ?? '')) {
    const declared = /^utf-?8$/i.test(charset ?? '') ? undefined : charset
    return parsePairs(bytes.toString('latin1'), limits, { plusIsSpace: true, charset: declared })
  }
  const text = decodeDocument(bytes, charset)
  return text instanceof Malformed ? text : parsePairs(Buffer.from(text).toString('latin1'), limits)
}

/** The pairs behind a form that another parser has decoded, and perhaps nested. */
export function pairsOfParsed(form: unknown, limits: Readonly<Limits>): Pairs {
  const pairs: [string, unknown][] = []
  const add = (key: string, value: unknown, depth: number): void => {
    if (depth > limits.depth) throw limitError('depth', limits)
    if (Array.isArray(value)) {
      const indexed = value.some(isNested)
      value.forEach((item, index) => add(indexed ? `${key}[${index}]` : key, item, indexed ? depth + 1 : depth))
    } else if (isNested(value)) {
      for (const [name, item] of Object.entries(value)) add(depth === 0 ? name : key + bracketed(name), item, depth + 1)
    } else if (pairs.push([key, typeof value === 'string' ? verbatim(value) : value]) > limits.fields) {
      throw limitError('fields', limits)
    }
  }
  if (isNested(form)) add('', form, 0)
  return pairs
}

function isNested(value: unknown): value is object {
  return isObject(value) && !(value instanceof Blob) && !(value instanceof Uint8Array)
}
