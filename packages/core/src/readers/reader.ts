import { editingOfClass } from '../conversion/built-in.js'
import type { Conversion, Converters } from '../conversion/converter.js'
import { Mismatch } from '../formats/mismatch.js'
import { JsonDocument } from '../input/json.js'
import { printPath, type Segment } from '../input/property-path.js'
import { Malformed, RESET } from '../input/sent.js'
import { isBlank } from '../support/text.js'
import { checkerOf, Invalid, type Checker } from '../types/checker.js'
import type { Editing } from '../types/editor.js'
import { childOf } from '../types/navigate.js'
import { failsPlainly } from '../types/passive.js'
import type { Schema } from '../types/type.js'
import { descriptorOf, isRequired, type TypeInfo } from '../types/type-info.js'
import { PENDING, Thrown } from './calls.js'
import { single } from './editors.js'
import { FAILED } from './fault.js'
import { convertFromSource, UNCONVERTED } from './source-converters.js'
import type { Walk } from './walk.js'

/** Where a value stands. A whole source is always there, and an element with no value may drop out of its list. */
export type Role = 'whole' | 'field' | 'element'

/** What all readers of one scope share. */
export interface Readers {
  readonly converters: Converters
  of(schema: Schema): Reader
  /** The readers with no converters. */
  readonly builtIn: Readers
  /** The text of a value by its own class, where it has one. */
  spell(value: unknown, walk: Walk): string | undefined
}

const NOT_NULL = new Mismatch('must not be null')

/** Turns raw input into what one schema takes. This class holds what is the same for every kind of type. */
export abstract class Reader {
  readonly checker: Checker
  protected readonly conversions: readonly Conversion[]
  readonly #classEditing: Editing | undefined
  #allowsHope: boolean | undefined
  /** No format, converter or class has a say in how it is read. */
  readonly isPlain: boolean

  constructor(
    readonly type: TypeInfo,
    readonly readers: Readers,
  ) {
    this.checker = checkerOf(type)
    this.conversions = readers.converters.for(type)
    this.#classEditing = editingOfClass(type)
    this.isPlain = !type.format && this.conversions.length === 0 && !this.#classEditing
  }

  /** Whether a hopeful reading of JSON can be trusted once it has passed the check. */
  get allowsHope(): boolean {
    return (this.#allowsHope ??= this.checker.callbacks === 'none' && failsPlainly(this.type))
  }

  /** Reads input that is there and is not null. Returns undefined for no value, and FAILED after a fault. */
  abstract convert(raw: unknown, walk: Walk, role: Role, editing: Editing | undefined): unknown

  /** What a marker resets it to. */
  protected emptied(): unknown {
    return undefined
  }

  /** What it is when a form leaves it out, as browsers do with unticked boxes. */
  unticked(): unknown {
    return undefined
  }

  /** The `typeof` of JSON values that need no conversion. */
  passingType(): string | undefined {
    return undefined
  }

  /** The value of text that needs nothing but the built-in reading; undefined for all else, and for what is wrong. */
  fromPlainText(_text: string): unknown {
    return undefined
  }

  /** The value; undefined where the schema itself supplies one or needs none. */
  bind(raw: unknown, walk: Walk, role: Role): unknown {
    let value = this.read(raw, walk, role)
    if (walk.rules?.required && this.#lacksRequired(value, walk)) return FAILED
    if (value === undefined) value = this.absent(walk)
    return value
  }

  /** Binds the field, element or entry under a segment. */
  bindAt(segment: Segment, raw: unknown, walk: Walk, role: Role, position?: number): unknown {
    const plain = typeof raw === 'string' && walk.leavesAlone(this.type) ? this.fromPlainText(raw) : undefined
    if (plain !== undefined) {
      walk.meet(true)
      return plain
    }
    const { gate } = walk
    const inner = gate?.enter(segment, position)
    const sent = gate && !inner ? undefined : raw
    walk.gate = inner
    walk.push(segment)
    const value = role === 'element' ? this.read(sent, walk, role) : this.bind(sent, walk, role)
    walk.pop()
    walk.gate = gate
    return value
  }

  /** The value, or undefined when there is none. */
  read(raw: unknown, walk: Walk, role: Role): unknown {
    const editing = this.editingIn(walk)
    let value: unknown
    if (this.type.catches || walk.gate?.isPassageOnly) value = this.#readGuarded(raw, walk, role, editing)
    else value = this.#readSent(raw, walk, role, editing)
    walk.recording?.entries.set(walk.field, { reader: this, editing, raw, value })
    return value
  }

  absent(walk: Walk): unknown {
    const { type } = this
    if (type.optional) return undefined
    if (type.nullable) return null
    return (
      (walk.isForm && !walk.json ? this.unticked() : undefined) ??
      walk.report({ field: walk.field, code: 'required', type })
    )
  }

  /** The way of reading that wins here, by the order of precedence. Undefined stands for the built-in one. */
  editingIn(walk: Walk): Editing | undefined {
    const custom = walk.rules?.editors && walk.rules.editingFor(this.type, walk.site.name, walk.path)
    if (custom || this.isPlain) return custom
    return (
      this.type.format ??
      this.conversions.find((each) => !each.from && this.#applies(each, walk))?.editing ??
      this.#classEditing
    )
  }

  /** Whether a value passes the schema's rules, or PENDING. `input` tells this question from others. */
  accepts(value: unknown, walk: Walk, input: unknown, site: object = this.checker): boolean | typeof PENDING {
    if (this.checker.callbacks === 'none') return this.checker.accepts(value, walk)
    const outcome = walk.call(site, input, () => this.checker.check(value, walk))
    if (outcome instanceof Thrown) throw outcome.error
    return outcome === PENDING ? PENDING : !(outcome instanceof Invalid)
  }

  #applies({ when }: Conversion, walk: Walk): boolean {
    return when === undefined || when(descriptorOf(this.type, walk.site.source, walk.field))
  }

  #readSent(raw: unknown, walk: Walk, role: Role, editing: Editing | undefined): unknown {
    if (typeof raw === 'string' && this.conversions.length === 0) return this.convert(raw, walk, role, editing)
    if (raw === undefined) return undefined
    if (raw === null) return this.#readNull(walk)
    if (raw === RESET) {
      const value = this.emptied()
      if (value !== undefined && !walk.gate?.isPassageOnly) walk.seen++
      return value
    }
    if (raw instanceof Malformed) {
      return walk.refuse({ code: 'malformed', type: this.type, english: raw.message, cause: raw.cause })
    }
    if (raw instanceof JsonDocument) return this.#readDocument(raw, walk)
    const converted = this.conversions.length > 0 ? this.#fromSource(raw, walk, editing) : UNCONVERTED
    return converted === UNCONVERTED ? this.convert(raw, walk, role, editing) : converted
  }

  /** Converters from other types than text stand below formats and the binder's editors, and leave text to any editor. */
  #fromSource(raw: unknown, walk: Walk, editing: Editing | undefined): unknown {
    const isOutranked = editing !== this.#classEditing && !this.conversions.some((each) => each.editing === editing)
    if (editing && (isOutranked || typeof single(raw, walk) === 'string')) return UNCONVERTED
    return convertFromSource(
      this,
      this.conversions.filter((each) => each.from && this.#applies(each, walk)),
      raw,
      walk,
    )
  }

  #readDocument(document: JsonDocument, walk: Walk): unknown {
    const outer = walk.json
    walk.json = { document, depth: walk.path.length }
    const { value: data } = document
    // A format has had its turn: it is what made the document.
    const editing = this.editingIn(walk)
    const value = this.#readSent(data, walk, 'field', editing?.json ? undefined : editing)
    walk.json = outer
    return value
  }

  #readNull(walk: Walk): unknown {
    const takesNull = this.type.nullable || this.type.shape.kind === 'any'
    if (walk.json && !takesNull) return walk.mismatch(this.type, NOT_NULL, null)
    walk.meet(walk.json !== undefined)
    return takesNull ? null : undefined
  }

  #readGuarded(raw: unknown, walk: Walk, role: Role, editing: Editing | undefined): unknown {
    const mark = walk.mark()
    const { kind } = this.type.shape
    const isPassage = walk.gate?.isPassageOnly
    // An editor could set what lies under a field, and it must not even see a field that is not allowed.
    if (isPassage && (editing?.editor || !['object', 'record', 'list', 'union', 'any'].includes(kind))) return undefined
    // Whoever may send the rows of a list may send none.
    if (isPassage && kind === 'list' && walk.gate!.isSpeltOut && isEmptyList(raw)) {
      walk.seen++
      walk.filled++
      return this.emptied()
    }
    const value = this.#readSent(raw, walk, role, editing)
    const isUnsent = isPassage && walk.seen === mark.seen
    if (!isUnsent && !(this.type.catches && walk.faults.length > mark.faults)) return value
    walk.rewind(mark)
    walk.hasVerdicts ||= !isUnsent
    return isUnsent ? undefined : FAILED
  }

  #lacksRequired(value: unknown, walk: Walk): boolean {
    const isEmpty = value === undefined || value === null || (typeof value === 'string' && isBlank(value))
    if (!isEmpty && !(Array.isArray(value) && value.length === 0) && !(value instanceof Set && value.size === 0)) {
      return false
    }
    const before = walk.faults.length
    for (const steps of walk.rules!.requiredFrom(walk.site.name, walk.path)) {
      const type = steps.reduce<TypeInfo | undefined>((parent, step) => parent && childOf(parent, step), this.type)
      if (type) walk.report({ field: printPath(walk.field, steps), code: 'required', type, rejectedValue: value })
    }
    return walk.faults.length > before
  }

  protected get isRequired(): boolean {
    return isRequired(this.type)
  }
}

function isEmptyList(raw: unknown): boolean {
  return raw === RESET || raw === '' || (Array.isArray(raw) && raw.length === 0)
}
