import { check } from '../checking/check.js'
import { Quick } from '../checking/quick.js'
import { after, type MaybePromise } from '../support/maybe-promise.js'
import { describe } from '../types/describe.js'
import { isPrimitive } from '../types/type-info.js'
import type { Draft, Group } from '../walk/draft.js'
import type { Place } from '../walk/place.js'
import type { Verdict } from '../walk/verdict.js'
import type { Notes } from '../walk/walk.js'
import type { Schema } from '../zod/schema.js'
import { hasConverted } from './judging.js'

/**
 * In a very large input, checks each element of a list as soon as it is read, and keeps only its verdict. The drafts of
 * a million elements, and the notes on them, could fill the heap.
 */
export class EarlyCheck {
  readonly #verdicts: (Verdict | undefined)[] = []
  readonly #pending = new WeakMap<Draft, Verdict>()
  /** The check ends a list after so many faulty elements. */
  #room: number

  private constructor(
    private readonly list: Group,
    private readonly element: Schema,
  ) {
    this.#room = list.place.walk.site.limits.errors + 1
    list.verdicts = this.#verdicts
    list.isPlain = false
    list.shown = undefined
  }

  /** Undefined for input of a usual size, and where the list may yet be read or checked as another type. */
  static of(list: Group, element: Schema): EarlyCheck | undefined {
    const { walk, region } = list.place
    if (!walk.isVeryLarge || region.isDry || region.isContested) return undefined
    // Such elements leave no draft behind anyway.
    const arePlain = isPrimitive(describe(element)) && Quick.of(element) && !walk.rules?.validators
    return arePlain ? undefined : new EarlyCheck(list, element)
  }

  read(place: Place, read: (place: Place) => MaybePromise<Draft>): MaybePromise<Draft> {
    const notes: Notes = new Map()
    return after(read(place.within({ notes })), (draft) =>
      after(hasConverted(draft) && this.#room > 0 ? check(this.element, draft) : undefined, (verdict) => {
        if (verdict) this.#pending.set(draft, verdict)
        notes.clear()
        return draft
      }),
    )
  }

  /** Takes the place of `Group#keep`. */
  keep(position: number, draft: Draft, isMoved: boolean): void {
    const verdict = this.#pending.get(draft)
    this.#verdicts[position] = verdict
    if (verdict?.ok === false) this.#room--
    if (!hasConverted(draft)) this.list.keep(position, draft, isMoved)
  }
}
