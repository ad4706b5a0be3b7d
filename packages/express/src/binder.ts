import express, { type Application, type RequestHandler, type Router } from 'express'
import { stringify, TokenData } from 'path-to-regexp'
import type { BinderOptions, LinkTo } from '../../core/src/index.js'
import {
  asInUrl,
  Environment,
  link,
  listOf,
  markBinder,
  mountedRoutesOf,
  variablesOf,
  type Mount,
  type MountedRoute,
  type PathToken,
  type PathVariant,
} from '../../core/src/internal.js'
import { mountOf, setMount, steady } from './exchange.js'
import { handlerOf } from './handler.js'

const FOR_EXPRESS = 'This binder is Express middleware. For Fastify, import it from argbind/fastify.'

/**
 * Sets argbind up and serves the options' controllers. Like any middleware it holds for all that the request reaches
 * later; a second one adds to the first.
 *
 * @example
 * app.use(binder({ locales: ['en-US', 'de-DE'], controllers: [orders] }))
 */
export function binder(options: BinderOptions = {}): RequestHandler & { linkTo: LinkTo } {
  if ('register' in options) throw new TypeError(FOR_EXPRESS)
  if ('socket' in options) {
    throw new TypeError('Call binder to make the middleware: app.use(binder()), not app.use(binder).')
  }
  const routes = mountedRoutesOf(options)
  const alone: Mount = { environment: Environment.ROOT.within(options), routes, prefix: '', outer: undefined }
  for (const { endpoint, variants } of routes) {
    endpoint.verify(alone.environment, endpoint.blueprint.label, variablesOf(variants[0]!))
  }
  const router = routes.length > 0 ? routerOf(routes) : undefined

  const middleware: RequestHandler = (req, res, next) => {
    if (!res.locals) throw new TypeError(FOR_EXPRESS)
    steady(req, res)
    const outer = mountOf(res)
    // A colon in the matched path is text, which a link must not take for a variable.
    const prefix = router ? req.baseUrl.replaceAll(':', '%3A') : ''
    setMount(
      res,
      outer || prefix
        ? { environment: (outer?.environment ?? Environment.ROOT).within(options), routes, prefix, outer }
        : alone,
    )
    if (router) router(req, res, next)
    else next()
  }
  markBinder(middleware, { options, routes })
  if (!router) {
    return Object.assign(middleware, { linkTo: ((route, args) => link(alone, route, args)) satisfies LinkTo })
  }
  const mountable: Mountable = Object.assign(middleware, {
    handle: middleware,
    set: () => undefined,
    // Express has just wrapped this in a function of its own, which is all that a document can find in the app.
    emit(event: string, parent: Application): boolean {
      if (event === 'mount' && !IS_EXPRESS_4) markBinder(parent.router.stack.at(-1)!.handle, { options, routes })
      return false
    },
  })
  return Object.assign(mountable, {
    linkTo: ((route, args) => link({ ...alone, prefix: mountPathOf(mountable) }, route, args)) satisfies LinkTo,
  })
}

/** `app.use` tells whatever looks like an app where it is mounted, which links made outside a request need to know. */
type Mountable = RequestHandler & { mountpath?: Application['mountpath']; parent?: Mountable }

function mountPathOf({ mountpath, parent }: Mountable): string {
  const own: unknown = listOf(mountpath ?? '')[0]
  return (parent ? mountPathOf(parent) : '') + (typeof own === 'string' ? own.replace(/\/$/, '') : '')
}

function routerOf(routes: readonly MountedRoute[]): Router {
  const router = express.Router({ mergeParams: true })
  for (const mounted of routes) {
    const paths = mounted.variants.map(routerPath)
    const middleware = mounted.native.flatMap((native) => listOf(native.express ?? []))
    // route.get and its siblings make no other methods than Express has.
    const method = mounted.route.method.toLowerCase() as 'get'
    router[method](
      paths.length === 1 ? paths[0]! : paths,
      ...middleware,
      handlerOf({ endpoint: mounted.endpoint, mounted }),
    )
  }
  return router
}

const IS_EXPRESS_4 = 'param' in express.request

function routerPath(variant: PathVariant): string {
  const tokens = asInUrl(variant)
  if (!IS_EXPRESS_4) return stringify(new TokenData(tokens))
  return tokens.map((token, at) => oldSyntaxOf(token, tokens[at + 1])).join('')
}

function oldSyntaxOf(token: PathToken, next: PathToken | undefined): string {
  if (token.type === 'text') return token.value.replace(/[\\^$*+?()[\]{}|:]/g, '\\$&')
  if (token.type === 'wildcard') return `:${token.name}(.+)`
  // A letter right after it would become part of its name.
  return next?.type === 'text' && /^\w/.test(next.value) ? `:${token.name}([^/]+?)` : `:${token.name}`
}
