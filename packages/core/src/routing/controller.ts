import { Endpoint, type RouteOptions } from '../compiling/endpoint.js'
import type { CheckedHandler, Signature } from '../declaring/descriptor.js'
import { joinPaths, variablesOf, variantsOf, type PathVariant } from '../declaring/path-pattern.js'
import type { Route } from '../declaring/route.js'
import { checkOptions, Environment, type AppSettings, type Group } from '../declaring/scope.js'
import type { Returned, Returns, WrongField } from '../responses/returned.js'
import { isObject } from '../support/objects.js'

/** Each adapter adds its key: `express` (middleware to run first) and `fastify` (route options). */
// eslint-disable-next-line @typescript-eslint/no-empty-object-type -- filled by declaration merging
export interface NativeOptions {}

/** Routes and inner controllers under one path and one scope. Made by `controller()`. */
export interface Controller {
  /** Its own part of the path. */
  readonly path: string
}

/** The options of `binder`, on every host. */
export interface BinderOptions extends Group, AppSettings {
  /** Routes to serve. */
  controllers?: readonly Controller[]
}

/** What `controller()` takes. */
export interface ControllerOptions extends Group {
  /** What the paths of its routes start with. */
  path?: string
  /** Settings of the framework for all its routes. */
  native?: NativeOptions
  /** Routes and inner controllers. */
  routes: readonly (Route | Controller)[]
}

/** Declares a route from its path, its arguments, its handler and its options. */
export type DefineRoute = <
  const S extends Signature,
  R extends Returns | undefined = undefined,
  // Without `const`, a returned 'NEW' would widen to string and fit no enum.
  const T extends Returned<R> = Returned<R>,
  const Got = never,
>(
  path: string,
  signature: S,
  handler: CheckedHandler<WrongField<Got, R>, S, T, Got>,
  options?: RouteOptions<R> & { native?: NativeOptions },
) => Route<S>

const routes = new WeakMap<
  object,
  { readonly route: Route; readonly endpoint: Endpoint; readonly native: NativeOptions | undefined }
>()
const controllers = new WeakMap<object, ControllerOptions>()

function define(method: string): DefineRoute {
  return (path, signature, handler, options = {}) => {
    if (typeof path !== 'string') {
      throw new TypeError(`route.${method.toLowerCase()} takes a path first, then a signature and a handler.`)
    }
    const route = { method, path, signature }
    routes.set(route, {
      route,
      endpoint: Endpoint.of(`${method} ${path}`, signature, handler, options, ['native']),
      native: options.native,
    })
    return route
  }
}

/**
 * Routes that run on every host. Paths are in path-to-regexp syntax: `:name`, `{/:optional}` and `*wildcard`.
 *
 * @example
 * route.get('/orders/:id', { id: from.path(z.int()) }, ({ id }) => orders.find(id))
 */
export const route: Record<'get' | 'post' | 'put' | 'patch' | 'delete' | 'head' | 'options', DefineRoute> = {
  get: define('GET'),
  post: define('POST'),
  put: define('PUT'),
  patch: define('PATCH'),
  delete: define('DELETE'),
  head: define('HEAD'),
  options: define('OPTIONS'),
}

/**
 * Controllers nest: an outer one's scope is advice to all inside it.
 *
 * @example
 * binder({ controllers: [controller({ path: '/orders', before: requireUser, routes: [list, create] })] })
 */
export function controller(options: ControllerOptions): Controller {
  const made = { path: options.path ?? '' }
  checkOptions(`The controller "${made.path}"`, options, ['path', 'native', 'routes'])
  if (!Array.isArray(options.routes)) {
    throw new TypeError(`The controller "${made.path}" needs \`routes\`, a list of routes and controllers.`)
  }
  Environment.ROOT.within(options)
  controllers.set(made, options)
  return made
}

/** A route in its place among the controllers. */
export interface MountedRoute {
  readonly route: Route
  /** With the controllers' paths. */
  readonly path: string
  readonly variants: readonly PathVariant[]
  readonly variables: readonly string[]
  readonly endpoint: Endpoint
  /** The framework settings of each level, outermost first. */
  readonly native: readonly NativeOptions[]
}

/** The routes of a controller, in their declared order. */
export function routesIn(
  item: Route | Controller,
  prefix = '',
  levels: readonly ControllerOptions[] = [],
): MountedRoute[] {
  const [group, single] = isObject(item) ? [controllers.get(item), routes.get(item)] : []
  if (!group && !single) {
    throw new TypeError(
      `Something under "${prefix || '/'}" was made by neither controller() nor route.get() and the like.`,
    )
  }
  const path = joinPaths(prefix, item.path)
  if (group) return group.routes.flatMap((inner) => routesIn(inner, path, [...levels, group]))

  const { route, endpoint, native } = single!
  const label = `${route.method} ${path || '/'}`
  const variants = variantsIn(label, path)
  const wildcards = variablesOf(variants[0]!, 'wildcard')
  return [
    {
      route,
      path: path || '/',
      variants,
      variables: variablesOf(variants[0]!),
      endpoint: new Endpoint({ ...endpoint.definition, label, wildcards }, endpoint.options, levels),
      native: [...levels.map((level) => level.native), native].filter((each) => each !== undefined),
    },
  ]
}

function variantsIn(label: string, path: string): PathVariant[] {
  try {
    const variants = variantsOf(path)
    if (variablesOf(variants[0]!).every((name) => /^\w+$/.test(name))) return variants
  } catch (cause) {
    throw new TypeError(
      `${label}: the path is no pattern. Write :name, {/:optional} and *wildcard, and escape ( ) [ ] ? + ! with a backslash.`,
      { cause },
    )
  }
  throw new TypeError(
    `${label}: name each path variable with ASCII letters, digits and underscores, which every router takes.`,
  )
}
