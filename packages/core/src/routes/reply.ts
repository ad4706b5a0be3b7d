import { Blob } from 'node:buffer'
import { validateHeaderName, validateHeaderValue } from 'node:http'
import { Readable } from 'node:stream'
import type { ReadableStream } from 'node:stream/web'
import type { ResponseHeaders } from '../errors/errors.js'
import { isObject, listOf } from '../support/objects.js'

/** A finished answer, which an adapter only has to send. */
export type Reply = {
  /** Undefined leaves the status that the host's response has. */
  readonly status: number | undefined
  readonly headers: ResponseHeaders | undefined
  /** The content type, unless the headers or the host's response have one. */
  readonly type: string | undefined
} & (
  | { readonly kind: 'none'; readonly body: undefined } // the handler answers by itself
  | { readonly kind: 'empty'; readonly body: undefined }
  | { readonly kind: 'text'; readonly body: string }
  | { readonly kind: 'bytes'; readonly body: Uint8Array }
  | { readonly kind: 'stream'; readonly body: Readable }
  | { readonly kind: 'value'; readonly body: unknown } // for the host's JSON serialiser
)

export const NO_REPLY: Reply = { kind: 'none', body: undefined, status: undefined, headers: undefined, type: undefined }

const TEXT = 'text/plain; charset=utf-8'
const BYTES = 'application/octet-stream'

/** What a handler has returned, with a status or headers of its own. */
export class Answered {
  constructor(
    readonly body: unknown,
    readonly status: number | undefined,
    readonly headers: ResponseHeaders | undefined,
  ) {}
}

/**
 * A handler's answer with a status or headers of its own.
 *
 * @example
 * return respond(order, { status: 201, headers: { location: linkTo(getOrder, { order }) } })
 */
export function respond(
  body: unknown,
  { status, headers }: { status?: number; headers?: ResponseHeaders } = {},
): unknown {
  return body instanceof Answered
    ? new Answered(body.body, status, { ...body.headers, ...headers })
    : new Answered(body, status, headers)
}

/** What a handler has returned, as it is sent. */
export function replyTo(returned: unknown): Reply {
  if (!(returned instanceof Answered)) return replyOf(returned, undefined, undefined)
  return replyOf(returned.body, returned.status, returned.headers && checked(returned.headers))
}

function replyOf(body: unknown, status: number | undefined, headers: ResponseHeaders | undefined): Reply {
  if (body === undefined) return { kind: 'empty', body, status: status ?? 204, headers, type: undefined }
  if (typeof body === 'string') return { kind: 'text', body, status, headers, type: TEXT }
  const value = { kind: 'value', body, status, headers, type: undefined } as const
  if (!isObject(body)) return value
  // Streams are known by a method, as Fastify knows them.
  if (typeof body.pipe === 'function') return { ...value, kind: 'stream', body: body as unknown as Readable }
  if (typeof body.getReader === 'function') {
    return replyOf(Readable.fromWeb(body as unknown as ReadableStream), status, headers)
  }
  if (Object.getPrototypeOf(body) === Object.prototype) return value
  if (body instanceof Error) throw body
  if (body instanceof ArrayBuffer) return replyOf(new Uint8Array(body), status, headers)
  if (body instanceof Uint8Array) return { kind: 'bytes', body, status, headers, type: BYTES }
  // An upload's own type is the client's word, and could make a browser run it.
  return body instanceof Blob ? { ...replyOf(body.stream(), status, headers), type: BYTES } : value
}

/** Each host refuses a bad header at another moment, and some only once half of the answer is set. */
function checked(headers: ResponseHeaders): ResponseHeaders {
  for (const [name, value] of Object.entries(headers)) {
    validateHeaderName(name)
    for (const line of listOf(value)) validateHeaderValue(name, line)
  }
  return headers
}
