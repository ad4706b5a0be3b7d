import { ROUTE_KEYS, type RouteOptions } from '../compiling/endpoint.js'
import type { Signature, SignatureEntry } from '../declaring/descriptor.js'
import type { Operation } from '../declaring/route.js'
import { checkOptions } from '../declaring/option-keys.js'
import type { Scope } from '../declaring/scope.js'
import { entriesIn } from '../declaring/signature.js'
import type { Returns } from '../responses/returned.js'

/** What the two sides agree on, for a route or an operation. */
export interface Contract {
  readonly route: Operation
  /** The arguments as a link or a call gives them. */
  readonly entries: readonly SignatureEntry[]
  readonly options: RouteOptions<Returns | undefined>
  /** For a route that `implement` has made. */
  readonly implemented?: { readonly operation: Operation; readonly scope: Scope }
}

const contracts = new WeakMap<object, Contract>()

export function contractOf(route: object): Contract | undefined {
  return contracts.get(route)
}

export function register<T extends Operation>(route: T, contract: Omit<Contract, 'route'>): T {
  contracts.set(route, { ...contract, route })
  return route
}

/** Declares an operation from its path, its arguments and its options. */
export type DefineOperation = <const S extends Signature, R extends Returns | undefined = undefined>(
  path: string,
  signature: S,
  options?: RouteOptions<R>,
) => Operation<S, R>

type Method = 'get' | 'post' | 'put' | 'patch' | 'delete' | 'head' | 'options'

/** One function for each HTTP method, as `route` and `operation` have. */
export function byMethod<T>(define: (method: string) => T): Record<Method, T> {
  return {
    get: define('GET'),
    post: define('POST'),
    put: define('PUT'),
    patch: define('PATCH'),
    delete: define('DELETE'),
    head: define('HEAD'),
    options: define('OPTIONS'),
  }
}

function define(method: string): DefineOperation {
  return (path, signature, options = {}) => {
    if (typeof path !== 'string' || typeof options === 'function') {
      throw new TypeError(
        `operation.${method.toLowerCase()} takes a path, a signature and perhaps options. The handler goes to implement().`,
      )
    }
    const entries = entriesIn(`${method} ${path}`, signature)
    checkOptions(`${method} ${path}`, options, ROUTE_KEYS)
    return register({ method, path, signature }, { entries, options })
  }
}

/**
 * Routes with no handler, for a module that both the server and a browser import.
 *
 * @example
 * export const getOrder = operation.get('/orders/:id', { id: from.path(z.int()) }, { returns: Order })
 */
export const operation: Record<'get' | 'post' | 'put' | 'patch' | 'delete' | 'head' | 'options', DefineOperation> =
  byMethod(define)
