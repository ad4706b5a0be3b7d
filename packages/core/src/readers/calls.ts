import { remember } from '../support/cache.js'
import { isThenable } from '../support/maybe-promise.js'

/** The outcome of a call that has not settled yet. */
export const PENDING = Symbol('pending')

export class Thrown {
  constructor(
    readonly error: unknown,
    /** A promise rejected, as against a function that threw at once. */
    readonly late: boolean,
  ) {}
}

interface Call {
  readonly site: object
  readonly input: unknown
  outcome: unknown
}

/**
 * Lets the readers stay synchronous. A call that returns a promise is noted and the reading goes on, so all such calls
 * run side by side. Once they have settled the input is read again, and each call is answered from these notes.
 */
export class Calls {
  readonly #log: Call[] = []
  #waiting: Promise<unknown>[] = []
  #earlier: Map<object, Map<unknown, Call[]>> | undefined

  get waitingCount(): number {
    return this.#waiting.length
  }

  /** What `act` returns, a Thrown, or PENDING. */
  make(site: object, input: unknown, act: () => unknown): unknown {
    const earlier = this.#earlier?.get(site)?.get(input)?.pop()
    if (earlier) return earlier.outcome
    const call: Call = { site, input, outcome: PENDING }
    this.#log.push(call)
    try {
      const result = act()
      if (!isThenable(result)) return (call.outcome = result)
      const settle = (outcome: unknown): void => void (call.outcome = outcome)
      this.#waiting.push(Promise.resolve(result).then(settle, (error: unknown) => settle(new Thrown(error, true))))
    } catch (error) {
      call.outcome = new Thrown(error, false)
    }
    return call.outcome
  }

  /** Waits for all open calls. It never rejects. */
  async settle(): Promise<void> {
    await Promise.all(this.#waiting)
    this.#waiting = []
  }

  /** Gets ready for the next reading. */
  rewind(): void {
    this.#earlier = new Map()
    for (const call of this.#log.toReversed()) {
      remember(
        remember(this.#earlier, call.site, () => new Map()),
        call.input,
        () => [],
      ).push(call)
    }
  }
}
