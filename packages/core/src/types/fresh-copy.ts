import { isObject, isPlainObject, propertyOf } from '../support/objects.js'
import { definitionOf } from '../zod/definition.js'
import type { Schema } from '../zod/schema.js'
import { describe } from './describe.js'
import { undeclaredIn } from './intersections.js'
import { branchesOf, childOf } from './navigate.js'
import { isLoose, type TypeInfo } from './type-info.js'
import { branchFor } from './values.js'

type Copy = (value: unknown, type: TypeInfo | undefined) => unknown

/** Copies dates, URLs, lists, sets, maps and plain objects at every depth. Entities and other objects stay themselves. */
export function freshCopy(value: unknown, type: TypeInfo | undefined, copyPart: Copy = freshCopy): unknown {
  if (!isObject(value)) return value
  const kinds = type ? branchesOf(type).map(({ shape }) => shape.kind) : []
  if (kinds.includes('entity') && (kinds.length === 1 || isPlainObject(value))) return value
  const copyAt = (part: unknown, key: PropertyKey): unknown => copyPart(part, type && childOf(type, key))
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

/** A fresh copy of an output, without the fields that its type does not declare. */
export function declaredCopy(value: unknown, type: TypeInfo | undefined): unknown {
  const branch = type && branchFor(type, value, outputOf)
  if (!branch) return freshCopy(value, undefined)
  const pipe = definitionOf((type.piped ? type : branch).unwrapped)
  if (pipe.type === 'pipe') return declaredCopy(value, describe(pipe.out))
  const { shape } = branch
  if (shape.kind !== 'object' || !isObject(value)) return freshCopy(value, branch, declaredCopy)
  const isKept = (name: string): boolean => {
    const rest = undeclaredIn(shape, name)
    return rest !== undefined && !isLoose(rest)
  }
  const names = [...new Set([...shape.fields.keys(), ...Object.keys(value).filter(isKept)])]
  const fields = names.map((name) => [name, fieldCopy(propertyOf(value, name), childOf(branch, name)!)] as const)
  return Object.fromEntries(fields.filter(([, part]) => part !== undefined))
}

/** What comes out of a codec or a pipe, where that is declared. */
function outputOf(schema: Schema): TypeInfo {
  const type = describe(schema)
  const pipe = definitionOf(type.unwrapped)
  return pipe.type === 'pipe' && describe(pipe.out).shape.kind !== 'any' ? outputOf(pipe.out) : type
}

/** A database has null where a schema has no value. */
function fieldCopy(value: unknown, type: TypeInfo): unknown {
  const isMissing =
    value === undefined || (value === null && !type.nullable && type.shape.kind !== 'any' && !type.piped)
  return declaredCopy(isMissing && !type.piped ? type.defaultValue?.() : value, type)
}
