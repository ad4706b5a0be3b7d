import { markOf, type Mark } from '@argbind/core/describer'
import { joinPaths, variantsOf, type PathToken, type PathVariant } from '@argbind/core/paths'
import { isObject, listOf, propertyOf } from '@argbind/core/support'
import { describeFound, emptyDocument, withRoutes, type FoundRoute } from './document.js'
import type { Document, Info, Operation } from './model.js'

/** The part of Fastify's route options that is read here. */
interface FastifyRoute {
  readonly method: string | readonly string[]
  readonly url: string
  readonly handler: unknown
}

/** Options for @fastify/swagger. Spread them to add others. */
export interface SwaggerOptions {
  /** The start of the document; add `servers`, `tags` or `components` to it. */
  openapi: { openapi: string; info: Info }
  /** Takes note of the bound routes, and leaves the others as they are. */
  transform<S>(found: { schema: S; url: string; route: FastifyRoute }): { schema: S; url: string }
  /** Describes the bound routes in the finished document. */
  transformObject(made: { openapiObject: object } | { swaggerObject: object }): Record<string, unknown>
}

/** A bound route that @fastify/swagger has been asked to list under a stand-in path. */
interface Noted {
  readonly route: FastifyRoute
  readonly mark: Mark
  /** The route's path up to its first variable. */
  readonly start: string
}

const STAND_IN = /^(.*)~argbind-(\d+)$/

/**
 * The options to register @fastify/swagger with, so that `bind()` routes and controllers appear beside the app's
 * other routes. As always, register it before the routes, and await it.
 *
 * @example
 * await fastify.register(swagger, swaggerOptions({ title: 'Orders', version: '1.0.0' }))
 */
export function swaggerOptions(info: Info): SwaggerOptions {
  const noted: Noted[] = []
  return {
    openapi: emptyDocument(info),
    // Under its stand-in a route is still hidden, tagged and stripped of the server's path as any other is.
    transform({ schema, url, route }) {
      const mark = markOf(propertyOf(route, 'config')) ?? markOf(route.handler)
      if (!mark) return { schema, url }
      const start = route.url.split(/[:*]/)[0]!
      return {
        schema: withTags(schema, route, mark),
        url: `${start}~argbind-${noted.push({ route, mark, start }) - 1}`,
      }
    },
    transformObject(made) {
      if (!('openapiObject' in made)) {
        throw new TypeError('argbind writes OpenAPI 3.1, not Swagger 2. Keep the `openapi` member of swaggerOptions().')
      }
      return replaceStandIns(made.openapiObject, noted.splice(0))
    },
  }
}

/** `hideUntagged` and `hiddenTag` look at the schema alone. */
function withTags<S>(schema: S, route: FastifyRoute, mark: Mark): S {
  const { endpoint, mount } = mark
  if (!endpoint || !mount) return schema
  const { tags } = describeFound({
    method: String(route.method),
    variants: variantsOfRoute(route, mark),
    endpoint,
    mount,
  })
  return tags.length > 0 ? { ...schema, tags: [...tags, ...listOf(propertyOf(schema, 'tags') ?? [])] } : schema
}

function replaceStandIns(document: Document, noted: readonly Noted[]): Record<string, unknown> {
  const paths: Document['paths'] = {}
  const routes: FoundRoute[] = []
  for (const [path, operations] of Object.entries(document.paths ?? {})) {
    const standIn = STAND_IN.exec(path)
    if (standIn) routes.push(...routesOf(noted[Number(standIn[2])]!, standIn[1]!, operations))
    else paths[path] = operations
  }
  return withRoutes({ ...document, paths }, routes)
}

function routesOf(
  { route, mark, start }: Noted,
  listedStart: string,
  operations: Record<string, Operation>,
): FoundRoute[] {
  const { mount, endpoint } = mark
  // @fastify/swagger may hand over a copy of the HEAD route that Fastify adds for a GET.
  if (!mount && route.method === 'HEAD') return []
  if (!mount || !endpoint) {
    throw new TypeError(
      `${route.method} ${route.url}: bind() found no binder. Add \`await fastify.register(binder)\` before this route.`,
    )
  }
  const variants = variantsOfRoute(route, mark).map((variant) =>
    withoutBase(variant, start.length - listedStart.length),
  )
  // @fastify/swagger makes up a response for a route that declares none.
  const hasResponses = isObject(propertyOf(propertyOf(route, 'schema'), 'response'))
  return listOf(route.method).map((method) => {
    const given = operations[method.toLowerCase()]
    const responses = hasResponses ? given?.responses : undefined
    return { method, variants, endpoint, mount, given: { ...given, responses } }
  })
}

function variantsOfRoute({ url }: FastifyRoute, { mounted, mount }: Mark): PathVariant[] {
  // A controller's own pattern has the names of its wildcards, which Fastify's has lost.
  if (!mounted || !mount) return variantsOf(patternOf(url))
  return variantsOf(joinPaths(patternOf(mount.prefix), mounted.path))
}

/** A path of Fastify's router in path-to-regexp's syntax. */
function patternOf(url: string): string {
  const pieces = /::|(\/?):(\w+)(?:\((?:\\.|[^()]|\((?:\\.|[^()])*\))*\))?(\??)|[*{}()[\]+?!\\]/g
  return url.replace(pieces, (piece, slash: string, name: string | undefined, optional: string) => {
    if (name !== undefined) return optional ? `{${slash}:"${name}"}` : `${slash}:"${name}"`
    return piece === '*' ? '*"*"' : `\\${piece[0]}`
  })
}

function withoutBase([first, ...rest]: PathVariant, length: number): PathVariant {
  const start: PathToken = first!.type === 'text' ? { type: 'text', value: first!.value.slice(length) } : first!
  return [start, ...rest]
}
