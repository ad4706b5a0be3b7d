import { merged } from '../support/merge.js'
import { isObject, isPlainObject } from '../support/objects.js'
import { definitionOf, leafOf, sidesOf } from '../zod/definition.js'
import type { Schema } from '../zod/schema.js'
import { describe, hasPipedSide } from './describe.js'
import { branchesOf, childOf, declaredPartOf } from './navigate.js'
import type { TypeInfo } from './type-info.js'
import { branchFor, declaredEntriesOf, isKeyedValue, isMissing, looksLike, valueAt } from './values.js'

type Copy = (value: unknown, type: TypeInfo | undefined) => unknown

/** Copies dates, URLs, bytes, lists, sets, maps and plain objects at every depth. Entities and other objects stay themselves. */
export function freshCopy(value: unknown, type: TypeInfo | undefined, copyPart: Copy = freshCopy): unknown {
  if (!isObject(value)) return value
  if (type && !type.piped && isEntity(value, branchesOf(type))) return value
  const copyAt = (part: unknown, key: PropertyKey): unknown => copyPart(part, type && childOf(type, key))
  const isExactly = <T>(kind: new (...args: never[]) => T, each: unknown): each is T =>
    Object.getPrototypeOf(each) === kind.prototype
  if (isExactly(Date, value)) return new Date(value)
  if (isExactly(URL, value)) return new URL(value)
  // A Buffer's own slice would share its memory.
  if (value instanceof Uint8Array) return Uint8Array.prototype.slice.call(value)
  if (isExactly(Set, value)) return new Set([...value].map(copyAt))
  if (isExactly(Map, value)) return new Map([...value].map(([key, part]) => [key, copyAt(part, String(key))]))
  if (isExactly(Array, value)) return value.map(copyAt)
  if (!isPlainObject(value)) return value
  return Object.fromEntries(Object.entries(value).map(([key, part]) => [key, copyAt(part, key)]))
}

/** In a union, a plain object is taken for an entity unless it looks like an object that is declared. */
function isEntity(value: object, branches: readonly TypeInfo[]): boolean {
  if (!branches.some(({ shape }) => shape.kind === 'entity')) return false
  if (branches.length === 1) return true
  return isPlainObject(value) && !branches.some((each) => each.shape.kind === 'object' && looksLike(each, value))
}

/** A fresh copy of an output, without the fields that its type does not declare. */
export const declaredCopy = declaredCopier((type, value) => branchFor(type, value, outputOf))

/** Makes such copies. `branchOf` picks the branch of each union. */
export function declaredCopier(branchOf: (type: TypeInfo, value: unknown) => TypeInfo): Copy {
  const copy: Copy = (value, type) => {
    if (!type) return freshCopy(value, undefined)
    const branch = type.piped ? type : branchOf(type, value)
    const pipe = definitionOf(branch.unwrapped)
    if (pipe.type === 'pipe') return copy(value, describe(pipe.out))
    const { shape } = branch
    // The joined shape is that of the input, so each side keeps its own part of the output.
    const sides = isObject(value) ? sidesOf(leafOf(branch.schema)) : []
    if (sides.some(hasPipedSide)) {
      const [left, right] = sides.map((side) => copy(value, describe(side)))
      // Two copies of one URL clash, and so do a stored null and its default.
      return merged(left, right, isPlainObject(left) && isPlainObject(right) ? 'takeSecond' : 'fail')?.value ?? value
    }
    // No branch is known, so none may trim it.
    if (shape.kind === 'union') return freshCopy(value, branch)
    const copyAt = (part: unknown, key: PropertyKey): unknown => copy(part, childOf(branch, key))
    // An ORM's own kinds of array, set and map refer to their row, so they become the plain ones.
    if (shape.kind === 'list' && value instanceof Set) return new Set([...value].map(copyAt))
    if (shape.kind === 'list' && Array.isArray(value)) return Array.from(value, copyAt)
    if (shape.kind === 'record' && isKeyedValue(value)) {
      const entries = [...declaredEntriesOf(value, branch)].map(
        ([key, part]) => [key, copyAt(part, String(key))] as const,
      )
      return shape.map && value instanceof Map ? new Map(entries) : Object.fromEntries(entries)
    }
    if (shape.kind !== 'object' || !isObject(value) || Array.isArray(value) || value instanceof Date) {
      return freshCopy(value, branch, copy)
    }
    const others = shape.rest ? [...declaredEntriesOf(value, branch)].map(([key]) => String(key)) : []
    const names = new Set([...shape.fields.keys(), ...others])
    const fields = [...names].map((name) => {
      const field = declaredPartOf(branch, name)
      return [name, field && copy(orDefault(valueAt(value, name), field), field)] as const
    })
    return Object.fromEntries(fields.filter(([, part]) => part !== undefined))
  }
  return copy
}

/** What comes out of a codec or a pipe, where that is declared. */
export function outputOf(schema: Schema): TypeInfo {
  const type = describe(schema)
  const pipe = definitionOf(type.unwrapped)
  return pipe.type === 'pipe' && describe(pipe.out).shape.kind !== 'any' ? outputOf(pipe.out) : type
}

function orDefault(value: unknown, type: TypeInfo): unknown {
  return !type.piped && isMissing(value, type) ? type.defaultValue?.() : value
}
