import { check } from '../checking/check.js'
import { checkField, isInOutput } from '../checking/keyed.js'
import { latestForEachPlace } from '../checking/validations.js'
import type { BindingContext } from '../context/binding-context.js'
import { Presence } from '../context/draft.js'
import type { Place } from '../context/place.js'
import type { Validation } from '../context/verdict.js'
import { distance } from '../conversion/converter.js'
import { readersFor } from '../readers/readers.js'
import { after, concurrently, type MaybePromise } from '../support/maybe-promise.js'
import { run } from '../zod/running.js'
import type { Schema } from '../zod/schema.js'

/** Where a value goes once it is known. */
type Holder = Record<PropertyKey, unknown>

/** A part that the full path reads, such as one with an editor or a transform. */
interface PartJob {
  readonly place: Place
  readonly holder: Holder
  readonly key: PropertyKey
}

/** The refinements of an object or a list. */
interface RulesJob {
  readonly rules: Schema
  readonly value: unknown
}

/**
 * All that calls the program's code for one request. It waits until generated code has read the whole input, so that no
 * callback has run if the full path has to start over for a mere unusual spelling.
 */
export class Deferred {
  readonly validations: Validation[] = []
  readonly #defaults: (readonly [Holder, string, () => unknown])[] = []
  /** By their depth. Those of one depth are independent, and need the deeper ones done. */
  readonly #jobs: (PartJob | RulesJob)[][] = []

  constructor(readonly context: BindingContext) {}

  supply(holder: Holder, name: string, defaultValue: () => unknown): void {
    this.#defaults.push([holder, name, defaultValue])
  }

  read(place: Place, holder: Holder, key: PropertyKey): void {
    ;(this.#jobs[place.depth] ??= []).push({ place, holder, key })
  }

  refine(rules: Schema, value: unknown, depth: number): void {
    ;(this.#jobs[depth] ??= []).push({ rules, value })
  }

  validate(place: Place, value: unknown): void {
    for (const validator of this.context.rules!.validators!) {
      if (distance(validator.type, place.type) < Infinity) this.validations.push({ validator, place, value })
    }
  }

  /** Whether all of it has passed. */
  finish(): MaybePromise<boolean> {
    for (const [holder, name, defaultValue] of this.#defaults) holder[name] = defaultValue()
    return this.#finishFrom(this.#jobs.length - 1)
  }

  #finishFrom(depth: number): MaybePromise<boolean> {
    if (depth < 0) return true
    let hasPassed = true
    return concurrently(this.#jobs[depth] ?? [], {
      start: (job) => ('rules' in job ? keepsRefinements(job) : this.#readInFull(job)),
      take: (isValid) => (hasPassed &&= isValid),
      isDone: () => !hasPassed,
      finish: () => hasPassed && this.#finishFrom(depth - 1),
    }) as MaybePromise<boolean> // a promise of a promise is one promise
  }

  #readInFull({ place, holder, key }: PartJob): MaybePromise<boolean> {
    const { schema } = place.type
    const isField = typeof place.segment === 'string'
    return after(readersFor(this.context.config.converters).of(schema).bind(place, 'field'), (draft) => {
      const isThere = draft.value !== undefined
      // An element or an entry with no value may drop out, and move those after it.
      if (!isField && (draft.kind === 'nothing' || draft.presence < Presence.FILLED)) return false
      return after(checkField(schema, draft, isThere, check), (verdict) => {
        if (verdict && !verdict.ok) return false
        if (verdict && isInOutput(schema, verdict.value, isThere)) holder[key] = verdict.value
        else delete holder[key]
        if (verdict?.validations.length) {
          for (const each of latestForEachPlace(verdict.validations)) this.validations.push(each)
        }
        return true
      })
    })
  }
}

function keepsRefinements({ rules, value }: RulesJob): MaybePromise<boolean> {
  return after(
    run(rules, { value, issues: [] }, true),
    (payload) => payload.issues.length === 0 && payload.value === value,
  )
}
