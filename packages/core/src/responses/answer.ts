import type { ResponseHeaders } from '../errors/errors.js'
import { mergedHeaders } from './headers.js'

/** What a handler has returned, with a status or headers of its own. */
export class HandlerResponse {
  constructor(
    readonly body: unknown,
    readonly status: number | undefined,
    readonly headers: ResponseHeaders | undefined,
    readonly isRedirect = false,
  ) {}
}

declare const answered: unique symbol
declare const answeredWith: unique symbol

/** A body with its status and headers. Made by `answer`, `download` and `redirect`. */
export interface Answer<T, Status, Headers = ResponseHeaders | undefined> {
  /** Only carries the types. */
  readonly [answered]: { readonly body: T; readonly status: Status; readonly headers: Headers }
  /** Lets the compiler name the wrong field of the status that was meant. */
  readonly [answeredWith]: Status
}

export function typed<T, Status, Headers>(made: unknown): Answer<T, Status, Headers> {
  return made as Answer<T, Status, Headers> // the brand exists in types alone
}

/**
 * A handler's answer with a status or headers of its own. Under `returns`, use `answer`, which the compiler can check.
 *
 * @example
 * return respond(page, { headers: { 'content-type': 'text/html; charset=utf-8' } })
 */
export function respond(
  body: unknown,
  { status, headers }: { status?: number; headers?: ResponseHeaders } = {},
): unknown {
  if (!(body instanceof HandlerResponse)) return new HandlerResponse(body, status, headers)
  const isRedirect = body.isRedirect && status === undefined
  return new HandlerResponse(body.body, status ?? body.status, mergedHeaders(body.headers, headers), isRedirect)
}

/**
 * A response with its status, which the compiler holds to the route's `returns`.
 *
 * @example
 * return answer(201, order, { location: linkTo(getOrder, { order }) })
 */
export function answer<const Status extends number, const T = undefined>(
  status: Status,
  body?: T,
): Answer<T, NoInfer<Status>, undefined>
/** With headers. Those that `withHeaders` declares take values of their types, and all others text. */
export function answer<
  const Status extends number,
  const T = undefined,
  const H extends Record<string, unknown> | undefined = ResponseHeaders | undefined,
>(status: Status, body?: T, headers?: H): Answer<T, NoInfer<Status>, NoInfer<H>>
export function answer(status: number, body?: unknown, headers?: ResponseHeaders): unknown {
  if (!isStatus(status)) throw new RangeError('answer takes a status from 200 to 599 first, as in answer(201, order).')
  return respond(body, { status, headers })
}

export function isStatus(status: number): boolean {
  return Number.isInteger(status) && status >= 200 && status <= 599
}

const REDIRECTS = [301, 302, 303, 307, 308]
const NOT_IN_URL = /[^\w\-.~:/?#[\]@!$&'()*+,;=%]+|%(?![\da-f]{2})/gi

/**
 * Sends the client to another URL, with a 303 unless set. It is allowed whatever the route `returns`.
 *
 * @example
 * return redirect(linkTo(showOwner, { owner }))
 */
export function redirect(
  location: string,
  { status = 303, headers }: { status?: 301 | 302 | 303 | 307 | 308; headers?: ResponseHeaders } = {},
): Answer<undefined, 'redirect'> {
  if (typeof location !== 'string' || !REDIRECTS.includes(status)) {
    throw new TypeError(`redirect takes a URL as text, and perhaps one of the statuses ${REDIRECTS.join(', ')}.`)
  }
  // A Buffer mends the lone surrogates for which encodeURIComponent would throw.
  const encoded = location.replace(NOT_IN_URL, (text) => encodeURIComponent(Buffer.from(text).toString()))
  return typed(new HandlerResponse(undefined, status, mergedHeaders(headers, { location: encoded }), true))
}
