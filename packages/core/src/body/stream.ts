import { EventEmitter } from 'node:events'
import type { IncomingHttpHeaders } from 'node:http'
import type { Readable, Transform } from 'node:stream'
import { asError, attempt, HttpError, statusOf } from '../errors/errors.js'
import { limitError, type Limits } from '../errors/limits.js'
import { zlib } from '../support/node-modules.js'

/** Takes a body chunk by chunk. Either method may throw an HttpError to refuse it. */
export interface Sink<T> {
  write(chunk: Buffer): void
  /** A promise while it cannot take more. */
  catchingUp?(): Promise<unknown> | undefined
  end(): T
}

const BATCH = 256

/** Gathers bytes. Runs of tiny chunks are joined as they come, so a body sent byte by byte takes no more memory than any other. */
export class ByteSink implements Sink<Buffer> {
  readonly chunks: Buffer[] = []
  #batchCount = 0
  #batchStart = 0
  length = 0

  write(chunk: Buffer): void {
    this.chunks.push(chunk)
    this.length += chunk.length
    if (++this.#batchCount < BATCH) return
    const isTiny = this.length - this.#batchStart < BATCH * 1024
    if (isTiny) this.chunks.push(Buffer.concat(this.chunks.splice(-BATCH)))
    this.#batchCount = 0
    this.#batchStart = this.length
  }

  end(): Buffer {
    return this.chunks.length === 1 ? this.chunks[0]! : Buffer.concat(this.chunks, this.length)
  }
}

export interface Inflow {
  readonly stream: Readable
  /** Those that describe the stream's bytes; none where something else has already decoded them. */
  readonly headers: IncomingHttpHeaders
  readonly limits: Readonly<Limits>
  readonly limit: 'bodyBytes' | 'multipartBytes' | 'streamBytes'
}

/** Feeds a body to a sink, inflated and within its limit. `done` is called once, whatever the client does. */
export function readInto<T>(
  { stream, headers, limits, limit }: Inflow,
  sink: Sink<T>,
  done: (result: T | Error) => void,
): void {
  const most = limits[limit]!
  const declared = Number(headers['content-length'])
  let inflater: Transform | undefined
  let received = 0
  let inflated = 0
  let isOpen = true
  // Once the host has answered, as on a timeout, only the socket tells that the client has left.
  const socket =
    sink.catchingUp && 'socket' in stream && stream.socket instanceof EventEmitter ? stream.socket : undefined
  const onClose = (): void => void (stream.readableEnded || finish(cutOff()))

  const finish = (result: T | Error): void => {
    if (!isOpen) return
    isOpen = false
    inflater?.destroy()
    socket?.off('close', onClose)
    // What is left is read and dropped, so that the client gets the response and not a reset connection.
    if (result instanceof Error) stream.resume()
    done(result)
  }
  const hold = (source: Readable, until: Promise<unknown>): void => {
    source.pause()
    until.then(
      () => source.resume(),
      (error: unknown) => finish(asError(error)),
    )
  }
  const write = (chunk: Buffer): void => {
    try {
      if ((inflated += chunk.length) > most) throw limitError(limit, limits)
      if (isOpen) sink.write(chunk)
      const behind = sink.catchingUp?.()
      if (behind) hold(inflater ?? stream, behind)
    } catch (error) {
      finish(asError(error))
    }
  }
  const end = (): void => finish(attempt(() => sink.end()))

  // A stream that a hook put in place may fail with a status of its own.
  stream.on('error', (error: Error) => finish(statusOf(error) ? error : cutOff(error)))
  if (stream.destroyed) return finish(cutOff())
  if (declared > most) return finish(limitError(limit, limits))
  if (headers['content-encoding']) {
    const made = inflaterFor(headers['content-encoding'])
    if (made instanceof Error) return finish(made)
    inflater = made
      ?.on('data', write)
      .on('drain', () => stream.resume())
      .on('end', end)
      .on('error', (cause) => {
        finish(new HttpError(400, 'The body is cut off, or is not compressed as Content-Encoding says', { cause }))
      })
  }
  const onData = (data: Buffer | string): void => {
    if (!isOpen) return
    const chunk = typeof data === 'string' ? Buffer.from(data) : data
    if ((received += chunk.length) > most) finish(limitError(limit, limits))
    else if (!inflater) write(chunk)
    else if (!inflater.write(chunk)) stream.pause()
  }
  stream.on('data', onData)
  stream.on('end', () => {
    // Node would remove it after the response, in a way that costs 3% of the case `json`.
    stream.off('data', onData)
    if (!isOpen) return
    if (received !== declared && !Number.isNaN(declared)) {
      finish(new HttpError(400, 'The body is not as long as Content-Length says'))
    } else if (inflater && received > 0) inflater.end()
    else end()
  })
  stream.on('close', () => isOpen && onClose())
  socket?.once('close', onClose)
  stream.resume()
}

function inflaterFor(header: string): Transform | HttpError | undefined {
  const { createBrotliDecompress, createGunzip, createInflate } = zlib()
  const coding = header.trim().toLowerCase()
  if (coding === 'gzip' || coding === 'x-gzip') return createGunzip()
  if (coding === 'deflate') return createInflate()
  if (coding === 'br') return createBrotliDecompress()
  if (coding === 'identity') return undefined
  return new HttpError(415, 'The Content-Encoding is not supported; use gzip, deflate or br', {
    headers: { 'accept-encoding': 'gzip, deflate, br' },
  })
}

export function cutOff(cause?: Error): HttpError {
  return new HttpError(400, 'The body was cut off', { cause })
}
