import type { MountedRoute } from '@argbind/core/host'
import { asInUrl, type PathToken, type PathVariant } from '@argbind/core/paths'
import { listOf } from '@argbind/core/support'
import express, { type RequestHandler, type Router } from 'express'
import { stringify, TokenData } from 'path-to-regexp'
import { handlerOf } from './handler.js'
import { IS_EXPRESS_4 } from './workarounds.js'

export function routerOf(routes: readonly MountedRoute[]): Router {
  const router = express.Router({ mergeParams: true })
  const headPaths = new Set(routes.filter(({ route }) => route.method === 'HEAD').map(({ path }) => path))
  for (const mounted of routes) {
    const paths = mounted.variants.map(routerPath)
    const middleware = mounted.native.flatMap((native) => listOf(native.express ?? []))
    if (mounted.route.method === 'GET' && headPaths.has(mounted.path)) middleware.unshift(passOnHead)
    // route.get and its siblings make no other methods than Express has.
    const method = mounted.route.method.toLowerCase() as 'get'
    router[method](paths.length === 1 ? paths[0]! : paths, ...middleware, handlerOf(mounted.endpoint, mounted))
  }
  return router
}

/** Express gives a HEAD request to the first GET route that fits, though a HEAD route may follow. */
const passOnHead: RequestHandler = ({ method }, _response, next) => (method === 'HEAD' ? next('route') : next())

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
