import { Mismatch } from '../formats/mismatch.js'
import { isObject } from '../support/objects.js'
import { mismatch, type Draft } from '../walk/draft.js'
import type { Place } from '../walk/place.js'
import type { Schema } from '../zod/schema.js'

const RESPELT = new Mismatch('must be sent under the key as its type spells it')

/**
 * Holds an entry to the field patterns where its key type has respelt the key, as `.toLowerCase()` does, and no reader
 * knew of it: in an intersection, or behind a pipe. Undefined where the key is disallowed, and so counts as not sent.
 */
export function underRespeltKey(
  value: Draft,
  holder: Place,
  keyType: Schema,
  sent: unknown,
  output: unknown,
): Draft | undefined {
  const { gate, region, type } = holder
  const wasKnown = type.shape.kind === 'record' && type.shape.key === keyType
  if (!gate || wasKnown || region.isOwn || value.kind === 'kept') return value
  if (isObject(sent) || isObject(output) || String(sent) === String(output)) return value
  const segment = { key: String(sent) }
  const place = holder.at(segment, value.place.type, value.value, gate.enter(segment, String(output)))
  if (place.gate!.state === gate.enter(segment).state) return value
  // Otherwise a pattern is about something under the key, which has been read with no regard to it.
  return place.isShut ? undefined : mismatch(place, RESPELT, value.value)
}
