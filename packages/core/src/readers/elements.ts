import type { Place } from '../context/place.js'
import { editingAt } from '../editing/precedence.js'
import { commasFor, split } from '../editing/splitting.js'
import { Mismatch } from '../formats/mismatch.js'
import { jsonStringsIn } from '../input/json.js'
import { RESET, textOf, Tree, type Items, type Pair } from '../input/sent.js'
import { isBlank } from '../support/text.js'
import type { Editing } from '../types/editor.js'
import { fieldsIn, programNameIn, rowFieldsOf, type Field } from '../types/fields.js'
import { branchesOf, partTypesOf } from '../types/navigate.js'
import type { TypeInfo } from '../types/type-info.js'
import { namedValues } from './raw.js'

export const NOT_A_LIST = new Mismatch('must be a list')
const NOT_JSON = new Mismatch('must be sent as a key that is repeated for each element, and not as a JSON list')
const NOT_INDEXED = new Mismatch('must be a list: elements of one kind, or keys with whole numbers from 0 as indexes')

/** Raw elements, with the index each was sent under where that is not its position. */
export interface Elements {
  readonly raws: readonly unknown[]
  readonly indexes?: readonly number[]
}

/** What was sent for a list, as its elements; undefined for no value. */
export function elementsOf(raw: unknown, place: Place, editing: Editing | undefined): Elements | Mismatch | undefined {
  if (place.isJson) return jsonElements(raw, place, editing)
  const { trusted, source, naming } = place.context.config
  const rowFields = rowFieldsOf(place.type, naming)
  if (raw instanceof Tree) {
    const items = raw.items(rowFields)
    return items ? ordered(items, place, editing) : NOT_INDEXED
  }
  if (raw instanceof Set) return { raws: [...raw] }
  if (Array.isArray(raw) && raw[0] instanceof Tree && rowFields.length > 0) return unwrapped(raw, rowFields)
  // A program's array, unlike a repeated key, has already said what its elements are.
  if (Array.isArray(raw) && (trusted || source === undefined)) return { raws: raw }
  if (raw === '') return place.refusesBlanks ? NOT_A_LIST : { raws: [] }
  return jsonTextElements(raw, place, editing) ?? { raws: separated(Array.isArray(raw) ? raw : [raw], place, editing) }
}

/**
 * `["oak","pine"]` must never become the texts `["oak"` and `"pine"]`. In configuration it is that list, and from a query
 * or a form, where it may also be one text, an error. Undefined for all other input.
 */
function jsonTextElements(raw: unknown, place: Place, editing: Editing | undefined): Elements | Mismatch | undefined {
  const list = editing?.separator === false ? undefined : jsonStringsIn(textOf(raw))
  if (!list) return undefined
  const { trusted, source = 'form' } = place.context.config
  const elements = partTypesOf(place.type)
  if (elements.some((type) => editingAt(place.at(0, type))?.json)) return undefined
  if (trusted) return { raws: list }
  const isOfTexts = elements.flatMap(branchesOf).some(({ shape }) => shape.kind === 'text')
  return isOfTexts && !['path', 'header', 'cookie'].includes(source) ? NOT_JSON : undefined
}

/** The fields or elements that were sent for a type, unread, by the program's names. */
export function partsSent(raw: unknown, type: TypeInfo, place: Place): Pair[] {
  if (type.shape.kind !== 'list' || raw === undefined || raw === null || raw === RESET) {
    const { naming } = place.context.config
    return [...(namedValues(raw, fieldsIn(type, naming)) ?? [])].flatMap(([key, part]): Pair[] => {
      const name = typeof key === 'string' ? programNameIn(type, key, naming) : key
      return name === undefined ? [] : [[name, part]]
    })
  }
  const elements = elementsOf(raw, place.as(type), undefined)
  if (!elements || elements instanceof Mismatch) return []
  return elements.raws.map((part, at) => [elements.indexes?.[at] ?? at, part])
}

function jsonElements(raw: unknown, place: Place, editing: Editing | undefined): Elements | Mismatch | undefined {
  if (Array.isArray(raw)) return { raws: raw }
  if (typeof raw !== 'string' || place.context.config.strict) return NOT_A_LIST
  if (editing?.separator) return { raws: raw === '' ? [] : split([raw], 'none', editing.separator) }
  return isBlank(raw) ? undefined : NOT_A_LIST
}

/** Each of some repeated XML elements is a row, or a wrapper around rows. */
function unwrapped(repeated: readonly unknown[], rowFields: readonly Field[]): Elements | Mismatch {
  const raws: unknown[] = []
  for (const raw of repeated) {
    const rows = raw instanceof Tree ? raw.items(rowFields, false)?.appended : [raw]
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
  const { strict, source } = place.context.config
  // In a header, blanks around a comma are HTTP's own.
  return split(raws, commasFor(place), separator, !strict || source === 'header')
}
