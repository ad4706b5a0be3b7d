import { untickedValueOf } from '../checkboxes/unticked.js'
import { failureAt, kept, Presence, single, type Draft } from '../context/draft.js'
import { ifTaken } from '../readers/early-check.js'
import type { Reader } from '../readers/reader.js'
import { after, type MaybePromise } from '../support/maybe-promise.js'
import { behindPreprocessors, mayBeLeftOut } from '../types/navigate.js'
import { mayBeMissingInOutput } from '../zod/definition.js'

/** What a field becomes that was sent empty: null if it is nullable, else undefined if it is optional, else an error. */
export function cleared(reader: Reader, read: Draft, stored: unknown): MaybePromise<Draft> {
  const { type } = reader
  const { place } = read
  const behind = behindPreprocessors(type)
  if ((type.defaultValue ?? behind.defaultValue) && stored === undefined) return reader.complete(read)
  const otherwise = (): Draft => {
    if (type.nullable) return reader.complete(single(place, null, Presence.BLANK))
    if (behind.nullable) {
      return reader.complete(single(place.within({ clearedAt: place.depth }), null, Presence.BLANK, false))
    }
    if (mayBeMissingInOutput(type.schema)) return reader.complete(kept(place, undefined))
    if (!mayBeLeftOut(type)) return failureAt(place, { code: 'required', survivesCatch: type.catches }, Presence.BLANK)
    // As `z.string().optional().transform(…)`, it takes no value and gives one, so its transform has to run.
    const at = stored === undefined ? place : place.within({ clearedAt: place.depth })
    return reader.complete(single(at, undefined, Presence.BLANK, false))
  }
  if (!type.defaultValue || (place.sent === null && place.isPatched)) return otherwise()
  // `name=` was read as no value because of its default. Over a stored value it clears the field instead.
  if (type.shape.kind === 'list') return reader.complete(single(place, untickedValueOf(type), Presence.BLANK))
  const blank = single(place, '', Presence.BLANK)
  if (type.shape.kind !== 'text') return otherwise()
  return after(ifTaken(blank), (taken) => (taken ? reader.complete(taken) : otherwise()))
}
