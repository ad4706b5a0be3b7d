import { isPlainObject } from '../support/objects.js'

/** RFC 7396, for data that no schema takes apart, as in a `z.json()` field. Neither argument is changed. */
export function mergePatch(stored: unknown, patch: unknown): unknown {
  if (!isPlainObject(patch)) return patch
  const merged = new Map(isPlainObject(stored) ? Object.entries(stored) : [])
  for (const [key, part] of Object.entries(patch)) {
    if (part === null) merged.delete(key)
    else merged.set(key, mergePatch(merged.get(key), part))
  }
  return Object.fromEntries(merged)
}
