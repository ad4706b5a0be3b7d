import { isThenable, markHandled } from './maybe-promise.js'

/** Keeps the number of calls that are under way within a limit. The others wait their turn. */
export class Throttle {
  #running = 0
  readonly #waiting: (() => void)[] = []
  #next = 0

  constructor(private readonly limit: number) {}

  /** What the call gives: at once if there is room, and else as a promise. A thenable becomes a native promise. */
  run(call: () => unknown): unknown {
    if (this.#running < this.limit) return this.#start(call)
    const turn = new Promise((resolve, reject) => {
      this.#waiting.push(() => {
        try {
          resolve(this.#start(call))
        } catch (error) {
          reject(error)
        }
      })
    })
    return markHandled(turn)
  }

  #start(call: () => unknown): unknown {
    const result = call()
    if (!isThenable(result)) return result
    this.#running++
    // A lazy query would run again each time that it is awaited.
    const promise = Promise.resolve(result)
    promise.then(this.#release, this.#release)
    return promise
  }

  readonly #release = (): void => {
    this.#running--
    while (this.#running < this.limit && this.#next < this.#waiting.length) this.#waiting[this.#next++]!()
  }
}
