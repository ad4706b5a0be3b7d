import type { Args, Signature } from './descriptor.js'

/** A route that runs on every host. Made by `route.get` and the like. */
export interface Route<S extends Signature = Signature> {
  /** 'GET', 'POST'… */
  readonly method: string
  /** Its own part of the path. */
  readonly path: string
  /** Its arguments. */
  readonly signature: S
}

/**
 * Builds a route's URL from typed values. It prints with formats and converters (hooks belong to a request), and
 * throws when a required argument is missing or a URL cannot hold a value. `variables` gives the path variables that no
 * argument prints.
 */
export type LinkTo = <S extends Signature>(route: Route<S>, args: Partial<Args<S>>, variables?: Variables) => string

export type Variables = Record<string, string | number | bigint>
