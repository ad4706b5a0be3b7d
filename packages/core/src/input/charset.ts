import { isAscii, isUtf8 } from 'node:buffer'
import type { TextDecoder } from 'node:util'
import { HttpError } from '../errors/errors.js'
import { util } from '../support/node-modules.js'
import { BadBytes, Malformed } from './sent.js'

export function isUtf8Label(charset: string | undefined): boolean {
  return charset === undefined || /^utf-?8$/i.test(charset)
}

function isAsciiLabel(charset: string): boolean {
  return /^(?:us-)?ascii$/i.test(charset)
}

/** Bytes as text. Nothing is ever replaced by U+FFFD. */
export function decodeBytes(bytes: Buffer, charset: string | undefined): string | Malformed {
  if (isUtf8Label(charset)) {
    const text = bytes.toString()
    return !text.includes('\uFFFD') || isUtf8(bytes) ? text : new BadBytes(notValid('UTF-8').message, bytes)
  }
  // TextDecoder would read ASCII as windows-1252, in which every byte is valid.
  if (isAsciiLabel(charset!)) return isAscii(bytes) ? bytes.toString('latin1') : notValid('ASCII')
  const decoder = decoderFor(charset!)
  try {
    // Without `stream`, Node 20 reads windows-1252 as Latin-1 and loses the euro sign.
    return decoder.decode(bytes, { stream: true }) + decoder.decode()
  } catch {
    return notValid(decoder.encoding.toUpperCase())
  }
}

/** A whole document as text. A byte-order mark beats the declared charset, and is no part of the text. */
export function decodeDocument(bytes: Buffer, charset: string | undefined): string | Malformed {
  const mark = byteOrderMark(bytes)
  if (mark?.charset === 'utf-32') return NOT_UTF_32
  return mark
    ? decodeBytes(bytes.subarray(mark.length), mark.charset)
    : decodeBytes(bytes, withByteOrder(charset, bytes))
}

const NOT_UTF_32 = new Malformed('is UTF-32, which is not supported; use UTF-8')

function withByteOrder(charset: string | undefined, bytes: Buffer): string | undefined {
  return charset !== undefined && /^utf-?16$/i.test(charset) ? (wideCharsetOf(bytes) ?? 'utf-16be') : charset
}

/** As `decodeDocument`, for a document that comes in chunks. */
export class ChunkDecoder {
  /** What may be the start of a byte-order mark or of a character. */
  #held: Buffer = Buffer.alloc(0)
  #hasBegun = false
  /** Undefined for UTF-8. */
  #decoder: TextDecoder | undefined

  constructor(private readonly charset: string | undefined) {}

  /** No chunk stands for the end. */
  decode(chunk: Buffer | undefined): string | Malformed {
    let bytes = chunk && this.#held.length === 0 ? chunk : Buffer.concat([this.#held, chunk ?? Buffer.alloc(0)])
    if (!this.#hasBegun) {
      this.#held = bytes
      if (chunk && bytes.length < 4 && !(isUtf8Label(this.charset) && isAscii(bytes) && !bytes.includes(0))) return ''
      const mark = byteOrderMark(bytes)
      if (mark?.charset === 'utf-32') return NOT_UTF_32
      const charset = mark?.charset ?? withByteOrder(this.charset, bytes)
      this.#decoder = isUtf8Label(charset) || isAsciiLabel(charset!) ? undefined : decoderFor(charset!)
      this.#hasBegun = true
      bytes = bytes.subarray(mark?.length)
    }
    const decoder = this.#decoder
    // In UTF-8 the first byte of a longer character is 0xC0 or more, and at most three follow it.
    const start = chunk && !decoder ? bytes.subarray(-3).findLastIndex((byte) => byte >= 0xc0 || byte < 0x80) : -1
    const last = Math.max(bytes.length - 3, 0) + start
    const cut = start >= 0 && bytes[last]! >= 0xc0 ? last : bytes.length
    this.#held = bytes.subarray(cut)
    if (!decoder) return decodeBytes(bytes.subarray(0, cut), undefined)
    try {
      return decoder.decode(bytes, { stream: true }) + (chunk ? '' : decoder.decode())
    } catch {
      return notValid(decoder.encoding.toUpperCase())
    }
  }
}

export function byteOrderMark(bytes: Buffer): { charset: string; length: number } | undefined {
  const [a, b, c, d] = [bytes[0], bytes[1], bytes[2], bytes[3]]
  if (a === 0xef && b === 0xbb && c === 0xbf) return { charset: 'utf-8', length: 3 }
  if (a === 0xff && b === 0xfe) {
    return c === 0 && d === 0 ? { charset: 'utf-32', length: 4 } : { charset: 'utf-16le', length: 2 }
  }
  if (a === 0xfe && b === 0xff) return { charset: 'utf-16be', length: 2 }
  return a === 0 && b === 0 && c === 0xfe && d === 0xff ? { charset: 'utf-32', length: 4 } : undefined
}

/** JSON and XML start with an ASCII character, so a zero byte beside it gives UTF-16 away. */
export function wideCharsetOf(bytes: Buffer): string | undefined {
  if (bytes[0] === 0) return 'utf-16be'
  return bytes[1] === 0 ? 'utf-16le' : undefined
}

function decoderFor(charset: string): TextDecoder {
  try {
    return new (util().TextDecoder)(charset, { fatal: true, ignoreBOM: true })
  } catch {
    throw new HttpError(415, 'The declared charset is not supported; use UTF-8')
  }
}

function notValid(charset: string): Malformed {
  return new Malformed(`holds bytes that are not valid ${charset}; use UTF-8, or declare the charset`)
}

/** Node reads headers as Latin-1, which is what some clients mean; the others send UTF-8. */
export function repairLatin1(text: string): string {
  if (!/[\x80-\xff]/.test(text)) return text
  const bytes = Buffer.from(text, 'latin1')
  return isUtf8(bytes) && bytes.toString('latin1') === text ? bytes.toString() : text
}
