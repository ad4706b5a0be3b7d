import { Blob } from 'node:buffer'
import { attempt, type ResponseHeaders } from '../errors/errors.js'
import type { HostResponse } from '../request/exchange.js'
import type { WebRequest } from '../request/web-request.js'
import type { ItemSource } from '../streams/responses/item-source.js'
import { isObject } from '../support/objects.js'
import { HandlerResponse } from './answer.js'
import { Download, listedTypeOf, mayHoldScripts, unpackDownload } from './download.js'
import { checkHeaders, mergedHeaders, setHeaders, withoutContentHeaders } from './headers.js'
import { OutgoingStream } from './outgoing-stream.js'

interface Head {
  /** Undefined leaves the status that the host's response has. */
  readonly status: number | undefined
  readonly headers: ResponseHeaders | undefined
  /** The content type, unless the headers or the host's response have one. */
  readonly type: string | undefined
}

/** A response in the making. */
export type Reply = Head &
  (
    | { readonly kind: 'none'; readonly body: undefined } // the handler answers by itself
    | { readonly kind: 'empty'; readonly body: undefined }
    | { readonly kind: 'text'; readonly body: string }
    | { readonly kind: 'bytes'; readonly body: Uint8Array }
    | { readonly kind: 'stream'; readonly body: OutgoingStream; readonly items?: ItemSource } // `items` under `streamOf`
    | { readonly kind: 'value'; readonly body: unknown } // for the host's JSON serialiser
    | { readonly kind: 'web'; readonly body: Response } // reaches only a host that takes one
  )

export const NO_REPLY: Reply = { kind: 'none', body: undefined, status: undefined, headers: undefined, type: undefined }

export const JSON_TEXT = 'application/json; charset=utf-8'
const TEXT = 'text/plain; charset=utf-8'
const BYTES = 'application/octet-stream'

export function mayHaveBody(status: number): boolean {
  return status !== 204 && status !== 205 && status !== 304
}

/** Makes the reply for what the program has returned. If that fails, a stream in it is not left open. */
export function replyTo(returned: unknown, request: WebRequest, write = asItIs): Reply {
  try {
    return write(returned, request)
  } catch (error) {
    discard(returned)
    throw error
  }
}

/** Releases the stream in what the program has returned, or in a reply's body, since it will not be sent. */
export function discard(returned: unknown): void {
  const given = returned instanceof HandlerResponse ? returned.body : returned
  const body = given instanceof Download ? given.content : given
  // A web stream that someone else has locked is theirs.
  attempt(() => OutgoingStream.of(isWebResponse(body) ? body.body : body)?.destroy())
}

/** How a returned value is sent where no schema says how. */
export function asItIs(returned: unknown, request: WebRequest): Reply {
  if (!(returned instanceof HandlerResponse)) return replyOf(returned, undefined, undefined)
  if (returned.status !== undefined && !/^[1-9]\d\d$/.test(String(returned.status))) {
    throw new RangeError(`${returned.status} is no status.`)
  }
  const headers = checkHeaders(returned.headers)
  // The error is about to be thrown, which would lose the headers around it.
  if (returned.body instanceof Error) setHeaders(withoutContentHeaders(headers), request.exchange)
  const { body, status } = returned
  return body instanceof Download ? fileReply(body, status, headers, request, []) : replyOf(body, status, headers)
}

/** For a download, and for text, bytes or a file under `returns`. `listedTypes` are those of its `.mime()`. */
export function fileReply(
  body: unknown,
  status: number | undefined,
  headers: ResponseHeaders | undefined,
  { exchange }: WebRequest,
  listedTypes: readonly string[],
): Reply {
  if (body instanceof Download) {
    const part = unpackDownload(body, status, headers, exchange, listedTypes)
    return replyOf(part.body, part.status, checkHeaders(part.headers))
  }
  if (!(body instanceof Blob)) return replyOf(body, status, headers)
  const reply = replyOf(body, status, mergedHeaders({ 'content-length': body.size }, headers))
  const type = listedTypeOf(body, listedTypes)
  if (type === undefined || mayHoldScripts(type)) return reply
  return { ...reply, type, headers: mergedHeaders({ 'x-content-type-options': 'nosniff' }, reply.headers) }
}

export function replyOf(body: unknown, status: number | undefined, headers: ResponseHeaders | undefined): Reply {
  if (body === undefined) return { kind: 'empty', body, status: status ?? 204, headers, type: undefined }
  if (typeof body === 'string') return { kind: 'text', body, status, headers, type: TEXT }
  const value = { kind: 'value', body, status, headers, type: undefined } as const
  if (!isObject(body)) return value
  const stream = OutgoingStream.of(body)
  if (stream) return { ...value, kind: 'stream', body: stream }
  if (Object.getPrototypeOf(body) === Object.prototype || Array.isArray(body)) return value
  if (body instanceof Error) throw body
  if (isWebResponse(body)) return { ...value, kind: 'web', body }
  if (typeof body.next === 'function' && (Symbol.iterator in body || Symbol.asyncIterator in body)) {
    throw new TypeError(
      'A generator is no answer. Declare returns: streamOf(type), or return its values as a list, or Readable.from(generator).',
    )
  }
  if (body instanceof ArrayBuffer) return replyOf(new Uint8Array(body), status, headers)
  if (body instanceof Uint8Array) return { kind: 'bytes', body, status, headers, type: BYTES }
  // An upload's own type is the client's word, and could make a browser run it.
  return body instanceof Blob ? { ...replyOf(body.stream(), status, headers), type: BYTES } : value
}

/** Naming the global Response would load Node's whole fetch implementation. */
export function isWebResponse(value: unknown): value is Response {
  return isObject(value) && 'bodyUsed' in value && Object.prototype.toString.call(value) === '[object Response]'
}

/** Puts a reply's headers and content type on the host's response. */
export function setHead({ kind, headers, type }: Reply, response: HostResponse): void {
  setHeaders(headers, response)
  if (type === undefined && kind !== 'text') return
  const given = response.responseHeader('content-type')
  if (given === undefined) {
    if (type !== undefined) response.setResponseHeader('content-type', type)
  } else if (kind === 'text' && /^text\/(?!.*charset=)/i.test(String(given))) {
    response.setResponseHeader('content-type', `${given}; charset=utf-8`)
  }
}
