import { FieldGate } from '../conversion/field-patterns.js'
import type { Segment } from '../input/property-path.js'
import { isPlainObject } from '../support/objects.js'
import type { BindingContext } from './binding-context.js'
import type { Place } from './place.js'

/** Data that no reader has taken apart, without the fields that the binder's patterns refuse. Undefined if none is left. */
export function withoutRefused(data: unknown, { gate, context }: Place): unknown {
  return gate ? pruned(data, gate, context) : data
}

function pruned(data: unknown, gate: FieldGate, context: BindingContext): unknown {
  if (gate === FieldGate.OPEN) return data
  if (!Array.isArray(data) && !isPlainObject(data)) return gate.allowsOnlyChildren ? undefined : data
  // Each level of a recursive union asks about all that lies under it.
  const known = context.cacheOf(gate)
  if (known.has(data)) return known.get(data)
  const parts: Iterable<readonly [Segment, unknown]> = Array.isArray(data) ? data.entries() : Object.entries(data)
  const kept: (readonly [Segment, unknown])[] = []
  for (const [segment, part] of parts) {
    const inner = gate.enter(segment)
    const rest = inner === FieldGate.CLOSED ? undefined : pruned(part, inner, context)
    if (rest !== undefined) kept.push([segment, rest])
  }
  const copy = Array.isArray(data) ? kept.map(([, part]) => part) : Object.fromEntries(kept)
  const result = gate.allowsOnlyChildren && kept.length === 0 ? undefined : copy
  known.set(data, result)
  return result
}
