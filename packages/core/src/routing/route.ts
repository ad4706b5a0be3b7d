import { Endpoint, ROUTE_KEYS, type RouteOptions } from '../compiling/endpoint.js'
import type { Args, Checked, CheckedHandler, Signature } from '../declaring/descriptor.js'
import type { Operation, Route } from '../declaring/route.js'
import { checkOptions } from '../declaring/option-keys.js'
import type { Scope } from '../declaring/scope.js'
import { entriesIn } from '../declaring/signature.js'
import type { Returned, Returns, WrongField } from '../responses/returned.js'
import type { NativeOptions } from './controller.js'
import { byMethod, contractOf, register } from './operation.js'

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
) => Route<S, R>

/** What only the server has of a route. */
interface Implementation {
  readonly endpoint: Endpoint
  readonly native: NativeOptions | undefined
}

export const implementations = new WeakMap<Route, Implementation>()

function define(method: string): DefineRoute {
  return (path, signature, handler, options = {}) => {
    if (typeof path !== 'string') {
      throw new TypeError(`route.${method.toLowerCase()} takes a path first, then a signature and a handler.`)
    }
    const endpoint = Endpoint.of(`${method} ${path}`, signature, handler, options, ['native'])
    const route = register({ method, path, signature }, { entries: endpoint.definition.entries, options })
    implementations.set(route, { endpoint, native: options.native })
    return route
  }
}

/**
 * Routes that run on every host. Paths are in path-to-regexp syntax: `:name`, `{/:optional}` and `*wildcard`.
 *
 * @example
 * route.get('/orders/:id', { id: from.path(z.int()) }, ({ id }) => orders.find(id))
 */
export const route: Record<'get' | 'post' | 'put' | 'patch' | 'delete' | 'head' | 'options', DefineRoute> =
  byMethod(define)

/**
 * Gives an operation its handler. `more` adds the server's own arguments. Under a key that the operation has, it reads the
 * same input, as an entity does an id.
 *
 * @example
 * implement(getOrder, { id: from.path(Order), user }, ({ id: order }) => order)
 */
export function implement<
  S extends Signature,
  R,
  const More extends Signature,
  const T extends Returned<R> = Returned<R>,
  const Got = never,
>(
  operation: Operation<S, R>,
  more: More,
  handler: (args: Omit<Args<S>, keyof More> & Args<More>) => Checked<WrongField<Got, R>, T, Got>,
  options: Scope & { native?: NativeOptions } = {},
): Route<S, R> {
  const contract = contractOf(operation)
  if (!contract || implementations.has(operation)) {
    throw new TypeError('implement takes an operation first, made by operation.get() or the like.')
  }
  const { method, path, signature } = operation
  const label = `${method} ${path}`
  const isList = Array.isArray(signature)
  if (entriesIn(label, more).length > 0 && (isList || Array.isArray(more))) {
    throw new TypeError(`${label}: implement adds arguments by their keys, so neither signature may be a list.`)
  }
  checkOptions(label, options, ['native'])
  // The operation's scope is a level around these options, but what it says of the route itself is the route's own.
  const stated = Object.entries(contract.options).filter(([key]) => [...ROUTE_KEYS, 'produces'].includes(key))
  const own: RouteOptions<Returns | undefined> = { ...Object.fromEntries(stated), ...options }
  // The values of a list signature are those of `Args<S>`, by their positions.
  const takingList = (...args: unknown[]): unknown => handler(args as never)
  const { definition } =
    isList && typeof handler === 'function'
      ? Endpoint.of(label, signature, takingList, own, ['native'])
      : Endpoint.of(label, { ...signature, ...more }, handler, own, ['native'])
  const route = register(
    { method, path, signature },
    { entries: contract.entries, options: own, implemented: { operation, scope: contract.options } },
  )
  implementations.set(route, { endpoint: new Endpoint(definition, own), native: options.native })
  return route
}
