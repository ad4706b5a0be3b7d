import { isUtf8 } from 'node:buffer'
import { readFileSync } from 'node:fs'
import { decodeDocument, Malformed, wideCharsetOf } from '@argbind/core/config'
import { propertyOf } from '@argbind/core/support'
import { Unreadable } from '../setting.js'

const CAUSES: Readonly<Record<string, string>> = { ENOENT: 'does not exist', EISDIR: 'is a folder, not a file' }

/** The text of a file, with `\n` between its lines. */
export function readText(path: string): string {
  const bytes = readBytes(path)
  const decoded = decodeDocument(bytes, wideCharsetOf(bytes))
  if (decoded instanceof Malformed) throw undecodable(bytes)
  // Files that were joined have a byte-order mark where each began.
  const text = decoded.replace(/\r\n?/g, '\n').replace(/^\uFEFF+/gm, '')
  if (text.includes('\0')) {
    const line = lineCounter(text)(text.indexOf('\0'))
    throw new Unreadable('holds a zero byte, so it is not text in one encoding; save it as UTF-8', line)
  }
  return text
}

function readBytes(path: string): Buffer {
  try {
    return readFileSync(path)
  } catch (error) {
    const code = String(propertyOf(error, 'code'))
    throw new Unreadable(CAUSES[code] ?? `cannot be read (${code})`)
  }
}

/** The bytes do not tell which legacy code page they are in, so none is guessed. */
function undecodable(bytes: Buffer): Unreadable {
  if (bytes.includes(0)) return new Unreadable('is UTF-32, damaged UTF-16, or no text at all; save it as UTF-8')
  const lines = bytes.toString('latin1').split(/\r\n?|\n/)
  const line = lines.findIndex((each) => !isUtf8(Buffer.from(each, 'latin1'))) + 1
  return new Unreadable('is not valid UTF-8, and may be Latin-1 or another code page; save it as UTF-8', line)
}

/** Gives the line of each offset, for offsets that never go back. */
export function lineCounter(text: string): (offset: number) => number {
  let line = 1
  let at = 0
  return (offset) => {
    for (; at < offset; at++) if (text[at] === '\n') line++
    return line
  }
}
