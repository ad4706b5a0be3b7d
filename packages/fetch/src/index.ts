import type { BinderOptions, Descriptor, LinkTo } from '@argbind/core'
import { asError, Mount, nativeDescriptor, problemOf, publicErrorOf, type Reply } from '@argbind/core/host'
import { variablesInRouterPath } from '@argbind/core/paths'
import { FetchExchange } from './exchange.js'
import { Responder } from './response.js'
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
  warnOfNativeOptions(mount)
  const router = new Router(mount)

  const app = async (request: Request): Promise<Response> => {
    let responder = new Responder(request)
    try {
      const { pathname, search } = new URL(request.url)
      const found = router.find(request.method, pathname)
      if (found instanceof Error) return responder.responseTo(problemOf(found))
      const exchange = (responder = new FetchExchange(request, pathname + search, found.variables, mount))
      return exchange.responseTo(await found.endpoint.serve(exchange))
    } catch (error) {
      if (options.errors !== 'throw') return responder.responseTo(lastResort(asError(error)))
      responder.handOver()
      throw error
    }
  }
  return Object.assign(app, { linkTo: mount.linkTo })
}

/** A guard among them would be left out in silence. */
function warnOfNativeOptions({ routes }: Mount): void {
  const skipping = routes.filter(({ native }) => native.some((options) => Object.keys(options).length > 0))
  if (skipping.length === 0) return
  const others = skipping.length > 1 ? ` and ${skipping.length - 1} more` : ''
  process.emitWarning(
    `argbind/fetch runs no middleware and no hooks, so it skips \`native\` on ${skipping[0]!.endpoint.definition.label}${others}. Put a guard in \`requires\` or \`before\`, which run on every host.`,
    'ArgbindWarning',
  )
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
