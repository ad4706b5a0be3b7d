import type { BindingContext } from '../../context/binding-context.js'
import { innermost, type Draft } from '../../context/draft.js'
import { withoutRefused } from '../../context/pruning.js'
import { getOrCreate } from '../../support/cache.js'
import { isObject, isPlainObject, propertyOf } from '../../support/objects.js'
import { holdsEntity } from '../../types/entities.js'
import { lengthOf } from '../../types/type-info.js'

/**
 * What the other branches of a `z.xor` are asked about, once one has passed: its reading, with entities in place of
 * their ids. In JSON it also has the fields that the reading dropped, as those may be what a rival fits.
 */
export function valueForRivals(draft: Draft, isConverted: boolean): unknown {
  const { kind, place, value } = draft
  const sent = place.isJson && kind === 'group' ? withoutRefused(place.sentData, place) : undefined
  if (sent === undefined && !holdsEntity(place.type.schema)) return value
  return sent !== undefined && !isConverted ? sent : overlaid(sent, value, draft, place.context)
}

function overlaid(sent: unknown, read: unknown, draft: Draft | undefined, context: BindingContext): unknown {
  const inner = draft && innermost(draft)
  if (inner?.kind === 'id') return inner.found ?? read
  const group = inner?.kind === 'group' && !inner.isValueOnly ? inner : undefined
  if (!isObject(read) || sent === read || (!group && !isObject(sent))) return read
  // Where elements have dropped out, the positions no longer agree.
  const sentParts = lengthOf(sent) === lengthOf(read) || isPlainObject(sent) ? sent : undefined
  const partAt = (part: unknown, key: unknown): unknown =>
    overlaid(propertyOf(sentParts, String(key)), part, group?.parts?.get(key), context)
  const keyFor = (key: unknown): unknown => overlaid(undefined, key, group?.keys?.get(key), context)
  // With one copy for all levels of a recursive type, the rivals check each part once.
  return getOrCreate(context.cacheOf(overlaid), read, () => {
    if (Array.isArray(read)) return read.map(partAt)
    if (group && read instanceof Set) return new Set([...read].map(partAt))
    if (group && read instanceof Map) return new Map([...read].map(([key, part]) => [keyFor(key), partAt(part, key)]))
    if (!isPlainObject(read)) return read
    const parts = Object.entries(read).map(([key, part]) => [key, partAt(part, key)])
    return { ...(isPlainObject(sent) && sent), ...Object.fromEntries(parts) }
  })
}
