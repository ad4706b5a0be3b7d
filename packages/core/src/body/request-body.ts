import type { IncomingHttpHeaders } from 'node:http'
import type { Readable } from 'node:stream'
import { asError, attempt } from '../errors/errors.js'
import type { Limits } from '../errors/limits.js'
import type { MaybePromise } from '../support/maybe-promise.js'
import { Content } from './content.js'
import { mediaTypeOf, type MediaType } from './media-type.js'
import { MultipartSink } from './multipart.js'
import type { BodyOptions } from './options.js'
import type { ParsedByHost } from './parsed-by-host.js'
import type { Part } from './part.js'
import { ByteSink, readInto, type Inflow } from './stream.js'

/** Where a body comes from: its stream or, if someone else has read that, what they made of it. */
export interface BodySource {
  readonly stream: Readable | undefined
  /** Something has already inflated it, so the headers no longer describe its bytes. */
  readonly isDecoded?: boolean
  /** It may have bytes though no header says so. */
  readonly isUnframed?: boolean
  parsedByHost(): ParsedByHost
}

/** The body of one request. It is read on first use, and kept. */
export class RequestBody {
  readonly media: MediaType
  readonly #headers: IncomingHttpHeaders
  /** A host may start on the body before the route is known in full, which then adds to this. */
  readonly options: BodyOptions
  readonly #source: BodySource
  #content: Content | Error | undefined
  #reading: Promise<void> | undefined

  constructor(headers: IncomingHttpHeaders, limits: Readonly<Limits>, source: BodySource) {
    this.media = mediaTypeOf(headers['content-type'])
    this.#headers = headers
    this.options = { limits }
    this.#source = source
  }

  /** Whether the headers promise some bytes. A chunked body may still turn out to have none. */
  get isAnnounced(): boolean {
    return Number(this.#headers['content-length']) > 0
  }

  /** Whether there is surely no body, which saves waiting for the end of the stream. Only HTTP/1 says so in its headers. */
  get isAbsent(): boolean {
    const { 'content-length': length, 'transfer-encoding': coding, ':method': http2Method } = this.#headers
    if (length !== undefined) return length === '0'
    return (
      coding === undefined &&
      this.media.type === '' &&
      !/^P/.test(String(http2Method ?? '')) &&
      !this.#source.isUnframed
    )
  }

  /** Whether its headers alone show that it will be refused for its size. */
  get isTooLarge(): boolean {
    return Number(this.#headers['content-length']) > this.options.limits[this.#limitName]
  }

  get #limitName(): 'bodyBytes' | 'multipartBytes' {
    return this.media.kind === 'multipart' ? 'multipartBytes' : 'bodyBytes'
  }

  /** Goes on with the content; at once if it has been read. A multipart body is split unless `asBytes` is set. */
  read<T>(next: (content: Content) => T, asBytes = false): MaybePromise<T> {
    const proceed = (): T => {
      if (this.#content instanceof Error) throw this.#content
      return next(this.#content!)
    }
    const arriving = this.arrival(asBytes)
    return arriving ? arriving.then(proceed) : proceed()
  }

  /** Starts to read, if nobody has. While it is not all there, a promise of its being so, which never rejects. */
  arrival(asBytes: boolean): Promise<void> | undefined {
    if (this.#content) return undefined
    if (this.#reading) return this.#reading
    const { keepsBytes = false } = this.options
    let wake: (() => void) | undefined
    this.#load(() => wake?.(), asBytes && !keepsBytes ? 'bodyBytes' : this.#limitName, asBytes || keepsBytes)
    return this.#content ? undefined : (this.#reading = new Promise<void>((resolve) => (wake = resolve)))
  }

  /** For reading it chunk by chunk. Undefined where there is nothing to read, or someone has begun to. */
  inflow(limit: Inflow['limit']): Inflow | undefined {
    const { stream, isDecoded } = this.#source
    const isTaken = this.#content || this.#reading || !stream || stream.readableEnded || stream.readableDidRead
    if (isTaken || this.#headers['content-length'] === '0') return undefined
    return { stream, headers: isDecoded ? {} : this.#headers, limits: this.options.limits, limit }
  }

  /** Reads the bytes ahead of the route's turn. A failure is kept, for the argument that needs the body to report. */
  preload(done: (content: Content | undefined) => void): void {
    this.#load(done, this.#limitName, true)
  }

  #load(done: (content: Content | undefined) => void, limit: 'bodyBytes' | 'multipartBytes', asBytes: boolean): void {
    const { options, media } = this
    const settle = (content: Content | Error): void => {
      this.#content = content
      done(content instanceof Error ? undefined : content)
    }
    const keep = (result: Buffer | Part[] | Content | Error): void => {
      if (result instanceof Error) return settle(result)
      const content = result instanceof Content ? result : new Content(result, media, options)
      const opening = content.whenFilesOpen()
      if (opening) {
        opening.then(
          () => settle(content),
          (error: unknown) => settle(asError(error)),
        )
      } else settle(content)
    }
    if (this.#headers['content-length'] === '0') return keep(Buffer.alloc(0))
    const inflow = this.inflow(limit)
    if (!inflow) return keep(attempt(() => this.#left()))
    readInto<Buffer | Part[]>(
      inflow,
      media.kind === 'multipart' && !asBytes ? new MultipartSink(media, options) : new ByteSink(),
      keep,
    )
  }

  #left(): Content {
    const content = new Content(this.#source.parsedByHost(), this.media, this.options)
    const hadBytes = this.isAnnounced || this.#source.isUnframed || this.#source.stream?.readableDidRead
    if (!content.isEmpty || content.bytes || !hadBytes) return content
    throw new TypeError(
      "Something has read the request's body before the route, and has left nothing of it. Take that middleware, hook or plugin off this route.",
    )
  }
}
