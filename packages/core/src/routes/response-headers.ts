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

export function headerIn(headers: ResponseHeaders | undefined, wanted: string): ResponseHeaders[string] | undefined {
  for (const name in headers) if (name.toLowerCase() === wanted) return headers[name]
  return undefined
}

/** A later header takes the place of one of the same name, in whatever case. Cookies add up. */
export function mergedHeaders(
  earlier: ResponseHeaders | undefined,
  later: ResponseHeaders | undefined,
): ResponseHeaders {
  const merged = new Map<string, [name: string, value: ResponseHeaders[string]]>()
  for (const [name, value] of [...Object.entries(earlier ?? {}), ...Object.entries(later ?? {})]) {
    const key = name.toLowerCase()
    const cookies = key === 'set-cookie' ? merged.get(key)?.[1] : undefined
    merged.set(key, [name, cookies ? [cookies, value].flat() : value])
  }
  return Object.fromEntries(merged.values())
}
