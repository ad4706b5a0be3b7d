import { BindingContext } from '../context/binding-context.js'
import { Place } from '../context/place.js'
import { variablesInRouterPath } from '../declaring/path-pattern.js'
import type { LinkTo, Variables } from '../declaring/route.js'
import type { Environment } from '../declaring/scope.js'
import { bracketed } from '../input/property-path.js'
import { print } from '../printing/print.js'
import type { Printed } from '../printing/texts.js'
import type { WebRequest } from '../request/web-request.js'
import { BUILT_IN_RESOLVERS } from '../resolvers/built-in.js'
import { keyOfVariable } from '../resolvers/model-keys.js'
import type { RouteParameter } from '../resolvers/resolver.js'
import { traitsOf } from '../resolvers/traits.js'
import type { ArgumentPlan } from '../serving/argument.js'
import { propertyOf } from '../support/objects.js'
import { keepsKeysAsSent, requiredFieldsOf } from '../types/navigate.js'
import { isRequired } from '../types/type-info.js'
import { readsBack } from './link-check.js'
import { pairsOf, PathWriter } from './link-text.js'
import type { MountedRoute } from './mounted-route.js'

/** What a link needs of a Mount. */
interface Mount {
  readonly environment: Environment
  readonly routes: readonly MountedRoute[]
  readonly prefix: string
  readonly outer: Mount | undefined
}

export function linksIn(innermost: Mount, request?: WebRequest): LinkTo {
  return (route, args, variables = {}) => {
    if (typeof route?.path !== 'string') {
      throw new TypeError('A link needs a route of a controller, made by route.get() or the like.')
    }
    for (let mount: Mount | undefined = innermost; mount; mount = mount.outer) {
      const mounted = mount.routes.find((each) => each.route === route || each.operation === route)
      if (mounted) return urlOf(mount, mounted, args, variables, request)
    }
    throw new TypeError(
      `There is no link to ${route.method} ${route.path}, since it is in none of this binder's controllers. Add it to one.`,
    )
  }
}

function urlOf(
  { environment, prefix }: Mount,
  { route, declared: endpoint, variants, variables: ownVariables }: MountedRoute,
  args: object,
  variables: Variables,
  request: WebRequest | undefined,
): string {
  const refuse = (problem: string): never => {
    throw new TypeError(`There is no link to ${endpoint.definition.label}: ${problem}.`)
  }
  const inPath = [...ownVariables, ...variablesInRouterPath(prefix)]
  const path = new PathWriter((name) => request?.path(name), refuse)
  const query: string[] = []

  for (const [name, value] of Object.entries(variables)) {
    if (!inPath.includes(name)) refuse(`its path has no variable "${name}"`)
    if (value !== undefined && value !== null) path.variables.set(name, String(value))
  }
  const { steps, blueprint } = endpoint.planIn(environment)
  for (const { key, at } of blueprint.inputs) {
    const { argument } = steps[at]!
    if (!argument) continue
    const config = { ...argument.config, keepsFormState: false }
    const value = valueFor(argument, propertyOf(args, key))
    const parameter = linkedAs(argument, value)
    if (!parameter) continue
    const { kind } = parameter
    if (value === undefined && kind === 'path' && (parameter.isWhole || path.variables.has(parameter.wireName))) {
      continue
    }
    // The model of a route that takes a form is posted to the link.
    const isPosted = kind === 'model' && route.method !== 'GET'
    if (value === undefined && needsValue(parameter) && !isPosted) {
      refuse(`the argument "${config.objectName}" is required`)
    }
    const printed = print(value, Place.root(new BindingContext(config, request), parameter.info))
    // A hook may bring an editor that links know nothing of.
    if (argument.hooks.length === 0 && !readsBack(argument.reader!, printed, new BindingContext(config, request))) {
      refuse(
        `"${config.objectName}" would be read back as another value. A transform needs z.codec(), and an editor print()`,
      )
    }
    for (const [name, part] of keyed(parameter, printed)) {
      if (part === null) continue
      const variable = kind === 'model' ? inPath.find((each) => keyOfVariable(each, parameter) === name) : undefined
      if (kind === 'path' || variable) path.variables.set(variable ?? name, part)
      else (kind === 'matrix' ? path.matrix : query).push(...pairsOf(name, part))
    }
  }
  const url = path.write(prefix, variants)
  return query.length > 0 ? `${url}?${query.join('&')}` : url
}

const warnedResolvers = new WeakSet<object>()

/** The parameter as it stands in a URL; undefined where it does not. */
function linkedAs({ parameter, resolver }: ArgumentPlan, value: unknown): RouteParameter | undefined {
  if (resolver.sentAs) {
    const place = resolver.sentAs(parameter)
    const isInUrl = place?.in === 'path' || place?.in === 'query'
    return isInUrl ? { ...parameter, kind: place.in, wireName: place.name, isWhole: false } : undefined
  }
  const isBuiltIn = BUILT_IN_RESOLVERS.some(({ kind }) => kind === parameter.kind)
  if (!isBuiltIn && value !== undefined && !warnedResolvers.has(resolver)) {
    warnedResolvers.add(resolver)
    process.emitWarning(
      `A link leaves out "${parameter.name}", since its resolver does not say where it is sent. Give the resolver sentAs(), which may return undefined.`,
      'ArgbindWarning',
    )
  }
  return traitsOf(parameter).isInUrl ? parameter : undefined
}

function valueFor({ withResult }: ArgumentPlan, given: unknown): unknown {
  return withResult && propertyOf(given, 'fieldText') ? propertyOf(given, 'value') : given
}

export function needsValue({ info, isWhole }: RouteParameter): boolean {
  return isRequired(info) && (!isWhole || requiredFieldsOf(info).length > 0)
}

/** The keys that an argument is sent under: its name, or the fields of one that takes a whole source. */
export function keyed(
  { wireName: name, info, isWhole }: RouteParameter,
  printed: Printed,
): (readonly [string, Printed])[] {
  if (!isWhole || !(printed instanceof Map)) return [[name, printed]]
  const keysArePaths = info.shape.kind === 'record' && !keepsKeysAsSent(info)
  if (info.shape.kind === 'record' && !keysArePaths && [...printed.values()].some((part) => part instanceof Map)) {
    throw new TypeError(`"${name}" takes each key as it is sent, so no value in it can have fields`)
  }
  return [...printed].map(([key, part]) => [keysArePaths ? bracketed(key) : key, part])
}
