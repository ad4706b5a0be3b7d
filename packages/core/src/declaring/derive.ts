import type { FormState } from '../binding/form-state.js'
import { WebRequest } from '../request/web-request.js'
import { isObject, isPlainObject } from '../support/objects.js'
import type { BindRequest } from '../types/editor.js'
import { schemaOf, type Type } from '../types/type.js'
import {
  declare,
  isDeclaration,
  type Args,
  type Declaration,
  type DeriveOptions,
  type Descriptor,
  type HandlerArgs,
  type Signature,
} from './descriptor.js'
import { entriesIn, type AnyHandler } from './signature.js'

/**
 * An argument made from others. It is made once per request, and only if they all bound.
 *
 * @example
 * const user = derive({ token: from.cookie(z.string()) }, ({ token }) => sessions.userOf(token))
 * const tx = derive([], () => db.begin(), { dispose: (tx, { failed }) => (failed ? tx.rollback() : tx.commit()) })
 */
export function derive<const S extends Signature, T>(
  signature: S,
  make: (...args: HandlerArgs<Args<S>>) => T,
  options: DeriveOptions<Awaited<T>> = {},
): Descriptor<Awaited<T>, { inputs: S }> {
  const inputs = entriesIn('derive()', signature)
  if (typeof make !== 'function') throw new TypeError('derive takes a signature, and then a function of its arguments.')
  checkDeriveOptions(options)
  // Its parameters were inferred from this very signature.
  const derivation = { ...options, inputs, isPositional: Array.isArray(signature), make: make as AnyHandler }
  return declare({ kind: 'derived', derivation })
}

function checkDeriveOptions(options: DeriveOptions<never>): void {
  const { dispose, security } = options
  const unknown = Object.keys(options).find((key) => !['dispose', 'security', 'responses'].includes(key))
  if (unknown) throw new TypeError(`derive has no option "${unknown}". Use dispose, security or responses.`)
  if (dispose !== undefined && typeof dispose !== 'function') {
    throw new TypeError('`dispose` must be a function of the value and of { failed }.')
  }
  if (security !== undefined && !(/^[\w.-]+$/.test(security?.name ?? '') && isObject(security.scheme))) {
    throw new TypeError(
      "`security` needs a name and a scheme, as in { name: 'token', scheme: { type: 'http', scheme: 'bearer' } }.",
    )
  }
}

/**
 * The value of an argument that is bound before the one that asks. For hooks, editors, `find` and `authorize`.
 *
 * @example
 * authorize: async (pet, { request }) => pet.ownerId === (await argumentOf(request, owner)).id
 */
export async function argumentOf<T>(request: BindRequest | undefined, descriptor: Descriptor<T>): Promise<T> {
  if (!(request instanceof WebRequest) || !request.argumentValues) {
    throw new TypeError(
      'argumentOf needs the request of a route whose arguments are being bound. `before` runs too early.',
    )
  }
  return request.argumentValues.argumentFor(descriptor) as Promise<T> // it was bound by this very descriptor
}

/** A stored object, or a record of its fields, as in `{ user: me }` for a body that wraps a user. */
type Stored = Descriptor<object | null | undefined> | Readonly<Record<string, Descriptor<unknown>>>

/**
 * What was sent, laid over what is stored. Neither is changed.
 *
 * @example
 * route.patch('/owners/:id', { changed: onto(from.path('id', Owner), from.body(OwnerForm)) }, ({ changed }) => save(changed))
 */
export function onto<T, Sent = unknown, Kept extends Stored = Stored>(
  stored: Kept,
  sent: Descriptor<T, Sent>,
): Descriptor<T, Sent & { stored: Kept; partial: true }> {
  const [kept, given] = [declarationOfStored(stored, 'onto'), declarationOf(sent, 'onto')]
  if (given.withResult || kept.withResult) {
    throw new TypeError('withResult goes outside: withResult(onto(stored, sent)).')
  }
  if (given.stored || !given.schema || given.kind === 'stream') {
    throw new TypeError('onto takes what is stored, and then what is sent, as in onto(owner, from.model(OwnerForm)).')
  }
  return declare({ ...given, stored: kept })
}

/**
 * A form's first display, blank or filled, by the route's own hooks, converters and locale.
 *
 * @example
 * route.get('/owners/:id/edit', { form: formOf(OwnerForm, from.path('id', Owner)) }, ({ form }) => page(form))
 */
export function formOf<Kept extends Stored = Stored>(
  type: Type,
  stored?: Kept,
): Descriptor<FormState, { stored: Kept }> {
  return declare({ kind: 'formOf', schema: schemaOf(type), stored: stored && declarationOfStored(stored, 'formOf') })
}

function declarationOfStored(stored: Stored, caller: string): Declaration {
  const fields = isPlainObject(stored) && !isDeclaration(stored) ? Object.entries(stored) : []
  if (fields.length === 0) return declarationOf(stored, caller)
  // A key names a field here, so each descriptor keeps the name that it has in the route.
  const inputs = fields.map(([key, field]) => ({ key, name: undefined, declaration: declarationOf(field, caller) }))
  if (inputs.some(({ declaration }) => declaration.withResult)) {
    throw new TypeError(`${caller} takes what is stored without withResult.`)
  }
  return { kind: 'derived', derivation: { inputs, isPositional: false, make: (values) => values } }
}

function declarationOf(descriptor: unknown, caller: string): Declaration {
  if (isDeclaration(descriptor)) return descriptor
  throw new TypeError(`${caller} takes descriptors, such as from.path('id', Owner), and no bare schemas or values.`)
}
