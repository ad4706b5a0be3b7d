import { Readable } from 'node:stream'
import type { ReadableStream } from 'node:stream/web'
import type { BodySource, Exchange, Mount } from '@argbind/core/host'
import { propertyOf } from '@argbind/core/support'
import { Responder } from './response.js'

export class FetchExchange extends Responder implements Exchange {
  readonly framework = 'fetch'
  readonly method: string
  readonly headers: Exchange['headers']
  /** A handler has nothing to answer with but its value. */
  readonly response = {}
  readonly isResponseSent = false
  readonly status = 200

  constructor(
    request: Request,
    readonly url: string,
    readonly variables: Exchange['variables'],
    readonly mount: Mount,
  ) {
    super(request)
    this.method = request.method
    this.headers = Object.fromEntries(request.headers)
  }

  trySerialising(value: unknown): void {
    JSON.stringify(value)
  }

  logError(error: Error): void {
    if (process.env.NODE_ENV !== 'test') console.error(error)
  }

  attribute(name: string): unknown {
    return propertyOf(this.request, name)
  }

  body(): BodySource {
    const { body, bodyUsed, signal } = this.request
    const isTaken = bodyUsed || body?.locked === true
    // The DOM's type for the same stream lacks a few members of Node's.
    const stream = body && !isTaken ? Readable.fromWeb(body as ReadableStream, { signal }) : undefined
    // If the client has left, it fails at once, perhaps with no reader to hear it.
    stream?.on('error', () => undefined)
    return { stream, isUnframed: body !== null, parsedByHost: () => ({ body: undefined }) }
  }
}
