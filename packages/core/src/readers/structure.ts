import { Mismatch } from '../formats/mismatch.js'
import { Malformed, Text, Tree } from '../input/sent.js'
import { isObject, propertyOf } from '../support/objects.js'
import { isBlank } from '../support/text.js'
import type { Editing } from '../types/editor.js'
import { entriesOf } from '../types/navigate.js'
import { REPEATED, runEditor, single } from './editors.js'
import type { Reader, Role } from './reader.js'
import { readJsonText } from './scalar.js'
import type { Mark, Walk } from './walk.js'

/** The input is no single text that a format or an editor reads whole. */
export const UNEDITED = Symbol('unedited')

/** Lets an editor or `jsonFormat()` read a list, an object or a union from one text. */
export function readEdited(reader: Reader, raw: unknown, walk: Walk, editing: Editing | undefined): unknown {
  if (!editing?.editor && !editing?.json) return UNEDITED
  const text = single(raw, walk)
  if (text === REPEATED && Array.isArray(raw) && !walk.site.trusted) return walk.mismatch(reader.type, REPEATED, raw)
  if (typeof text !== 'string' || (Array.isArray(raw) && walk.site.trusted)) return UNEDITED
  if (isBlank(text)) return void walk.meet(false)
  return editing.json ? readJsonText(reader, text, walk) : runEditor(reader.type, editing, text.trim(), walk)
}

const NOT_AN_OBJECT = new Mismatch('must be an object with named fields')

/** The named values of an input; undefined where it has none. */
export function namedValues(raw: unknown): NamedValues | undefined {
  if (raw instanceof Tree) return raw.fields()
  if (raw instanceof Map) return raw
  if (!isObject(raw) || Object.prototype.toString.call(raw) !== '[object Object]' || isWrapping(raw)) return undefined
  // The fields of a class may be getters on its prototype.
  return { get: (name) => propertyOf(raw, String(name)), [Symbol.iterator]: () => entriesOf(raw)[Symbol.iterator]() }
}

export interface NamedValues extends Iterable<readonly [name: unknown, raw: unknown]> {
  get(name: unknown): unknown
}

function isWrapping(raw: object): boolean {
  return raw instanceof Text || raw instanceof Malformed
}

/** For input with no named values where an object belongs: blank text is no value, and anything else a fault. */
export function readNonObject(reader: Reader, raw: unknown, walk: Walk): unknown {
  if (Array.isArray(raw) && raw[0] instanceof Tree) return walk.mismatch(reader.type, REPEATED, undefined)
  const value = single(raw, walk)
  if (value === undefined || (typeof value === 'string' && isBlank(value))) return void walk.meet(false)
  return walk.mismatch(reader.type, NOT_AN_OBJECT, value instanceof Mismatch ? undefined : value)
}

/**
 * Keys alone do not make a value: it is absent when none of them was declared, or when it may be absent and all its
 * inputs were empty. Then the faults of its fields are taken back.
 */
export function isAbsent({ type }: Reader, walk: Walk, role: Role, mark: Mark): boolean {
  const mayBeAbsent = type.optional || type.nullable
  const isUnsent = walk.seen === mark.seen
  // Markers alone reset a group of checkboxes, but beside empty inputs they only say that the boxes were there.
  const isEmpty = walk.filled === mark.filled && (isUnsent || walk.blanks > mark.blanks)
  const absent = mayBeAbsent ? isEmpty : role !== 'whole' && isUnsent
  if (absent) walk.rewind(mark)
  return absent
}
