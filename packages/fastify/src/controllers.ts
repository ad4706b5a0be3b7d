import type { Mount, MountedRoute } from '@argbind/core/host'
import { joinPaths, variablesOf, type PathVariant } from '@argbind/core/paths'
import { addIfNew, listOf } from '@argbind/core/support'
import type { FastifyInstance, RouteShorthandOptions } from 'fastify'
import { match, TokenData } from 'path-to-regexp'
import type { Variables } from './exchange.js'
import { handlerOf } from './handler.js'
import { withBodyLimit } from './mount.js'

export function addRoutes(fastify: FastifyInstance, mount: Mount, prefix: string): void {
  // Fastify adds a HEAD route for each GET, unless one is there already.
  mount.checkImplemented()
  for (const mounted of mount.routes.toSorted(
    (a, b) => Number(b.route.method === 'HEAD') - Number(a.route.method === 'HEAD'),
  )) {
    const options = optionsOf(mounted)
    const limited = withBodyLimit(mount, options.bodyLimit)
    const urls = new Set<string>()
    for (const variant of mounted.variants) {
      const url = routerPath(variant)
      // Of `/a{/:x}{/:y}`, two variants are one route to Fastify; the first wins, as it does on Express.
      if (!addIfNew(urls, url.replace(/:\w+/g, ':'))) continue
      const handler = handlerOf(mounted.endpoint, { mounted, mount: limited, rename: renamer(variant) })
      fastify.route({
        // Fastify and its plugins add to the options that they are given, so each route gets its own.
        ...optionsOf(mounted),
        method: mounted.route.method,
        url: joinPaths(prefix, url) || '/',
        handler,
      })
    }
  }
}

/** Fastify's wildcard ends the path, so all from the first one on is matched by `renamer`. */
function routerPath(variant: PathVariant): string {
  let path = ''
  for (const [at, token] of variant.entries()) {
    if (token.type === 'wildcard') return `${path}*`
    const next = variant[at + 1]
    if (token.type === 'text') path += token.value.replaceAll(':', '::')
    else path += `:${token.name}${next?.type === 'text' && !/^[-./]/.test(next.value) ? '(.+)' : ''}`
  }
  return path
}

function renamer(variant: PathVariant): (variables: Variables) => Variables | undefined {
  const names = variablesOf(variant)
  const start = variant.findIndex((token) => token.type === 'wildcard')
  const matchRest =
    start < 0
      ? undefined
      : match(new TokenData(variant.slice(start)), { decode: false, sensitive: true, trailing: false })
  return (given) => {
    let variables = given
    if (matchRest) {
      const { '*': rest, ...others } = given
      const found = matchRest(String(rest))
      if (!found) return undefined
      variables = { ...others, ...found.params }
    }
    // Fastify lets `/p/` match `/p/:id`.
    return names.some((name) => variables[name] === '') ? undefined : variables
  }
}

/** Inner levels win, but hooks add up, and `config` and `schema` are merged. */
function optionsOf({ native }: MountedRoute): RouteShorthandOptions {
  const merged: Record<string, unknown> = {}
  for (const [key, value] of native.flatMap((level) => Object.entries(level.fastify ?? {}))) {
    if (/^(?:on|pre)[A-Z]/.test(key)) merged[key] = [...listOf(merged[key] ?? []), ...listOf(value ?? [])]
    else merged[key] = key === 'config' || key === 'schema' ? Object.assign({}, merged[key], value) : value
  }
  return merged
}
