import type { Segment } from '../input/property-path.js'
import { isPlainObject } from '../support/objects.js'
import type { Place } from './place.js'

/** Data that no reader has taken apart, without the fields that the binder's patterns refuse. Undefined if none is left. */
export function withoutRefused(data: unknown, place: Place): unknown {
  if (!place.gate) return data
  if (!Array.isArray(data) && !isPlainObject(data)) return place.isPassageOnly ? undefined : data
  return place.once(withoutRefused, data, () => {
    const parts: Iterable<readonly [Segment, unknown]> = Array.isArray(data) ? data.entries() : Object.entries(data)
    const kept: (readonly [Segment, unknown])[] = []
    for (const [segment, part] of parts) {
      const inner = place.at(segment, place.type)
      const rest = inner.isShut ? undefined : withoutRefused(part, inner)
      if (rest !== undefined) kept.push([segment, rest])
    }
    if (place.isPassageOnly && kept.length === 0) return undefined
    return Array.isArray(data) ? kept.map(([, part]) => part) : Object.fromEntries(kept)
  })
}
