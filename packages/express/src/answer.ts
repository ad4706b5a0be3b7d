import type { Readable } from 'node:stream'
import { asError, unpacked, type Reply } from '@argbind/core/host'
import { isObject, listOf } from '@argbind/core/support'
import type { NextFunction, Response } from 'express'
import { hideFromFinalHandler } from './tricks.js'

export function send(reply: Reply, res: Response, next: NextFunction): void {
  if (reply.kind === 'none') return
  if (reply.kind === 'web') return send(unpacked(reply), res, next)
  const { status, headers, type } = reply
  if (status !== undefined) res.status(status)
  setHeaders(headers, res)
  if (type !== undefined && !res.getHeader('content-type')) res.setHeader('content-type', type)
  switch (reply.kind) {
    case 'empty':
      return void res.end()
    case 'text':
      return void res.send(reply.body)
    case 'bytes':
      return void res.send(Buffer.from(reply.body.buffer, reply.body.byteOffset, reply.body.byteLength))
    case 'stream':
      return pipe(reply.body, res, next)
    case 'value':
      return void res.json(reply.body)
  }
}

export function setHeaders(headers: Reply['headers'], res: Response): void {
  for (const name in headers) {
    // Cookies that middleware has set must stay.
    if (/^set-cookie$/i.test(name)) res.append(name, [...listOf(headers[name]!)])
    else res.setHeader(name, headers[name]!)
  }
}

/** Unlike `pipeline`, this leaves the response open for an error that comes before the first byte. */
function pipe(stream: Readable, res: Response, next: NextFunction): void {
  stream.on('error', (error) => fail(error, res, next))
  if (res.destroyed) stream.destroy()
  else stream.pipe(res.on('close', () => stream.destroy()))
}

/** Hands an error to the app's error middleware. */
export function fail(thrown: unknown, res: Response, next: NextFunction): void {
  // Express would take a falsy value, or 'route', as a wish to go on.
  const error = isObject(thrown) ? thrown : asError(thrown)
  hideFromFinalHandler(error, res)
  next(error)
}
