import { segmentIn } from '../input/property-path.js'
import { isObject } from '../support/objects.js'
import { describe } from '../types/describe.js'
import { branchesOf, childOf, isContainer } from '../types/navigate.js'
import { storedBranchOf } from '../types/stored-values.js'
import { UNKNOWN } from '../types/type-info.js'
import { entriesOf } from '../types/values.js'
import type { Place } from './place.js'

/** The first part of a stored value that the client may not set, and so must not replace. */
export function guardedIn(stored: unknown, place: Place): Place | undefined {
  if (!place.gate || stored === undefined || stored === null) return undefined
  const type = storedBranchOf(place.type, stored)
  const hasParts = isObject(stored) && (branchesOf(type).some(isContainer) || type.shape.kind === 'any')
  if (place.isShut || !hasParts) return place.isAllowed ? undefined : place
  for (const [key, part] of entriesOf(stored)) {
    const child = type.shape.kind === 'any' ? describe(UNKNOWN) : childOf(type, key)
    const guarded = child && guardedIn(part, place.at(segmentIn(type, key), child))
    if (guarded) return guarded
  }
  return undefined
}
