import type { Fault } from './fault.js'
import type { Walk } from './walk.js'

/** What one branch of a union made of the input. */
export interface Attempt {
  readonly value: unknown
  readonly faults: readonly Fault[]
  readonly seen: number
  readonly filled: number
}

/** Reads, and leaves the walk as it was. */
export function attempt(walk: Walk, read: () => unknown): Attempt {
  const mark = walk.mark()
  const value = read()
  const result = { value, faults: walk.rewind(mark), seen: walk.seen - mark.seen, filled: walk.filled - mark.filled }
  walk.seen = mark.seen
  walk.filled = mark.filled
  return result
}

/** Makes an attempt count. */
export function adopt({ value, faults, seen, filled }: Attempt, walk: Walk): unknown {
  for (const fault of faults) walk.report(fault)
  walk.seen += seen
  walk.filled += filled
  return value
}

export function hasConverted({ value, faults }: Attempt): boolean {
  return value !== undefined && faults.length === 0
}
