/** A value, or a promise of it. */
export type MaybePromise<T> = T | Promise<T>

/** Also true of the lazy queries of database libraries, which are no native promises. */
export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof value === 'object' && value !== null && typeof (value as { then?: unknown }).then === 'function' // any object may lack it
}

/** Goes on at once with a value, and later with a promise. */
export function after<T, R>(result: MaybePromise<T>, next: (value: T) => MaybePromise<R>): MaybePromise<R> {
  return result instanceof Promise ? result.then(next) : next(result)
}

/** The first answer that is not undefined. An item is not asked before the one ahead of it has answered. */
export function firstOf<I, R>(
  items: readonly I[],
  ask: (item: I, at: number) => MaybePromise<R | undefined>,
  from = 0,
): MaybePromise<R | undefined> {
  for (let at = from; at < items.length; at++) {
    const answer = ask(items[at]!, at)
    if (answer instanceof Promise) return answer.then((late) => late ?? firstOf(items, ask, at + 1))
    if (answer !== undefined) return answer
  }
  return undefined
}

export interface Job<I, T, R> {
  start(item: I, at: number): MaybePromise<T>
  /** Gets the results in the order of the items. */
  take(result: T, item: I, at: number): unknown
  /** Asked between two items, with the number taken so far. */
  isDone?(count: number): boolean
  finish(): R
  /** How many may be under way at once. */
  readonly width?: number | undefined
}

/** Enough for a data loader to batch, and few enough that a long list of failures soon ends. */
const WIDTH = 1000

/** Works through the items. Those that return a promise run side by side. */
export function concurrently<I, T, R>(items: readonly I[], job: Job<I, T, R>): MaybePromise<R> {
  for (let at = 0; at < items.length && !(at > 0 && job.isDone?.(at)); at++) {
    const result = job.start(items[at]!, at)
    if (result instanceof Promise) return inBatches(items, job, at, [markHandled(result)])
    job.take(result, items[at]!, at)
  }
  return job.finish()
}

async function inBatches<I, T, R>(
  items: readonly I[],
  job: Job<I, T, R>,
  from: number,
  started: MaybePromise<T>[],
): Promise<R> {
  for (let at = from; at < items.length;) {
    const end = Math.min(items.length, at + (job.width ?? WIDTH))
    try {
      for (let next = at + started.length; next < end; next++) {
        const result = job.start(items[next]!, next)
        started.push(result instanceof Promise ? markHandled(result) : result)
      }
    } catch (error) {
      // What an earlier item throws comes first, however long that takes.
      started.push(markHandled(Promise.reject(error)))
    }
    for (const result of started.splice(0)) {
      job.take(result instanceof Promise ? await result : result, items[at]!, at)
      if (++at < items.length && job.isDone?.(at)) return job.finish()
    }
  }
  return job.finish()
}

export function mapAll<I, T>(items: readonly I[], map: (item: I) => MaybePromise<T>): MaybePromise<T[]> {
  const results: T[] = []
  return concurrently(items, { start: map, take: (result) => results.push(result), finish: () => results })
}

type Steps<A, B> = readonly ((a: A, b: B) => unknown)[]

/** Calls the steps one after another with the same arguments, and waits only for those that return a promise. */
export function inSequence<A, B>(steps: Steps<A, B>, a: A, b: B, start = 0): Promise<void> | undefined {
  for (let index = start; index < steps.length; index++) {
    const result = steps[index]!(a, b)
    if (isThenable(result)) return resume(result, steps, a, b, index + 1)
  }
  return undefined
}

async function resume<A, B>(first: unknown, steps: Steps<A, B>, a: A, b: B, start: number): Promise<void> {
  await first
  await inSequence(steps, a, b, start)
}

/** Marks a promise as watched, so that it cannot crash the process if it rejects before it is awaited. */
export function markHandled<T>(promise: Promise<T>): Promise<T> {
  promise.catch(() => undefined)
  return promise
}

/** The answer of a test that cannot wait for this promise, and so gives the benefit of the doubt. */
export function assumeTrue(unawaited: Promise<unknown>): true {
  markHandled(unawaited)
  return true
}

export function isDeclaredAsync(callback: unknown): boolean {
  return Object.prototype.toString.call(callback) === '[object AsyncFunction]'
}
