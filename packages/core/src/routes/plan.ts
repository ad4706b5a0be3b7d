import { WebRequest, type Exchange, type RouteReading } from '../request/web-request.js'
import { after, inTurn, isThenable, type MaybePromise } from '../support/maybe-promise.js'
import { readsBody } from './descriptor.js'
import { disposing, removingUploads } from './disposal.js'
import { answerToError } from './on-error.js'
import type { Bound, Outcome } from './outcome.js'
import { badInputProblem, bindingError } from './problem.js'
import { Progress, type Step } from './progress.js'
import { NO_REPLY, replyTo, varyingByLanguage, type Reply } from './reply.js'
import type { Answers } from './returns.js'
import type { Environment } from './scope.js'
import type { Blueprint } from './signature.js'

/** A compiled route. A request only runs it, and no promise appears until a step returns one. */
export class Plan {
  /** Copying an object that has all the keys is quicker than adding them one by one. */
  readonly #blankArguments: Readonly<Record<string, unknown>>
  readonly #usesResponse: boolean
  readonly #handlerTakesResponse: boolean
  readonly #disposes: boolean
  readonly #spools: boolean

  constructor(
    readonly steps: readonly Step[],
    readonly reading: RouteReading,
    readonly environment: Environment,
    private readonly blueprint: Blueprint,
    readonly answers: Answers | undefined,
  ) {
    const isResponse = ({ declaration }: Step): boolean => declaration.kind === 'response'
    this.#usesResponse = steps.some(isResponse)
    this.#handlerTakesResponse = blueprint.inputs.some(({ at }) => isResponse(steps[at]!))
    this.#spools = reading.uploads !== undefined && steps.some(({ declaration }) => readsBody(declaration))
    this.#disposes = steps.some(({ derivation }) => derivation?.dispose)
    this.#blankArguments = Object.fromEntries(blueprint.inputs.map(({ key }) => [key, undefined]))
  }

  /** What it throws or rejects with is for the host's error handling. */
  run(exchange: Exchange): MaybePromise<Reply> {
    const request = new WebRequest(exchange, this.reading)
    const reply = this.#spools ? removingUploads(request, () => this.#answer(request)) : this.#answer(request)
    return this.reading.locales.length === 1 ? reply : after(reply, (each) => varyingByLanguage(each, request))
  }

  #answer(request: WebRequest): MaybePromise<Reply> {
    const { environment } = this
    try {
      const running = environment.before.length > 0 ? inTurn(environment.before, request, undefined) : undefined
      const reply = running ? running.then(() => this.#serve(request)) : this.#serve(request)
      return reply instanceof Promise
        ? reply.catch((error: unknown) => answerToError(error, request, environment))
        : reply
    } catch (error) {
      return answerToError(error, request, environment)
    }
  }

  #serve(request: WebRequest): MaybePromise<Reply> {
    const progress = (request.argumentValues = new Progress(this.steps, request))
    return this.#disposes ? disposing(progress, () => this.#bind(progress, request)) : this.#bind(progress, request)
  }

  #bind(progress: Progress, request: WebRequest): MaybePromise<Reply> {
    const outcomes = progress.run()
    return outcomes instanceof Promise
      ? outcomes.then((late) => this.#call(late, progress, request))
      : this.#call(outcomes, progress, request)
  }

  #call(outcomes: readonly Outcome[], progress: Progress, request: WebRequest): MaybePromise<Reply> {
    if (!outcomes.every((outcome) => outcome.ok)) return this.#reject(outcomes)
    const { handler, isPositional, inputs } = this.blueprint
    progress.hasReachedHandler = true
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
    const answersItself =
      this.#usesResponse &&
      (exchange.isAnswered || returned === exchange.response || (returned === undefined && this.#handlerTakesResponse))
    if (answersItself) return NO_REPLY
    if (this.answers) return this.answers.replyTo(returned, request, this.#usesResponse)
    const reply = replyTo(returned, request)
    // The host serialises too late for a rollback, or for onError.
    if (reply.kind === 'value' && (this.#disposes || this.environment.onError.length > 0)) {
      exchange.trySerialising(reply.body, reply.status)
    }
    return reply
  }

  #reject(outcomes: readonly Outcome[]): Reply {
    const { errors, limits, onError, badInputStatus } = this.environment
    const rejections = outcomes.filter((outcome) => !outcome.ok && outcome.faults !== undefined)
    if (errors === 'throw' || onError.length > 0) throw bindingError(rejections, badInputStatus, limits.errors)
    return badInputProblem(rejections, badInputStatus, limits.errors)
  }
}
