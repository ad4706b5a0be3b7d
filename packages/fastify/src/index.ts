import type {
  FastifyReply,
  FastifyRequest,
  RouteHandlerMethod,
  RouteShorthandOptions,
  RouteShorthandOptionsWithHandler,
} from 'fastify'
import type { Descriptor, LinkTo, Returns, RouteOptions, Signature } from '@argbind/core'
import { Endpoint, nativeDescriptor, type CheckedHandler, type Returned, type WrongField } from '@argbind/core/host'
import { handlerOf } from './handler.js'

export { binder, binder as default } from './binder.js'

declare module '@argbind/core' {
  interface NativeOptions {
    /** Fastify route options. The hooks of all levels run, outermost first. */
    fastify?: RouteShorthandOptions
  }
}

declare module 'fastify' {
  interface FastifyInstance {
    /** Builds the URL of a controller's route, with its prefix. Added by argbind's binder. */
    linkTo: LinkTo
  }
}

/* eslint-disable @typescript-eslint/no-explicit-any -- only `any` fits the types of an HTTP/1 and an HTTP/2 server at once */
type BoundHandler = RouteShorthandOptionsWithHandler<any, any, any> & RouteHandlerMethod<any, any, any>
/* eslint-enable @typescript-eslint/no-explicit-any */

/**
 * A handler with bound arguments, for Fastify's own routes. It goes where a handler goes, or is spread among
 * other route options, to which it adds `handler` alone.
 *
 * @example
 * fastify.get('/orders/:id', bind({ id: from.path(z.int()) }, ({ id }) => orders.find(id)))
 */
export function bind<
  const S extends Signature,
  R extends Returns | undefined = undefined,
  const T extends Returned<R> = Returned<R>,
  const Got = never,
>(signature: S, handler: CheckedHandler<WrongField<Got, R>, S, T, Got>, options?: RouteOptions<R>): BoundHandler {
  const bound = handlerOf(Endpoint.of('bind()', signature, handler, options))
  return Object.assign(bound, { handler: bound })
}

/** Fastify's own request. */
export function request(): Descriptor<FastifyRequest> {
  return nativeDescriptor('fastify', 'request')
}

/** Fastify's own reply. A handler that takes it and returns nothing must answer by itself. */
export function reply(): Descriptor<FastifyReply> {
  return nativeDescriptor('fastify', 'response')
}
