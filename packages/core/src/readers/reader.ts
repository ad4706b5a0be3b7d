import { resetValueOf, untickedValueOf } from '../checkboxes/unticked.js'
import type { BindingContext } from '../context/binding-context.js'
import { failureAt, mismatch, nothing, Presence, single, type Draft } from '../context/draft.js'
import type { Place } from '../context/place.js'
import { withRequiredFields } from '../context/required-fields.js'
import type { Converters } from '../conversion/converter.js'
import { Editors } from '../editing/precedence.js'
import { runEditor } from '../editing/run-editor.js'
import { Mismatch } from '../formats/mismatch.js'
import { JsonDocument, parseJson } from '../input/json.js'
import { fileTexts, FLAG, Malformed, RESET, Tree } from '../input/sent.js'
import { isOpenIntersection } from '../intersections/types/joined-shapes.js'
import { after, type MaybePromise } from '../support/maybe-promise.js'
import { isObject } from '../support/objects.js'
import { isBlank } from '../support/text.js'
import type { Editing } from '../types/editor.js'
import { holdsEntity } from '../types/entities.js'
import { branchesOf } from '../types/navigate.js'
import { isPrimitive, isTextForBoolean, type Literal, type Shape, type TypeInfo } from '../types/type-info.js'
import { looksLike, takesNull } from '../types/values.js'
import type { Schema } from '../zod/schema.js'
import { hasConverted, ifTaken } from './early-check.js'
import { oneValueOf, REPEATED, textIn } from './raw.js'
import { convertFromSource } from './source-converters.js'

/**
 * Where a value stands. A whole query is there even if it is empty, and an element with no value drops out of its list,
 * as in `?v=1,,2`.
 */
export type Role = 'whole' | 'field' | 'element'

/** A value that was read with no draft. It is never null, and undefined stands for "read it in full". */
export type PlainValue = Literal | object

/** What all readers of one scope share. */
export interface Readers {
  readonly converters: Converters
  of(schema: Schema): Reader
  /** The readers with no converters. */
  readonly builtIn: Readers
}

const NOT_BLANK = new Mismatch('must not be blank')
const NOT_NULL = new Mismatch('must not be null')

/** Turns raw input into a draft for one schema. This class holds what is the same for every kind of type. */
export abstract class Reader<S extends Shape = Shape> {
  readonly editors: Editors
  protected readonly sharesInput: boolean

  constructor(
    readonly type: TypeInfo,
    protected readonly shape: S,
    readonly readers: Readers,
  ) {
    this.editors = Editors.of(type, readers.converters)
    // Undeclared keys are passed on as they were sent, so a client could put its own object where an entity belongs.
    this.sharesInput = isOpenIntersection(type.schema) && !holdsEntity(type.schema)
  }

  /** Reads input that is there and is not null. */
  protected abstract convert(raw: unknown, place: Place, role: Role, editing: Editing | undefined): MaybePromise<Draft>

  /**
   * A quicker way for input that is not blank, has no fault and needs nothing but the built-in reading: its value, with
   * no draft. Undefined for all else. `within` is the place around it; without one, the input is plain text.
   */
  plainValueOf(_raw: unknown, _within?: Place): PlainValue | undefined {
    return undefined
  }

  /** Whether nothing that was set on the binder has a say in its values. */
  isUnaffectedByRules({ visitsEveryField, rules }: BindingContext): boolean {
    return !visitsEveryField && !(rules && this.editors.areOverriddenBy(rules))
  }

  /** Reads what was sent for a place that must have a value, unless its type says otherwise. */
  bind(place: Place, role: Role): MaybePromise<Draft> {
    const draft = this.read(place.sent, place, role)
    return draft instanceof Promise ? draft.then((each) => this.complete(each)) : this.complete(draft)
  }

  /**
   * Settles a draft that has no value. An optional type keeps it, a nullable one gets null, a checkbox in a form gets
   * false, and any other gets the error `required`.
   */
  complete(read: Draft): Draft {
    const draft = read.place.context.rules?.required ? withRequiredFields(read) : read
    const { type } = this
    if (draft.kind !== 'nothing' || type.optional) return draft
    const { place, presence } = draft
    if (type.nullable) return { ...single(place, null), presence }
    // `<prefs/>` is how XML says that a required object or record has nothing in it.
    if (draft.inner?.faultCount === 0 && place.sent instanceof Tree && place.sent.omitsEmptyLists) return draft.inner
    const holder = place.parent?.sent
    const isOmittedList = type.shape.kind === 'list' && holder instanceof Tree && holder.omitsEmptyLists
    const boxes = place.isForm || isOmittedList ? untickedValueOf(type) : undefined
    if (boxes !== undefined) return { ...single(place, boxes), presence }
    return { ...failureAt(place, { code: 'required' }, presence), value: undefined }
  }

  read(raw: unknown, at: Place, role: Role): MaybePromise<Draft> {
    const place = (this.sharesInput ? at.within({ keepsUndeclared: true }) : at).as(this.type)
    return place.needsFreshStack
      ? Promise.resolve().then(() => this.#readAt(raw, place, role))
      : this.#readAt(raw, place, role)
  }

  #readAt(raw: unknown, place: Place, role: Role): MaybePromise<Draft> {
    const editing = this.editors.at(place)
    return place.allowsOnlyChildren
      ? this.#readAllowedChildren(raw, place, role, editing)
      : this.#orNull(this.#readSent(raw, place, role, editing), raw, place)
  }

  /** `?due=null` is null for `z.date().nullable()`. For `z.string().nullable()` it stays the text "null". */
  #orNull(read: MaybePromise<Draft>, raw: unknown, place: Place): MaybePromise<Draft> {
    if (!this.type.nullable || place.context.config.strict || textIn(oneValueOf(raw, place))?.trim() !== 'null') {
      return read
    }
    const none = single(place, null)
    return after(read, (draft) => {
      if (draft.kind === 'nothing') return draft
      if (!hasConverted(draft)) return none
      return after(ifTaken(draft), (taken) => taken ?? none)
    })
  }

  /** Lets an editor or `jsonFormat()` read a list, an object or a union from one text. Undefined where none does. */
  protected readWhole(raw: unknown, place: Place, editing: Editing): MaybePromise<Draft> | undefined {
    if (!editing.editor && !editing.json) return undefined
    // `['a', 'b']` from the program is the list itself. From a client it means that the key was sent twice.
    if (Array.isArray(raw) && place.context.config.trusted) return undefined
    const sent = oneValueOf(raw, place)
    if (sent === REPEATED) return mismatch(place, REPEATED, raw)
    const text = textIn(sent)
    if (text === undefined) return undefined
    if (isBlank(text)) return place.refusesBlanks ? mismatch(place, NOT_BLANK, text) : nothing(place, Presence.BLANK)
    const given = place.context.config.strict ? text : text.trim()
    return editing.editor ? runEditor(editing.editor, given, place) : this.readJsonText(text, place)
  }

  protected readJsonText(text: string, place: Place): MaybePromise<Draft> {
    return this.read(parseJson(text, place.context.config.limits), place, 'field')
  }

  #readSent(raw: unknown, place: Place, role: Role, editing: Editing | undefined): MaybePromise<Draft> {
    if (raw === undefined) return nothing(place)
    if (raw === null) return this.#readNull(place)
    if (raw === RESET) {
      const value = resetValueOf(this.type)
      return value === undefined ? nothing(place) : single(place, value, Presence.MARKED)
    }
    if (raw === FLAG) return this.#readFlag(place, role, editing)
    if (raw instanceof Malformed) return failureAt(place, { code: 'malformed', english: raw.message, cause: raw.cause })
    // `jsonFormat()` is what made this document, and must not parse its strings again.
    if (raw instanceof JsonDocument) {
      return this.#readSent(raw.value, place.inDocument(raw), 'field', editing?.json ? undefined : editing)
    }
    const asText = (this.type.format?.editor ?? editing?.json) && isObject(raw) ? this.#textOfFile(raw) : undefined
    if (asText !== undefined) return this.#readSent(asText, place, role, editing)
    const isForEditor =
      this.editors.conversions.length === 0 || (editing && textIn(oneValueOf(raw, place)) !== undefined)
    if (isForEditor) return this.#convert(raw, place, role, editing)
    // The converter's input is read with no converters: those from A to B and from B to A would call each other for
    // ever.
    const converted = convertFromSource(this.editors.fromOtherTypes(place, editing), raw, place, ({ schema }) =>
      this.readers.builtIn.of(schema).read(raw, place, 'element'),
    )
    return after(converted, (draft) => draft ?? this.#convert(raw, place, role, editing))
  }

  #convert(raw: unknown, place: Place, role: Role, editing: Editing | undefined): MaybePromise<Draft> {
    return (editing && this.readWhole(raw, place, editing)) ?? this.convert(raw, place, role, editing)
  }

  #readFlag(place: Place, role: Role, editing: Editing | undefined): MaybePromise<Draft> {
    const isBoolean = (type: TypeInfo): boolean => looksLike(type, true) && isPrimitive(type)
    if (place.context.config.strict) return this.#readSent('', place, role, editing)
    if (branchesOf(this.type).some(isBoolean)) return single(place, true)
    return this.#readSent(isTextForBoolean(this.type) ? 'true' : '', place, role, editing)
  }

  #textOfFile(raw: object): unknown {
    return this.type.shape.kind === 'file' ? undefined : fileTexts.get(raw)?.()
  }

  #readNull(place: Place): Draft {
    const { type } = this
    if (!place.isJson) return takesNull(type) ? single(place, null, Presence.BLANK) : nothing(place, Presence.BLANK)
    const isTaken = takesNull(type) || branchesOf(type).some(({ catches }) => catches)
    if (!takesNull(type) && place.depth > 0 && place.isPatched) return nothing(place, Presence.BLANK)
    return isTaken ? single(place, null) : mismatch(place, NOT_NULL, null)
  }

  /** Under `setAllowedFields('user.name')`, `user` counts as sent only if `user.name` was. */
  #readAllowedChildren(raw: unknown, place: Place, role: Role, editing: Editing | undefined): MaybePromise<Draft> {
    const { kind } = this.type.shape
    // An editor could set what lies under a field, and it must not even see a field that is not allowed.
    if (editing?.editor || !['object', 'record', 'list', 'union', 'any'].includes(kind)) return nothing(place)
    // Under `setAllowedFields('items.sku')`, `{ "items": [] }` may empty the list.
    const isEmptyList = kind === 'list' && (raw === RESET || raw === '' || (Array.isArray(raw) && raw.length === 0))
    if (isEmptyList && place.gate!.isSpeltOut && resetValueOf(this.type)) {
      return { ...single(place, resetValueOf(this.type)), presence: Presence.FILLED }
    }
    return after(this.#readSent(raw, place, role, editing), (draft) =>
      draft.presence === Presence.UNSENT ? nothing(place) : draft,
    )
  }
}
