import type { FastifyInstance, FastifyPluginAsync, RouteOptions } from 'fastify'
import fastifyPlugin from 'fastify-plugin'
import type { BinderOptions, LinkTo } from '../../core/src/index.js'
import {
  bindingOf,
  DEFAULT_LIMITS,
  Environment,
  joinPaths,
  link,
  markBinder,
  mountedRoutesOf,
  variablesInRouterPath,
  variablesOf,
  type Mount,
} from '../../core/src/internal.js'
import { claimBodies } from './body.js'
import { addRoutes } from './controllers.js'
import { noteErrorHandling } from './answer.js'
import { environmentOf, MOUNT, mountOf } from './mount.js'

async function plugin(fastify: FastifyInstance, options: BinderOptions & { prefix?: string }): Promise<void> {
  if (typeof fastify?.register !== 'function') {
    throw new TypeError(
      'This binder is a Fastify plugin: write fastify.register(binder, options). For Express, import it from argbind/express.',
    )
  }
  const routes = mountedRoutesOf(options, ['prefix', 'logLevel', 'logSerializers'])
  const outer = mountOf(fastify)
  const { bodyLimit = DEFAULT_LIMITS.bodyBytes } = fastify.initialConfig
  const around = outer?.environment ?? Environment.ROOT.within({ limits: { bodyBytes: bodyLimit } })
  const mount: Mount = {
    environment: around.within(options),
    routes,
    prefix: joinPaths(fastify.prefix, options.prefix ?? ''),
    outer,
  }
  const linkTo: LinkTo = (route, args) => link(mount, route, args)
  // A second binder in the same context takes the place of the first, which it has added to.
  if (Object.hasOwn(fastify, MOUNT)) Object.assign(fastify, { [MOUNT]: mount, linkTo })
  else fastify.decorate(MOUNT, mount).decorate('linkTo', linkTo)
  if (!outer) {
    claimBodies(fastify)
    watchRoutes(fastify)
  }
  addRoutes(fastify, mount, options.prefix ?? '')
}

/** Compiles each bound route at start-up, once every binder is in place. */
function watchRoutes(fastify: FastifyInstance): void {
  const checks: (() => void)[] = []
  fastify.addHook('onRoute', function (route: RouteOptions) {
    const mark = bindingOf(route.handler)
    if (!mark) return
    const { url, method, bodyLimit } = route
    const variables = mark.mounted
      ? [...variablesInRouterPath(url), ...variablesOf(mark.mounted.variants[0]!)]
      : variablesInRouterPath(url)
    noteErrorHandling(this, route)
    checks.push(() => {
      const environment = environmentOf(mark.mount ?? mountOf(this)!, this, bodyLimit)
      markBinder(route, { environment })
      mark.endpoint.verify(environment, mark.mounted ? mark.endpoint.blueprint.label : `${method} ${url}`, [
        ...new Set(variables),
      ])
    })
  })
  fastify.addHook('onReady', async () => checks.splice(0).forEach((check) => check()))
}

/**
 * Sets argbind up and serves the options' controllers. It follows Fastify's encapsulation, and a second one adds to
 * the first. Await it, and the wiring of the routes after it is checked at start-up, not on their first request.
 *
 * @example
 * await fastify.register(binder, { controllers: [orders] })
 */
export const binder: FastifyPluginAsync<BinderOptions> = fastifyPlugin(plugin, { name: 'argbind', fastify: '5.x' })
