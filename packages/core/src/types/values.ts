import { dataKeysOf, isObject, propertyOf } from '../support/objects.js'
import type { Schema } from '../zod/schema.js'
import { describe } from './describe.js'
import { branchesOf, childOf, declaredKeysOf } from './navigate.js'
import { isKeyed, type TypeInfo } from './type-info.js'

/** The branch of a union that a converted value belongs to, as far as its outside tells. `typeOf` describes a branch. */
export function branchFor(type: TypeInfo, value: unknown, typeOf: (option: Schema) => TypeInfo = describe): TypeInfo {
  if (type.shape.kind !== 'union') return type
  const { options, discriminator } = type.shape
  // A union within it that has no such branch stays a union, which any value looks like.
  const branches = options
    .map((option) => branchFor(typeOf(option), value, typeOf))
    .filter(({ shape }) => shape.kind !== 'union')
  const alike = branches.filter((branch) => looksLike(branch, value))
  if (!isKeyedValue(value) || alike.length === 1 || alike.some(({ shape }) => shape.kind !== 'object')) {
    return alike[0] ?? type
  }
  // Among several object branches, or where a required field is missing: the one whose tags agree and that declares
  // most of the value's fields.
  const declaredBy = ({ shape }: TypeInfo): [string, Schema][] => (shape.kind === 'object' ? [...shape.fields] : [])
  const held = (branch: TypeInfo): [string, Schema][] =>
    declaredBy(branch).filter(([name]) => valueAt(value, name) !== undefined)
  const isTag = (name: string, field: TypeInfo): boolean =>
    discriminator === undefined
      ? branchesOf(type).some((other) => areTags(field, childOf(other, name)))
      : discriminator === name
  const tagsAgree = (branch: TypeInfo): boolean => {
    const tags = held(branch).filter(([name, field]) => isTag(name, describe(field)))
    if (tags.length === 0) return held(branch).length > 0
    return tags.some(([name, field]) => agrees(describe(field), valueAt(value, name)))
  }
  const filled = (branch: TypeInfo): number => held(branch).filter(([name]) => valueAt(value, name) !== null).length
  const placed = (branch: TypeInfo): number =>
    declaredBy(branch).filter(([name, field]) => !isMissing(valueAt(value, name), describe(field))).length
  const candidates = alike.length > 0 ? alike : branches.filter(tagsAgree)
  return candidates.sort((a, b) => filled(b) - filled(a) || placed(b) - placed(a))[0] ?? type
}

/** Fields of one name tell two branches apart if each has a list of values, and no value is in both. */
export function areTags({ shape: own }: TypeInfo, other: TypeInfo | undefined): boolean {
  const rival = other?.shape
  if (own.kind !== 'choice' || rival?.kind !== 'choice') return false
  return own.values.length > 0 && rival.values.length > 0 && !own.values.some((each) => rival.values.includes(each))
}

/** A database has null where a schema has no value. */
export function isMissing(value: unknown, type: TypeInfo): boolean {
  return value === undefined || (value === null && !type.piped && !takesNull(type))
}

/** Whether null may go in. Behind a pipe, that says nothing of what comes out. */
export function takesNull(type: TypeInfo): boolean {
  return type.nullable || branchesOf(type).some(({ shape }) => shape.kind === 'any')
}

/** Whether a converted value could be of this type, as far as its outside and its tags tell. */
export function looksLike({ shape, class: type }: TypeInfo, value: unknown): boolean {
  switch (shape.kind) {
    case 'text':
      return typeof value === 'string'
    case 'number':
    case 'bigint':
    case 'boolean':
      return typeof value === shape.kind
    case 'choice':
      return isAmong(shape.values, value)
    case 'list':
      return Array.isArray(value) || value instanceof Set
    case 'object':
      return (
        isKeyedValue(value) && [...shape.fields].every(([name, field]) => agrees(describe(field), valueAt(value, name)))
      )
    case 'record':
    case 'entity':
      return isKeyedValue(value)
    default:
      return type === undefined || value instanceof type
  }
}

function isAmong(values: readonly unknown[], value: unknown): boolean {
  return values.includes(value)
}

export function isKeyedValue(value: unknown): boolean {
  return isObject(value) && !(Symbol.iterator in value && !(value instanceof Map)) && !(value instanceof Date)
}

function agrees(field: TypeInfo, value: unknown): boolean {
  if (value === undefined) return field.optional
  return field.shape.kind !== 'choice' || value === null || isAmong(field.shape.values, value)
}

/** The keys and values of a list, a map or an object. */
export function entriesOf(value: unknown): Iterable<readonly [PropertyKey, unknown]> {
  if (Array.isArray(value) || value instanceof Map) return value.entries()
  if (value instanceof Set) return [...value].entries()
  return isObject(value) ? ownEntries(value) : []
}

/** As `entriesOf`, and with the fields that its type declares, which an ORM's row has as getters of its class. */
export function declaredEntriesOf(value: unknown, ...types: TypeInfo[]): Iterable<readonly [PropertyKey, unknown]> {
  if (!isObject(value) || !isKeyedValue(value) || value instanceof Map) return entriesOf(value)
  const declared = types.flatMap(branchesOf).flatMap((type) => (isKeyed(type.shape) ? declaredKeysOf(type) : []))
  const isClosed = types.every(({ shape }) => shape.kind === 'object' && !shape.rest)
  const entries = new Map((isClosed ? Object.keys(value) : dataKeysOf(value)).map((key) => [key, value[key]]))
  for (const name of declared) {
    const part = entries.has(name) ? undefined : valueAt(value, name)
    if (part !== undefined) entries.set(name, part)
  }
  return entries
}

/** Unlike Object.entries, it costs little for a huge object of which only the start is looked at. */
function* ownEntries(object: Record<string, unknown>): Iterable<readonly [string, unknown]> {
  for (const key of Object.keys(object)) yield [key, object[key]]
}

export function valueAt(holder: unknown, key: PropertyKey): unknown {
  return holder instanceof Map ? holder.get(key) : propertyOf(holder, String(key))
}
