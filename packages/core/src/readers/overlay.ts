import type { Draft, Group } from '../context/draft.js'
import type { Overlay, Place } from '../context/place.js'
import { nameOf } from '../input/property-path.js'
import type { MaybePromise } from '../support/maybe-promise.js'
import type { Reader } from './reader.js'

/** All that readers know of `onto`. Where a place has none, they read as if nothing were stored. */
export interface FieldOverlay extends Overlay {
  /** What is stored for a field or a key. */
  get(name: string): unknown
  has(name: string): boolean
  /** Reads one field or entry over what is stored for it. */
  bind(name: string, reader: Reader, part: Place): MaybePromise<Draft>
  /** The stored keys of an object that are not declared, and that its `catchall` keeps. */
  undeclaredKeys(): string[]
  /** Adds the stored entries that were not sent to those of a record, and takes out the ones that were cleared. */
  completeRecord(entries: Map<unknown, unknown>, group: Group): void
  /** The branches of a union to try, in their order. Undefined where what was sent has no fields. */
  branchOrder(branches: readonly Reader[], raw: unknown): Reader[] | undefined
}

/** For a union, if one of its branches is that of the stored value. */
export function unionOverlayAt({ overlay }: Place): FieldOverlay | undefined {
  return overlay?.mergedAs ? (overlay as FieldOverlay) : undefined // onto makes no other kind
}

/** For an object or a record, if it is read as the very branch that is stored. */
export function overlayAt(place: Place): FieldOverlay | undefined {
  return place.overlay?.mergedAs === place.type ? unionOverlayAt(place) : undefined
}

/** In a merge patch, null removes a key of a record or a `catchall`, whatever the type of its value. */
export function isRemovedByPatch(entry: Place): boolean {
  const { sent, parent, segment } = entry
  if (sent !== null || !parent || !entry.isPatched) return false
  return parent.type.shape.kind !== 'object' || !parent.type.shape.fields.has(nameOf(segment!))
}
