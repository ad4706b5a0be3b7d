import type { BinderOptions, Descriptor, LinkTo } from '@argbind/core'
import { asError, Mount, nativeDescriptor, problemOf, publicErrorOf, type Reply } from '@argbind/core/host'
import { variablesInRouterPath } from '@argbind/core/paths'
import { FetchExchange } from './exchange.js'
import { responseOf } from './response.js'
import { Router } from './router.js'

/**
 * Serves the options' controllers with no framework and no socket: in a test, or on any host of web requests.
 * No route is a 404 problem, and no such method a 405.
 *
 * @example
 * const app = binder({ controllers: [orders] })
 * const response = await app(new Request('http://localhost/orders/1'))
 */
export function binder(
  options: BinderOptions & { prefix?: string },
): ((request: Request) => Promise<Response>) & { linkTo: LinkTo } {
  const mount = Mount.ROOT.add(options, options.prefix ?? '', ['prefix'])
  mount.verify(variablesInRouterPath(mount.prefix))
  const router = new Router(mount)

  const app = async (request: Request): Promise<Response> => {
    let exchange: FetchExchange | undefined
    const send = (reply: Reply): Promise<Response> => responseOf(reply, request.method, exchange?.responseHeaders)
    try {
      const { pathname, search } = new URL(request.url)
      const found = router.find(request.method, pathname)
      if (found instanceof Error) return await send(problemOf(found))
      exchange = new FetchExchange(request, pathname + search, found.variables, mount)
      return await send(await found.endpoint.serve(exchange))
    } catch (error) {
      if (options.errors === 'throw') throw error
      return send(lastResort(asError(error)))
    }
  }
  return Object.assign(app, { linkTo: mount.linkTo })
}

/** There is no host to hand an error to, so the server's fault is printed, as Express does. */
function lastResort(error: Error): Reply {
  const shown = publicErrorOf(error)
  if (shown !== error && process.env.NODE_ENV !== 'test') console.error(error)
  return problemOf(shown)
}

/** The web request itself. */
export function request(): Descriptor<Request> {
  return nativeDescriptor('fetch', 'request')
}
