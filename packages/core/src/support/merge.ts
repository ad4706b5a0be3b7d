import { isPlainObject } from './objects.js'

/** The outputs of an intersection's sides as one; undefined where they clash. Unlike zod's merge, it knows sets and maps. */
export function merged(a: unknown, b: unknown): { readonly value: unknown } | undefined {
  if (Object.is(a, b) || (a instanceof Date && b instanceof Date && a.getTime() === b.getTime())) return { value: a }
  if (Array.isArray(a) && Array.isArray(b)) return mergedLists(a, b, (list) => list)
  if (a instanceof Set && b instanceof Set) return mergedLists([...a], [...b], (list) => new Set(list))
  // Each entry of a map is a pair, and so is its merge.
  if (a instanceof Map && b instanceof Map) {
    return mergedLists([...a], [...b], (list) => new Map(list as [unknown, unknown][]))
  }
  if (!isPlainObject(a) || !isPlainObject(b)) return undefined
  const shared = Object.keys(a).filter((key) => Object.hasOwn(b, key))
  return mergedLists(
    shared.map((key) => a[key]),
    shared.map((key) => b[key]),
    (list) => ({ ...a, ...b, ...Object.fromEntries(shared.map((key, at) => [key, list[at]])) }),
  )
}

function mergedLists(
  a: readonly unknown[],
  b: readonly unknown[],
  make: (list: unknown[]) => unknown,
): ReturnType<typeof merged> {
  const parts = a.length === b.length ? a.map((part, at) => merged(part, b[at])) : [undefined]
  return parts.every((part) => part !== undefined) ? { value: make(parts.map(({ value }) => value)) } : undefined
}
