import type { Place } from '../context/place.js'
import { editingAt, Editors } from '../editing/precedence.js'
import { isoTextOf } from '../formats/iso-date.js'
import { isObject } from '../support/objects.js'
import { describe } from '../types/describe.js'
import type { Editing } from '../types/editor.js'
import { isContainer } from '../types/navigate.js'
import { schemaOfClass } from '../types/type.js'
import type { TypeInfo } from '../types/type-info.js'
import { looksLike } from '../types/values.js'
import { placeOf, Unwritable, type Notation, type Write } from './notation.js'

/** The editing that prints at a place: the one that reads text there, or else a converter from a single value. */
export function printingAt(place: Place): Editing | undefined {
  const { type, context } = place
  const editing = editingAt(place)
  if (editing || type.shape.kind !== 'instance') return editing
  const conversion = Editors.of(type, context.config.converters)
    .fromOtherTypes(place, undefined)
    .find(({ from, editing: { editor } }) => editor?.print && !isContainer(from!))
  return conversion && { ...conversion.editing, numeric: conversion.from!.shape.kind === 'number' }
}

/** The text of a single value; undefined where there is no way to print it. */
function printScalar(value: unknown, place: Place): string | undefined {
  const editor = printingAt(place)?.editor
  if (editor?.print) return editor.print(value, place.editorContext)
  if (value instanceof Date) return Number.isNaN(value.getTime()) ? undefined : value.toISOString()
  if (!isObject(value)) return spellingOf(value)
  return hasOwnText(value) ? String(value) : undefined
}

export function hasOwnText({ toString }: object): boolean {
  return typeof toString === 'function' && toString !== Object.prototype.toString
}

export function spellingOf(value: unknown): string {
  return Object.is(value, -0) ? '-0' : String(value)
}

/** The text of a value by its own class, whatever the place is declared as. Undefined where it has none. */
export function ownTextOf(value: unknown, place: Place): string | undefined {
  // Past 2^53, a number's shortest spelling is not its value.
  if (Number.isInteger(value) && !Number.isSafeInteger(value)) return String(BigInt(Number(value)))
  if (typeof value === 'number' || typeof value === 'bigint' || typeof value === 'boolean') return String(value)
  if (!isObject(value) || typeof value.constructor !== 'function' || Array.isArray(value)) return undefined
  return printScalar(value, place.as(describe(schemaOfClass(value.constructor))))
}

export function unfit(value: unknown, place: Place): Unwritable {
  if (value === undefined) return new Unwritable(place, 'is missing')
  const { shape } = place.type
  if (shape.kind === 'choice' && shape.values.length > 0) {
    return new Unwritable(place, `is none of ${shape.values.join(', ')}`)
  }
  if (shape.kind === 'number' && Number.isFinite(value)) {
    return new Unwritable(place, `is ${value}, which is no integer`)
  }
  if (value instanceof Date && shape.kind === 'date') return new Unwritable(place, 'is an Invalid Date')
  const isOdd = value === null || (typeof value === 'number' && !Number.isFinite(value))
  const kind = isObject(value) ? (value.constructor?.name ?? 'Object') : typeof value
  return new Unwritable(place, `is ${isOdd ? value : `this ${kind}`}, which does not fit its type, ${place.type.name}`)
}

/** Whether a value is of a type, as far as its outside tells. */
export function isOfType(type: TypeInfo, value: unknown): boolean {
  const { shape } = type
  if (value === undefined || value === null) return false
  if (shape.kind === 'number') return shape.integer ? Number.isInteger(value) : Number.isFinite(value)
  if (shape.kind === 'date') return value instanceof Date && !Number.isNaN(value.getTime())
  return shape.kind === 'entity' || isContainer(type) || looksLike(type, value)
}

export function textAt<T>(value: unknown, place: Place, notation: Notation<T>, numeric = false): T | Unwritable {
  const text = printScalar(value, place)
  if (typeof text !== 'string') {
    return new Unwritable(place, 'cannot be printed. Give its editor a print(), or its class a toString()')
  }
  return notation.single(numeric && String(Number(text)) === text ? Number(text) : text)
}

/** Writes a single value in the built-in way. */
export function scalarWriter<T>(type: TypeInfo, notation: Notation<T>): Write<T> {
  const { shape } = type
  const { isStrict, single, bigint } = notation
  const any: Write<T> = (value, holder, segment) => {
    if (isStrict && !isOfType(type, value)) return unfit(value, placeOf(type, holder, segment))
    if (typeof value === 'string' || typeof value === 'boolean') return single(value)
    if (typeof value === 'bigint') return bigint(value)
    if (isStrict && shape.kind === 'date' && value instanceof Date) return single(isoTextOf(value))
    if (typeof value !== 'number') return textAt(value, placeOf(type, holder, segment), notation)
    return Number.isFinite(value) || !notation.data ? single(value) : unfit(value, placeOf(type, holder, segment))
  }
  // The commonest kinds are known at a glance.
  if (shape.kind === 'text') {
    return (value, holder, segment) => (typeof value === 'string' ? single(value) : any(value, holder, segment))
  }
  if (shape.kind !== 'number') return any
  const { integer } = shape
  return (value, holder, segment) =>
    typeof value === 'number' && (integer ? Number.isInteger(value) : Number.isFinite(value))
      ? single(value)
      : any(value, holder, segment)
}
