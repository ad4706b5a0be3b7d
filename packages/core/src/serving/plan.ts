import type { Environment } from '../declaring/scope.js'
import type { Blueprint } from '../declaring/signature.js'
import type { Exchange } from '../request/exchange.js'
import { WebRequest, type RouteReading } from '../request/web-request.js'
import { readsBody } from '../resolvers/traits.js'
import { deliver, releaseAtEnd } from '../responses/delivery.js'
import { badInputProblem, bindingError } from '../responses/problem.js'
import { NO_REPLY, replyTo, type Reply } from '../responses/reply.js'
import type { ResponseWriter } from '../responses/response-writer.js'
import { after, isThenable, type MaybePromise } from '../support/maybe-promise.js'
import { ArgumentBinding, type CompiledArgument } from './arguments.js'
import { disposing, removingUploads } from './disposal.js'
import { EarlyResponse, runBefore } from './guards.js'
import { replyToError } from './on-error.js'
import type { Bound, Outcome } from './outcome.js'

/** A compiled route. A request only runs it, and no promise appears until a step returns one. */
export class Plan {
  /** Copying an object that has all the keys is quicker than adding them one by one. */
  readonly #blankArguments: Readonly<Record<string, unknown>>
  readonly #handlerTakesResponse: boolean
  readonly #disposes: boolean
  readonly #spools: boolean
  /** `requires` and credentials, with their inputs. */
  readonly #guards: readonly CompiledArgument[]

  constructor(
    readonly steps: readonly CompiledArgument[],
    readonly reading: RouteReading,
    readonly environment: Environment,
    readonly blueprint: Blueprint,
    readonly responseWriter: ResponseWriter | undefined,
  ) {
    this.#handlerTakesResponse = blueprint.inputs.some(({ at }) => steps[at]!.declaration.kind === 'response')
    this.#spools = reading.uploads !== undefined && steps.some(({ declaration }) => readsBody(declaration))
    this.#disposes = steps.some(({ derivation }) => derivation?.dispose)
    this.#guards = steps.slice(0, steps.findLastIndex(({ isGuard }) => isGuard) + 1)
    this.#blankArguments = Object.fromEntries(blueprint.inputs.map(({ key }) => [key, undefined]))
  }

  /** What it throws or rejects with is for the host's error handling. */
  run(exchange: Exchange): MaybePromise<Reply> {
    const request = new WebRequest(exchange, this.reading)
    return this.#spools ? removingUploads(request, () => this.#respond(request)) : this.#respond(request)
  }

  #respond(request: WebRequest): MaybePromise<Reply> {
    try {
      const reply = this.#admit(request)
      if (!(reply instanceof Promise)) return this.#deliver(reply, request)
      return reply.then(
        (late) => this.#deliver(late, request),
        (error: unknown) => this.#recover(error, request),
      )
    } catch (error) {
      return this.#recover(error, request)
    }
  }

  #deliver(reply: Reply, request: WebRequest): MaybePromise<Reply> {
    const ready = deliver(reply, request)
    return ready instanceof Promise ? ready.catch((error: unknown) => this.#recover(error, request)) : ready
  }

  #recover(error: unknown, request: WebRequest): MaybePromise<Reply> {
    request.isBound = true
    if (request.isAbort(error)) return NO_REPLY
    request.markReplied()
    return after(replyToError(error, request, this.environment), (reply) => deliver(reply, request))
  }

  #admit(request: WebRequest): MaybePromise<Reply> {
    const { before } = this.environment
    if (before.length === 0) return this.#serve(request)
    return after(runBefore(before, request, this.blueprint.label), (early) =>
      early ? replyTo(early.returned, request) : this.#serve(request),
    )
  }

  #serve(request: WebRequest): MaybePromise<Reply> {
    // A 401 comes before a 406, and nothing of the route's own is read or loaded for either.
    const steps = this.responseWriter?.offer?.negotiate(request) === false ? this.#guards : this.steps
    const binding = (request.argumentValues = new ArgumentBinding(steps, request, this.blueprint.label))
    return this.#disposes
      ? disposing(binding, request, () => this.#bind(binding, request))
      : this.#bind(binding, request)
  }

  #bind(binding: ArgumentBinding, request: WebRequest): MaybePromise<Reply> {
    const outcomes = binding.run()
    return outcomes instanceof Promise
      ? outcomes.then((late) => this.#call(late, binding, request))
      : this.#call(outcomes, binding, request)
  }

  #call(outcomes: readonly Outcome[], binding: ArgumentBinding, request: WebRequest): MaybePromise<Reply> {
    request.isBound = true
    if (!outcomes.every((outcome) => outcome.ok)) return this.#reject(outcomes, request)
    const offer = this.responseWriter?.offer
    if (offer && !request.medium) throw offer.refusal
    const { handler, isPositional, inputs } = this.blueprint
    binding.hasReachedHandler = true
    const returned = isPositional
      ? handler(...inputs.map(({ at }) => outcomes[at]!.value))
      : handler(this.#named(outcomes))
    if (returned === request.exchange.response || !isThenable(returned)) return this.#finish(returned, request)
    return Promise.resolve(returned).then((late) => this.#finish(late, request))
  }

  #named(outcomes: readonly Bound[]): Record<string, unknown> {
    const named = { ...this.#blankArguments }
    for (const { key, at } of this.blueprint.inputs) named[key] = outcomes[at]!.value
    return named
  }

  #finish(returned: unknown, request: WebRequest): Reply {
    const { exchange } = request
    const respondsItself =
      this.reading.usesResponse &&
      (exchange.isResponseSent ||
        returned === exchange.response ||
        (returned === undefined && this.#handlerTakesResponse))
    if (respondsItself) {
      releaseAtEnd(returned, request)
      return NO_REPLY
    }
    const reply = replyTo(returned, request, this.responseWriter?.write)
    // The host serialises too late for a rollback, or for onError.
    if (reply.kind === 'value' && (this.#disposes || this.environment.onError.length > 0)) {
      exchange.trySerialising(reply.body, reply.status)
    }
    return reply
  }

  #reject(outcomes: readonly Outcome[], request: WebRequest): Reply {
    const early = outcomes.find((outcome) => outcome instanceof EarlyResponse)
    if (early) return replyTo(early.returned, request)
    const { errors, limits, onError, badInputStatus } = this.environment
    const rejections = outcomes.filter((outcome) => !outcome.ok && outcome.faults !== undefined)
    if (errors === 'throw' || onError.length > 0) throw bindingError(rejections, badInputStatus, limits.errors)
    return badInputProblem(rejections, badInputStatus, limits.errors)
  }
}
