import type { LinkTo } from '../declaring/route.js'
import { checkOptions } from '../declaring/option-keys.js'
import { Environment } from '../declaring/scope.js'
import type { Limits } from '../errors/limits.js'
import type { Exchange } from '../request/exchange.js'
import type { WebRequest } from '../request/web-request.js'
import type { BinderOptions } from './controller.js'
import { linksIn } from './links.js'
import { checkImplemented, routesIn, type MountedRoute } from './mounted-route.js'

export type HostExchange = Exchange<Mount>

const BINDER_KEYS = ['controllers', 'locales', 'locale', 'timeZone', 'messages', 'errors']

/** A binder in its place: inside the binders around it, and under a prefix. */
export class Mount {
  /** What a first binder lies in. */
  static readonly ROOT = new Mount(undefined, Environment.ROOT, {}, [], '')

  private constructor(
    readonly outer: Mount | undefined,
    readonly environment: Environment,
    readonly options: BinderOptions,
    readonly routes: readonly MountedRoute[],
    /** A path pattern, or where it is known the path that matched it. */
    readonly prefix: string,
  ) {}

  /** Checks a binder's options. `hostKeys` are those that its host adds. */
  add(options: BinderOptions, prefix = '', hostKeys: readonly string[] = []): Mount {
    checkOptions('The binder', options, [...BINDER_KEYS, ...hostKeys])
    const routes = (options.controllers ?? []).flatMap((each) => routesIn(each))
    return new Mount(this, this.environment.within(options), options, routes, prefix)
  }

  /** The same binder as a request finds it, where that was not known when it was made. */
  movedTo(outer: Mount, prefix: string): Mount {
    if (outer === this.outer && prefix === this.prefix) return this
    return new Mount(outer, outer.environment.within(this.options), this.options, this.routes, prefix)
  }

  /** With limits that the host has set. */
  withLimits(limits: Partial<Limits>): Mount {
    return new Mount(this.outer, this.environment.within({ limits }), this.options, this.routes, this.prefix)
  }

  /** Throws for a wiring mistake in any of its controllers. `variables` are those of its prefix. */
  verify(variables: readonly string[] = []): void {
    this.checkImplemented()
    for (const mounted of this.routes) mounted.endpoint.verify(this, undefined, [...variables, ...mounted.variables])
  }

  /** Throws for an operation that none of its routes can serve. */
  checkImplemented(): void {
    for (const mounted of this.routes) checkImplemented(mounted, this.environment)
  }

  get linkTo(): LinkTo {
    return linksIn(this)
  }

  /** Path variables that a link is not given are this request's own. */
  linksFor(request: WebRequest): LinkTo {
    return linksIn(this, request)
  }
}
