import type { FieldGate } from '../conversion/field-patterns.js'
import type { Segment } from '../input/property-path.js'
import { isPlainObject } from '../support/objects.js'
import type { Walk } from './walk.js'

/** Data of no declared shape, without the fields that the binder's patterns refuse. */
export function withoutRefused(data: unknown, gate: FieldGate, walk: Walk): unknown {
  const keep = (segment: Segment, part: unknown): unknown => {
    const inner = gate.enter(segment)
    return inner && withoutRefused(part, inner, walk)
  }
  let kept = data
  let isEmpty = true
  if (Array.isArray(data)) {
    const elements = data.map((part, index) => keep(index, part)).filter((part) => part !== undefined)
    ;[kept, isEmpty] = [elements, elements.length === 0]
  } else if (isPlainObject(data)) {
    const entries = Object.entries(data)
      .map(([name, part]) => [name, keep(name, part)])
      .filter(([, part]) => part !== undefined)
    ;[kept, isEmpty] = [Object.fromEntries(entries), entries.length === 0]
  }
  if (gate.isPassageOnly && isEmpty) return undefined
  walk.seen++
  walk.filled++
  return kept
}
