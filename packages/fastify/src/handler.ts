import type { FastifyInstance, FastifyReply, FastifyRequest, RouteHandlerMethod } from 'fastify'
import {
  markHandler,
  propertyOf,
  variablesInRouterPath,
  type BodySource,
  type Exchange,
  type HandlerMark,
  type Mount,
  type RequestBody,
} from '../../core/src/internal.js'
import { fail, send } from './answer.js'
import { releaseClaim, type Claim } from './body.js'
import { mountOf } from './mount.js'

type Variables = Exchange['variables']

class FastifyExchange implements Exchange {
  readonly framework = 'fastify'
  readonly url: string
  readonly headers: FastifyRequest['headers']

  constructor(
    readonly request: FastifyRequest,
    readonly response: FastifyReply,
    readonly mount: Mount,
    readonly variables: Variables,
    private readonly claim: Claim | undefined,
  ) {
    this.url = request.url
    this.headers = request.headers
  }

  get method(): string {
    return this.request.method
  }

  attribute(name: string): unknown {
    return propertyOf(this.request, name) ?? propertyOf(this.request.raw, name)
  }

  body(): RequestBody | BodySource {
    const { claim, request } = this
    if (claim?.isShared) claim.content?.takeBack(request.body)
    return claim?.body ?? (request.raw.readableEnded ? { parsed: request.body } : { stream: request.raw })
  }
}

/** `rename` gives a controller's variables the names of its pattern, or undefined where the path does not match it. */
export function handlerOf(
  mark: HandlerMark,
  rename?: (variables: Variables, url: string) => Variables | undefined,
): RouteHandlerMethod {
  const { endpoint } = mark
  let isVerified = mark.mounted !== undefined

  function handler(this: FastifyInstance, request: FastifyRequest, reply: FastifyReply): void {
    if (typeof reply.code !== 'function') {
      throw new TypeError('This route runs on Express. Import bind from argbind/express.')
    }
    try {
      const mount = mark.mount ?? mountOf(this)
      if (!mount) {
        throw new TypeError(
          `${labelOf(request)}: bind() found no binder. Add \`await fastify.register(binder)\` before this route.`,
        )
      }
      // The onRoute hook misses a route that follows a `register` which was not awaited.
      isVerified ||=
        endpoint.verify(mount.environment, labelOf(request), variablesInRouterPath(request.routeOptions.url ?? '')) !==
        undefined
      const params = request.params as Variables // Fastify's router always gives an object
      const variables = rename ? rename(params, request.url) : params
      const claim = releaseClaim(request)
      if (!variables) return reply.callNotFound()
      const answer = endpoint
        .planIn(claim?.environment ?? mount.environment)
        .run(new FastifyExchange(request, reply, mount, variables, claim))
      if (answer instanceof Promise) {
        answer.then((value) => send(value, reply, endpoint.takesResponse)).catch((error: unknown) => fail(error, reply))
      } else send(answer, reply, endpoint.takesResponse)
    } catch (error) {
      fail(error, reply)
    }
  }
  return markHandler(handler, mark)
}

function labelOf({ method, routeOptions }: FastifyRequest): string {
  return `${method} ${routeOptions.url}`
}
