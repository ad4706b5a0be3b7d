import type { Rejection } from '../binding/bind-value.js'
import type { Valid } from '../context/verdict.js'
import { markHandled, type MaybePromise } from '../support/maybe-promise.js'
import type { EarlyResponse } from './guards.js'

/** What became of one argument. */
export type Outcome = Bound | Rejection | Skipped | EarlyResponse

export type Bound = Pick<Valid, 'ok' | 'value'>

/** It builds on an argument that has failed, and has nothing to add to that one's errors. */
interface Skipped {
  readonly ok: false
  readonly faults?: undefined
}

export const SKIPPED: Skipped = { ok: false }

/** How `argumentOf` ends the binding of the argument that asked, when the one that it asked for has failed. */
export class Abandoned extends Error {
  override readonly message = 'The argument that was asked for has failed.'
}

/**
 * An argument that is not ready. The next one starts after `turn`, or at once if there is none, so that they are bound
 * concurrently.
 */
export class Pending {
  readonly outcome: Promise<Outcome>
  isSettled = false
  known: Outcome | undefined

  constructor(
    readonly turn: Promise<unknown> | undefined,
    outcome: Promise<Outcome>,
  ) {
    this.outcome = outcome.then(
      (known) => ((this.isSettled = true), (this.known = known)),
      (error: unknown) => {
        this.isSettled = true
        if (error instanceof Abandoned) return SKIPPED
        // It is awaited only once the arguments before it are done.
        markHandled(this.outcome)
        throw error
      },
    )
  }

  /** For an argument that the next one waits for, until its resolver and hooks have run. */
  static for(step: Promise<Outcome | Pending>): Pending {
    return new Pending(
      step.then((next) => (next instanceof Pending ? next.turn : undefined)),
      step.then(outcomeOf),
    )
  }
}

export function outcomeOf(started: Outcome | Pending): MaybePromise<Outcome> {
  return started instanceof Pending ? started.outcome : started
}
