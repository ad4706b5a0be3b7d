import { valid } from '../context/verdict.js'
import type { Derivation } from '../declaring/descriptor.js'
import type { Slot } from '../declaring/signature.js'
import type { WebRequest } from '../request/web-request.js'
import { bodyArrival } from '../resolvers/body.js'
import type { RouteParameter } from '../resolvers/resolver.js'
import { readsBody } from '../resolvers/traits.js'
import { after, isThenable, mapAll, type MaybePromise } from '../support/maybe-promise.js'
import { bindArgument, type ArgumentPlan } from './argument.js'
import { judgeGuard } from './guards.js'
import { Abandoned, outcomeOf, Pending, SKIPPED, type Outcome } from './outcome.js'

/** A slot as it was compiled: bound from the request, or made from others. */
export type CompiledArgument = Slot &
  (
    | { readonly argument: ArgumentPlan; readonly derivation: undefined }
    | { readonly argument: undefined; readonly derivation: Derivation }
  )

/** A value that has to be disposed. */
export interface Resource {
  readonly value: unknown
  readonly derivation: Derivation
}

/** The binding of one request's arguments. */
export class ArgumentBinding {
  readonly #started: (Outcome | Pending)[] = []
  /**
   * True while arguments are being started, or once all are done. Then `argumentOf` knows that its caller comes after
   * all the started ones.
   */
  #isAhead = true
  made: Resource[] | undefined
  hasReachedHandler = false

  constructor(
    private readonly steps: readonly CompiledArgument[],
    private readonly request: WebRequest,
    private readonly label: string,
  ) {}

  /** The outcome of each step, or of those up to a guard that has failed. */
  run(): MaybePromise<readonly Outcome[]> {
    const started = this.#started
    for (const step of this.steps) {
      const next = this.#start(step)
      started.push(next)
      if (next instanceof Pending) return this.#runRest()
      if (!next.ok && step.isGuard) break
    }
    return started as Outcome[] // the first that waits has ended the loop
  }

  /** Resolves once nothing is under way any more. */
  settled(): Promise<unknown> {
    return Promise.allSettled(this.#started.map(outcomeOf))
  }

  /** For `argumentOf`. */
  async argumentFor(descriptor: object): Promise<unknown> {
    const [at = -1, ...others] = this.steps.flatMap(({ declaration }, index) =>
      declaration === descriptor ? index : [],
    )
    if (at < 0) throw misuse("is no argument of this route. Put that very descriptor in the route's signature")
    const name = this.steps[at]!.objectName
    if (others.length > 0) throw misuse(`has several names, "${name}" among them. Give it the same key everywhere`)
    const tooLate = (): never => {
      throw misuse(
        `is "${name}", which is not bound before the argument that asks. Put it earlier in the signature. If a hook asks, set it for one argument, as in initBinder: { form: hook }`,
      )
    }
    const target = this.#started[at] ?? tooLate()
    const { caller } = this.request
    if (caller && this.steps.slice(0, at + 1).some(({ argument }) => argument?.config === caller)) tooLate()
    // After an `await` there is no telling which argument asks. If no later one is under way, it must be this one or an
    // earlier one, which would wait for itself.
    const askers = caller || this.#isAhead ? undefined : this.#underWayAfter(at)
    if (askers?.length === 0) tooLate()
    const outcome = await (askers
      ? Promise.race([outcomeOf(target), Promise.allSettled(askers).then(tooLate)])
      : outcomeOf(target))
    if (!outcome.ok) throw new Abandoned()
    return outcome.value
  }

  async #runRest(): Promise<Outcome[]> {
    const started = this.#started
    const outcomes: Outcome[] = []
    try {
      for (let at = started.length - 1; at < this.steps.length; at++) {
        const step = this.steps[at]!
        this.#isAhead = true
        const next = (started[at] ??= this.#start(step))
        this.#isAhead = false
        if (next instanceof Pending && next.turn) await next.turn.catch(unlessAbandoned)
        if (step.isGuard && !(next instanceof Pending ? await next.outcome : next).ok) break
      }
    } finally {
      this.#isAhead = false
      // What an earlier argument throws takes the place of what a later one has thrown, however long it takes.
      for (const each of started) outcomes.push(each instanceof Pending ? (each.known ?? (await each.outcome)) : each)
      this.#isAhead = true
    }
    return outcomes
  }

  #start(step: CompiledArgument): Outcome | Pending {
    const { argument, inputs, declaration } = step
    if (step.isLate) return this.#startLate(step)
    if (!argument || inputs.length > 0) return this.#startOnInputs(step)
    const started = bindArgument(argument, this.request, undefined)
    if (!step.requirement || declaration.kind !== 'custom') return started
    const judge = (outcome: Outcome): Outcome => (outcome.ok && judgeGuard(outcome.value, step, this.label)) || outcome
    return started instanceof Pending ? new Pending(undefined, started.outcome.then(judge)) : judge(started)
  }

  /** A transaction must not hold its connection while an entity waits for another, or while a client is slow to send. */
  #startLate(step: CompiledArgument): Outcome | Pending {
    const earlier = mapAll([...this.#started], outcomeOf)
    const ready = after(earlier, () => bodyArrival(this.#bodyParameters(), this.request))
    return ready instanceof Promise
      ? Pending.for(ready.then(() => this.#startOnInputs(step)))
      : this.#startOnInputs(step)
  }

  #bodyParameters(): RouteParameter[] {
    return this.steps.flatMap(({ argument, declaration }) =>
      argument && !argument.config.trusted && readsBody(declaration) ? argument.parameter : [],
    )
  }

  #startOnInputs(step: CompiledArgument): Outcome | Pending {
    const { argument, inputs } = step
    const given = mapAll(inputs, ({ at }) => outcomeOf(this.#started[at]!))
    const build = (outcomes: readonly Outcome[]): Outcome | Pending => {
      if (!outcomes.every((outcome) => outcome.ok)) return SKIPPED
      const values = outcomes.map(({ value }) => value)
      return step.argument
        ? bindArgument(step.argument, this.request, values[0])
        : this.#make(step, step.derivation, values)
    }
    if (!(given instanceof Promise)) return build(given)
    // Hooks run in the signature's order, so only an argument that has some keeps its turn.
    return argument ? Pending.for(given.then(build)) : new Pending(undefined, given.then(build).then(outcomeOf))
  }

  #make(step: CompiledArgument, derivation: Derivation, values: readonly unknown[]): Outcome | Pending {
    const { make, isPositional, dispose } = derivation
    const keep = (value: unknown): Outcome => {
      const early = judgeGuard(value, step, this.label)
      if (early) return early
      if (dispose) (this.made ??= []).push({ value, derivation })
      return valid(value)
    }
    const made = isPositional
      ? make(...values)
      : make(Object.fromEntries(step.inputs.map(({ key }, at) => [key, values[at]])))
    const isLate = isThenable(made) && made !== this.request.exchange.response
    return isLate ? new Pending(undefined, Promise.resolve(made).then(keep)) : keep(made)
  }

  /** The later arguments whose code may be running: those that are not done, and are not waiting for this one. */
  #underWayAfter(position: number): Promise<Outcome>[] {
    const isWaiting = (at: number): boolean => {
      const started = this.#started[at]
      return started instanceof Pending && !started.isSettled
    }
    const isHeldUp = (at: number): boolean =>
      this.steps[at]!.inputs.some((input) => isWaiting(input.at) && (input.at === position || isHeldUp(input.at)))
    return this.#started.flatMap((each, at) =>
      each instanceof Pending && at > position && isWaiting(at) && !isHeldUp(at) ? each.outcome : [],
    )
  }
}

function unlessAbandoned(error: unknown): void {
  if (!(error instanceof Abandoned)) throw error
}

function misuse(problem: string): TypeError {
  return new TypeError(`argumentOf was given a descriptor that ${problem}.`)
}
