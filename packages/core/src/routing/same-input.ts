import { acceptedBy } from '../resolvers/body.js'
import type { RouteParameter } from '../resolvers/resolver.js'
import { addIfNew, getOrCreate } from '../support/cache.js'
import { describe } from '../types/describe.js'
import { fieldsOf } from '../types/fields.js'
import type { Naming } from '../types/naming.js'
import { partTypesOf } from '../types/navigate.js'
import type { TypeInfo } from '../types/type-info.js'

/** Whether `read` takes from a request what a client sends for `sent`. Rules and transforms may differ. */
export function readsSameInput(sent: RouteParameter, read: RouteParameter): boolean {
  const nameOf = ({ kind, isWhole, wireName, headerNames }: RouteParameter): string | undefined => {
    if (isWhole) return undefined
    return kind === 'header' ? headerNames.at(-1) : wireName
  }
  if (sent.kind !== read.kind || nameOf(sent) !== nameOf(read)) return false
  const takesMedia = sent.kind !== 'body' || (acceptedBy(sent) ?? []).every((each) => acceptedBy(read)?.includes(each))
  return takesMedia && isSameOnWire(sent.info, read.info, sent.naming, new Map())
}

function isSameOnWire(sent: TypeInfo, read: TypeInfo, naming: Naming, seen: Map<TypeInfo, Set<TypeInfo>>): boolean {
  if (
    sent === read ||
    !addIfNew(
      getOrCreate(seen, sent, () => new Set()),
      read,
    )
  ) {
    return true
  }
  if ((sent.optional && !read.optional) || (sent.nullable && !read.nullable)) return false
  const [a, b] = [idOrSelf(sent), idOrSelf(read)]
  if (outlineOf(a, naming) !== outlineOf(b, naming) || a.class !== b.class) return false
  // Two formats cannot be compared, since each call of dateFormat() makes another.
  if (Boolean(a.format) !== Boolean(b.format)) return false
  const [own, other] = [partsOf(a, naming), partsOf(b, naming)]
  return own.length === other.length && own.every((part, at) => isSameOnWire(part, other[at]!, naming, seen))
}

function idOrSelf(type: TypeInfo): TypeInfo {
  return type.shape.kind === 'entity' ? describe(type.shape.entity.id) : type
}

/** What a type is on the wire, its parts aside. */
function outlineOf({ shape }: TypeInfo, naming: Naming): string {
  if (shape.kind === 'number') return shape.integer ? 'integer' : 'number'
  if (shape.kind === 'list') return `list ${shape.positions.length}`
  if (shape.kind === 'choice') return JSON.stringify(shape.values.map((value) => `${typeof value} ${value}`).sort())
  return shape.kind === 'object'
    ? JSON.stringify(
        fieldsOf(shape, naming)
          .map(({ wireName }) => wireName)
          .sort(),
      )
    : shape.kind
}

function partsOf(type: TypeInfo, naming: Naming): TypeInfo[] {
  if (type.shape.kind !== 'object') return partTypesOf(type)
  const fields = fieldsOf(type.shape, naming).toSorted((a, b) => (a.wireName < b.wireName ? -1 : 1))
  return [...fields.map(({ schema }) => schema), type.shape.rest ?? []].flat().map(describe)
}
