import { failure, faultsIn, holdsNoValue, nothing, type Draft } from '../context/draft.js'
import { isRefusal } from '../context/fault.js'
import type { Place } from '../context/place.js'
import type { Conversion } from '../conversion/converter.js'
import { runEditor } from '../editing/run-editor.js'
import { textOf, Tree } from '../input/sent.js'
import { after, firstOf, type MaybePromise } from '../support/maybe-promise.js'
import { isContainer } from '../types/navigate.js'
import type { TypeInfo } from '../types/type-info.js'
import { looksLike } from '../types/values.js'
import { checkEarly, hasConverted } from './early-check.js'

/** Gives the input to the first converter whose `from` type it is, or as sent text can be read as. Undefined if none takes it. */
export function convertFromSource(
  conversions: readonly Conversion[],
  raw: unknown,
  place: Place,
  readAs: (source: TypeInfo) => MaybePromise<Draft>,
): MaybePromise<Draft | undefined> {
  const isSent = raw instanceof Tree || (!place.isJson && textOf(raw) !== undefined)
  return firstOf(conversions, ({ from, editing }) => {
    if (isSent ? from!.shape.kind === 'instance' : !looksLike(from!, raw)) return undefined
    return after(readAs(from!), (source): MaybePromise<Draft | undefined> => {
      if (holdsNoValue(source)) return nothing(place, source.presence)
      if (hasConverted(source)) {
        return after(checkEarly(source), (verdict) => {
          if (verdict?.ok) return runEditor(editing.editor!, verdict.value, place)
          return verdict?.faults.some(isRefusal) ? failure(place, verdict.faults.filter(isRefusal)) : undefined
        })
      }
      // With one converter from `{ lat, lng }`, `at.lat=x` reports that field, and not just that `at` is wrong.
      const isMeant = raw instanceof Tree && isContainer(from!) && conversions.length === 1
      return isMeant ? failure(place, faultsIn(source), source.presence) : undefined
    })
  })
}
