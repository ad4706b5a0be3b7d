import type { Args, Signature } from './descriptor.js'

/** All that a client must know of a route. It holds no code of the server's, so a browser may import it. */
// eslint-disable-next-line @typescript-eslint/no-unused-vars -- a member that used `R` would keep two routes out of one list
export interface Operation<S extends Signature = Signature, R = unknown> {
  /** 'GET', 'POST'… */
  readonly method: string
  /** Its own part of the path. */
  readonly path: string
  /** Its arguments. */
  readonly signature: S
}

/** An operation with its handler, which runs on every host. Made by `route.get` and the like, or by `implement`. */
export type Route<S extends Signature = Signature, R = unknown> = Operation<S, R>

/**
 * Builds a route's URL from typed values. It prints with formats and converters (hooks belong to a request), and
 * throws when a required argument is missing or a URL cannot hold a value. `variables` gives the path variables that no
 * argument prints.
 */
export type LinkTo = <S extends Signature>(route: Route<S>, args: Partial<Args<S>>, variables?: Variables) => string

export type Variables = Record<string, string | number | bigint>
