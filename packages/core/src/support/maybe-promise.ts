/** A value, or a promise of it. */
export type MaybePromise<T> = T | Promise<T>

/** Also true of the lazy queries of database libraries, which are no native promises. */
export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof value === 'object' && value !== null && typeof (value as { then?: unknown }).then === 'function' // any object may lack it
}

/** Calls the steps one after another with the same arguments, and waits only for those that return a promise. */
export function inTurn<A, B>(
  steps: readonly ((a: A, b: B) => unknown)[],
  a: A,
  b: B,
  start = 0,
): Promise<void> | undefined {
  for (let index = start; index < steps.length; index++) {
    const result = steps[index]!(a, b)
    if (isThenable(result)) return resume(result, steps, a, b, index + 1)
  }
  return undefined
}

async function resume<A, B>(
  waiting: PromiseLike<unknown>,
  steps: readonly ((a: A, b: B) => unknown)[],
  a: A,
  b: B,
  start: number,
): Promise<void> {
  await waiting
  await inTurn(steps, a, b, start)
}

/** Marks a promise as watched, so that it cannot crash the process if it rejects before it is awaited. */
export function watched<T>(promise: Promise<T>): Promise<T> {
  promise.catch(() => undefined)
  return promise
}
