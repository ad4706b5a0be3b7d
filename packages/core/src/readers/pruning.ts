import type { FieldGate } from '../conversion/field-patterns.js'
import type { Segment } from '../input/property-path.js'
import { isPlainObject } from '../support/objects.js'
import type { Walk } from './walk.js'

/** Data of no declared shape, without the fields that the binder's patterns refuse. */
export function withoutRefused(data: unknown, gate: FieldGate, walk: Walk): unknown {
  const isList = Array.isArray(data)
  const isSingle = !isList && !isPlainObject(data)
  const parts: Iterable<readonly [Segment, unknown]> = isList
    ? data.entries()
    : Object.entries(isPlainObject(data) ? data : {})
  const kept: (readonly [Segment, unknown])[] = []
  for (const [segment, part] of parts) {
    const inner = gate.enter(segment)
    const rest = inner && withoutRefused(part, inner, walk)
    if (rest !== undefined) kept.push([segment, rest])
  }
  if (gate.isPassageOnly && kept.length === 0) return undefined
  walk.seen++
  walk.filled++
  if (isSingle) return data
  return isList ? kept.map(([, part]) => part) : Object.fromEntries(kept)
}
