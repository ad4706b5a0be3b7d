import { Duplex } from 'node:stream'
import { finished } from 'node:stream/promises'
import type { BodySource, Exchange, Mount, Reply, RequestBody } from '@argbind/core/host'
import { propertyOf } from '@argbind/core/support'
import type { FastifyReply, FastifyRequest } from 'fastify'
import { setHeaders } from './answer.js'
import { bodyOf } from './body.js'
import { mayChangePayload } from './tricks.js'

export type Variables = Exchange['variables']

export class FastifyExchange implements Exchange {
  readonly framework = 'fastify'
  readonly url: string
  readonly headers: FastifyRequest['headers']

  constructor(
    readonly request: FastifyRequest,
    readonly response: FastifyReply,
    readonly mount: Mount,
    readonly variables: Variables,
  ) {
    this.url = request.url
    this.headers = request.headers
  }

  get method(): string {
    return this.request.method
  }

  get isAnswered(): boolean {
    return this.response.sent
  }

  get status(): number {
    return this.response.statusCode
  }

  responseHeader(name: string): unknown {
    return this.response.getHeader(name)
  }

  setResponseHeaders(headers: Reply['headers']): void {
    setHeaders(headers, this.response)
  }

  trySerialising(value: unknown, status: number | undefined): void {
    if (mayChangePayload(this.request)) return
    const { response } = this
    const { statusCode } = response
    try {
      response.code(status ?? statusCode).serialize(value)
    } finally {
      response.code(statusCode)
    }
  }

  ended(): Promise<unknown> {
    const { raw } = this.response
    // An HTTP/2 response that has closed never says so, but its stream does.
    return finished('stream' in raw && raw.stream instanceof Duplex ? raw.stream : raw, { readable: false })
  }

  attribute(name: string): unknown {
    return propertyOf(this.request, name) ?? propertyOf(this.request.raw, name)
  }

  body(): RequestBody | BodySource {
    return bodyOf(this.request)
  }
}
