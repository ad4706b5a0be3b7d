import { Converters } from '../conversion/converter.js'
import { Mismatch } from '../formats/mismatch.js'
import { rejectable, textOf, Tree, type Items } from '../input/sent.js'
import { isBlank } from '../support/text.js'
import { describe } from '../types/describe.js'
import type { Editing } from '../types/editor.js'
import { fieldNamesOf } from '../types/navigate.js'
import type { ListShape, TypeInfo } from '../types/type-info.js'
import { DEFAULT_AUTO_GROW_LIMIT } from './binder-rules.js'
import { FAILED } from './fault.js'
import { Reader, type Readers, type Role } from './reader.js'
import { commasFor, split, type Commas } from './splitting.js'
import { readEdited, UNEDITED } from './structure.js'
import type { Walk } from './walk.js'

const NOT_A_LIST = new Mismatch('must be a list')
const NOT_INDEXED = new Mismatch('must be a list: elements of one kind, or keys with whole numbers from 0 as indexes')

/** Raw elements, with the index each was sent under where that is not its position. */
interface Elements {
  readonly raws: readonly unknown[]
  readonly indexes?: readonly number[]
}

/** Reads arrays, sets and tuples. */
export class ListReader extends Reader {
  readonly #shape: ListShape
  #element: Reader | undefined
  #commas: Commas | undefined
  #knownRowFields: readonly string[] | undefined
  #unpacking: unknown

  constructor(type: TypeInfo, readers: Readers, shape: ListShape) {
    super(type, readers)
    this.#shape = shape
  }

  convert(raw: unknown, walk: Walk, role: Role, editing: Editing | undefined): unknown {
    const edited = readEdited(this, raw, walk, editing)
    if (edited !== UNEDITED) return edited
    // One value is a list of one, which a recursive type would go on unpacking for ever.
    if (raw === this.#unpacking) return walk.mismatch(this.type, NOT_A_LIST, rejectable(raw))
    const outer = this.#unpacking
    this.#unpacking = raw
    try {
      return this.#fromElements(raw, walk, role, editing)
    } finally {
      this.#unpacking = outer
    }
  }

  #fromElements(raw: unknown, walk: Walk, role: Role, editing: Editing | undefined): unknown {
    const elements = walk.json ? this.#jsonElements(raw, editing) : this.#sentElements(raw, walk, editing)
    if (elements instanceof Mismatch) return walk.mismatch(this.type, elements, rejectable(raw))
    const seen = walk.seen
    if (!elements?.indexes) walk.meet(walk.json !== undefined)
    if (!elements || (raw === '' && this.#givesWayWhenEmpty())) return undefined
    const values = this.#readAll(elements, walk)
    // Rows that hold nothing declared make no list.
    if (walk.seen === seen && role !== 'whole' && values !== FAILED && values.length === 0) return undefined
    return this.#shape.set && values !== FAILED ? new Set(values) : values
  }

  protected override emptied(): unknown {
    if (this.#shape.positions.length > 0) return undefined
    return this.#shape.set ? new Set() : []
  }

  override unticked(): unknown {
    return this.emptied()
  }

  /** The reader of the element at a position; undefined past the end of a tuple. */
  readerAt(position: number): Reader | undefined {
    const { positions, element } = this.#shape
    if (position < positions.length) return this.readers.of(positions[position]!)
    return element && (this.#element ??= this.readers.of(element))
  }

  /** One empty value is an empty list, but like all empty text it gives way to a default. A tuple cannot be empty. */
  #givesWayWhenEmpty(): boolean {
    // A file input that was left alone is no value.
    if (!this.isRequired && this.readerAt(0)?.type.shape.kind === 'file') return true
    return this.type.defaultValue !== undefined || this.#shape.positions.length > 0
  }

  #jsonElements(raw: unknown, editing: Editing | undefined): Elements | Mismatch | undefined {
    if (Array.isArray(raw)) return { raws: raw }
    if (typeof raw !== 'string') return NOT_A_LIST
    if (editing?.separator) return { raws: raw === '' ? [] : split([raw], 'none', editing.separator) }
    return isBlank(raw) ? undefined : NOT_A_LIST
  }

  #sentElements(raw: unknown, walk: Walk, editing: Editing | undefined): Elements | Mismatch {
    if (raw instanceof Tree) {
      const items = raw.items((name) => this.#rowFields.includes(name))
      return items ? this.#ordered(items, walk, editing) : NOT_INDEXED
    }
    if (raw instanceof Set) return { raws: [...raw] }
    if (Array.isArray(raw) && raw[0] instanceof Tree && this.#rowFields.length > 0) {
      return this.#unwrapped(raw, this.#rowFields)
    }
    // A program's array, unlike a repeated key, has already said what its elements are.
    if (Array.isArray(raw) && (walk.site.trusted || walk.site.source === undefined)) return { raws: raw }
    return { raws: raw === '' ? [] : this.#split(Array.isArray(raw) ? raw : [raw], walk, editing) }
  }

  /** Each of some repeated XML elements is a row, or a wrapper around rows. */
  #unwrapped(repeated: readonly unknown[], fields: readonly string[]): Elements | Mismatch {
    const isField = (name: string): boolean => fields.includes(name)
    const raws: unknown[] = []
    for (const raw of repeated) {
      const rows = raw instanceof Tree ? raw.items(isField)?.appended : [raw]
      if (!rows) return NOT_INDEXED
      for (const row of rows) raws.push(row)
    }
    return { raws }
  }

  /** The names of the elements' fields; none unless they are objects. */
  get #rowFields(): readonly string[] {
    const { element } = this.#shape
    return (this.#knownRowFields ??= element ? fieldNamesOf(describe(element)) : [])
  }

  #ordered({ indexed, loose, appended }: Items, walk: Walk, editing: Editing | undefined): Elements {
    const others = [...this.#split(loose, walk, editing), ...appended]
    if (indexed.length === 0) return { raws: others }
    const next = indexed.at(-1)![0] + 1
    return {
      raws: [...indexed.map(([, raw]) => raw), ...others],
      indexes: [...indexed.map(([index]) => index), ...others.map((_, offset) => next + offset)],
    }
  }

  #split(raws: readonly unknown[], walk: Walk, editing: Editing | undefined): readonly unknown[] {
    if (editing?.separator === false || !raws.some((raw) => textOf(raw)?.includes(editing?.separator || ','))) {
      return raws
    }
    const isFixed = walk.rules?.editors === undefined && this.readers.converters === Converters.NONE
    const commas = (isFixed ? this.#commas : undefined) ?? commasFor(this.#allReaders(), walk)
    if (isFixed) this.#commas = commas
    return split(raws, commas, editing?.separator)
  }

  #allReaders(): Reader[] {
    const { positions, element } = this.#shape
    return [...positions, ...(element ? [element] : [])].map((schema) => this.readers.of(schema))
  }

  #readAll({ raws, indexes }: Elements, walk: Walk): readonly unknown[] | typeof FAILED {
    const { positions, maxLength } = this.#shape
    // The length is refused before any entity is loaded for it.
    if (raws.length > maxLength && this.readerAt(positions.length)?.type.shape.kind === 'entity') {
      return this.#tooLong(maxLength, walk)
    }
    const plain = indexes ? undefined : this.#readPlain(raws, walk)
    if (plain) return plain
    const values: unknown[] = []
    let sent: number[] | undefined
    for (let at = 0; at < raws.length && !walk.isFull; at++) {
      const index = indexes ? indexes[at]! : at
      const reader = this.readerAt(index)
      if (!reader) return this.#tooLong(positions.length, walk)
      const isFixed = index < positions.length
      const keepsPlace = isFixed || reader.type.optional || reader.type.nullable
      if (!this.#growTo(keepsPlace ? index : positions.length, values, walk)) return FAILED
      let value = reader.bindAt(index, raws[at], walk, isFixed ? 'field' : 'element', values.length)
      if (value === undefined && !keepsPlace) continue
      if (value === undefined && !reader.type.optional) value = null
      if (index !== values.length) sent ??= [...values.keys()]
      values.push(value)
      sent?.push(index)
    }
    this.#growTo(positions.findLastIndex((schema) => !describe(schema).optional) + 1, values, walk)
    if (sent) (walk.sentIndexes ??= new Map()).set(values, sent)
    walk.recording?.indexes.set(walk.field, indexes ?? [...raws.keys()])
    return values
  }

  /** The commonest lists hold nothing but right values of a built-in type. Undefined for all others. */
  #readPlain(raws: readonly unknown[], walk: Walk): readonly unknown[] | undefined {
    const reader = this.#shape.positions.length === 0 ? this.readerAt(0) : undefined
    const passes = reader?.passingType()
    if (!reader || passes === undefined || raws.length === 0 || !walk.leavesAlone(reader.type)) return undefined
    if (walk.json) return raws.every((raw) => typeof raw === passes) ? raws : undefined
    const values = raws.map((raw) => (typeof raw === 'string' ? reader.fromPlainText(raw) : undefined))
    if (values.includes(undefined)) return undefined
    walk.meet(true)
    return values
  }

  /** Fills the positions before an index with "no value". */
  #growTo(length: number, values: unknown[], walk: Walk): boolean {
    if (values.length >= length) return true
    const limit = walk.rules?.autoGrowLimit ?? DEFAULT_AUTO_GROW_LIMIT
    // Many short keys could each grow a list to the limit, so all growth together counts as fields.
    walk.grown += length - values.length
    if (
      length > this.#shape.positions.length &&
      (length >= limit || walk.grown > Math.max(limit, walk.limits.fields))
    ) {
      const english =
        length >= limit
          ? `must have indexes below ${limit} (the auto-grow limit)`
          : `leaves more than ${walk.limits.fields} positions empty (limit "fields")`
      walk.refuse({ code: 'too_big', type: this.type, english, details: { maximum: limit } })
      return false
    }
    while (values.length < length) {
      values.push(this.readerAt(values.length)!.bindAt(values.length, undefined, walk, 'field'))
    }
    return true
  }

  #tooLong(maximum: number, walk: Walk): typeof FAILED {
    const issue = { code: 'too_big', origin: 'array', maximum, inclusive: true, input: [] } as const
    return walk.refuse({ code: issue.code, type: this.type, message: walk.word(issue), details: issue })
  }
}
