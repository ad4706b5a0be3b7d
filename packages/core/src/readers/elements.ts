import type { Place } from '../context/place.js'
import { commasFor, split } from '../editing/splitting.js'
import { Mismatch } from '../formats/mismatch.js'
import { RESET, textOf, Tree, type Items, type Pair } from '../input/sent.js'
import { isBlank } from '../support/text.js'
import type { Editing } from '../types/editor.js'
import { fieldNamesOf, partTypesOf } from '../types/navigate.js'
import type { TypeInfo } from '../types/type-info.js'
import { namedValues } from './raw.js'

export const NOT_A_LIST = new Mismatch('must be a list')
const NOT_INDEXED = new Mismatch('must be a list: elements of one kind, or keys with whole numbers from 0 as indexes')

/** Raw elements, with the index each was sent under where that is not its position. */
export interface Elements {
  readonly raws: readonly unknown[]
  readonly indexes?: readonly number[]
}

/** What was sent for a list, as its elements; undefined for no value. `rowFields` names the fields of elements that are objects. */
export function elementsOf(
  raw: unknown,
  place: Place,
  editing: Editing | undefined,
  rowFields: readonly string[],
): Elements | Mismatch | undefined {
  if (place.isJson) return jsonElements(raw, editing)
  const isField = (name: string): boolean => rowFields.includes(name)
  if (raw instanceof Tree) {
    const items = raw.items(isField)
    return items ? ordered(items, place, editing) : NOT_INDEXED
  }
  if (raw instanceof Set) return { raws: [...raw] }
  if (Array.isArray(raw) && raw[0] instanceof Tree && rowFields.length > 0) return unwrapped(raw, isField)
  const { trusted, source } = place.context.config
  // A program's array, unlike a repeated key, has already said what its elements are.
  if (Array.isArray(raw) && (trusted || source === undefined)) return { raws: raw }
  return { raws: raw === '' ? [] : separated(Array.isArray(raw) ? raw : [raw], place, editing) }
}

/** The fields or elements that were sent for a type, unread. */
export function partsSent(raw: unknown, type: TypeInfo, place: Place): Pair[] {
  if (type.shape.kind !== 'list' || raw === undefined || raw === null || raw === RESET) {
    return [...(namedValues(raw) ?? [])]
  }
  const elements = elementsOf(raw, place, undefined, partTypesOf(type).flatMap(fieldNamesOf))
  if (!elements || elements instanceof Mismatch) return []
  return elements.raws.map((part, at) => [elements.indexes?.[at] ?? at, part])
}

function jsonElements(raw: unknown, editing: Editing | undefined): Elements | Mismatch | undefined {
  if (Array.isArray(raw)) return { raws: raw }
  if (typeof raw !== 'string') return NOT_A_LIST
  if (editing?.separator) return { raws: raw === '' ? [] : split([raw], 'none', editing.separator) }
  return isBlank(raw) ? undefined : NOT_A_LIST
}

/** Each of some repeated XML elements is a row, or a wrapper around rows. */
function unwrapped(repeated: readonly unknown[], isField: (name: string) => boolean): Elements | Mismatch {
  const raws: unknown[] = []
  for (const raw of repeated) {
    const rows = raw instanceof Tree ? raw.items(isField)?.appended : [raw]
    if (!rows) return NOT_INDEXED
    for (const row of rows) raws.push(row)
  }
  return { raws }
}

function ordered({ indexed, loose, appended }: Items, place: Place, editing: Editing | undefined): Elements {
  const others = [...separated(loose, place, editing), ...appended]
  if (indexed.length === 0) return { raws: others }
  const next = indexed.at(-1)![0] + 1
  return {
    raws: [...indexed.map(([, raw]) => raw), ...others],
    indexes: [...indexed.map(([index]) => index), ...others.map((_, offset) => next + offset)],
  }
}

function separated(raws: readonly unknown[], place: Place, editing: Editing | undefined): readonly unknown[] {
  const separator = editing?.separator
  if (separator === false || !raws.some((raw) => textOf(raw)?.includes(separator ?? ','))) return raws
  return split(raws, commasFor(place), separator)
}
