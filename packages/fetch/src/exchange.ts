import { Readable } from 'node:stream'
import { finished } from 'node:stream/promises'
import type { ReadableStream } from 'node:stream/web'
import { headerIn, type BodySource, type Exchange, type Mount, type Reply } from '@argbind/core/host'
import { propertyOf } from '@argbind/core/support'

export class FetchExchange implements Exchange {
  readonly framework = 'fetch'
  readonly method: string
  readonly headers: Exchange['headers']
  /** A handler has nothing to answer with but its value. */
  readonly response = {}
  readonly isAnswered = false
  readonly status = 200
  /** In the order that they were set. */
  readonly responseHeaders: Reply['headers'][] = []

  constructor(
    readonly request: Request,
    readonly url: string,
    readonly variables: Exchange['variables'],
    readonly mount: Mount,
  ) {
    this.method = request.method
    this.headers = Object.fromEntries(request.headers)
  }

  responseHeader(name: string): unknown {
    return this.responseHeaders.map((headers) => headerIn(headers, name)).findLast((value) => value !== undefined)
  }

  setResponseHeaders(headers: Reply['headers']): void {
    this.responseHeaders.push(headers)
  }

  trySerialising(value: unknown): void {
    JSON.stringify(value)
  }

  /** Any other answer is whole before it is handed over. */
  async ended(stream: Readable | undefined): Promise<void> {
    if (stream) await finished(stream, { signal: this.request.signal })
  }

  attribute(name: string): unknown {
    return propertyOf(this.request, name)
  }

  body(): BodySource {
    const { body, bodyUsed, signal } = this.request
    const isTaken = bodyUsed || body?.locked === true
    return {
      // The DOM's type for the same stream lacks a few members of Node's.
      stream: body && !isTaken ? Readable.fromWeb(body as ReadableStream, { signal }) : undefined,
      isUnframed: body !== null,
      leftovers: () => ({ body: undefined }),
    }
  }
}
