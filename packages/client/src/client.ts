import type { BinderOptions, Operation, Scope, Signature, Type, Value } from '@argbind/core'
import {
  contractOf,
  negotiateLocale,
  placementsIn,
  type MaybePromise,
  type Placement,
  type Streamed,
  type WithHeaders,
} from '@argbind/core/client'
import { getOrCreate } from '@argbind/core/support'
import type { z } from 'zod'
import type { ClientArgs } from './args.js'
import { planOf, type CallPlan } from './plan.js'
import { RequestWriter } from './request.js'
import { receive, type Receipt } from './response.js'

/** The binder's options serve as they are. With `controllers`, a route has the path and the settings of its place among them. */
interface ClientOptions extends Scope, BinderOptions {
  /** What the routes' paths are added to, with any prefix that the binder is under. In a browser it may be relative. */
  baseUrl: string
  /** Sent with each call. A function is asked each time. */
  headers?: Record<string, string> | (() => MaybePromise<Record<string, string>>)
  /** The global one unless set. `argbind/fetch`'s binder serves, for tests with no socket. */
  fetch?: (request: Request) => Promise<Response>
}

type ByStatus<R> = R extends Type ? { 200: R } : R

type BodyOf<T> = T extends Streamed<infer Item> ? AsyncIterable<Value<Item>> : Value<T>

type HeadersOf<T> =
  T extends WithHeaders<infer H extends z.core.$ZodShape> ? z.output<z.ZodObject<H>> : Record<never, never>

/** The response of a route that has no `returns`. */
type Undeclared = {
  status: number
  ok: true
  body: unknown
  headers: Record<never, never>
  response: Response
}

/** A response as `returns` declares it, for each status. */
type Received<R> = unknown extends R
  ? Undeclared
  : [R] extends [undefined]
    ? Undeclared
    : {
        [Status in keyof ByStatus<R> & number]: {
          status: Status
          ok: `${Status}` extends `2${string}` ? true : false
          body: BodyOf<ByStatus<R>[Status]>
          headers: HeadersOf<ByStatus<R>[Status]>
          response: Response
        }
      }[keyof ByStatus<R> & number]

/** Calls routes and operations. It is an alias that is not exported, so a program's own declarations can spell it out. */
type Client = {
  /** The body of a 2xx. Any other status rejects with a ResponseError. */
  call<S extends Signature, R>(
    operation: Operation<S, R>,
    args: NoInfer<ClientArgs<S>>,
    init?: RequestInit,
  ): Promise<Extract<Received<R>, { ok: true }>['body']>
  /** Whatever `returns` declares, told apart by `status`. Any other status rejects with a ResponseError. */
  send<S extends Signature, R>(
    operation: Operation<S, R>,
    args: NoInfer<ClientArgs<S>>,
    init?: RequestInit,
  ): Promise<Received<R>>
}

/** In Node, a Request that has been collected no longer passes on the abort of its signal. */
const requestsByBody = new WeakMap<object, Request>()

/**
 * A typed client. Values go out and come back by the routes' own schemas, so a date is a Date on both sides.
 *
 * @example
 * const api = client({ baseUrl: 'https://example.com/api' })
 * const order = await api.call(getOrder, { id: 7n })
 */
export function client(options: ClientOptions): Client {
  if (typeof options?.baseUrl !== 'string' || /[?#]/.test(options.baseUrl)) {
    throw new TypeError("client needs a `baseUrl` with no query, such as 'https://example.com/api'.")
  }
  const { headers: common, fetch: send = (request) => fetch(request) } = options
  const baseUrl = options.baseUrl.replace(/\/+$/, '')
  const placements = options.controllers?.flatMap((each) => placementsIn(each))
  const plans = new WeakMap<Operation, CallPlan>()

  const exchange = async (
    operation: Operation,
    args: unknown,
    init: RequestInit,
    okOnly: boolean,
  ): Promise<Receipt> => {
    const plan = getOrCreate(plans, operation, () => planOf(placementOf(operation, placements), options))
    const headers = new Headers(typeof common === 'function' ? await common() : common)
    new Headers(init.headers).forEach((value, name) => headers.set(name, value))
    // Formats follow the request's locale, which a browser would otherwise choose.
    if (options.locales && !headers.has('accept-language')) headers.set('accept-language', plan.locales[0]!)
    const locale = negotiateLocale(headers.get('accept-language') ?? undefined, plan.locales)
    const writer = new RequestWriter(plan, headers, locale)
    const request = writer.write(baseUrl, args, init)
    try {
      const response = await Promise.resolve(send(request)).finally(() => writer.checkRows())
      requestsByBody.set(response.body ?? response, request)
      const receipt = await receive(plan, response, locale, okOnly)
      if (!receipt.ok) writer.abandonRows()
      return receipt
    } catch (error) {
      writer.abandonRows()
      throw error
    }
  }

  // What is received was read by the very `returns` that its type is made from.
  return {
    call: async (operation, args, init = {}) => (await exchange(operation, args, init, true)).body as never,
    send: async (operation, args, init = {}) => (await exchange(operation, args, init, false)) as never,
  }
}

function placementOf(operation: Operation, placements: readonly Placement[] | undefined): Placement {
  const contract = contractOf(operation)
  if (!contract) {
    throw new TypeError('A call needs an operation or a route, made by operation.get(), route.get() or the like.')
  }
  if (!placements) return placementsIn(operation)[0]!
  const wanted = contract.implemented?.operation ?? operation
  const found =
    placements.find(({ route }) => route === operation) ??
    placements.find(({ route, contract: { implemented } }) => (implemented?.operation ?? route) === wanted)
  if (found) return found
  throw new TypeError(
    `${operation.method} ${operation.path} cannot be called: it is in none of this client's controllers. Add it to one.`,
  )
}
