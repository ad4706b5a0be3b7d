import type { WebRequest } from '../request/web-request.js'
import type { BindRequest } from '../types/editor.js'
import type { Naming } from '../types/naming.js'
import type { TypeDescriptor } from '../types/type.js'
import type { TypeInfo } from '../types/type-info.js'

/** One argument of a handler, as resolvers and hooks see it. */
export interface Parameter {
  /** 'query', 'header'…, or the kind that was given to `parameter()`. */
  readonly kind: string
  /** Its own name, else its key in the signature. */
  readonly name: string
  /** What it is bound to. */
  readonly type: TypeDescriptor
  /** The options that it was declared with. */
  readonly options: Readonly<Record<string, unknown>>
}

/**
 * Supplies the raw values of some parameters. Users' resolvers are asked before the built-in ones, which implement
 * this same interface.
 *
 * @example
 * const tenants: ArgumentResolver = {
 *   supports: ({ kind }) => kind === 'tenant',
 *   resolve: (_, request) => request.header('host')?.split('.')[0],
 * }
 */
export interface ArgumentResolver {
  /** Asked once, when the route is compiled. */
  supports(parameter: Parameter): boolean
  /** The raw value, a promise of it, or undefined. The binder then defaults, converts and validates it. */
  resolve(parameter: Parameter, request: BindRequest): unknown
  /** Where a client puts the value. Links, the client and, unless `openapi` says more, the document follow it. */
  sentAs?(parameter: Parameter): { in: 'path' | 'query' | 'header' | 'cookie'; name: string } | undefined
}

/** A parameter with what the route has worked out about it. */
export interface RouteParameter extends Parameter {
  readonly info: TypeInfo
  /** What the client sends it as. */
  readonly wireName: string
  /** For the fields within it. */
  readonly naming: Naming
  /** It takes all the values of its source, not the one under its name. */
  readonly isWhole: boolean
  /** It may take the keys under its name, since no other argument does. */
  readonly mayUseOwnName: boolean
  /** For a header: the names to look for, in lower case. */
  readonly headerNames: readonly string[]
  /** A path variable that may span segments. */
  readonly isWildcard: boolean
  /** The route has a `from.body` parameter, which takes whatever is not a form. */
  readonly routeHasBody: boolean
}

/** Routes hand every resolver a RouteParameter and a WebRequest; the built-in ones know it. */
export interface BuiltInResolver extends ArgumentResolver {
  readonly kind: string
  resolve(parameter: RouteParameter, request: WebRequest): unknown
}

export function resolverOf(kind: string, resolve: BuiltInResolver['resolve']): BuiltInResolver {
  return { kind, supports: (parameter) => parameter.kind === kind, resolve }
}
