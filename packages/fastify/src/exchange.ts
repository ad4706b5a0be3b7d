import { Duplex } from 'node:stream'
import { finished } from 'node:stream/promises'
import type { BodySource, Exchange, Mount, RequestBody } from '@argbind/core/host'
import { propertyOf } from '@argbind/core/support'
import type { FastifyReply, FastifyRequest } from 'fastify'
import { bodyOf } from './body.js'
import { mayChangePayload } from './workarounds.js'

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

  get isResponseSent(): boolean {
    return this.response.sent
  }

  get status(): number {
    return this.response.statusCode
  }

  responseHeader(name: string): unknown {
    return this.response.getHeader(name)
  }

  setResponseHeader(name: string, value: string | string[]): void {
    // Fastify would add a list of cookies to the one that it has.
    if (Array.isArray(value)) this.response.removeHeader(name)
    this.response.header(name, value)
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

  ended(): Promise<boolean> {
    const { raw } = this.response
    // An HTTP/2 response that has closed never says so, but its stream does. That also finishes when it is reset.
    const sent = 'stream' in raw && raw.stream instanceof Duplex ? raw.stream : raw
    return finished(sent, { readable: false }).then(
      () => !propertyOf(sent, 'aborted') && !propertyOf(sent, 'rstCode'),
      () => false,
    )
  }

  logError(error: Error): void {
    const { log, server } = this.request
    if (server.log.level !== undefined) log.error({ err: error }, error.message)
    else if (process.env.NODE_ENV !== 'test') console.error(error)
  }

  attribute(name: string): unknown {
    return propertyOf(this.request, name) ?? propertyOf(this.request.raw, name)
  }

  body(): RequestBody | BodySource {
    return bodyOf(this.request)
  }
}
