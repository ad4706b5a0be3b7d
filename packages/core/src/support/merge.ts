import { isPlainObject } from './objects.js'

type Merged = { readonly value: unknown } | undefined

/** The outputs of an intersection's sides as one; undefined where they clash. Unlike zod's merge, it knows sets and maps. */
export function merged(a: unknown, b: unknown, onClash: 'fail' | 'takeSecond' = 'fail'): Merged {
  if (Object.is(a, b) || (a instanceof Date && b instanceof Date && a.getTime() === b.getTime())) return { value: a }
  const clash = onClash === 'fail' ? undefined : { value: b }
  const pairwise = (left: unknown[], right: unknown[], make: (list: unknown[]) => unknown): Merged => {
    if (left.length !== right.length) return clash
    const parts = left.map((part, at) => merged(part, right[at], onClash))
    return parts.every((part) => part !== undefined) ? { value: make(parts.map(({ value }) => value)) } : undefined
  }
  if (Array.isArray(a) && Array.isArray(b)) return pairwise(a, b, (list) => list)
  if (a instanceof Set && b instanceof Set) return pairwise([...a], [...b], (list) => new Set(list))
  // Each entry of a map is a pair, and so is its merge.
  if (a instanceof Map && b instanceof Map) {
    return pairwise([...a], [...b], (list) => new Map(list as [unknown, unknown][]))
  }
  if (!isPlainObject(a) || !isPlainObject(b)) return clash
  const shared = Object.keys(a).filter((key) => Object.hasOwn(b, key))
  return pairwise(
    shared.map((key) => a[key]),
    shared.map((key) => b[key]),
    (list) => ({ ...a, ...b, ...Object.fromEntries(shared.map((key, at) => [key, list[at]])) }),
  )
}
