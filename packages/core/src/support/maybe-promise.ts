/** A value, or a promise of it. */
export type MaybePromise<T> = T | Promise<T>

/** Also true of the lazy queries of database libraries, which are no native promises. */
export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof value === 'object' && value !== null && 'then' in value && typeof value.then === 'function'
}

/** Goes on at once with a value, and later with a promise. */
export function andThen<T, R>(value: MaybePromise<T>, next: (value: T) => MaybePromise<R>): MaybePromise<R> {
  return value instanceof Promise ? value.then(next) : next(value)
}

/** Runs the steps one after another, and waits only for those that return a promise. */
export function inTurn<T>(steps: readonly T[], run: (step: T) => unknown, start = 0): Promise<void> | undefined {
  for (let index = start; index < steps.length; index++) {
    const result = run(steps[index]!)
    if (isThenable(result)) return Promise.resolve(result).then(() => inTurn(steps, run, index + 1))
  }
  return undefined
}

/** Marks a promise as watched, so that it cannot crash the process if it rejects before it is awaited. */
export function watched<T>(promise: Promise<T>): Promise<T> {
  promise.catch(() => undefined)
  return promise
}
