import { isObject, isPlainObject } from '../support/objects.js'
import { branchesOf, childOf } from './navigate.js'
import type { TypeInfo } from './type-info.js'

/** Copies dates, URLs, lists, sets, maps and plain objects at every depth. Entities and other objects stay themselves. */
export function freshCopy(value: unknown, type: TypeInfo | undefined): unknown {
  if (!isObject(value)) return value
  const kinds = type ? branchesOf(type).map(({ shape }) => shape.kind) : []
  if (kinds.includes('entity') && (kinds.length === 1 || isPlainObject(value))) return value
  const copyAt = (part: unknown, key: PropertyKey): unknown => freshCopy(part, type && childOf(type, key))
  const isExactly = <T>(kind: new (...args: never[]) => T, each: unknown): each is T =>
    Object.getPrototypeOf(each) === kind.prototype
  if (isExactly(Date, value)) return new Date(value)
  if (isExactly(URL, value)) return new URL(value)
  if (isExactly(Set, value)) return new Set([...value].map(copyAt))
  if (isExactly(Map, value)) return new Map([...value].map(([key, part]) => [key, copyAt(part, String(key))]))
  if (isExactly(Array, value)) return value.map(copyAt)
  if (!isPlainObject(value)) return value
  return Object.fromEntries(Object.entries(value).map(([key, part]) => [key, copyAt(part, key)]))
}
