import { checkOnce } from '../checking/check.js'
import type { Branch, Draft } from '../context/draft.js'
import { isRefusal } from '../context/fault.js'
import type { Place } from '../context/place.js'
import type { Verdict } from '../context/verdict.js'
import { after, markHandled, type MaybePromise } from '../support/maybe-promise.js'
import { isObject } from '../support/objects.js'
import { holdsEntity } from '../types/entities.js'
import { hasWrongLength, lengthsOf } from '../types/type-info.js'

/**
 * The verdict on a draft ahead of its turn, where the reading depends on it: a branch, blank text or a key.
 * Undefined where a dry reading cannot tell.
 */
export function checkEarly(draft: Draft): MaybePromise<Verdict | undefined> {
  const { type, readMode, context } = draft.place
  // What has the wrong length is refused with no load.
  if (readMode.isDryRun && holdsEntity(type.schema) && !hasWrongLength(draft.value, type)) return undefined
  const verdict = checkOnce(type.schema, draft)
  return verdict instanceof Promise && readMode.isDryRun && !context.config.async ? void markHandled(verdict) : verdict
}

/** For text that is no value unless its type takes it, as blank text and the word null are. Undefined where it is none. */
export function ifTaken(text: Draft): MaybePromise<Draft | undefined> {
  const draft = text.kind === 'single' ? { ...text, place: text.place.within({ mayBeNoValue: true }) } : text
  return after(checkEarly(draft), (verdict) =>
    verdict?.ok === false && !verdict.faults.some(isRefusal) ? undefined : draft,
  )
}

/** Whether reading gave a value and found no fault. The rules of its schema may still refuse it. */
export function hasConverted({ kind, faultCount }: Draft): boolean {
  return kind !== 'nothing' && faultCount === 0
}

/** Whether a union has found a branch that fits. */
export function hasWon(draft: Draft): draft is Branch & { readonly faultCount: 0 } {
  return draft.kind === 'branch' && hasConverted(draft) && draft.verdict?.ok !== false
}

/** Choosing a branch may load an entity, so a list or a map whose length may be wrong is first read without that. */
export function readAfterLengthCheck(
  sentCount: number,
  place: Place,
  read: (place: Place) => MaybePromise<Draft>,
): MaybePromise<Draft> {
  const { type, readMode, sent } = place
  const [least, most] = lengthsOf(type)
  if ((sentCount >= least && sentCount <= most) || !holdsEntity(type.schema)) return read(place)
  const dry = place.within({ isDryRun: true })
  // Each level of a recursive type would otherwise read all that lies under it again.
  const tried = isObject(sent) ? dry.once(type.shape, sent, () => read(dry)) : read(dry)
  if (readMode.isDryRun) return tried
  return after(tried, (draft) => (draft.kind === 'group' && hasWrongLength(draft.value, type) ? draft : read(place)))
}
