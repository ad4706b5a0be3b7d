import type { BinderOptions, MountedRoute } from './controller.js'
import type { Endpoint } from './endpoint.js'
import type { Mount } from './links.js'
import type { Environment } from './scope.js'

/** What a framework's route handler stands for. Adapters and documents find routes this way. */
export interface HandlerMark {
  readonly endpoint: Endpoint
  /** Set for a controller's route. */
  readonly mounted?: MountedRoute
  /** Set where the route's binder is known when it is added. */
  readonly mount?: Mount
}

const MARK = Symbol('argbind')

/** The mark sits on the function's prototype, which is the one thing that the copy Fastify binds of a handler keeps. */
export function markHandler<F extends object>(handler: F, mark: HandlerMark): F {
  return Object.setPrototypeOf(handler, Object.create(Function.prototype, { [MARK]: { value: mark } }))
}

export function bindingOf(handler: unknown): HandlerMark | undefined {
  // Only markHandler sets this key.
  return typeof handler === 'function' ? (handler as { [MARK]?: HandlerMark })[MARK] : undefined
}

/** What a binder stands for: on Express its middleware, and on Fastify the options of each route that it has seen. */
export type BinderMark =
  { readonly options: BinderOptions; readonly routes: readonly MountedRoute[] } | { readonly environment: Environment }

const binders = new WeakMap<object, BinderMark>()

export function markBinder(holder: object, mark: BinderMark): void {
  binders.set(holder, mark)
}

export function binderOf(holder: object): BinderMark | undefined {
  return binders.get(holder)
}
