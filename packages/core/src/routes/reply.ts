import { Blob } from 'node:buffer'
import { Readable } from 'node:stream'
import type { ReadableStream } from 'node:stream/web'
import type { ResponseHeaders } from '../errors/errors.js'
import type { WebRequest } from '../request/web-request.js'
import { isObject } from '../support/objects.js'
import { Answered } from './answer.js'
import { checkHeaders, headerIn, mergedHeaders, withoutContentHeaders } from './response-headers.js'

interface Head {
  /** Undefined leaves the status that the host's response has. */
  readonly status: number | undefined
  readonly headers: ResponseHeaders | undefined
  /** The content type, unless the headers or the host's response have one. */
  readonly type: string | undefined
}

/** A finished answer, which an adapter only has to send. */
export type Reply = Head &
  (
    | { readonly kind: 'none'; readonly body: undefined } // the handler answers by itself
    | { readonly kind: 'empty'; readonly body: undefined }
    | { readonly kind: 'text'; readonly body: string }
    | { readonly kind: 'bytes'; readonly body: Uint8Array }
    | { readonly kind: 'stream'; readonly body: Readable }
    | { readonly kind: 'value'; readonly body: unknown } // for the host's JSON serialiser
    | { readonly kind: 'web'; readonly body: Response }
  )

export const NO_REPLY: Reply = { kind: 'none', body: undefined, status: undefined, headers: undefined, type: undefined }

export const JSON_TEXT = 'application/json; charset=utf-8'
const TEXT = 'text/plain; charset=utf-8'
const BYTES = 'application/octet-stream'

export function mayHaveBody(status: number): boolean {
  return status !== 204 && status !== 205 && status !== 304
}

/** What a handler has returned, as it is sent where no schema says how. */
export function replyTo(returned: unknown, { exchange }: WebRequest): Reply {
  if (!(returned instanceof Answered)) return replyOf(returned, undefined, undefined)
  if (returned.status !== undefined && !/^[1-9]\d\d$/.test(String(returned.status))) {
    throw new RangeError(`${returned.status} is no status.`)
  }
  const headers = checkHeaders(returned.headers)
  // The error is about to be thrown, which would lose the headers around it.
  if (returned.body instanceof Error) exchange.setResponseHeaders(withoutContentHeaders(headers))
  return replyOf(returned.body, returned.status, headers)
}

export function replyOf(body: unknown, status: number | undefined, headers: ResponseHeaders | undefined): Reply {
  if (body === undefined) return { kind: 'empty', body, status: status ?? 204, headers, type: undefined }
  if (typeof body === 'string') return { kind: 'text', body, status, headers, type: TEXT }
  const value = { kind: 'value', body, status, headers, type: undefined } as const
  if (!isObject(body)) return value
  // Streams are known by a method, as Fastify knows them, which is also what the two casts rest on.
  if (typeof body.pipe === 'function') return { ...value, kind: 'stream', body: ofBytes(body as unknown as Readable) }
  if (typeof body.getReader === 'function') {
    return replyOf(Readable.fromWeb(body as unknown as ReadableStream), status, headers)
  }
  if (Object.getPrototypeOf(body) === Object.prototype || Array.isArray(body)) return value
  if (body instanceof Error) throw body
  if (isWebResponse(body)) return { ...value, kind: 'web', body }
  if (typeof body.next === 'function' && (Symbol.iterator in body || Symbol.asyncIterator in body)) {
    throw new TypeError('A generator is no answer. Return its values as a list, or Readable.from(generator).')
  }
  if (body instanceof ArrayBuffer) return replyOf(new Uint8Array(body), status, headers)
  if (body instanceof Uint8Array) return { kind: 'bytes', body, status, headers, type: BYTES }
  // An upload's own type is the client's word, and could make a browser run it.
  return body instanceof Blob ? { ...replyOf(body.stream(), status, headers), type: BYTES } : value
}

/** A stream of objects would end the process when its first is written. This one reports an error instead. */
function ofBytes(stream: Readable): Readable {
  if (!stream.readableObjectMode) return stream
  const bytes = Readable.from(stream, { objectMode: false })
  stream.on('error', (error) => bytes.destroy(error))
  return bytes.on('close', () => stream.destroy())
}

/** Naming the global Response would load Node's whole fetch implementation. */
export function isWebResponse(value: unknown): value is Response {
  return isObject(value) && 'bodyUsed' in value && Object.prototype.toString.call(value) === '[object Response]'
}

/** A web Response in its parts, for a host that cannot send it whole. */
export function unpacked({ body: response, status, headers }: Reply & { kind: 'web' }): Reply {
  const own: ResponseHeaders = Object.fromEntries(response.headers)
  if (own['set-cookie']) own['set-cookie'] = response.headers.getSetCookie()
  // fetch() has decoded what it fetched, and left the headers that describe the bytes as they came.
  if (response.url !== '') for (const name of FRAMING) delete own[name]
  return replyOf(response.body ?? undefined, status ?? response.status, mergedHeaders(own, headers))
}

const FRAMING = ['content-encoding', 'content-length', 'transfer-encoding', 'connection', 'keep-alive']

/** Tells caches that an answer which has used the request's locale may differ by Accept-Language. */
export function varyingByLanguage(reply: Reply, { hasNegotiated, exchange }: WebRequest): Reply {
  if (!hasNegotiated || reply.kind === 'none' || reply.kind === 'web') return reply
  const known = [exchange.responseHeader('vary') ?? [], headerIn(reply.headers, 'vary') ?? []].flat().join(', ')
  if (/\*|accept-language/i.test(known)) return reply
  const vary = known ? `${known}, Accept-Language` : 'Accept-Language'
  return { ...reply, headers: mergedHeaders(reply.headers, { vary }) }
}
