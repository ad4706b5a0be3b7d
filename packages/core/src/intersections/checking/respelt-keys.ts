import { failureAt, type Draft } from '../../context/draft.js'
import type { Place } from '../../context/place.js'
import { FieldGate } from '../../conversion/field-patterns.js'
import { isObject } from '../../support/objects.js'
import type { Schema } from '../../zod/schema.js'

/**
 * A reader knows the key type of one side of an intersection. The other may respell a key, as `.toLowerCase()` does,
 * into one that a disallowed pattern is about. Such an entry is refused: if this side dropped it, the other would
 * still give it to the handler, checked by half.
 */
export function unlessRespelt(value: Draft, holder: Place, keyType: Schema, sent: unknown, output: unknown): Draft {
  const { gate, readMode, type } = holder
  const wasKnown = type.shape.kind === 'record' && type.shape.key === keyType && !type.shape.keyRules
  if (!gate || wasKnown || readMode.isFromProgram || readMode.pipeRun || value.kind === 'kept') return value
  if (isObject(sent) || isObject(output) || String(sent) === String(output)) return value
  const segment = { key: String(sent) }
  const [asSent, respelt] = [gate.enter(segment), gate.enter(segment, String(output))]
  const isConcerned = respelt !== asSent && (respelt === FieldGate.CLOSED || isObject(value.value))
  return isConcerned ? failureAt(value.place, { code: 'notAllowed', survivesCatch: true }) : value
}
