import { Readable } from 'node:stream'
import type { Application, ErrorRequestHandler, NextFunction, Response } from 'express'
import { HttpError } from '../../core/src/index.js'
import { sendable, asError, hasClientStatus, isObject, problemOf, propertyOf, Reply } from '../../core/src/internal.js'

export function send(returned: unknown, res: Response, takesResponse: boolean, next: NextFunction): void {
  if (takesResponse && (returned === undefined || returned === res || res.headersSent)) return
  const answer = sendable(returned)
  const body = answer instanceof Reply ? answer.body : answer
  if (answer instanceof Reply) {
    if (answer.status !== undefined) res.status(answer.status)
    for (const name in answer.headers) res.setHeader(name, answer.headers[name]!)
  }
  if (body === undefined) (answer instanceof Reply && answer.status !== undefined ? res : res.status(204)).end()
  else if (typeof body === 'string') withType(res, 'text/plain; charset=utf-8').send(body)
  else if (body instanceof Uint8Array) res.send(Buffer.from(body.buffer, body.byteOffset, body.byteLength))
  else if (typeof propertyOf(body, 'pipe') === 'function') {
    pipe(body as Readable, res, next)
  } // as Fastify knows a stream
  else if (typeof propertyOf(body, 'getReader') === 'function') {
    pipe(Readable.fromWeb(body as Parameters<typeof Readable.fromWeb>[0]), res, next)
  } // and a web stream
  else if (body instanceof Error) throw body
  else res.json(body)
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
