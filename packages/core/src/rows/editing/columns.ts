import type { Place } from '../../context/place.js'
import { getOrCreate } from '../../support/cache.js'
import { describe } from '../../types/describe.js'
import type { Editing } from '../../types/editor.js'
import { fieldsOf } from '../../types/fields.js'
import { branchesOf, isContainer } from '../../types/navigate.js'
import { isLoose, isRequired, type TypeInfo } from '../../types/type-info.js'

/** One column of CSV. The reader and the writer take the same ones, so what is written reads back. */
export interface Column {
  /** Such as `address.city`. */
  readonly name: string
  /** The wire names that lead to it from the row. */
  readonly path: readonly string[]
  /** A list or a record is JSON. `z.unknown()`, and a union of a list and a single value, are JSON or text. */
  readonly holds: 'text' | 'number' | 'json' | 'json or text'
  /** In a union of rows, that of the first branch which has it. */
  readonly place: Place
  readonly isRequired: boolean
  /** For each object between the row and it, whether that may have no value. */
  readonly optionalHolders: readonly boolean[]
}

/** The editing that makes one text of whatever stands at a place, if there is one. */
export type EditingAt = (place: Place) => Editing | undefined

/** A cell that starts so is run by a spreadsheet. Earlier apostrophes count, so that the one we add can be told from them. */
const FORMULA = /^'*[=+\-@\t\r]/

export function guarded(text: string): string {
  return FORMULA.test(text) ? `'${text}` : text
}

export function unguarded(cell: string): string {
  return cell.startsWith("'") && FORMULA.test(cell) ? cell.slice(1) : cell
}

/** Whether each branch of a type is an object. */
export function isRow(type: TypeInfo): boolean {
  return branchesOf(type).every(({ shape }) => shape.kind === 'object')
}

/** The type of the rows, if this is a list of objects. */
export function rowTypeOf({ shape }: TypeInfo): TypeInfo | undefined {
  const row = shape.kind === 'list' && shape.positions.length === 0 && shape.element && describe(shape.element)
  return row && isRow(row) ? row : undefined
}

export function keepsOtherKeys({ shape }: TypeInfo): boolean {
  return shape.kind === 'object' && shape.rest !== undefined && !isLoose(shape.rest)
}

/** Those of a row, and of all branches of a union of rows. */
export function columnsAt(row: Place, editingAt: EditingAt): Column[] {
  const isOneText = (place: Place): boolean => {
    const { editor, json } = editingAt(place) ?? {}
    return editor !== undefined || json === true
  }
  const branchesAt = (place: Place): Place[] =>
    place.type.shape.kind === 'union' && !isOneText(place)
      ? place.type.shape.options.flatMap((option) => branchesAt(place.as(describe(option))))
      : [place]
  const holdsAt = (place: Place): Column['holds'] => {
    const { shape, piped } = place.type
    if (shape.kind === 'entity' && !isOneText(place)) return holdsAt(place.as(describe(shape.entity.id)))
    if (shape.kind === 'number' || shape.kind === 'bigint') return 'number'
    if (isOneText(place)) return 'text'
    if (shape.kind === 'any' && !piped) return 'json or text'
    return isContainer(place.type) ? 'json' : 'text'
  }

  const within = (objects: Place[], path: string[], isNeeded: boolean, around: readonly object[]): Column[] =>
    [...fieldsAt(objects)].flatMap(([wireName, places]): Column[] => {
      const [branches, own] = [places.flatMap(branchesAt), [...path, wireName]]
      const needed = isNeeded && places.length === objects.length && places.every(({ type }) => isRequired(type))
      const outer = [...around, ...objects.map(({ type }) => type.unwrapped)]
      // An object that holds itself would have no end of columns.
      const isSpread = ({ type }: Place): boolean =>
        type.shape.kind === 'object' &&
        type.shape.fields.size > 0 &&
        !keepsOtherKeys(type) &&
        !outer.includes(type.unwrapped)
      if (branches.every((branch) => isSpread(branch) && !isOneText(branch))) {
        const isOptional = places.every(({ type }) => !isRequired(type))
        const inner = within(branches, own, needed, outer)
        return inner.map((column) => ({ ...column, optionalHolders: [isOptional, ...column.optionalHolders] }))
      }
      const holds = branches.map(holdsAt).reduce(either)
      return [{ name: own.join('.'), path: own, holds, place: places[0]!, isRequired: needed, optionalHolders: [] }]
    })
  return within(
    branchesOf(row.type).map((branch) => row.as(branch)),
    [],
    true,
    [],
  )
}

function either(a: Column['holds'], b: Column['holds']): Column['holds'] {
  if (a === b) return a
  return a.startsWith('json') || b.startsWith('json') ? 'json or text' : 'text'
}

/** By wire name, the place of a field in each object that has it. */
function fieldsAt(objects: readonly Place[]): Map<string, Place[]> {
  const fields = new Map<string, Place[]>()
  for (const object of objects) {
    const { shape } = object.type
    for (const field of shape.kind === 'object' ? fieldsOf(shape, object.context.config.naming) : []) {
      getOrCreate(fields, field.wireName, () => []).push(object.at(field.name, describe(field.schema)))
    }
  }
  return fields
}
