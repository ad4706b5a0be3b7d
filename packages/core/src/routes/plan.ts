import { WebRequest, type Exchange, type RouteReading } from '../request/web-request.js'
import { inTurn, isThenable, type MaybePromise } from '../support/maybe-promise.js'
import { bindArgument, Waiting, type ArgumentPlan, type Outcome } from './argument.js'
import { answerToError } from './on-error.js'
import { badRequest, bindingError, type Rejection } from './problem.js'
import { NO_REPLY, replyTo, type Reply } from './reply.js'
import type { Answers } from './returns.js'
import type { Environment } from './scope.js'
import type { Blueprint } from './signature.js'

/** A compiled route. A request only runs it, and no promise appears until a step returns one. */
export class Plan {
  /** Copying an object that has all the keys is quicker than adding them one by one. */
  readonly #blankArguments: Readonly<Record<string, unknown>>
  readonly #takesResponse: boolean

  constructor(
    readonly args: readonly ArgumentPlan[],
    readonly reading: RouteReading,
    readonly environment: Environment,
    private readonly blueprint: Blueprint,
    readonly answers: Answers | undefined,
  ) {
    this.#takesResponse = args.some(({ parameter }) => parameter.kind === 'response')
    this.#blankArguments = Object.fromEntries(args.map(({ key }) => [key, undefined]))
  }

  /** What it throws or rejects with is for the host's error handling. */
  run(exchange: Exchange): MaybePromise<Reply> {
    const request = new WebRequest(exchange, this.reading)
    try {
      const { before } = this.environment
      const running = before.length > 0 ? inTurn(before, request, undefined) : undefined
      const reply = running ? running.then(() => this.#bind(request)) : this.#bind(request)
      return reply instanceof Promise
        ? reply.catch((error: unknown) => answerToError(error, request, this.environment))
        : reply
    } catch (error) {
      return answerToError(error, request, this.environment)
    }
  }

  #bind(request: WebRequest): MaybePromise<Reply> {
    const outcomes: Outcome[] = []
    for (const argument of this.args) {
      const outcome = bindArgument(argument, request)
      if (outcome instanceof Waiting) return this.#bindRest(request, outcomes, outcome)
      outcomes.push(outcome)
    }
    return this.#call(outcomes, request)
  }

  async #bindRest(request: WebRequest, outcomes: Outcome[], first: Waiting): Promise<Reply> {
    const started: (Outcome | Waiting)[] = [first]
    try {
      await first.turn
      for (const argument of this.args.slice(outcomes.length + 1)) {
        const next = bindArgument(argument, request)
        started.push(next)
        if (next instanceof Waiting && next.turn) await next.turn
      }
    } finally {
      // What an earlier argument throws takes the place of what a later one has thrown, however long it takes.
      for (const each of started) outcomes.push(each instanceof Waiting ? await each.outcome : each)
    }
    return this.#call(outcomes, request)
  }

  #call(outcomes: readonly Outcome[], request: WebRequest): MaybePromise<Reply> {
    if (!outcomes.every((outcome) => outcome.ok)) return this.#reject(outcomes.filter((outcome) => !outcome.ok))
    const { handler, isPositional } = this.blueprint
    const returned = isPositional ? handler(...outcomes.map(({ value }) => value)) : handler(this.#named(outcomes))
    if (returned === request.exchange.response || !isThenable(returned)) return this.#finish(returned, request)
    return Promise.resolve(returned).then((late) => this.#finish(late, request))
  }

  #named(outcomes: readonly { readonly value: unknown }[]): Record<string, unknown> {
    const named = { ...this.#blankArguments }
    for (let at = 0; at < outcomes.length; at++) named[this.args[at]!.key] = outcomes[at]!.value
    return named
  }

  #finish(returned: unknown, request: WebRequest): Reply {
    const { exchange } = request
    const answersItself =
      this.#takesResponse && (returned === undefined || returned === exchange.response || exchange.isAnswered)
    if (answersItself) return NO_REPLY
    return this.answers ? this.answers.replyTo(returned, request, this.#takesResponse) : replyTo(returned)
  }

  #reject(rejections: readonly Rejection[]): Reply {
    const { errors, limits, onError } = this.environment
    if (errors === 'throw' || onError.length > 0) throw bindingError(rejections, limits.errors)
    return badRequest(rejections, limits.errors)
  }
}
