import { failure, mismatch, nothing, Presence, single, type Draft } from '../context/draft.js'
import type { Place } from '../context/place.js'
import { runEditor } from '../editing/run-editor.js'
import { Mismatch } from '../formats/mismatch.js'
import { rejectable, textOf } from '../input/sent.js'
import { ownTextOf } from '../printing/scalars.js'
import { after, mapAll, type MaybePromise } from '../support/maybe-promise.js'
import { isBlank } from '../support/text.js'
import type { Editing } from '../types/editor.js'
import { instance } from '../types/type.js'
import { isPrimitive, isRequired, type Literal } from '../types/type-info.js'
import { ifTaken } from './early-check.js'
import { exactSpelling } from './json-numbers.js'
import { oneValueOf } from './raw.js'
import { Reader, type PlainValue, type Role } from './reader.js'
import { parseStrictly, scalarOf } from './scalar-kinds.js'

const NOT_QUOTED = new Mismatch('must be sent as a string, in quotes, and not as a JSON number')

/** Reads text, numbers, booleans, enums, dates, files and classes. */
export class ScalarReader extends Reader {
  readonly #scalar = scalarOf(this.type, this.readers.converters)
  /** An enum's values that are blank. */
  readonly #blanks: readonly unknown[] =
    this.shape.kind === 'choice' ? this.shape.values.filter((each) => typeof each === 'string' && isBlank(each)) : []
  /** Its values are primitives, and reading them needs no locale, time zone or editor. */
  readonly #isSimple = this.editors.isBuiltIn && isPrimitive(this.type)
  readonly #isPlainDate = this.editors.isBuiltIn && this.shape.kind === 'date'

  /** A single value has rules of its own for blank and repeated text, so `convert` asks the editor. */
  protected override readWhole(): undefined {
    return undefined
  }

  protected convert(raw: unknown, place: Place, role: Role, editing: Editing | undefined): MaybePromise<Draft> {
    if (typeof raw === 'string') return this.#fromText(raw, place, role, editing)
    if (this.#scalar.isBoolean && Array.isArray(raw) && !place.isJson) return this.#anyOf(raw, place)
    const sent = oneValueOf(raw, place)
    if (sent instanceof Mismatch) return mismatch(place, sent, rejectable(raw))
    const { value } = sent
    if (typeof value === 'string') return this.#fromText(value, place, role, editing)
    return Object.is(value, raw) ? this.#fromValue(raw, place, editing) : this.read(value, place, role)
  }

  override plainValueOf(raw: unknown, within?: Place): PlainValue | undefined {
    if (!this.#isSimple && !(within && this.#isPlainDate)) return undefined
    const text = textOf(raw)
    if (text === undefined) {
      // Only numbers and booleans pass.
      return typeof raw === this.#scalar.passingTypeof && within?.isJson ? (raw as Literal) : undefined
    }
    if (within?.context.config.strict) return undefined
    const value =
      isBlank(text) || (this.type.nullable && text.includes('null')) ? undefined : this.#scalar.parse(text, within)
    return typeof value === 'object' && value instanceof Mismatch ? undefined : value
  }

  #fromText(text: string, place: Place, role: Role, editing: Editing | undefined): MaybePromise<Draft> {
    if (isBlank(text) && (text === '' || !this.#blanks.includes(text))) {
      return this.#fromBlank(text, place, role, editing)
    }
    const { strict } = place.context.config
    if (editing?.editor) {
      return runEditor(editing.editor, this.#scalar.keepsBlanks || strict ? text : text.trim(), place)
    }
    if (editing?.json) return this.readJsonText(text, place)
    const value = strict ? parseStrictly(text, this.#scalar, place) : this.#scalar.parse(text, place, editing)
    return value instanceof Mismatch ? mismatch(place, value, text) : single(place, value)
  }

  #fromBlank(blank: string, place: Place, role: Role, editing: Editing | undefined): MaybePromise<Draft> {
    const { shape, defaultValue } = this.type
    const isEmptyChoice = this.#blanks.includes('') && blank === ''
    if (place.refusesBlanks && shape.kind !== 'text' && !isEmptyChoice) {
      return mismatch(place, this.#scalar.refusal, blank)
    }
    const text = this.#scalar.keepsBlanks || place.refusesBlanks ? blank : ''
    const none = nothing(place, Presence.BLANK)
    if ((shape.kind !== 'text' && !this.#blanks.includes('')) || (text === '' && defaultValue && !place.isJson)) {
      return none
    }
    const asText = single(place, text, Presence.BLANK)
    // `name=` for `z.string().min(1)` reports that rule, not `required`.
    const staysAnyway = place.isJson ? !this.#mayBeEmptyInput(place) : role !== 'element' && isRequired(this.type)
    if (staysAnyway && !editing?.editor) return asText
    return after(ifTaken(asText), (taken) => {
      if (!taken) return staysAnyway ? asText : none
      return editing?.editor ? runEditor(editing.editor, text, place) : taken
    })
  }

  /** A front end sends its untouched input as `{ "email": "" }`, which for `z.email().optional()` is no value. */
  #mayBeEmptyInput({ context }: Place): boolean {
    const hasFormat = this.shape.kind === 'text' && this.shape.format !== undefined
    return hasFormat && !isRequired(this.type) && !context.config.strict && !context.change
  }

  /** A hidden input sends false, and the checkbox beside it true. */
  #anyOf(raws: readonly unknown[], place: Place): MaybePromise<Draft> {
    // z.literal(true) must not refuse the hidden input beside its checkbox.
    const reader =
      this.type.shape.kind === 'choice' && this.editors.isBuiltIn ? this.readers.of(instance(Boolean)) : this
    return after(
      mapAll(raws, (raw) => reader.read(raw, place, 'element')),
      (drafts) => {
        const failed = drafts.find((draft) => draft.kind === 'failure')
        if (failed) return failure(place, failed.faults)
        const values = drafts.map(({ value }) => value)
        return values.includes(true) || values.includes(false)
          ? single(place, values.includes(true))
          : nothing(place, Presence.BLANK)
      },
    )
  }

  #fromValue(value: unknown, place: Place, editing: Editing | undefined): MaybePromise<Draft> {
    if (this.#scalar.fits(value)) return single(place, value)
    // Outside JSON, a value of another type is converted by way of its text.
    const text = place.isJson ? this.#spellNumber(value, place, editing) : ownTextOf(value, place)
    if (typeof text !== 'string') return mismatch(place, text ?? this.#scalar.refusal, value)
    return this.#fromText(text, place, 'field', editing?.numeric || !place.isJson ? editing : undefined)
  }

  #spellNumber(value: unknown, place: Place, editing: Editing | undefined): string | Mismatch | undefined {
    if (typeof value !== 'number') return undefined
    if (editing?.numeric) return String(value)
    // A decimal class wants the digits, which a JSON number may have lost.
    if (editing?.editor && this.shape.kind === 'instance') return NOT_QUOTED
    return this.#scalar.takesBigInt ? exactSpelling(value, place) : undefined
  }
}
