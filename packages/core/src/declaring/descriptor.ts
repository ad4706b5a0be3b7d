import type { FormResult } from '../binding/result.js'
import { isObject } from '../support/objects.js'
import type { KeepLiterals } from '../types/responses.js'
import { schemaOf, type Type, type Value } from '../types/type.js'
import type { Schema } from '../zod/schema.js'

declare const bound: unique symbol

/**
 * Says where one argument comes from and what it is. Made by `from`, `parameter`, `derive` and the like. `Sent` tells the
 * client's types what a call gives for it.
 */
// eslint-disable-next-line @typescript-eslint/no-unused-vars -- a member that used it would keep two routes out of one list
export interface Descriptor<T, Sent = unknown> {
  /** Only carries the type. */
  readonly [bound]: T
}

/** A handler's arguments: by name, or in a list. */
export type Signature = Readonly<Record<string, Descriptor<unknown>>> | readonly Descriptor<unknown>[]

/** The values that a signature's descriptors stand for. */
export type Args<S extends Signature> = { -readonly [K in keyof S]: S[K] extends Descriptor<infer T> ? T : never }

/** A record signature arrives as one object, a list signature as positional arguments. */
export type Handler<S extends Signature> = (...args: HandlerArgs<Args<S>>) => unknown

export type HandlerArgs<A> = A extends unknown[] ? A : [args: A]

/** What a descriptor is at run time. */
export interface Declaration {
  readonly kind: string
  readonly name?: string | undefined
  /** Undefined where the value reaches the handler as it is, with no binder. */
  readonly schema?: Schema
  readonly options?: Readonly<Record<string, unknown>>
  readonly withResult?: boolean
  readonly derivation?: Derivation
  /** What `onto` lays it over, or `formOf` shows. */
  readonly stored?: Declaration | undefined
}

/** One entry of a signature. */
export interface SignatureEntry {
  readonly key: string
  /** The key, unless that is only a position in a list. */
  readonly name: string | undefined
  readonly declaration: Declaration
}

/** What else an argument that is made from others can have. */
export interface DeriveOptions<T> {
  /** Runs once the handler has finished or will not run, before the response is sent. */
  dispose?(value: T, outcome: { failed: boolean }): unknown
  /** Marks it as the caller's credentials, which are checked first. `scheme` is an OpenAPI Security Scheme object. */
  security?: { name: string; scheme: Readonly<Record<string, unknown>>; optional?: boolean }
  /** Added to the document of each route that uses it. */
  responses?: Record<number, Schema>
}

export interface Derivation extends DeriveOptions<unknown> {
  readonly inputs: readonly SignatureEntry[]
  readonly isPositional: boolean
  readonly make: (...args: unknown[]) => unknown
}

const declarations = new WeakSet<object>()

export function declare<T>(declaration: Declaration): Descriptor<T> {
  declarations.add(Object.freeze(declaration))
  return declaration as unknown as Descriptor<T> // the brand exists in types alone
}

export function isDeclaration(value: unknown): value is Declaration {
  return isObject(value) && declarations.has(value)
}

/**
 * A parameter of the user's own kind, for an ArgumentResolver to pick up. In a list signature, `options.name` names it.
 *
 * @example
 * route.get('/reports', { tenant: parameter('tenant', z.string()) }, ({ tenant }) => reports(tenant))
 */
export function parameter<T extends Type>(
  kind: string,
  type: T,
  options: Record<string, unknown> = {},
): Descriptor<Value<T>, { type: T; optional: true }> {
  const name = typeof options.name === 'string' ? options.name : undefined
  return declare({ kind, name, schema: schemaOf(type), options })
}

/**
 * Hands the parameter's errors to the handler, in place of a 400.
 *
 * @example
 * route.post('/signup', { form: withResult(from.model(Signup)) }, ({ form }) => (form.ok ? save(form.value) : page(form)))
 */
export function withResult<T, Sent = unknown>(descriptor: Descriptor<T, Sent>): Descriptor<FormResult<T>, Sent> {
  if (!isDeclaration(descriptor)) {
    throw new TypeError('withResult takes a descriptor, as in withResult(from.model(Signup)).')
  }
  if (descriptor.kind === 'stream') {
    throw new TypeError('A from.stream has a result for each row. Loop over rows.results() in place of withResult.')
  }
  if (descriptor.derivation) {
    throw new TypeError('A derived argument has no errors of its own. Put withResult on its inputs.')
  }
  return declare({ ...descriptor, withResult: true })
}

/**
 * A handler that returns a `T`. The compiler prints an alias with its arguments, so `Wrong` puts the field in the first line of
 * an error, where the compiler itself names it in the last.
 */
export type CheckedHandler<Wrong, S extends Signature, T, Got> = (
  ...args: HandlerArgs<Args<S>>
) => Checked<Wrong, T, Got>

/** The last member is always `never`. It lets `Got` be inferred even where the value is no `T`. */
// eslint-disable-next-line @typescript-eslint/no-unused-vars -- it is there to be printed
export type Checked<Wrong, T, Got> =
  T | Promise<T> | AsyncGenerator<KeepLiterals> | ([Got] extends [never] ? Got : never)
