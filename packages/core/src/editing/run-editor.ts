import { failureAt, nothing, Presence, single, type Draft } from '../context/draft.js'
import { refusal, type FaultDetails } from '../context/fault.js'
import type { Place } from '../context/place.js'
import { withoutRefused } from '../context/pruning.js'
import { ConversionError, FormatError, HttpError } from '../errors/errors.js'
import { nounFor } from '../formats/mismatch.js'
import { isThenable, markHandled, type MaybePromise } from '../support/maybe-promise.js'
import type { Editor } from '../types/editor.js'
import { isContainer } from '../types/navigate.js'
import type { TypeInfo } from '../types/type-info.js'

export function runEditor(editor: Editor<unknown, unknown>, input: unknown, place: Place): MaybePromise<Draft> {
  const refused = (error: unknown, isSync: boolean): Draft =>
    failureAt(place, { ...faultOfThrown(error, place.type, isSync), rejectedValue: input })
  let result: unknown
  try {
    result = place.context.calling(() => editor.parse(input, place.editorContext))
  } catch (error) {
    return refused(error, true)
  }
  if (!isThenable(result)) return draftOf(result, place)
  const later = Promise.resolve(result).then(
    (value) => draftOf(value, place),
    (error: unknown) => refused(error, false),
  )
  if (place.context.config.async || !place.readMode.isDryRun) return later
  // A form of stored values cannot wait, and shows the text as it was given.
  markHandled(later)
  return failureAt(place, { code: 'typeMismatch' })
}

function draftOf(result: unknown, place: Place): Draft {
  const { type, context } = place
  if (result === undefined) return nothing(place, Presence.BLANK)
  if (result === null && !type.nullable) return nothing(place, Presence.FILLED)
  if (type.shape.kind === 'entity') context.loadsOf(type.shape.entity).entities.add(result)
  if (type.shape.kind === 'entity' || type.shape.kind === 'instance') return single(place, result)
  // Nobody has counted the parts of a container that an editor made, so it is checked with care.
  const isValueOnly = !isContainer(type) && type.shape.kind !== 'union'
  return single(place, withoutRefused(result, place), Presence.FILLED, isValueOnly)
}

/** Only a synchronous editor may refuse a value by throwing anything. From all others, that is the server's fault. */
export function faultOfThrown(error: unknown, type: TypeInfo, isSyncEditor: boolean): FaultDetails {
  if (error instanceof HttpError) return refusal(error)
  if (!isSyncEditor && !(error instanceof ConversionError)) throw error
  const details = { code: 'typeMismatch', cause: error }
  if (error instanceof FormatError) return { ...details, english: error.message, example: error.example }
  const message = error instanceof ConversionError && error.message ? error.message : undefined
  return { ...details, message, english: `must be ${nounFor(type.name)}` }
}
