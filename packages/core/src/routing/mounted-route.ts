import { Endpoint } from '../compiling/endpoint.js'
import { variablesOf, type PathVariant } from '../declaring/path-pattern.js'
import type { Operation, Route } from '../declaring/route.js'
import type { Environment } from '../declaring/scope.js'
import { wiringError } from '../declaring/signature.js'
import { placementsIn, type Controller, type NativeOptions, type Placement } from './controller.js'
import { implementations } from './route.js'
import { readsSameInput } from './same-input.js'

/** A route in its place among the controllers. */
export interface MountedRoute {
  readonly route: Route
  /** What it implements; else the route itself. */
  readonly operation: Operation
  /** With the controllers' paths. */
  readonly path: string
  readonly variants: readonly PathVariant[]
  readonly variables: readonly string[]
  readonly endpoint: Endpoint
  /** With the operation's arguments, which are those that a link is given. */
  readonly declared: Endpoint
  /** The framework settings of each level, outermost first. */
  readonly native: readonly NativeOptions[]
}

/** The routes of a controller, in their declared order. */
export function routesIn(item: Route | Controller): MountedRoute[] {
  return placementsIn(item).map(mounted)
}

function mounted({ route, contract, path, label, variants, levels }: Placement): MountedRoute {
  const { entries, options, implemented } = contract
  const implementation = implementations.get(route)
  // A document takes an operation that has no handler, and no binder does.
  const own = implementation?.endpoint ?? Endpoint.of(label, route.signature, () => undefined, options)
  const definition = { ...own.definition, label, wildcards: variablesOf(variants[0]!, 'wildcard') }
  const scopes = implemented ? [...levels, implemented.scope] : levels
  const endpoint = new Endpoint(definition, options, scopes)
  return {
    route,
    operation: implemented?.operation ?? route,
    path,
    variants,
    variables: variablesOf(variants[0]!),
    endpoint,
    declared: implemented ? new Endpoint({ ...definition, entries }, options, scopes) : endpoint,
    native: [...levels.map((level) => level.native), implementation?.native].filter((each) => each !== undefined),
  }
}

/** Throws for an operation that has no handler, or whose handler would not get what a client sends for it. */
export function checkImplemented({ route, endpoint, declared }: MountedRoute, environment: Environment): void {
  const { label, entries } = declared.definition
  if (!implementations.has(route)) {
    throw new TypeError(
      `${label}: this operation has no handler. Put implement(operation, {}, handler) in the controller.`,
    )
  }
  const served = endpoint.definition.entries.map(({ declaration }) => declaration)
  if (entries.every(({ declaration }, at) => served[at] === declaration)) return
  const [promised, read] = [declared, endpoint].map((each) =>
    each.planIn(environment).steps.flatMap(({ argument }) => argument ?? []),
  )
  const lost = promised!.find(
    ({ parameter, config, resolver }) =>
      (!config.trusted || resolver.sentAs?.(parameter)) &&
      !read!.some((each) => readsSameInput(parameter, each.parameter)),
  )
  if (!lost) return
  throw wiringError(
    label,
    lost.config.objectName,
    `is sent as the operation declares it, with the kind "${lost.parameter.kind}", but implement reads something else. Give it the same source, name and type`,
  )
}
