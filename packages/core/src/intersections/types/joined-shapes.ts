import { z } from 'zod'
import { getOrCreate } from '../../support/cache.js'
import {
  commonLengths,
  isLoose,
  UNKNOWN,
  type KeyRule,
  type ListShape,
  type ObjectShape,
  type RecordShape,
} from '../../types/type-info.js'
import {
  checksOf,
  definitionOf,
  finiteValuesOf,
  hasRules,
  hasTransform,
  layersOf,
  leafOf,
  schemasWithin,
  whenMissing,
} from '../../zod/definition.js'
import { takesKey } from '../../zod/running.js'
import type { Schema } from '../../zod/schema.js'
import { alongside, bothOf, syntheticIntersections } from './joined-schemas.js'

type Keyed = ObjectShape | RecordShape

const ANY_KEY = z.string()
/** Takes what `UNKNOWN` takes, but is declared, so a response and `onto` keep it. */
const ANY_VALUE = z.any()

/** The type under a key that is no declared field; undefined where an object keeps none. */
export function undeclaredIn(shape: Keyed, key: string): Schema | undefined {
  if (!shape.keyRules) return shape.kind === 'object' ? shape.rest : shape.value
  return (shape.kind === 'object' ? together : ledByFirst)(takersOf(shape.keyRules, key)) ?? UNKNOWN
}

const OPEN_KINDS = ['record', 'map', 'tuple', 'unknown', 'any', 'custom', 'transform']

/** Whether it is an intersection of which a side may take more than the joined shape declares, at any depth. */
export function isOpenIntersection(schema: Schema): boolean {
  const leaf = leafOf(schema)
  // One that is made up lies within a declared one.
  if (definitionOf(leaf).type !== 'intersection' || syntheticIntersections.has(definitionOf(leaf))) return false
  return schemasWithin(leaf)
    .map(definitionOf)
    .some((each) => OPEN_KINDS.includes(each.type) || (each.type === 'object' && each.catchall !== undefined))
}

/** The types to try for a record's key, or for any. The first record may respell it, and the others take it as it is. */
export function keyTypesOf(shape: RecordShape, name?: string): Schema[] {
  const types = (shape.keyRules ?? [shape]).map(({ key }) => key)
  return types.filter((type, at) => at === 0 || name === undefined || takesKey(type, name))
}

const transformed = new WeakMap<Schema, boolean>()

function takersOf(keyRules: readonly KeyRule[], name: string): KeyRule[] {
  const takers = keyRules.filter(({ key }) => takesKey(key, name))
  // A key in an output may have been transformed into one that its own type does not take.
  return takers.length > 0 ? takers : keyRules.filter(({ key }) => getOrCreate(transformed, key, hasTransform))
}

/** Beside an object, all sides that say anything of a value decide how it is read. */
function together(keyRules: readonly KeyRule[]): Schema | undefined {
  const telling = keyRules.map(({ value }) => value).filter((value) => !isLoose(value))
  if (telling.length > 0) return telling.reduce(bothOf)
  return keyRules.some(namesItsKeys) ? ANY_VALUE : keyRules[0]?.value
}

/** By a list or a pattern. A rule such as `.min(1)` lets nearly all keys through. */
function namesItsKeys({ key }: KeyRule): boolean {
  const definition = definitionOf(leafOf(key))
  const hasPattern = definition.type === 'template_literal' || checksOf(definition).some(({ format }) => format)
  return hasPattern || finiteValuesOf(key) !== undefined
}

function takesAnyKey({ key }: KeyRule): boolean {
  return definitionOf(key).type === 'string' && !hasRules(key)
}

/** Among records, the first that takes a key reads its value. */
function ledByFirst(keyRules: readonly KeyRule[]): Schema | undefined {
  const declared = keyRules.map(({ value }) => value).filter((value) => value !== UNKNOWN)
  return declared.length > 0 ? declared.reduce(alongside) : undefined
}

function claimsOf(shape: Keyed): readonly KeyRule[] {
  if (shape.keyRules) return shape.keyRules
  if (shape.kind === 'object') return shape.rest ? [{ key: ANY_KEY, value: shape.rest }] : []
  return shape.loose ? [shape, { key: ANY_KEY, value: UNKNOWN }] : [shape]
}

/** What two objects or records take together. */
export function joinKeyed(a: Keyed, b: Keyed, isInner: boolean): Keyed {
  const keyRules = [...claimsOf(a), ...claimsOf(b)]
  const isUniform = keyRules.every(takesAnyKey)
  if (a.kind === 'record' && b.kind === 'record' && !(a.loose && b.loose)) {
    const lengths = commonLengths(a.lengths, b.lengths)
    return a.map || isUniform || keyRules.every(({ key }) => key === a.key)
      ? { ...a, lengths, value: ledByFirst(keyRules)! }
      : { ...a, lengths, value: takesAnyKey(a) ? a.value : anyValueOf(keyRules), keyRules }
  }
  const strictSides = [a, b].filter((side) => side.kind === 'object' && side.strict)
  const strict = strictSides.length >= (isInner ? 1 : 2)
  const object = { kind: 'object', fields: joinFields(a, b), strict } as const
  if (strict || isUniform) return { ...object, rest: strict ? undefined : together(keyRules) }
  return { ...object, rest: keyRules.some(({ value }) => isLoose(value)) ? UNKNOWN : anyValueOf(keyRules), keyRules }
}

function anyValueOf(keyRules: readonly KeyRule[]): Schema {
  const values = [...new Set(keyRules.map(({ value }) => value))].filter((value) => !isLoose(value))
  return values.length > 1 ? z.union(values) : (values[0] ?? UNKNOWN)
}

function joinFields(a: Keyed, b: Keyed): Map<string, Schema> {
  const fields = new Map<string, Schema>()
  for (const [side, other] of [[a, b] as const, [b, a] as const]) {
    for (const [name, field] of side.kind === 'object' ? side.fields : []) {
      if (fields.has(name)) continue
      const twin = other.kind === 'object' ? other.fields.get(name) : undefined
      if (twin) fields.set(name, bothOf(field, twin))
      else fields.set(name, alongside(field, together(takersOf(claimsOf(other), name)) ?? field))
    }
  }
  return fields
}

/** What two arrays, sets or tuples take together. */
export function joinLists(a: ListShape, b: ListShape): ListShape {
  const own = [...a.positions, ...b.positions.slice(a.positions.length).flatMap(() => a.element ?? [])]
  const joined = own.map((position, at) => {
    // An element of unknown type would leave text as it is, so the other side has a say in reading it.
    const join = at >= a.positions.length && isLoose(position) ? bothOf : alongside
    return join(position, b.positions[at] ?? b.element ?? position)
  })
  // An array stays one, and so drops its blank elements, unless a position of the other side must be read apart.
  const isApart = (position: Schema, at: number): boolean => {
    const other = b.positions[at]
    if (at < a.positions.length || !other) return true
    return other !== b.element && (position !== own[at] || !areReadAlike(other, b.element ?? other, position))
  }
  // An array may end anywhere, so past its own positions the other side says which are needed.
  const mayBeMissing = (at: number): boolean => at >= a.positions.length && whenMissing(b.positions[at]!) === 'optional'
  const positions = joined.slice(0, joined.findLastIndex(isApart) + 1)
  const element = a.element && b.element ? bothOf(a.element, b.element) : a.element
  return {
    ...a,
    positions: positions.map((position, at) => (mayBeMissing(at) ? optionalOf(position) : position)),
    element,
    lengths: commonLengths(a.lengths, b.lengths),
  }
}

const optionals = new WeakMap<Schema, Schema>()

/** Made once, so that a recursive type comes back to a known schema. */
function optionalOf(schema: Schema): Schema {
  return whenMissing(schema) ? schema : getOrCreate(optionals, schema, () => z.optional(schema))
}

const SIMPLE_KINDS = ['string', 'number', 'bigint', 'boolean', 'date']

/** Whether it is all the same if an element of the type `own` is read beside a tuple's position or beside its rest. */
function areReadAlike(position: Schema, rest: Schema, own: Schema): boolean {
  const { type } = definitionOf(own)
  if (SIMPLE_KINDS.includes(type) && (isLoose(rest) || definitionOf(rest).type === type)) return true
  const agreeOn = (trait: (schema: Schema) => unknown[]): boolean => trait(position).join() === trait(rest).join()
  if (!agreeOn((schema) => layersOf(schema).map((layer) => definitionOf(layer).type))) return false
  if (finiteValuesOf(position)) return agreeOn((schema) => [...(finiteValuesOf(schema) ?? [])])
  if (!SIMPLE_KINDS.includes(kindOf(position))) return leafOf(position) === leafOf(rest)
  return (
    kindOf(own) === kindOf(position) ||
    agreeOn((schema) => checksOf(definitionOf(leafOf(schema))).flatMap(({ format }) => format ?? []))
  )
}

function kindOf(schema: Schema): string {
  return definitionOf(leafOf(schema)).type
}
