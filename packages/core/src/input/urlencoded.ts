import { limitError, type Limits } from '../errors/limits.js'
import { isObject } from '../support/objects.js'
import { byteOrderMark, decodeBytes, decodeDocument, isUtf8Label } from './charset.js'
import type { Pairs } from './key-tree.js'
import { bracketed } from './property-path.js'
import { FLAG, Malformed, Text, verbatim, type Decoded } from './sent.js'

const SPACE = 32
const PERCENT = 37
const AMPERSAND = 38
const PLUS = 43
const COMMA = 44
const EQUALS = 61
const UNDERSCORE = 95

export interface Encoding {
  /** In a query and a form, but not in a path or a cookie, `+` is a space. */
  readonly plusIsSpace: boolean
  readonly charset?: string
  /** In a query, a key with no `=` is a flag. */
  readonly hasFlags?: boolean
}

export const QUERY: Encoding = { plusIsSpace: true, hasFlags: true }
const FORM: Encoding = { plusIsSpace: true }
export const PATH: Encoding = { plusIsSpace: false }

/** Undoes percent-encoding. Each character of `raw` is one byte, as Node hands over URLs and headers. */
export function decode(raw: string, encoding: Encoding): string | Malformed {
  let text = ''
  let copied = 0
  for (let at = 0; at < raw.length; at++) {
    const code = raw.charCodeAt(at)
    const byte = byteAt(raw, at, encoding)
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

function bytesIn(raw: string): Buffer {
  // Middleware that rewrites a URL may leave real characters in it.
  return Buffer.from(raw, /[\u0100-\uffff]/.test(raw) ? 'utf8' : 'latin1')
}

function bytesOf(raw: string, encoding: Encoding): Buffer {
  const bytes = bytesIn(raw)
  const spelling = bytes.toString('latin1')
  let length = 0
  for (let at = 0; at < spelling.length; at++) {
    const code = spelling.charCodeAt(at)
    const byte = byteAt(spelling, at, encoding)
    bytes[length++] = byte < 0 ? code : byte
    if (byte >= 0 && code === PERCENT) at += 2
  }
  return bytes.subarray(0, length)
}

/** The byte that an escape or a plus stands for; negative for a character that stands for itself. */
function byteAt(raw: string, at: number, { plusIsSpace }: Encoding): number {
  const code = raw.charCodeAt(at)
  if (code === PERCENT) return byteOf(raw.charCodeAt(at + 1), raw.charCodeAt(at + 2))
  return code === PLUS && plusIsSpace ? SPACE : -1
}

/** Negative unless both are hexadecimal digits. */
function byteOf(high: number, low: number): number {
  return (hexValue(high) << 4) | hexValue(low)
}

function hexValue(code: number): number {
  if (code >= 48 && code <= 57) return code - 48
  const letter = code | 32
  return letter >= 97 && letter <= 102 ? letter - 87 : -1
}

/** Decodes a value, and remembers which of its commas were encoded. */
export function decodeValue(raw: string, encoding: Encoding): Decoded {
  const text = decode(raw, encoding)
  if (text === raw || typeof text !== 'string' || !text.includes(',') || !/%2c/i.test(raw)) return text
  return withPieces(text, raw, encoding)
}

function withPieces(text: string, raw: string, encoding: Encoding): Text {
  return new Text(text, raw.includes(',') ? raw.split(',').map((piece) => String(decode(piece, encoding))) : [text])
}

export function parsePairs(raw: string, limits: Readonly<Limits>, encoding = QUERY, separator = '&'): Pairs {
  return raw === '' ? [] : pairsIn(bytesIn(raw), limits, encoding, separator.charCodeAt(0))
}

/** Where a pair lies among the decoded bytes; its value starts after `equals`. */
interface Span {
  readonly start: number
  readonly equals: number
  readonly end: number
  readonly isAscii: boolean
  /** The value as it was sent, if it has an encoded comma. */
  readonly withEncodedComma: string | undefined
}

/** One pass over the bytes and one string for all of them: a third of the time of decoding each key and value. */
function pairsIn(bytes: Buffer, limits: Readonly<Limits>, encoding: Encoding, separator: number): Pairs {
  const { length } = bytes
  const decoded = Buffer.allocUnsafe(length)
  const spans: Span[] = []
  let end = 0
  for (let at = 0; at < length; at++) {
    const start = end
    let equals = -1
    let isAscii = encoding.charset === undefined
    let hasEncodedComma = false
    let valueAt = 0
    for (let byte: number; at < length && (byte = bytes[at]!) !== separator; at++) {
      const escaped = byte === PERCENT && at + 2 < length ? byteOf(bytes[at + 1]!, bytes[at + 2]!) : -1
      if (escaped >= 0) {
        byte = escaped
        at += 2
        if (byte === COMMA && equals >= 0) hasEncodedComma = true
      } else if (byte === EQUALS && equals < 0) {
        equals = end
        valueAt = at + 1
      } else if (byte === PLUS && encoding.plusIsSpace) byte = SPACE
      if (byte > 127) isAscii = false
      decoded[end++] = byte
    }
    if (end === start) continue
    if (spans.length === limits.fields) throw limitError('fields', limits)
    spans.push({
      start,
      equals: equals < 0 ? end : equals,
      end,
      isAscii,
      withEncodedComma: hasEncodedComma ? bytes.toString('latin1', valueAt, at) : undefined,
    })
  }
  const ascii = decoded.toString('latin1', 0, end)
  return spans.map((span) => pairOf(span, decoded, ascii, encoding))
}

function pairOf(span: Span, decoded: Buffer, ascii: string, encoding: Encoding): [string, unknown] {
  const { start, equals, end, isAscii, withEncodedComma } = span
  const isFlag = equals === end && encoding.hasFlags
  if (isAscii && !withEncodedComma && !isFlag) return [ascii.slice(start, equals), ascii.slice(equals + 1, end)]
  const textIn = (from: number, to: number): string | Malformed =>
    isAscii ? ascii.slice(from, to) : decodeBytes(decoded.subarray(from, to), encoding.charset)
  const key = textIn(start, equals)
  // A garbled key is an error only where it would bind, which is in a record.
  if (key instanceof Malformed) return [decoded.toString('utf8', start, equals), key]
  const text = isFlag ? FLAG : textIn(equals + 1, end)
  return [key, withEncodedComma && typeof text === 'string' ? withPieces(text, withEncodedComma, encoding) : text]
}

export function parseForm(bytes: Buffer, declared: string | undefined, limits: Readonly<Limits>): Pairs | Malformed {
  const charset = declared ?? charsetFieldIn(bytes)
  if (!byteOrderMark(bytes) && !(charset && /^utf-?16/i.test(charset))) {
    return pairsIn(bytes, limits, isUtf8Label(charset) ? FORM : { ...FORM, charset }, AMPERSAND)
  }
  const text = decodeDocument(bytes, charset)
  return text instanceof Malformed ? text : pairsIn(Buffer.from(text), limits, FORM, AMPERSAND)
}

/** A browser fills a hidden field of this name with the charset that it sends the form in. */
export const CHARSET_FIELD = '_charset_'

/** The field itself was read as ASCII, so a charset in which it would read otherwise is a slip. */
export function charsetNamed(label: string | undefined): string | undefined {
  return label && /^[\w.-]+$/.test(label) && !/^utf-?(?:16|32)/i.test(label) ? label : undefined
}

/** Undefined also where every charset would read the form alike. */
function charsetFieldIn(bytes: Buffer): string | undefined {
  const form = bytes.includes(UNDERSCORE) ? bytes.toString('latin1') : ''
  const charset = charsetNamed(/(?:^|&)_charset_=([^&]*)/.exec(form)?.[1])
  return charset && /[\x80-\xff]|%[89a-f]|%1b/i.test(form) ? charset : undefined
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
