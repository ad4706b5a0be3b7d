import type { IncomingHttpHeaders } from 'node:http'
import type { Readable } from 'node:stream'
import type { Limits } from '../errors/limits.js'
import type { MaybePromise } from '../support/maybe-promise.js'
import { Content, type HostBody } from './content.js'
import { mediaTypeOf, type MediaType } from './media-type.js'
import { MultipartSink, type Part } from './multipart.js'
import { ByteSink, pour } from './stream.js'

/** Where a body comes from: a stream that nobody has read yet, or whatever another parser made of it. */
export type BodySource = { readonly stream: Readable; readonly isDecoded?: boolean } | HostBody

/** The body of one request. It is read on first use, and kept. */
export class RequestBody {
  readonly media: MediaType
  readonly #headers: IncomingHttpHeaders
  readonly #limits: Readonly<Limits>
  readonly #source: BodySource
  #content: Content | Error | undefined

  constructor(headers: IncomingHttpHeaders, limits: Readonly<Limits>, source: BodySource) {
    this.media = mediaTypeOf(headers['content-type'])
    this.#headers = headers
    this.#limits = limits
    this.#source = source
  }

  /** Whether the headers promise some bytes. A chunked body may still turn out to have none. */
  get isAnnounced(): boolean {
    return Number(this.#headers['content-length']) > 0
  }

  /** Whether there is surely no body, which saves waiting for the end of the stream. Only HTTP/1 says so in its headers. */
  get isAbsent(): boolean {
    const { 'content-length': length, 'transfer-encoding': coding, ':method': http2Method } = this.#headers
    return length === undefined
      ? coding === undefined && this.media.type === '' && !/^P/.test(String(http2Method ?? ''))
      : length === '0'
  }

  /** Goes on with the content; at once if it has been read. A multipart body is split unless `asBytes` is set. */
  read<T>(next: (content: Content) => T, asBytes = false): MaybePromise<T> {
    const proceed = (): T => {
      if (this.#content instanceof Error) throw this.#content
      return next(this.#content!)
    }
    let wake: (() => void) | undefined
    if (!this.#content) this.load(() => wake?.(), asBytes)
    return this.#content ? proceed() : new Promise<void>((resolve) => (wake = resolve)).then(proceed)
  }

  /** Reads the content. A failure is kept, for the argument that needs the body to report. */
  load(done: (content: Content | undefined) => void, asBytes = false): void {
    const [source, limits, media] = [this.#source, this.#limits, this.media]
    const keep = (result: ConstructorParameters<typeof Content>[0] | Error): void => {
      this.#content = result instanceof Error ? result : new Content(result, media, limits)
      done(this.#content instanceof Error ? undefined : this.#content)
    }
    if (this.#headers['content-length'] === '0') return keep(Buffer.alloc(0))
    if (!('stream' in source)) return keep(source)
    if (source.stream.readableEnded) return keep({ parsed: undefined })
    const isSplit = media.kind === 'multipart' && !asBytes
    const headers = source.isDecoded ? {} : this.#headers
    const inflow = { stream: source.stream, headers, limits, limit: isSplit ? 'multipartBytes' : 'bodyBytes' } as const
    pour<Buffer | Part[]>(inflow, isSplit ? new MultipartSink(media.boundary, limits) : new ByteSink(), keep)
  }
}
