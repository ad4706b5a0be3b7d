import type { ResponseHeaders } from '../errors/errors.js'
import { http } from '../support/node-modules.js'
import { listOf } from '../support/objects.js'

/** Each host refuses a bad header at another moment, and some only once half of the answer is set. */
export function checkHeaders(headers: ResponseHeaders | undefined): ResponseHeaders | undefined {
  for (const name in headers) {
    http().validateHeaderName(name)
    for (const line of listOf(headers[name]!)) http().validateHeaderValue(name, line)
  }
  return headers
}

/** Of two spellings of a name, the later is sent. */
export function headerIn(headers: ResponseHeaders | undefined, wanted: string): ResponseHeaders[string] | undefined {
  return headers && Object.entries(headers).findLast(([name]) => name.toLowerCase() === wanted)?.[1]
}

/** A later header takes the place of one of the same name, in whatever case. Hosts send each spelling of Set-Cookie. */
export function mergedHeaders(
  earlier: ResponseHeaders | undefined,
  later: ResponseHeaders | undefined,
): ResponseHeaders {
  const replaced = Object.keys(later ?? {}).map((name) => name.toLowerCase())
  return { ...without(earlier, (name) => name !== 'set-cookie' && replaced.includes(name)), ...later }
}

/** Those that still hold when another body is sent than the one that they came with. */
export function withoutContentHeaders(headers: ResponseHeaders | undefined): ResponseHeaders {
  return without(headers, (name) => /^content-(?:type|length|encoding)$/.test(name))
}

function without(headers: ResponseHeaders | undefined, isDropped: (lowerCaseName: string) => boolean): ResponseHeaders {
  return Object.fromEntries(Object.entries(headers ?? {}).filter(([name]) => !isDropped(name.toLowerCase())))
}
