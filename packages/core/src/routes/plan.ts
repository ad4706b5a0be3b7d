import { HttpError } from '../errors/errors.js'
import { WebRequest, type Exchange, type RouteReading } from '../request/web-request.js'
import { inTurn, isThenable } from '../support/maybe-promise.js'
import { bindArgument, Waiting, type ArgumentPlan } from './argument.js'
import { badRequest, bindingError, problemOf, Rejection } from './reply.js'
import type { Environment } from './scope.js'
import type { AnyHandler } from './signature.js'

/** A compiled route. A request only runs it, and no promise appears until a step returns one. */
export class Plan {
  constructor(
    readonly args: readonly ArgumentPlan[],
    readonly reading: RouteReading,
    readonly environment: Environment,
    private readonly handler: AnyHandler,
    private readonly isPositional: boolean,
  ) {}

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
    const values: unknown[] = []
    for (const argument of this.args) {
      const value = bindArgument(argument, request)
      values.push(value)
      if (value instanceof Waiting) return this.#bindRest(request, values)
    }
    return this.#call(values)
  }

  async #bindRest(request: WebRequest, values: unknown[]): Promise<unknown> {
    for (let at = values.length - 1; at < this.args.length; at++) {
      if (at === values.length) values.push(bindArgument(this.args[at]!, request))
      const value = values[at]
      if (value instanceof Waiting && value.turn) await value.turn
    }
    for (const [at, value] of values.entries()) if (value instanceof Waiting) values[at] = await value.outcome
    return this.#call(values)
  }

  #call(values: readonly unknown[]): unknown {
    const named: Record<string, unknown> = {}
    for (let at = 0; at < values.length; at++) {
      const value = values[at]
      if (value instanceof Rejection) return this.#reject(values.filter((each) => each instanceof Rejection))
      if (!this.isPositional) named[this.args[at]!.key] = value
    }
    const { handler } = this
    return this.isPositional ? handler(...values) : handler(named)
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
