import { Readable } from 'node:stream'
import type { ReadableStream } from 'node:stream/web'
import type { Application, ErrorRequestHandler, NextFunction, Response } from 'express'
import { HttpError } from '../../core/src/index.js'
import { sendable, asError, hasClientStatus, isObject, problemOf, propertyOf, Reply } from '../../core/src/internal.js'

export function send(returned: unknown, res: Response, takesResponse: boolean, next: NextFunction): void {
  if (takesResponse && (returned === undefined || returned === res || res.headersSent)) return
  const answer = sendable(returned)
  if (!(answer instanceof Reply)) return sendBody(answer, answer === undefined ? res.status(204) : res, next)
  if (answer.status !== undefined || answer.body === undefined) res.status(answer.status ?? 204)
  for (const name in answer.headers) res.setHeader(name, answer.headers[name]!)
  sendBody(answer.body, res, next)
}

function sendBody(body: unknown, res: Response, next: NextFunction): void {
  if (body === undefined) res.end()
  else if (typeof body === 'string') withType(res, 'text/plain; charset=utf-8').send(body)
  else if (body instanceof Uint8Array) res.send(Buffer.from(body.buffer, body.byteOffset, body.byteLength))
  else if (hasMethod<Readable>(body, 'pipe')) pipe(body, res, next)
  else if (hasMethod<ReadableStream>(body, 'getReader')) pipe(Readable.fromWeb(body), res, next)
  else if (body instanceof Error) throw body
  else res.json(body)
}

/** Streams are known by a method, as Fastify knows them. */
function hasMethod<T>(value: unknown, name: keyof T & string): value is T {
  return typeof propertyOf(value, name) === 'function'
}

function withType(res: Response, type: string): Response {
  return res.hasHeader('content-type') ? res : res.setHeader('content-type', type)
}

/** Unlike `pipeline`, this leaves the response open for an error that comes before the first byte. */
function pipe(stream: Readable, res: Response, next: NextFunction): void {
  stream.on('error', (error) => fail(error, res, next))
  if (res.destroyed) stream.destroy()
  else stream.pipe(res.on('close', () => stream.destroy()))
}

const failures = new WeakSet<object>()
const guardedApps = new WeakSet<Application>()

/** Hands an error to the app's error middleware. */
export function fail(thrown: unknown, res: Response, next: NextFunction): void {
  // Express would take a falsy value, or 'route', as a wish to go on.
  const error = isObject(thrown) ? thrown : asError(thrown)
  let root: Application & { parent?: Application } = res.app
  while (root.parent) root = root.parent
  if (!guardedApps.has(root)) guardedApps.add(root.use(lastResort))
  failures.add(error)
  next(error)
}

/** Outside production, Express's final handler shows the client the stack. This one runs after the app's own, and does not. */
const lastResort: ErrorRequestHandler = (error, req, res, next) => {
  if (!failures.has(error) || res.headersSent || (hasClientStatus(error) && !(error instanceof HttpError))) {
    return next(error)
  }
  if (!hasClientStatus(error) && req.app.get('env') !== 'test') console.error(error)
  send(problemOf(error instanceof HttpError ? error : new HttpError(500)), res, false, next)
}
