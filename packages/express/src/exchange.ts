import { finished } from 'node:stream/promises'
import type { BodySource, Exchange, Mount } from '@argbind/core/host'
import { propertyOf } from '@argbind/core/support'
import express, { type Request, type Response } from 'express'
import { parsedBodyOf } from './workarounds.js'

/** The innermost binder that each request has passed. */
export const mounts = new WeakMap<Request, Mount>()

export class ExpressExchange implements Exchange {
  readonly framework = 'express'
  readonly url: string
  readonly headers: Request['headers']
  readonly variables: Request['params']

  constructor(
    readonly request: Request,
    readonly response: Response,
    readonly mount: Mount,
  ) {
    this.url = urlOf(request)
    this.headers = request.headers
    this.variables = request.params
  }

  get method(): string {
    return this.request.method
  }

  get isResponseSent(): boolean {
    return this.response.headersSent
  }

  get status(): number {
    return this.response.statusCode
  }

  responseHeader(name: string): unknown {
    return this.response.getHeader(name)
  }

  setResponseHeader(name: string, value: string | string[]): void {
    this.response.setHeader(name, value)
  }

  trySerialising(value: unknown): void {
    // An app that has its own `json` may well take more.
    if (this.response.json === express.response.json) JSON.stringify(value, this.response.app?.get('json replacer'))
  }

  ended(): Promise<boolean> {
    return finished(this.response).then(
      () => true,
      () => false,
    )
  }

  /** Error middleware gets an error that breaks the connection. For any other it would try to answer, or break it. */
  logError(error: Error, breaksConnection: boolean): void {
    if (!breaksConnection && this.response.app?.get('env') !== 'test') console.error(error)
  }

  attribute(name: string): unknown {
    return propertyOf(this.request, name) ?? propertyOf(this.response.locals, name)
  }

  body(): BodySource {
    const { request } = this
    return {
      // A test's fake request has a body and no stream.
      stream: typeof request.read === 'function' ? request : undefined,
      parsedByHost: () => ({
        body: parsedBodyOf(request),
        rawBody: propertyOf(request, 'rawBody'),
        files: [propertyOf(request, 'file'), propertyOf(request, 'files')],
      }),
    }
  }
}

/** Middleware may have rewritten the URL, and then Express's own query follows the new one. */
function urlOf(request: Request): string {
  const { originalUrl, url } = request
  if (url === originalUrl) return url
  const { baseUrl = '' } = request
  // A router adds a slash where its mount path was the whole path.
  return originalUrl === baseUrl + url.slice(1) ? originalUrl : baseUrl + url
}
