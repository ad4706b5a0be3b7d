import type { IncomingHttpHeaders } from 'node:http'
import { repairLatin1 } from '../input/charset.js'
import type { Pairs } from '../input/key-tree.js'
import { Text, type Decoded } from '../input/sent.js'
import { decodeValue, PATH } from '../input/urlencoded.js'

/** `name` is lower-case. */
export function headerText(headers: IncomingHttpHeaders, name: string): string | undefined {
  const value = headers[name]
  if (typeof value === 'string') return repairLatin1(value)
  return Array.isArray(value) ? value.join(', ') : undefined
}

const HTTP_DATE_START = /(?:Mon|Tue|Wed|Thu|Fri|Sat|Sun), \d\d \w{3} \d{4} /y

/** A header's value, knowing that the commas in quoted strings and HTTP dates separate nothing. */
export function headerValue(text: string | undefined): string | Text | undefined {
  if (text === undefined || !text.includes(',')) return text
  const pieces: string[] = []
  let start = 0
  let isQuoted = false
  for (let at = 0; at < text.length; at++) {
    if (text[at] === '"') isQuoted = !isQuoted
    else if (isQuoted && text[at] === '\\') at++
    else if (!isQuoted && text[at] === ',') {
      HTTP_DATE_START.lastIndex = Math.max(0, at - 3)
      if (HTTP_DATE_START.test(text)) continue
      pieces.push(text.slice(start, at))
      start = at + 1
    }
  }
  return new Text(text, [...pieces, text.slice(start)])
}

/** The raw value of the first cookie of a name. Only that one is decoded. */
export function findCookie(header: string | undefined, name: string): Decoded | undefined {
  if (header === undefined || name === '') return undefined
  for (let at = header.indexOf(name); at >= 0; at = header.indexOf(name, at + 1)) {
    let before = at - 1
    let after = at + name.length
    while (isSpace(header.charCodeAt(before))) before--
    while (isSpace(header.charCodeAt(after))) after++
    if ((before >= 0 && header[before] !== ';') || header[after] !== '=') continue
    const end = header.indexOf(';', after)
    return cookieValue(header.slice(after + 1, end < 0 ? header.length : end))
  }
  return undefined
}

export function allCookies(header = ''): Pairs {
  const cookies = new Map<string, unknown>()
  for (const cookie of header.split(';')) {
    const equals = cookie.indexOf('=')
    const name = cookie.slice(0, equals).trim()
    if (equals > 0 && !cookies.has(name)) cookies.set(name, cookieValue(cookie.slice(equals + 1)))
  }
  return [...cookies]
}

function cookieValue(raw: string): Decoded {
  let [start, end] = [0, raw.length]
  // trim() would also take the byte A0, which ends some UTF-8 characters.
  while (isSpace(raw.charCodeAt(start))) start++
  while (end > start && isSpace(raw.charCodeAt(end - 1))) end--
  const isQuoted = end - start >= 2 && raw[start] === '"' && raw[end - 1] === '"'
  return decodeValue(isQuoted ? raw.slice(start + 1, end - 1) : raw.slice(start, end), PATH)
}

function isSpace(code: number): boolean {
  return code === 32 || code === 9
}
