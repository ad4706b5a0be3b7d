import type { Request, RequestHandler, Response } from 'express'
import type { Descriptor, Returns, RouteOptions, Signature } from '@argbind/core'
import { Endpoint, nativeDescriptor, type CheckedHandler, type Returned, type WrongField } from '@argbind/core/host'
import { handlerOf } from './handler.js'

export { binder } from './binder.js'

declare module '@argbind/core' {
  interface NativeOptions {
    /** Express middleware to run before the route. */
    express?: RequestHandler | readonly RequestHandler[]
  }
}

/**
 * A handler with bound arguments, for Express's own routes. Its scope comes with the request, so it is compiled on first use.
 *
 * @example
 * app.get('/orders/:id', bind({ id: from.path(z.int()) }, ({ id }) => orders.find(id)))
 */
export function bind<
  const S extends Signature,
  R extends Returns | undefined = undefined,
  const T extends Returned<R> = Returned<R>,
  const Got = never,
>(signature: S, handler: CheckedHandler<WrongField<Got, R>, S, T, Got>, options?: RouteOptions<R>): RequestHandler {
  return handlerOf(Endpoint.of('bind()', signature, handler, options))
}

/** Express's own request. */
export function request(): Descriptor<Request> {
  return nativeDescriptor('express', 'request')
}

/** Express's own response. A handler that takes it and returns nothing must answer by itself. */
export function response(): Descriptor<Response> {
  return nativeDescriptor('express', 'response')
}
