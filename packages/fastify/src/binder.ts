import type { BinderOptions } from '@argbind/core'
import { markOf, Mount, withMark } from '@argbind/core/host'
import { joinPaths, variablesInRouterPath } from '@argbind/core/paths'
import type { FastifyInstance, FastifyPluginAsync, RawServerBase, RouteOptions } from 'fastify'
import fastifyPlugin from 'fastify-plugin'
import { claimBodies } from './body.js'
import { addRoutes } from './controllers.js'
import { MOUNT, mountOf, withBodyLimit } from './mount.js'
import { addFirstRouteHook } from './workarounds.js'

async function plugin(fastify: FastifyInstance, options: BinderOptions & { prefix?: string }): Promise<void> {
  if (typeof fastify?.register !== 'function') {
    throw new TypeError(
      'This binder is a Fastify plugin: write fastify.register(binder, options). For Express, import it from argbind/express.',
    )
  }
  const outer = mountOf(fastify)
  const around = outer ?? Mount.ROOT.withLimits({ bodyBytes: fastify.initialConfig.bodyLimit })
  const mount = around.add(options, joinPaths(fastify.prefix, options.prefix ?? ''), [
    'prefix',
    'logLevel',
    'logSerializers',
  ])
  const { linkTo } = mount
  // A second binder in the same context takes the place of the first, which it has added to.
  if (Object.hasOwn(fastify, MOUNT)) Object.assign(fastify, { [MOUNT]: mount, linkTo })
  else fastify.decorate(MOUNT, mount).decorate('linkTo', linkTo)
  if (!outer) {
    claimBodies(fastify)
    watchRoutes(fastify)
  }
  addRoutes(fastify, mount, options.prefix ?? '')
}

/** Marks each bound route in its `config`, which no wrapper hides, and compiles it once every binder is in place. */
function watchRoutes(fastify: FastifyInstance): void {
  const checks: (() => void)[] = []
  addFirstRouteHook(fastify, function (route: RouteOptions) {
    const { endpoint, mounted, mount } = markOf(route.handler) ?? {}
    if (!endpoint) return
    const mark = { endpoint, mounted, mount }
    route.config = withMark({ ...route.config }, mark)
    const { url, method } = route
    checks.push(() => {
      mark.mount ??= withBodyLimit(mountOf(this)!, route.bodyLimit)
      endpoint.verify(mark.mount, mounted ? undefined : `${method} ${url}`, [
        ...variablesInRouterPath(url),
        ...(mounted?.variables ?? []),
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
export const binder: FastifyPluginAsync<BinderOptions> & FastifyPluginAsync<BinderOptions, RawServerBase> =
  // It uses nothing in which an HTTP/2 server differs.
  fastifyPlugin(plugin, { name: 'argbind', fastify: '5.x' }) as typeof binder
