import type { ResponseHeaders } from '../errors/errors.js'
import type { HostResponse } from '../request/exchange.js'
import { http } from '../support/node-modules.js'
import { isObject, listOf } from '../support/objects.js'

type Value = ResponseHeaders[string]

/** Each host refuses a bad header at another moment, and some only once half of the response is set. */
export function checkHeaders(headers: ResponseHeaders | undefined): ResponseHeaders | undefined {
  for (const name in headers) {
    http().validateHeaderName(name)
    for (const line of listOf(headers[name]!)) {
      if (isObject(line)) throw new TypeError(`The header "${name}" must be text, or be declared by withHeaders.`)
      http().validateHeaderValue(name, line as string) // it takes numbers too
    }
  }
  return headers
}

/** Of two spellings of a name, the later is sent. */
export function headerIn(headers: ResponseHeaders | undefined, wanted: string): Value | undefined {
  return headers && Object.entries(headers).findLast(([name]) => name.toLowerCase() === wanted)?.[1]
}

/** What a header holds once it is set again. Set-Cookie and Vary add to what is there, and all others replace it. */
function combined(name: string, earlier: unknown, later: Value): string | string[] {
  const lines = (): string[] => [earlier ?? [], later].flat().map(String)
  const lowerCaseName = name.toLowerCase()
  if (lowerCaseName === 'set-cookie') return lines()
  if (lowerCaseName === 'vary') return varyOf(lines())
  return typeof later === 'object' ? later.map(String) : String(later)
}

function varyOf(lines: readonly string[]): string {
  const names = lines.flatMap((line) => line.split(',').flatMap((name) => name.trim() || []))
  const lowerCaseNames = names.map((name) => name.toLowerCase())
  return names.includes('*')
    ? '*'
    : names.filter((_, at) => lowerCaseNames.indexOf(lowerCaseNames[at]!) === at).join(', ')
}

export function mergedHeaders(
  earlier: ResponseHeaders | undefined,
  later: ResponseHeaders | undefined,
): ResponseHeaders {
  const merged = new Map<string, readonly [name: string, value: Value]>()
  for (const [name, value] of [earlier, later].flatMap((headers) => Object.entries(headers ?? {}))) {
    const key = name.toLowerCase()
    // Any other stays as it is, for `withHeaders` to print or `checkHeaders` to refuse.
    const isAdded = value !== undefined && (key === 'set-cookie' || key === 'vary')
    merged.set(key, [name, isAdded ? combined(name, merged.get(key)?.[1], value) : value])
  }
  return Object.fromEntries(merged.values())
}

/** Adds headers to those that the host's response has, as from middleware. */
export function setHeaders(headers: ResponseHeaders | undefined, response: HostResponse): void {
  for (const name in headers) {
    response.setResponseHeader(name, combined(name, response.responseHeader(name), headers[name]!))
  }
}

/** Those that still hold when another body is sent than the one that they came with. */
export function withoutContentHeaders(headers: ResponseHeaders | undefined): ResponseHeaders {
  const isAboutContent = (name: string): boolean =>
    /^(?:content-(?:type|length|encoding)|transfer-encoding)$/i.test(name)
  return Object.fromEntries(Object.entries(headers ?? {}).filter(([name]) => !isAboutContent(name)))
}
