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

/** With this header in place of any of the same name, in whatever case. `name` is lower-case. */
export function withHeader(headers: ResponseHeaders | undefined, name: string, value: string): ResponseHeaders {
  const others = Object.entries(headers ?? {}).filter(([each]) => each.toLowerCase() !== name)
  return { ...Object.fromEntries(others), [name]: value }
}
