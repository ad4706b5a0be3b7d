import type { Readable } from 'node:stream'
import { asError, setHead, type Exchange, type Reply } from '@argbind/core/host'
import { isObject } from '@argbind/core/support'
import type { NextFunction, Response } from 'express'
import { hideFromFinalHandler } from './workarounds.js'

export function send(reply: Reply, exchange: Exchange & { response: Response }, next: NextFunction): void {
  if (reply.kind === 'none') return
  const res = exchange.response
  if (reply.status !== undefined) res.status(reply.status)
  setHead(reply, exchange)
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

/** Express logs an error that comes once the response has begun, and breaks the connection. An app's own handler may not. */
function pipe(stream: Readable, res: Response, next: NextFunction): void {
  stream.on('error', (error) => {
    // What has been written leaves on the next tick, and the client should see a broken response rather than none.
    setImmediate(() => {
      res.destroy()
      fail(error, res, next)
    })
  })
  stream.pipe(res)
}

/** Hands an error to the app's error middleware. */
export function fail(thrown: unknown, res: Response, next: NextFunction): void {
  // Express would take a falsy value, or 'route', as a wish to go on.
  const error = isObject(thrown) ? thrown : asError(thrown)
  hideFromFinalHandler(error, res)
  next(error)
}
