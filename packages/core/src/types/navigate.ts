import { undeclaredIn } from '../intersections/types/joined-shapes.js'
import { definitionOf, finiteValuesOf, layersOf, leafOf, MAX_SCHEMAS } from '../zod/definition.js'
import type { Schema } from '../zod/schema.js'
import { describe } from './describe.js'
import { isKeyed, isLoose, isRequired, type TypeInfo } from './type-info.js'

export function isContainer({ shape }: TypeInfo): boolean {
  return isKeyed(shape) || shape.kind === 'list'
}

/** Whether an output has the parts that its type declares. All else, such as an entity or a pipe's, counts as a whole. */
export function isTakenApart(type: TypeInfo): boolean {
  return isContainer(type) && !type.piped
}

/** The type itself, or each branch of a union. */
export function branchesOf(type: TypeInfo): TypeInfo[] {
  return type.shape.kind === 'union' ? type.shape.options.map(describe).flatMap(branchesOf) : [type]
}

/** A preprocessor takes anything, so the type behind it says what will do. */
export function behindPreprocessors(type: TypeInfo): TypeInfo {
  const pipe =
    type.name === 'transform' &&
    layersOf(type.schema)
      .map(definitionOf)
      .findLast((layer) => layer.type === 'pipe')
  return pipe ? behindPreprocessors(describe(pipe.out)) : type
}

/** The `User` of `z.unknown().pipe(User)` or `z.looseObject({}).pipe(User)`, which gets keys as they were sent. */
export function behindUntypedPipe({ shape, schema, name }: TypeInfo): TypeInfo | undefined {
  const isUntyped = shape.kind === 'any' ? name !== 'transform' : shape.kind === 'object' && shape.rest
  const pipe = isUntyped
    ? layersOf(schema)
        .map(definitionOf)
        .findLast((layer) => layer.type === 'pipe')
    : undefined
  return pipe && !('transform' in pipe) ? describe(pipe.out) : undefined
}

/** Whether input for this type is a set of named values. */
export function hasNamedParts(type: TypeInfo): boolean {
  return branchesOf(type).every(({ shape }) => isKeyed(shape))
}

/** The type under a field name, an index or a key; in a union, of the first branch that has it. */
export function childOf(type: TypeInfo, key: PropertyKey): TypeInfo | undefined {
  for (const { shape } of branchesOf(type)) {
    let schema: Schema | undefined
    if (shape.kind === 'object') schema = shape.fields.get(String(key)) ?? undeclaredIn(shape, String(key))
    else if (shape.kind === 'record') schema = undeclaredIn(shape, String(key))
    else if (shape.kind === 'list' && /^\d+$/.test(String(key))) schema = shape.positions[Number(key)] ?? shape.element
    if (schema) return describe(schema)
  }
  return undefined
}

/** As `childOf`, but a key that a loose object merely lets through has no type. */
export function declaredPartOf(type: TypeInfo, key: PropertyKey): TypeInfo | undefined {
  for (const branch of branchesOf(type)) {
    const part = childOf(branch, key)
    const isUndeclared = branch.shape.kind === 'object' && !branch.shape.fields.has(String(key))
    if (part && !(isUndeclared && isLoose(part.schema))) return part
  }
  return undefined
}

/** The types along a property path. In a union, they are those of the first branch that has the whole path. */
export function typesAlong(root: TypeInfo, names: readonly string[]): TypeInfo[] | undefined {
  // One way to each type is enough, or the ways through a recursive union would double at each step.
  let ways = new Map<TypeInfo, TypeInfo[]>([[root, []]])
  for (const name of names) {
    const next = new Map<TypeInfo, TypeInfo[]>()
    for (const [type, way] of ways) {
      for (const child of branchesOf(type).flatMap((branch) => childOf(branch, name) ?? [])) {
        if (!next.has(child)) next.set(child, [...way, child])
      }
    }
    ways = next
  }
  return [...ways.values()][0]
}

/** The type that a property path leads to. */
export function typeUnder(root: TypeInfo, names: readonly string[]): TypeInfo | undefined {
  return names.length === 0 ? root : typesAlong(root, names)?.at(-1)
}

/** Visits each distinct type within a type once; `visit` returns false to skip what lies under one. */
export function visitTypes(root: TypeInfo, name: string, visit: (type: TypeInfo, field: string) => boolean): void {
  const queue = new Map([[root, name]])
  for (const [type, field] of queue) {
    if (queue.size > MAX_SCHEMAS || !visit(type, field)) continue
    for (const [schema, part] of namedParts(type, field)) {
      if (!queue.has(describe(schema))) queue.set(describe(schema), part)
    }
  }
}

export function everyPart(root: TypeInfo, holds: (type: TypeInfo) => boolean): boolean {
  let all = true
  visitTypes(root, '', (type) => (all &&= holds(type)))
  return all
}

function namedParts({ shape }: TypeInfo, field: string): (readonly [Schema, string])[] {
  const under = (schemas: readonly (Schema | undefined)[], name: string): [Schema, string][] =>
    schemas.flatMap((schema) => (schema ? [[schema, name]] : []))
  switch (shape.kind) {
    case 'object':
      return [
        ...[...shape.fields].flatMap(([name, schema]) => under([schema], field ? `${field}.${name}` : name)),
        ...under([shape.rest, ...(shape.keyRules ?? []).map(({ value }) => value)], field),
      ]
    case 'list':
      return under([...shape.positions, shape.element], `${field}[]`)
    case 'record':
      return under([shape.key, ...(shape.keyRules ?? [shape]).map(({ value }) => value)], `${field}[]`)
    case 'union':
      return under(shape.options, field)
    case 'entity':
      return under([shape.entity.id], field)
    default:
      return []
  }
}

/** The types that a type is directly made of. */
export function partTypesOf(type: TypeInfo): TypeInfo[] {
  return namedParts(type, '').map(([schema]) => describe(schema))
}

/** The declared fields of an object, or of all the objects in a union. */
export function fieldNamesOf(type: TypeInfo): string[] {
  return branchesOf(type).flatMap(({ shape }) => (shape.kind === 'object' ? [...shape.fields.keys()] : []))
}

/** An object's fields, the keys of a record's enum, or a list's positions and one index for all its other elements. */
export function declaredKeysOf({ shape }: TypeInfo): string[] {
  if (shape.kind === 'list') return [...shape.positions.keys(), shape.positions.length].map(String)
  if (shape.kind === 'record') return [...(finiteValuesOf(shape.key) ?? [])].map(String)
  return shape.kind === 'object' ? [...shape.fields.keys()] : []
}

/** A record of single values, or of lists of them, that takes a whole source has no use for property paths. */
export function keepsKeysAsSent({ shape }: TypeInfo): boolean {
  const isFlat = (type: TypeInfo, mayBeList: boolean): boolean =>
    branchesOf(type).every(
      (branch) =>
        !isContainer(branch) ||
        (mayBeList && branch.shape.kind === 'list' && partTypesOf(branch).every((part) => isFlat(part, false))),
    )
  return shape.kind === 'record' && isFlat(describe((shape.keyRules?.[0] ?? shape).value), true)
}

export function requiredFieldsOf({ shape }: TypeInfo): string[] {
  const fields = shape.kind === 'object' ? [...shape.fields] : []
  return fields.filter(([, field]) => isRequired(describe(field))).map(([name]) => name)
}

/** Whether a field of this type may be missing from an output. */
export function mayBeLeftOut(type: TypeInfo): boolean {
  for (const layer of layersOf(type.schema)) {
    const { type: kind } = definitionOf(layer)
    if (kind === 'optional') return true
    if (kind === 'default' || kind === 'prefault' || kind === 'nonoptional') return false
  }
  if (type.shape.kind === 'union') return type.shape.options.map(describe).some(mayBeLeftOut)
  return type.name === 'unknown' || type.name === 'any' || describe(leafOf(type.schema)).optional
}

export function takesFiles(type: TypeInfo): boolean {
  const parts = type.shape.kind === 'list' ? partTypesOf(type) : [type]
  return parts.flatMap(branchesOf).some(({ shape }) => shape.kind === 'file')
}
