import type { Endpoint } from '../compiling/endpoint.js'
import { isObject } from '../support/objects.js'
import type { Mount } from './mount.js'
import type { MountedRoute } from './mounted-route.js'

/** What a thing of the host's stands for. Adapters and documents find binders and bound routes this way. */
export interface Mark {
  /** Set for a route; `mounted` only for one of a controller. */
  readonly endpoint?: Endpoint
  readonly mounted?: MountedRoute
  /** The binder itself, or that of a route where it is known. */
  readonly mount?: Mount | undefined
}

const ON_FUNCTIONS = 'argbind'
const ON_OBJECTS = Symbol('argbind')

/**
 * A function's mark sits on its prototype. That is what a bound copy of it keeps, and what tracers carry over to their
 * wrappers. An object's mark survives a spread, and stays out of its keys and its JSON.
 */
export function withMark<T extends object>(holder: T, mark: Mark): T {
  if (typeof holder !== 'function') return Object.assign(holder, { [ON_OBJECTS]: mark })
  return Object.setPrototypeOf(
    holder,
    Object.create(Function.prototype, { [ON_FUNCTIONS]: { value: mark, enumerable: true } }),
  )
}

export function markOf(holder: unknown): Mark | undefined {
  if (typeof holder === 'function') return Reflect.get(holder, ON_FUNCTIONS)
  return isObject(holder) ? Reflect.get(holder, ON_OBJECTS) : undefined
}
