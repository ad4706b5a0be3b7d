import { segmentIn } from '../input/property-path.js'
import { addIfNew, remember } from '../support/cache.js'
import { isObject } from '../support/objects.js'
import { describe } from '../types/describe.js'
import { branchesOf, childOf, isContainer } from '../types/navigate.js'
import { storedBranchOf } from '../types/stored-values.js'
import { isTransformed } from '../types/transforms.js'
import { lengthOf, UNKNOWN, type TypeInfo } from '../types/type-info.js'
import { entriesOf } from '../types/values.js'
import type { Place } from '../walk/place.js'
import { finiteValuesOf, MAX_SCHEMAS } from '../zod/definition.js'

/** The first part of a stored value that the client may not set, and so must not replace. */
export function guardedIn(stored: unknown, place: Place): Place | undefined {
  if (!place.gate || stored === undefined || stored === null) return undefined
  if (place.isShut) return place
  const type = storedBranchOf(place.type, stored)
  const hasFields = branchesOf(type).some(isContainer)
  // A transform may rename its fields or fold them into one value, so any that it takes may be in what is stored.
  const transformed =
    hasFields && lengthOf(stored) !== 0 ? [place.type, type, ...branchesOf(type)].filter(isTransformed) : []
  const hasParts = isObject(stored) && (hasFields || type.shape.kind === 'any')
  if (!hasParts && transformed.length === 0) return place.isAllowed ? undefined : place
  for (const [key, part] of entriesOf(stored)) {
    const child = type.shape.kind === 'any' ? describe(UNKNOWN) : childOf(type, key)
    const guarded = child && guardedIn(part, place.at(segmentIn(type, key), child))
    if (guarded) return guarded
  }
  return firstNotAllowed(transformed.map((each) => place.as(each)))
}

/** Of all the parts that the types of some places declare, the nearest that the client may not set. */
function firstNotAllowed(places: Place[]): Place | undefined {
  const gatesMet = new Map<TypeInfo, Set<string>>()
  for (const place of places) {
    const branches = branchesOf(place.type).filter(isContainer)
    if (place.isShut || (branches.length === 0 && !place.isAllowed)) return place
    const gates = remember(gatesMet, place.type, () => new Set())
    // A recursive type has no end, but what the patterns make of it repeats.
    if (places.length < MAX_SCHEMAS && addIfNew(gates, place.gate!.state)) {
      places.push(...branches.flatMap((branch) => keysOf(branch).flatMap((key) => place.as(branch).under([key]) ?? [])))
    }
  }
  return undefined
}

/** One index stands for all the elements of a list, and `*` for the keys that are not declared. */
function keysOf({ shape }: TypeInfo): string[] {
  if (shape.kind === 'list') return [...shape.positions.keys(), shape.positions.length].map(String)
  if (shape.kind === 'record') return [...(finiteValuesOf(shape.key) ?? ['*'])].map(String)
  return shape.kind === 'object' ? [...shape.fields.keys(), '*'] : []
}
