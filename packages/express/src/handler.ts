import { withMark, type Endpoint, type Mount, type MountedRoute } from '@argbind/core/host'
import { variablesInRouterPath } from '@argbind/core/paths'
import { listOf } from '@argbind/core/support'
import type { NextFunction, Request, RequestHandler, Response } from 'express'
import { fail, send } from './send.js'
import { ExpressExchange, mounts } from './exchange.js'

export function handlerOf(endpoint: Endpoint, mounted?: MountedRoute): RequestHandler {
  let verifiedRoute: unknown = null

  // The promise never rejects, since Express 4 would not notice. It lets a wrapper wait for the route.
  const handler = (req: Request, res: Response, next: NextFunction): Promise<void> | undefined => {
    if (typeof next !== 'function') throw new TypeError('This route runs on Fastify. Import bind from argbind/fastify.')
    try {
      const mount = mounts.get(req)
      if (!mount) {
        throw new TypeError(`${labelOf(req)}: bind() found no binder. Add app.use(binder()) before this route.`)
      }
      if (!mounted && verifiedRoute !== req.route) verifiedRoute = verify(endpoint, mount, req)
      const exchange = new ExpressExchange(req, res, mount)
      const reply = endpoint.serve(exchange)
      if (reply instanceof Promise) {
        return reply.then((late) => send(late, exchange, next)).catch((error: unknown) => fail(error, res, next))
      }
      send(reply, exchange, next)
    } catch (error) {
      fail(error, res, next)
    }
    return undefined
  }
  return withMark(handler, { endpoint, mounted })
}

/** Express tells a handler its route only when a request arrives. */
function verify(endpoint: Endpoint, mount: Mount, req: Request): unknown {
  const declared = listOf<unknown>(req.route?.path ?? []).flatMap((path) =>
    typeof path === 'string' ? variablesInRouterPath(path) : [],
  )
  // Express 4 numbers its wildcards.
  endpoint.verify(mount, labelOf(req), [...declared.filter((name) => name !== '*'), ...Object.keys(req.params)])
  return req.route
}

function labelOf(req: Request): string {
  return `${req.method} ${req.route?.path ?? req.path}`
}
