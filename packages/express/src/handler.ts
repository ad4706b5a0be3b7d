import type { NextFunction, Request, RequestHandler, Response } from 'express'
import {
  listOf,
  markHandler,
  variablesInRouterPath,
  type Endpoint,
  type Environment,
  type HandlerMark,
} from '../../core/src/internal.js'
import { fail, send } from './answer.js'
import { ExpressExchange, mountOf } from './exchange.js'

export function handlerOf(mark: HandlerMark): RequestHandler {
  const { endpoint } = mark
  let verifiedRoute: unknown = mark.mounted ? undefined : null

  const handler = (req: Request, res: Response, next: NextFunction): void => {
    if (typeof next !== 'function') throw new TypeError('This route runs on Fastify. Import bind from argbind/fastify.')
    const deliver = (answer: unknown): void => send(answer, res, endpoint.takesResponse, next)
    try {
      const mount = mountOf(res)
      if (!mount) {
        throw new TypeError(`${labelOf(req)}: bind() found no binder. Add app.use(binder()) before this route.`)
      }
      if (!mark.mounted && verifiedRoute !== req.route) verifiedRoute = verify(endpoint, mount.environment, req)
      const answer = endpoint.planIn(mount.environment).run(new ExpressExchange(req, res, mount))
      if (answer instanceof Promise) answer.then(deliver).catch((error: unknown) => fail(error, res, next))
      else deliver(answer)
    } catch (error) {
      fail(error, res, next)
    }
  }
  return markHandler(handler, mark)
}

/** Express tells a handler its route only when a request arrives. */
function verify(endpoint: Endpoint, environment: Environment, req: Request): unknown {
  const declared = listOf<unknown>(req.route?.path ?? []).flatMap((path) =>
    typeof path === 'string' ? variablesInRouterPath(path) : [],
  )
  // Express 4 numbers its wildcards.
  endpoint.verify(environment, labelOf(req), [
    ...new Set([...declared.filter((name) => name !== '*'), ...Object.keys(req.params)]),
  ])
  return req.route
}

function labelOf(req: Request): string {
  return `${req.method} ${req.route?.path ?? req.path}`
}
