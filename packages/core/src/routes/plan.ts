import { HttpError } from '../errors/errors.js'
import { WebRequest, type Exchange, type RouteReading } from '../request/web-request.js'
import { inTurn, isThenable } from '../support/maybe-promise.js'
import { bindArgument, Waiting, type ArgumentPlan, type Outcome } from './argument.js'
import { badRequest, bindingError, problemOf, type Rejection } from './reply.js'
import type { Environment } from './scope.js'
import type { AnyHandler } from './signature.js'

/** A compiled route. A request only runs it, and no promise appears until a step returns one. */
export class Plan {
  /** Copying an object that has all the keys is quicker than adding them one by one. */
  readonly #blankArguments: Readonly<Record<string, unknown>>

  constructor(
    readonly args: readonly ArgumentPlan[],
    readonly reading: RouteReading,
    readonly environment: Environment,
    private readonly handler: AnyHandler,
    private readonly isPositional: boolean,
  ) {
    this.#blankArguments = Object.fromEntries(args.map(({ key }) => [key, undefined]))
  }

  /**
   * Gives the handler's answer, a Reply, or a promise of either. What it throws or rejects with is for the
   * framework's error handling.
   */
  run(exchange: Exchange): unknown {
    try {
      const request = new WebRequest(exchange, this.reading)
      const { before } = this.environment
      const running = before.length > 0 ? inTurn(before, request, undefined) : undefined
      const answer = running ? running.then(() => this.#bind(request)) : this.#bind(request)
      return isThenable(answer) ? Promise.resolve(answer).catch((error: unknown) => this.#answerTo(error)) : answer
    } catch (error) {
      return this.#answerTo(error)
    }
  }

  #bind(request: WebRequest): unknown {
    const outcomes: Outcome[] = []
    for (const argument of this.args) {
      const outcome = bindArgument(argument, request)
      if (outcome instanceof Waiting) return this.#bindRest(request, outcomes, outcome)
      outcomes.push(outcome)
    }
    return this.#call(outcomes)
  }

  async #bindRest(request: WebRequest, outcomes: Outcome[], first: Waiting): Promise<unknown> {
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
    return this.#call(outcomes)
  }

  #call(outcomes: readonly Outcome[]): unknown {
    const { handler, args } = this
    if (!outcomes.every((outcome) => outcome.ok)) return this.#reject(outcomes.filter((outcome) => !outcome.ok))
    if (this.isPositional) return handler(...outcomes.map(({ value }) => value))
    const named = { ...this.#blankArguments }
    for (let at = 0; at < outcomes.length; at++) named[args[at]!.key] = outcomes[at]!.value
    return handler(named)
  }

  #reject(rejections: readonly Rejection[]): unknown {
    const { errors, limits } = this.environment
    if (errors === 'throw') throw bindingError(rejections, limits.errors)
    return badRequest(rejections, limits.errors)
  }

  #answerTo(error: unknown): unknown {
    if (error instanceof HttpError && this.environment.errors === 'respond') return problemOf(error)
    throw error
  }
}
