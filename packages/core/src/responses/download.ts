import { mediaTypeOf } from '../body/media-type.js'
import { HttpError, type ResponseHeaders } from '../errors/errors.js'
import type { Exchange } from '../request/exchange.js'
import { isObject } from '../support/objects.js'
import { HandlerResponse, typed, type Answer } from './answer.js'
import { loadDisposition, loadRangeParser } from './file-headers.cjs'
import { headerIn, mergedHeaders } from './headers.js'

/** What can be downloaded. */
type Content = Blob | Uint8Array | ReadableStream | NodeJS.ReadableStream

/** How a download is sent. */
export interface DownloadOptions {
  /** What it is saved as. A File's own unless set. */
  name?: string
  /** Its media type. Unless set: a File's own if `returns` lists it in `.mime()`, else application/octet-stream. */
  type?: string
  /** A browser shows it, and does not save it. */
  inline?: boolean
  /** More headers, such as the ETag that lets a client resume. */
  headers?: ResponseHeaders
}

/** The body of a response that `download` has made. */
export class Download {
  constructor(
    readonly content: Content,
    readonly options: DownloadOptions,
  ) {}
}

/**
 * A file to save, or with `inline` to show. A File brings its own name. Bytes and Blobs answer a Range.
 *
 * @example
 * return download(pdf, { name: '发票 7.pdf', type: 'application/pdf' })
 */
export function download<T extends Content>(content: T, options: DownloadOptions = {}): Answer<T, 200, undefined> {
  const isStream = isObject(content) && ('pipe' in content || 'getReader' in content)
  if (!isStream && !isWhole(content)) {
    throw new TypeError('download takes a Blob, a File, bytes or a stream. For text, pass new Blob([text]).')
  }
  return typed(new HandlerResponse(new Download(content, options), 200, options.headers))
}

function isWhole(content: unknown): content is Blob | Uint8Array {
  return content instanceof Uint8Array || content instanceof Blob
}

/** A Blob's type may be the word of whoever uploaded it, so it holds only where `returns` lists it. */
export function listedTypeOf(content: unknown, listed: readonly string[]): string | undefined {
  return content instanceof Blob && listed.includes(mediaTypeOf(content.type).type) ? content.type : undefined
}

/** A browser would run the scripts in such a file, with the rights of our origin. */
export function mayHoldScripts(contentType: string): boolean {
  const { type, kind } = mediaTypeOf(contentType)
  return kind === 'xml' || type === 'text/html'
}

/** A download as the status, the headers and the part of its content that answer this request. */
export function unpackDownload(
  { content, options: { name, type, inline } }: Download,
  status: number | undefined,
  given: ResponseHeaders | undefined,
  exchange: Exchange,
  listedTypes: readonly string[],
): HandlerResponse {
  const fileName = name ?? ('name' in content && content instanceof Blob ? String(content.name) : '')
  // A Buffer mends lone surrogates.
  const safeName = Buffer.from(fileName.replace(/\p{Cc}/gu, '_')).toString()
  const headers = mergedHeaders(given, {
    'content-type':
      type ?? headerIn(given, 'content-type') ?? listedTypeOf(content, listedTypes) ?? 'application/octet-stream',
    'content-disposition': loadDisposition().create(safeName || undefined, { type: inline ? 'inline' : 'attachment' }),
    'x-content-type-options': 'nosniff',
  })
  if (!isWhole(content)) return new HandlerResponse(content, status, headers)

  const size = content instanceof Blob ? content.size : content.length
  const range = status === 200 ? rangeOf(size, headers, exchange) : undefined
  const [start, end] = range ? [range.start, range.end + 1] : [0, size]
  return new HandlerResponse(
    // As a Blob, bytes are sent as a stream. Express would otherwise make an ETag of the range alone.
    content instanceof Blob ? content.slice(start, end) : new Blob([content.subarray(start, end)]),
    range ? 206 : status,
    mergedHeaders(headers, {
      'accept-ranges': 'bytes',
      'content-length': end - start,
      ...(range && { 'content-range': `bytes ${start}-${end - 1}/${size}` }),
    }),
  )
}

/** Undefined where the whole is sent, as RFC 9110 allows for several ranges and for a header that cannot be read. */
function rangeOf(
  size: number,
  headers: ResponseHeaders,
  exchange: Exchange,
): { start: number; end: number } | undefined {
  const { range, 'if-range': condition } = exchange.headers
  if (exchange.method !== 'GET' || size === 0 || range === undefined || !/^\s*bytes=/i.test(range)) return undefined
  if (condition !== undefined) {
    const name = String(condition).startsWith('"') ? 'etag' : 'last-modified'
    if (condition !== String(headerIn(headers, name) ?? exchange.responseHeader(name) ?? '\n')) return undefined
  }
  // The parser refuses "the last 500 bytes" of a shorter file, which are all of it.
  const ranges = loadRangeParser()(
    size,
    range.replace(/(?<=[=,]\s*-)\d+/g, (count) => String(Math.min(Number(count), size))),
    { combine: true },
  )
  if (ranges === -1) {
    throw new HttpError(416, `The Range lies outside the file, which has ${size} bytes`, {
      headers: { 'content-range': `bytes */${size}` },
    })
  }
  return ranges !== -2 && ranges.length === 1 ? ranges[0] : undefined
}
