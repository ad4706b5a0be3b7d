import type { Place } from '../context/place.js'
import { undeclaredIn } from '../intersections/types/joined-shapes.js'
import { getOrCreate, once } from '../support/cache.js'
import { dataKeysOf, isObject, isPlainObject, propertyOf, type Data } from '../support/objects.js'
import { describe } from '../types/describe.js'
import { fieldsOf, type Field } from '../types/fields.js'
import type { Naming } from '../types/naming.js'
import { mayBeLeftOut } from '../types/navigate.js'
import {
  isLoose,
  UNKNOWN,
  type KeyRule,
  type ListShape,
  type ObjectShape,
  type RecordShape,
  type TypeInfo,
} from '../types/type-info.js'
import { entriesOf } from '../types/values.js'
import { definitionOf, finiteValuesOf, withParents } from '../zod/definition.js'
import { keepsRules, takesKey } from '../zod/running.js'
import { placeOf, Unwritable, type Write, type Writers, type Written } from './notation.js'
import { textAt, unfit } from './scalars.js'

interface FieldWriter<T> extends Field {
  readonly write: Write<T>
  /** Every object has a member of this name, which is not the field. */
  readonly isInherited: boolean
}

export function objectWriter<T>(type: TypeInfo, shape: ObjectShape, writers: Writers<T>): Write<T> {
  const { notation } = writers
  const writerOf = (field: Field): FieldWriter<T> => ({
    ...field,
    write: writers.of(field.schema),
    isInherited: field.name in Object.prototype,
  })
  // Made on first use, since a field may hold this object again.
  const tables = new Map<Naming, FieldWriter<T>[]>()
  const writersOf = (value: Data, declared: readonly FieldWriter<T>[]): FieldWriter<T>[] => {
    const own = dataKeysOf(value).filter((name) => value[name] !== undefined || !notation.isStrict)
    const names = notation.isStrict ? [...shape.fields.keys(), ...own] : [...own, ...shape.fields.keys()]
    return [...new Set(names)].flatMap((name) => {
      if (!notation.isStrict && !(name in value)) return []
      if (shape.fields.has(name)) return declared.find((field) => field.name === name)!
      if (declared.some(({ wireName }) => wireName === name)) return []
      const schema = undeclaredIn(shape, name)
      return schema && !(notation.isStrict && isLoose(schema)) ? writerOf({ name, wireName: name, schema }) : []
    })
  }
  const isFixed = notation.isStrict && !shape.rest

  return (value, holder, segment) => {
    const place = placeOf(type, holder, segment)
    if (!hasFields(value)) return unfit(value, place)
    let fields: T | undefined
    const { naming } = place.context.config
    const declared = tables.get(naming) ?? getOrCreate(tables, naming, () => fieldsOf(shape, naming).map(writerOf))
    for (const field of isFixed ? declared : writersOf(value, declared)) {
      const { name, wireName, write, isInherited } = field
      const part = isInherited ? propertyOf(value, name) : value[name]
      let written = write(part, place, name)
      if (written instanceof Unwritable && notation.fillsGaps && (part === null || part === undefined)) {
        written = writtenForGap(field, place, written)
      }
      if (written instanceof Unwritable) return written
      if (written !== undefined) fields = notation.field(fields, wireName, written)
    }
    return notation.object(fields)
  }
}

/** A database has null where a schema has no value, and an older row lacks a field that has since got a default. */
export function writtenForGap<T>(
  { schema, name, write }: Pick<FieldWriter<T>, 'schema' | 'name' | 'write'>,
  holder: Place,
  failure: Unwritable,
): Written<T> {
  const type = describe(schema)
  if (type.defaultValue) return write(type.defaultValue(), holder, name)
  return mayBeLeftOut(type) ? undefined : failure
}

/** A promise that nobody has awaited, say, would pass for an object whose fields are all optional. */
export function hasFields(value: unknown): value is Data {
  if (!isObject(value)) return false
  if (value.constructor === Object) return true
  return !(
    Symbol.iterator in value ||
    Symbol.asyncIterator in value ||
    value instanceof Date ||
    value instanceof Promise
  )
}

export function listWriter<T>(type: TypeInfo, { set, positions, element }: ListShape, writers: Writers<T>): Write<T> {
  const { notation } = writers
  const parts = once(() => ({
    fixed: positions.map((position) => writers.of(position)),
    rest: element && writers.of(element),
  }))
  return (value, holder, segment) => {
    const place = placeOf(type, holder, segment)
    const given = Array.isArray(value) ? value : value instanceof Set && [...value]
    if (!given || (notation.isStrict && set === Array.isArray(value))) return unfit(value, place)
    const { fixed, rest } = parts()
    if (!rest && given.length > fixed.length) return new Unwritable(place, `has more than ${fixed.length} elements`)
    const elements: T[] = []
    let length = 0
    for (let at = 0; at < given.length || (at < fixed.length && notation.isStrict); at++) {
      const written = (at < fixed.length ? fixed[at]! : rest!)(given[at], place, at)
      if (written instanceof Unwritable) return written
      elements.push(written ?? notation.null)
      // A tuple may end early.
      if (written !== undefined || at >= fixed.length) length = at + 1
    }
    return notation.list(length < elements.length ? elements.slice(0, length) : elements, place)
  }
}

export function recordWriter<T>(type: TypeInfo, shape: RecordShape, writers: Writers<T>): Write<T> {
  const { notation } = writers
  const namesOf = ({ key }: KeyRule): string[] | undefined => {
    const known = shape.map ? undefined : finiteValuesOf(key)
    return known && [...known].map(String)
  }
  const names = namesOf(shape)
  const sides = notation.isStrict ? (shape.keyRules ?? [shape]) : []
  const needed = sides.flatMap((side) => (side.partial ? [] : (namesOf(side) ?? [])))
  const hasPattern = shape.loose || describe(shape.key).name === 'template_literal'
  const isDeclared = (key: string): boolean => {
    if (!notation.isStrict) return true
    if (shape.keyRules) return undeclaredIn(shape, key) !== UNKNOWN
    return names?.includes(key) ?? (!hasPattern || takesKey(shape.key, key))
  }
  const entriesIn = (value: unknown): Iterable<readonly [unknown, unknown]> | undefined => {
    if (value instanceof Map && (shape.map || !notation.isStrict)) return value
    if (value instanceof Map) return notation.fillsGaps ? entriesIn(Object.fromEntries(value)) : undefined
    if (!hasFields(value) || (shape.map && notation.isStrict)) return undefined
    return [...new Set([...needed, ...dataKeysOf(value)])].filter(isDeclared).map((key) => [key, value[key]])
  }

  return (value, holder, segment) => {
    const place = placeOf(type, holder, segment)
    const entries = entriesIn(value)
    if (!entries) return unfit(value, place)
    const writeAny = writers.of(shape.value)
    let fields: T | undefined
    for (const [key, part] of entries) {
      const name = keyTextOf(key, shape, place, writers)
      if (name instanceof Unwritable) return name
      const write = shape.keyRules ? writers.of(undeclaredIn(shape, name)!) : writeAny
      const written = write(part, place, { key: name })
      if (written instanceof Unwritable) return written
      if (written !== undefined) fields = notation.field(fields, name, written)
    }
    return notation.object(fields)
  }
}

function keyTextOf<T>(key: unknown, shape: RecordShape, place: Place, writers: Writers<T>): string | Unwritable {
  const type = shape.keyRules?.find((claim) => takesKey(claim.key, String(key)))?.key ?? shape.key
  const write = writers.in(writers.notation.json).of(type)
  const segment = { key: isObject(key) ? '*' : String(key) }
  let json = write(key, place, segment)
  // An object's keys are all text, so one that spells a number may stand for it.
  if (json instanceof Unwritable && !shape.map && String(Number(key)) === key) json = write(Number(key), place, segment)
  if (json === undefined) return unfit(key, place.at(segment, describe(shape.key)))
  return json instanceof Unwritable ? json : String(json)
}

/** For `z.unknown()` and its like, which filter nothing. */
export function dataWriter<T>(type: TypeInfo, writers: Writers<T>): Write<T> {
  const { notation } = writers
  // What `z.custom` tests is its type, and no mere rule.
  const tests = type.lineage.filter(
    (each) => notation.isStrict && definitionOf(each).type === 'custom' && withParents(each).length === 1,
  )
  const inParts = (value: unknown, place: Place): Written<T> => {
    const isList = Array.isArray(value) || value instanceof Set
    if (!isList && !(value instanceof Map) && !isPlainObject(value)) return textAt(value, place, notation)
    const elements: T[] = []
    let fields: T | undefined
    for (const [key, part] of entriesOf(value)) {
      const written = writers.of(UNKNOWN)(part, place, typeof key === 'number' ? key : String(key)) ?? notation.null
      if (written instanceof Unwritable) return written
      if (isList) elements.push(written)
      else fields = notation.field(fields, String(key), written)
    }
    return isList ? notation.list(elements, place) : notation.object(fields)
  }
  return (value, holder, segment) => {
    if (value === undefined && mayBeLeftOut(type)) return undefined
    const place = placeOf(type, holder, segment)
    if (tests.some((test) => !keepsRules(test, value))) return unfit(value, place)
    const written = notation.data ? notation.data(value) : inParts(value, place)
    return written === undefined ? unfit(value, place) : written
  }
}
