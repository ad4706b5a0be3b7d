import { Duplex } from 'node:stream'
import { finished } from 'node:stream/promises'
import {
  withMark,
  type BodySource,
  type Endpoint,
  type Exchange,
  type Mount,
  type MountedRoute,
  type RequestBody,
} from '@argbind/core/host'
import { variablesInRouterPath } from '@argbind/core/paths'
import { propertyOf, remember } from '@argbind/core/support'
import type { FastifyReply, FastifyRequest, RouteHandlerMethod } from 'fastify'
import { failureOf, payloadOf } from './answer.js'
import { bodyOf } from './body.js'
import { mountOfRoute } from './mount.js'
import { mayChangePayload, routeOf } from './tricks.js'

export type Variables = Exchange['variables']

class FastifyExchange implements Exchange {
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

/** What is known of a controller's route when it is added. */
interface Placed {
  readonly mounted: MountedRoute
  readonly mount: Mount
  /** Gives the variables the names of the route's pattern, or undefined where the path does not match it. */
  rename(variables: Variables): Variables | undefined
}

export function handlerOf(endpoint: Endpoint, placed?: Placed): RouteHandlerMethod {
  const mountFor = placed ? () => placed.mount : mountFinder(endpoint)

  function handler(request: FastifyRequest, reply: FastifyReply): unknown {
    if (typeof reply.code !== 'function') {
      throw new TypeError('This route runs on Express. Import bind from argbind/express.')
    }
    try {
      const params = request.params as Variables // Fastify's router always gives an object
      const variables = placed ? placed.rename(params) : params
      if (!variables) return (reply.callNotFound(), reply)
      const answer = endpoint.serve(new FastifyExchange(request, reply, mountFor(request), variables))
      if (!(answer instanceof Promise)) return payloadOf(answer, reply, false)
      return answer.then(
        (late) => payloadOf(late, reply, true),
        (error: unknown) => Promise.reject(failureOf(error, request)),
      )
    } catch (error) {
      throw failureOf(error, request)
    }
  }
  return withMark(handler, { endpoint, mounted: placed?.mounted, mount: placed?.mount })
}

/** One handler may serve many routes, each with a binder of its own. A route is checked when it is first seen. */
function mountFinder(endpoint: Endpoint): (request: FastifyRequest) => Mount {
  const known = new WeakMap<object, Mount>()
  let last: { readonly route: object; readonly mount: Mount } | undefined
  return (request) => {
    const route = routeOf(request)
    if (last?.route !== route) last = { route, mount: remember(known, route, () => verifiedMount(endpoint, request)) }
    return last.mount
  }
}

function verifiedMount(endpoint: Endpoint, request: FastifyRequest): Mount {
  const { url = '' } = request.routeOptions
  const label = `${request.method} ${url}`
  const mount = mountOfRoute(request)
  if (!mount) {
    throw new TypeError(`${label}: bind() found no binder. Add \`await fastify.register(binder)\` before this route.`)
  }
  endpoint.verify(mount, label, variablesInRouterPath(url))
  return mount
}
