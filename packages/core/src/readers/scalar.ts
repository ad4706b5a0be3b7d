import { Mismatch } from '../formats/mismatch.js'
import { parseJson } from '../input/json.js'
import { isBlank } from '../support/text.js'
import type { Editing } from '../types/editor.js'
import { instance } from '../types/type.js'
import { PENDING, Thrown } from './calls.js'
import { runEditor, single } from './editors.js'
import { FAILED } from './fault.js'
import { Reader, type Readers, type Role } from './reader.js'
import type { Scalar } from './scalar-kinds.js'
import { isPrimitive, type TypeInfo } from '../types/type-info.js'
import type { Walk } from './walk.js'

/** Reads text, numbers, booleans, enums, dates, files and classes. */
export class ScalarReader extends Reader {
  readonly #scalar: Scalar
  readonly #isText: boolean
  /** Its values are primitives, and reading them needs no locale, time zone or editor. */
  readonly #isSimple: boolean

  constructor(type: TypeInfo, readers: Readers, scalar: Scalar) {
    super(type, readers)
    this.#scalar = scalar
    this.#isSimple = this.isPlain && isPrimitive(type)
    this.#isText = type.shape.kind === 'text' || (type.shape.kind === 'choice' && type.shape.values.includes(''))
  }

  convert(raw: unknown, walk: Walk, role: Role, editing: Editing | undefined): unknown {
    if (typeof raw === 'string') return this.#fromText(raw, walk, role, editing)
    if (this.#scalar.isBoolean && Array.isArray(raw) && !walk.json) return this.#anyOf(raw, walk)
    const sent = single(raw, walk)
    if (typeof sent === 'string') return this.#fromText(sent, walk, role, editing)
    if (sent instanceof Mismatch) return walk.mismatch(this.type, sent, raw)
    return Object.is(sent, raw) ? this.#fromValue(raw, walk, editing) : this.read(sent, walk, role)
  }

  override fromPlainText(text: string): unknown {
    const value = this.#isSimple && !isBlank(text) ? this.#scalar.parse(text) : undefined
    return typeof value === 'object' ? undefined : value
  }

  protected override emptied(): unknown {
    return this.#scalar.isBoolean ? false : undefined
  }

  override unticked(): unknown {
    return this.#scalar.fits(false) ? false : undefined
  }

  override passingType(): string | undefined {
    return this.conversions.length === 0 && !this.type.format ? this.#scalar.passes : undefined
  }

  #fromText(text: string, walk: Walk, role: Role, editing: Editing | undefined): unknown {
    if (isBlank(text)) return this.#fromBlank(text, walk, role, editing)
    if (editing?.editor) return runEditor(this.type, editing, this.#scalar.keepsBlanks ? text : text.trim(), walk)
    if (editing?.json) return readJsonText(this, text, walk)
    const value = this.#scalar.parse(text, walk, editing)
    if (value instanceof Mismatch) return walk.mismatch(this.type, value, text)
    walk.meet(true)
    return value
  }

  #fromBlank(blank: string, walk: Walk, role: Role, editing: Editing | undefined): unknown {
    walk.meet(false)
    if (!this.#isText) return undefined
    const text = this.#scalar.keepsBlanks ? blank : ''
    if (text === '' && this.type.defaultValue && !walk.json) return undefined
    // Required text that is refused for being blank reports its own rule, and in JSON all text stays.
    const staysAnyway = walk.json !== undefined || (role !== 'element' && this.isRequired)
    if (staysAnyway && !editing?.editor) return text
    const accepted = this.accepts(text, walk, text)
    if (accepted === PENDING) return FAILED
    if (!accepted) return staysAnyway ? text : undefined
    return editing?.editor ? runEditor(this.type, editing, text, walk) : text
  }

  /** A hidden input sends false, and the checkbox beside it true. */
  #anyOf(raws: readonly unknown[], walk: Walk): unknown {
    const values: unknown[] = []
    // z.literal(true) must not refuse the hidden input beside its checkbox.
    const reader = this.type.shape.kind === 'choice' && this.isPlain ? this.readers.of(instance(Boolean)) : this
    for (const raw of raws) {
      const value = reader.read(raw, walk, 'element')
      if (value === FAILED) return FAILED
      values.push(value)
    }
    return values.includes(true) || (values.includes(false) ? false : undefined)
  }

  #fromValue(value: unknown, walk: Walk, editing: Editing | undefined): unknown {
    if (this.#scalar.fits(value)) {
      walk.meet(true)
      return value
    }
    // Outside JSON, a value of another type is converted by way of its text.
    const text = walk.json ? this.#spellNumber(value, walk, editing) : this.readers.spell(value, walk)
    if (typeof text === 'string') {
      return this.#fromText(text, walk, 'field', editing?.numeric || !walk.json ? editing : undefined)
    }
    return walk.mismatch(this.type, text ?? this.#scalar.refusal, value)
  }

  #spellNumber(value: unknown, walk: Walk, editing: Editing | undefined): string | Mismatch | undefined {
    if (typeof value !== 'number') return undefined
    if (editing?.numeric) return String(value)
    return this.#scalar.takesBigInt ? exactSpelling(value, walk) : undefined
  }
}

const ROUNDED = new Mismatch('must be sent as a string, since a JSON number this large may have been rounded')

/** The digits of a JSON number, before parsing rounded them. */
export function exactSpelling(value: number, walk: Walk): string | Mismatch {
  const { document, depth } = walk.json!
  // From about here on, parsing can round a fraction of a few decimals away.
  const surelyExact = document.text === undefined ? Number.MAX_SAFE_INTEGER : 2 ** 32
  if (Math.abs(value) <= surelyExact) return String(value)
  const spelling = document.spellingAt(walk.path.slice(depth))
  // A hook may have changed the value since it was parsed.
  if (spelling !== undefined && Number(spelling) === value) return spelling
  return Number.isSafeInteger(value) ? String(value) : ROUNDED
}

/** Binds text that holds a JSON document. */
export function readJsonText(reader: Reader, text: string, walk: Walk): unknown {
  const document = walk.call(reader, text, () => parseJson(text, walk.limits))
  if (document instanceof Thrown) throw document.error
  return reader.read(document, walk, 'field')
}
