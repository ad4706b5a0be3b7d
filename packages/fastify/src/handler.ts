import { withMark, type Endpoint, type Mount, type MountedRoute } from '@argbind/core/host'
import { variablesInRouterPath } from '@argbind/core/paths'
import { getOrCreate } from '@argbind/core/support'
import type { FastifyReply, FastifyRequest, RouteHandlerMethod } from 'fastify'
import { failureOf, payloadOf } from './send.js'
import { FastifyExchange, type Variables } from './exchange.js'
import { mountOfRoute } from './mount.js'
import { routeOf } from './workarounds.js'

/** What is known of a controller's route when it is added. */
interface ControllerRoute {
  readonly mounted: MountedRoute
  readonly mount: Mount
  /** Gives the variables the names of the route's pattern, or undefined where the path does not match it. */
  rename(variables: Variables): Variables | undefined
}

export function handlerOf(endpoint: Endpoint, placed?: ControllerRoute): RouteHandlerMethod {
  const mountFor = placed ? () => placed.mount : mountFinder(endpoint)

  function handler(request: FastifyRequest, reply: FastifyReply): unknown {
    if (typeof reply.code !== 'function') {
      throw new TypeError('This route runs on Express. Import bind from argbind/express.')
    }
    try {
      const params = request.params as Variables // Fastify's router always gives an object
      const variables = placed ? placed.rename(params) : params
      if (!variables) return (reply.callNotFound(), reply)
      const exchange = new FastifyExchange(request, reply, mountFor(request), variables)
      const answer = endpoint.serve(exchange)
      if (!(answer instanceof Promise)) return payloadOf(answer, exchange, false)
      return answer.then(
        (late) => payloadOf(late, exchange, true),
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
    if (last?.route !== route) {
      last = { route, mount: getOrCreate(known, route, () => verifiedMount(endpoint, request)) }
    }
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
