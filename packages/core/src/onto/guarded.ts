import { failure, innermost, Presence, type Draft } from '../context/draft.js'
import { faultAt } from '../context/fault.js'
import type { Place } from '../context/place.js'
import { FieldGate } from '../conversion/field-patterns.js'
import { segmentIn } from '../input/property-path.js'
import { overlayAt } from '../readers/overlay.js'
import { addIfNew, getOrCreate } from '../support/cache.js'
import { isObject } from '../support/objects.js'
import { describe } from '../types/describe.js'
import { branchesOf, childOf, declaredKeysOf, isContainer } from '../types/navigate.js'
import { isTransformed } from '../types/transforms.js'
import { lengthOf, UNKNOWN, type TypeInfo } from '../types/type-info.js'
import { declaredEntriesOf, isKeyedValue } from '../types/values.js'
import { storedBranchOf } from '../unions/types/stored-branch.js'
import { finiteValuesOf, MAX_SCHEMAS } from '../zod/definition.js'

/** The first part of a stored value that the client may not set, and so must not replace. */
export function guardedIn(stored: unknown, place: Place): Place | undefined {
  if (!place.gate || place.gate === FieldGate.OPEN || stored === undefined || stored === null) return undefined
  if (place.isDisallowed) return place
  const type = storedBranchOf(place.type, stored)
  const isGroup = branchesOf(type).some(hasParts)
  // A transform may rename its fields or fold them into one value, so any that it takes may be in what is stored.
  const mayHideFields = isGroup && type.name !== 'transform' && lengthOf(stored) !== 0
  const transformed = mayHideFields ? [...new Set([place.type, type, ...branchesOf(type)])].filter(isTransformed) : []
  if (!(isGroup && isObject(stored)) && transformed.length === 0) return place.isAllowed ? undefined : place
  for (const [key, part] of declaredEntriesOf(stored, type)) {
    const child = type.shape.kind === 'any' ? describe(UNKNOWN) : childOf(type, key)
    const guarded = child && guardedIn(part, place.at(segmentIn(type, key), child))
    if (guarded) return guarded
  }
  const roots = transformed.map((each) => place.as(each))
  return firstNotAllowed(roots, isKeyedValue(stored))
}

/** The first field that these types declare, at any depth, which the client may not set. */
function firstNotAllowed(places: Place[], showsItsKeys: boolean): Place | undefined {
  const gatesMet = new Map<TypeInfo, Set<Place['gate']>>()
  for (const place of places) {
    const branches = branchesOf(place.type).filter(hasParts)
    if (place.isDisallowed || (branches.length === 0 && !place.isAllowed)) return place
    const mayLoseAKey = place.gate!.disallowsByName || (place.allowsOnlyChildren && !showsItsKeys)
    if (mayLoseAKey && branches.some(takesUndeclaredKeys)) return place
    const gates = getOrCreate(gatesMet, place.type, () => new Set())
    // A recursive type has no end, but what the patterns make of it repeats.
    if (places.length >= MAX_SCHEMAS || !addIfNew(gates, place.gate)) continue
    for (const branch of branches) {
      const keys = declaredKeysOf(branch)
      if (takesUndeclaredKeys(branch) && place.isAllowed) keys.push('*')
      places.push(...keys.flatMap((key) => place.as(branch).under([key]) ?? []))
    }
  }
  return undefined
}

function hasParts(type: TypeInfo): boolean {
  return isContainer(type) || type.shape.kind === 'any'
}

function takesUndeclaredKeys({ shape }: TypeInfo): boolean {
  if (shape.kind === 'record') return shape.loose || !finiteValuesOf(shape.key)
  return shape.kind === 'any' || (shape.kind === 'object' && shape.rest !== undefined)
}

/**
 * With `setDisallowedFields('rows.price')`, sending new rows would erase the stored prices. That is the error
 * `notAllowed`.
 */
export function replacing(draft: Draft, stored: unknown): Draft {
  const inner = innermost(draft)
  const isMerged = inner.kind === 'group' && overlayAt(inner.place) !== undefined
  const lost = !isMerged && inner.kind !== 'failure' && guardedIn(stored, draft.place)
  if (!lost) return draft
  const english = 'may not be changed, and would be lost with what was sent in its place'
  return failure(draft.place, [faultAt(lost, { code: 'notAllowed', english, survivesCatch: true })], Presence.FILLED)
}
