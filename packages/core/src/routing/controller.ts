import { joinPaths, variablesOf, variantsOf, type PathVariant } from '../declaring/path-pattern.js'
import type { Operation, Route } from '../declaring/route.js'
import { checkOptions } from '../declaring/option-keys.js'
import { Environment, type AppSettings, type Group } from '../declaring/scope.js'
import { isObject } from '../support/objects.js'
import { contractOf, type Contract } from './operation.js'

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

const controllers = new WeakMap<object, ControllerOptions>()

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

/** A route or an operation in its place among the controllers. */
export interface Placement {
  readonly route: Operation
  readonly contract: Contract
  /** With the controllers' paths. */
  readonly path: string
  readonly label: string
  readonly variants: readonly PathVariant[]
  /** Its controllers, outermost first. */
  readonly levels: readonly ControllerOptions[]
}

/** Those of a controller, in their declared order. */
export function placementsIn(
  item: Route | Controller,
  prefix = '',
  levels: readonly ControllerOptions[] = [],
): Placement[] {
  const [group, contract] = isObject(item) ? [controllers.get(item), contractOf(item)] : []
  if (!group && !contract) {
    throw new TypeError(
      `Something under "${prefix || '/'}" was made by neither controller() nor route.get() and the like.`,
    )
  }
  const path = joinPaths(prefix, item.path)
  if (group) return group.routes.flatMap((inner) => placementsIn(inner, path, [...levels, group]))
  const { route } = contract!
  const label = `${route.method} ${path || '/'}`
  return [{ route, contract: contract!, path: path || '/', label, variants: variantsIn(label, path), levels }]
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
