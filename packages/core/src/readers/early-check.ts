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
 * Readers ask the check early where the reading depends on it: to choose a union's branch, to tell whether blank text
 * is a value, and for a record's key. Undefined in a dry run that would have to load an entity.
 */
export function checkEarly(draft: Draft): MaybePromise<Verdict | undefined> {
  const { type, readMode, context } = draft.place
  // What has the wrong length is refused with no load.
  if (readMode.isDryRun && holdsEntity(type.schema) && !hasWrongLength(draft.value, type)) return undefined
  if (isObject(draft.value)) context.countAttempt()
  const verdict = checkOnce(type.schema, draft)
  return verdict instanceof Promise && readMode.isDryRun && !context.config.async ? void markHandled(verdict) : verdict
}

/**
 * Blank text and the word null are values only if their type takes them: `z.string()` does, and `z.email()` does not.
 * Undefined where they are no value.
 */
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

/**
 * With `z.array(z.union([Book, z.string()])).max(3)`, reading already loads books. So a list that may have the wrong
 * length is first read in a dry run.
 */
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
