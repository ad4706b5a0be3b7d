import { DEFAULT_AUTO_GROW_LIMIT } from '../context/binder-rules.js'
import { faultsIn, Group, mismatch, nothing, Presence, type Draft } from '../context/draft.js'
import { faultAt } from '../context/fault.js'
import type { Place } from '../context/place.js'
import { Mismatch } from '../formats/mismatch.js'
import { Malformed, rejectable } from '../input/sent.js'
import { rowsIn } from '../rows/readers/table.js'
import { addIfNew } from '../support/cache.js'
import { concurrently, type MaybePromise } from '../support/maybe-promise.js'
import { describe } from '../types/describe.js'
import type { Editing } from '../types/editor.js'
import { isRequired, lengthsOf, type ListShape } from '../types/type-info.js'
import { readAfterLengthCheck } from './early-check.js'
import { elementsOf, NOT_A_LIST, type Elements } from './elements.js'
import { Reader, type Role } from './reader.js'

/** Reads arrays, sets and tuples. */
export class ListReader extends Reader<ListShape> {
  #element: Reader | undefined

  protected convert(raw: unknown, place: Place, role: Role, editing: Editing | undefined): MaybePromise<Draft> {
    const elements = isUnpacking(raw, place)
      ? NOT_A_LIST
      : (rowsIn(raw, place, editing) ?? elementsOf(raw, place, editing))
    if (elements instanceof Malformed) return this.read(elements, place, role)
    if (elements instanceof Mismatch) return mismatch(place, elements, rejectable(raw))
    if (!elements || (raw === '' && this.#givesWayWhenEmpty())) {
      return nothing(place, place.isJson ? Presence.FILLED : Presence.BLANK)
    }
    place.context.elements += elements.raws.length
    return (
      this.#readPlain(elements, place) ??
      readAfterLengthCheck(elements.raws.length, place, (at) => this.#readAll(elements, at, role))
    )
  }

  /** Undefined for a set or a tuple. */
  get arrayElement(): Reader | undefined {
    return this.shape.set || this.shape.positions.length > 0 ? undefined : this.readerAt(0)
  }

  /** The reader of the element at a position; undefined past the end of a tuple. */
  readerAt(position: number): Reader | undefined {
    const { positions, element } = this.shape
    if (position < positions.length) return this.readers.of(positions[position]!)
    return element && (this.#element ??= this.readers.of(element))
  }

  /** `?tags=` is `[]`, unless the list has a default, which then applies. A tuple cannot be empty. */
  #givesWayWhenEmpty(): boolean {
    // A file input that was left alone is no value.
    if (this.type.format?.csv || (!isRequired(this.type) && this.readerAt(0)?.type.shape.kind === 'file')) return true
    return this.type.defaultValue !== undefined || this.shape.positions.length > 0
  }

  /** The commonest lists hold nothing but right values of a built-in type, or rows of them. Undefined for all others. */
  #readPlain({ raws, indexes }: Elements, place: Place): Draft | undefined {
    const hasGaps = indexes !== undefined && indexes.some((index, at) => index !== at)
    const reader = hasGaps ? undefined : this.arrayElement
    if (!reader || raws.length === 0 || !this.isUnaffectedByRules(place.context)) return undefined
    const values = plainValuesOf(raws, reader, place)
    if (!values) return undefined
    const group = new Group(place)
    group.value = values
    group.notePresence(Presence.FILLED, raws.length)
    return group
  }

  #readAll({ raws, indexes }: Elements, place: Place, role: Role): MaybePromise<Draft> {
    const { positions, element, set } = this.shape
    const group = new Group(place)
    const values: unknown[] = []
    const members = set ? new Set<unknown>() : undefined
    const indexAt = (at: number): number => (indexes ? indexes[at]! : at)
    const keepsPlace = (index: number): boolean => index < positions.length || !isRequired(this.readerAt(index)!.type)
    const add = (draft: Draft): void => {
      if (members && !addIfNew(members, draft.value)) {
        return faultsIn(draft).forEach((fault) => group.report(fault))
      }
      group.keep(values.length, draft, draft.place.segment !== values.length)
      values.push(draft.value)
    }
    let hasRoom = true

    if (!indexes) group.notePresence(place.isJson ? Presence.FILLED : Presence.BLANK)
    const fitting = element ? raws : raws.filter((_, at) => indexAt(at) < positions.length)
    if (fitting.length < raws.length) refuseTooLong(group, positions.length)
    return concurrently(fitting, {
      // With `setDisallowedFields('rows[0]')`, an element must know which of those before it have dropped out.
      width: place.gate?.namesPositions ? 1 : undefined,
      start: (raw, at) => {
        const index = indexAt(at)
        const reader = this.readerAt(index)!
        const position = keepsPlace(index) ? index : Math.max(values.length, positions.length)
        const part = place.at(index, reader.type, raw, place.gate?.enter(index, position))
        return keepsPlace(index) ? reader.bind(part, 'field') : reader.read(part.sent, part, 'element')
      },
      take: (draft, _, at) => {
        const index = indexAt(at)
        group.count(draft)
        hasRoom = set || this.#grow(values.length, keepsPlace(index) ? index : positions.length, group, add)
        if (hasRoom && (draft.kind !== 'nothing' || keepsPlace(index))) add(draft)
        hasRoom &&= !stopsAtMax(values.length, group)
      },
      isDone: () => !hasRoom || group.hasTooManyFaults(),
      finish: () => {
        this.#grow(values.length, positions.findLastIndex((schema) => !describe(schema).optional) + 1, group, add)
        group.value = this.#collect(values)
        // Rows that hold nothing declared make no list.
        const isUnsent = group.presence === Presence.UNSENT && role !== 'whole' && values.length === 0
        return isUnsent ? nothing(place) : group
      },
    })
  }

  /** Fills the positions before an index with "no value". False where that is past a limit. */
  #grow(from: number, to: number, group: Group, add: (draft: Draft) => void): boolean {
    if (from >= to) return true
    const { place } = group
    const { context } = place
    const limit = context.rules?.autoGrowLimit ?? DEFAULT_AUTO_GROW_LIMIT
    const { fields } = context.config.limits
    // Many short keys could each grow a list to the limit, so all growth together counts as fields.
    context.grown += to - from
    if (to > this.shape.positions.length && (to >= limit || context.grown > Math.max(limit, fields))) {
      const english =
        to >= limit
          ? `must have indexes below ${limit} (the auto-grow limit)`
          : `leaves more than ${fields} positions empty (limit "fields")`
      group.report(faultAt(place, { code: 'too_big', english, details: { maximum: limit }, continues: false }))
      group.notePresence(Presence.FILLED)
      return false
    }
    for (let index = from; index < to; index++) {
      const reader = this.readerAt(index)!
      add(reader.complete(nothing(place.at(index, reader.type))))
    }
    return true
  }

  #collect(values: unknown[]): unknown {
    return this.shape.set ? new Set(values) : values
  }
}

/** One value is a list of one, which a recursive type would go on unpacking for ever. */
function isUnpacking(raw: unknown, place: Place): boolean {
  for (let outer = place.parent; outer && outer.sent === raw; outer = outer.parent) {
    if (outer.type === place.type) return true
  }
  return false
}

export function plainValuesOf(raws: readonly unknown[], reader: Reader, within?: Place): unknown[] | undefined {
  const values: unknown[] = []
  for (const raw of raws) {
    const value = reader.plainValueOf(raw, within)
    if (value === undefined) return undefined
    values.push(value)
  }
  return values
}

/** In a large input, a list is given up as soon as it passes its `.max()`, so that the rule also bounds the memory. */
function stopsAtMax(length: number, group: Group): boolean {
  const { type, context } = group.place
  const [, maximum] = lengthsOf(type)
  if (length <= maximum || context.elements <= context.config.limits.fields || mayStillPass(group)) return false
  refuseTooLong(group, maximum)
  group.shown = undefined
  return true
}

/**
 * Whether a list that is too long may yet do no harm: `.catch()` around it replaces it, or all is blank in an optional
 * object.
 */
function mayStillPass({ place, presence }: Group): boolean {
  for (let around: Place | undefined = place; around; around = around.parent) {
    const mayBeAbsent = around !== place && presence < Presence.FILLED && !isRequired(around.type)
    if (mayBeAbsent || around.type.catches) return true
  }
  return false
}

function refuseTooLong(group: Group, maximum: number): void {
  const issue = { code: 'too_big', origin: 'array', maximum, inclusive: true, input: [] } as const
  group.report(faultAt(group.place, { code: issue.code, issue }))
  group.notePresence(Presence.FILLED)
}
