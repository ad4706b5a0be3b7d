import { finished, PassThrough, Readable } from 'node:stream'
import type { ReadableStream } from 'node:stream/web'
import { asError } from '../errors/errors.js'
import { markHandled } from '../support/maybe-promise.js'
import { isObject } from '../support/objects.js'

type Chunk = string | Uint8Array

/** Where the chunks of a response come from. */
export interface ChunkSource {
  next(): Promise<{ readonly done?: boolean; readonly value?: unknown }>
  /** Frees what it holds, also while `next` waits. */
  release(): unknown
  /** Its chunks are small and follow each other at once, so that many should share a write to the socket. */
  readonly isBusy?: boolean
}

/**
 * The only stream that a host is ever given. It reads its source no further ahead than the client, reports a source that
 * stops early as an error, and releases the source however it ends.
 */
export class OutgoingStream extends Readable {
  readonly #source: ChunkSource
  #first: Promise<Chunk | null> | undefined
  /** The bytes that Content-Length still promises. */
  #due: number | undefined

  constructor(source: ChunkSource) {
    // With chunks in a buffer, an error would overtake them.
    super({ highWaterMark: 0 })
    this.#source = source
    this.on('error', ignore)
  }

  /** Undefined for what is no stream. */
  static of(body: unknown): OutgoingStream | undefined {
    if (body instanceof OutgoingStream) return body
    const source = sourceOf(body)
    return source && new OutgoingStream(source)
  }

  static empty(): OutgoingStream {
    return new OutgoingStream({ next: async () => ({ done: true }), release: ignore })
  }

  /** Waits for the first chunk, or for the stream to be destroyed. It rejects if the source fails before that chunk. */
  start(contentLength: number | undefined): Promise<unknown> {
    this.#due = contentLength
    return new Promise((resolve, reject) => {
      this.once('close', resolve)
      ;(this.#first = this.#next()).then(resolve, (error: unknown) => (this.destroyed ? resolve(null) : reject(error)))
    })
  }

  override _read(): void {
    const next = this.#first ?? this.#next()
    this.#first = undefined
    next.then(
      (chunk) => {
        this.push(chunk)
        // Node would ask on the next tick, by when it has written this chunk alone. A full response stops the flow.
        if (this.#source.isBusy && this.readableFlowing) this.read(0)
      },
      (error: unknown) => this.destroy(asError(error)),
    )
  }

  override _destroy(error: Error | null, done: (error: Error | null) => void): void {
    markHandled((async () => this.#source.release())())
    done(error)
  }

  async #next(): Promise<Chunk | null> {
    for (;;) {
      const { done, value } = await this.#source.next()
      if (done && this.#due) throw new RangeError('The returned stream is shorter than its Content-Length.')
      if (done || this.destroyed) return null
      if (typeof value !== 'string' && !(value instanceof Uint8Array)) {
        throw new TypeError('A returned stream must give text or bytes, and no objects.')
      }
      if (this.#due !== undefined && (this.#due -= Buffer.byteLength(value)) < 0) {
        throw new RangeError('The returned stream is longer than its Content-Length.')
      }
      if (value.length > 0) return value
    }
  }
}

/** Undefined for what is no stream. Streams are known by a method, as Fastify knows them, on which the casts rest. */
export function sourceOf(body: unknown): ChunkSource | undefined {
  if (!isObject(body)) return undefined
  if (typeof body.pipe === 'function') return nodeSource(body as unknown as Readable)
  return typeof body.getReader === 'function' ? webSource(body as unknown as ReadableStream) : undefined
}

function nodeSource(stream: Readable): ChunkSource {
  // form-data's streams only emit events, and the iterator of readable-stream 3 takes an early close for the end.
  const readable = stream instanceof Readable ? stream : wrapped(stream)
  // Node drains the output of a child process that exits, unless someone is waiting for it.
  readable.on('readable', ignore)
  // An error that nobody hears would end the process. The stream keeps it until it is read.
  readable.on('error', (error) => readable.destroy(error))
  const chunks = readable[Symbol.asyncIterator]()
  return { next: () => chunks.next(), release: () => (readable.destroy(), stream.destroy?.()) }
}

function wrapped(legacy: Readable): Readable {
  const readable = new PassThrough({ objectMode: true })
  finished(legacy, { writable: false }, (error) => error && readable.destroy(error))
  legacy.on('error', ignore).pipe(readable)
  return readable
}

function webSource(stream: ReadableStream): ChunkSource {
  const reader = stream.getReader()
  return { next: () => reader.read(), release: () => reader.cancel() }
}

function ignore(): void {}
