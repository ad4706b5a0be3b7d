import { Mismatch } from '../formats/mismatch.js'
import { textOf, Tree } from '../input/sent.js'
import { bareObject } from '../support/objects.js'
import type { Editing } from '../types/editor.js'
import { Chosen } from '../types/rewriting.js'
import type { RecordShape, TypeInfo } from '../types/type-info.js'
import { FAILED } from './fault.js'
import { Reader, type Readers, type Role } from './reader.js'
import { isAbsent, namedValues, readEdited, readNonObject, UNEDITED } from './structure.js'
import type { Walk } from './walk.js'

const SAME_KEY = new Mismatch('is a key that was already sent in another spelling')

/** Reads records and maps. */
export class RecordReader extends Reader {
  readonly #shape: RecordShape

  constructor(type: TypeInfo, readers: Readers, shape: RecordShape) {
    super(type, readers)
    this.#shape = shape
  }

  convert(raw: unknown, walk: Walk, role: Role, editing: Editing | undefined): unknown {
    const edited = readEdited(this, raw, walk, editing)
    if (edited !== UNEDITED) return edited
    const sent = namedValues(raw)
    if (!sent) return readNonObject(this, raw, walk)

    const mark = walk.mark()
    const values = this.readers.of(this.#shape.value)
    const entries = new Map<unknown, unknown>()
    for (const [name, part] of sent) {
      if (walk.isFull) break
      if (name === '__proto__' && !this.#shape.map) continue
      // A marker or a stand-in makes an entry only if it gives a value.
      const mayDrop = raw instanceof Tree && raw.markedBy(String(name)) === name
      this.#readEntry(name, part, mayDrop, values, entries, walk)
    }
    if (raw instanceof Tree && isAbsent(this, walk, role, mark)) return undefined
    walk.meet(true)
    return this.#collect(entries)
  }

  protected override emptied(): unknown {
    return this.#collect(new Map())
  }

  #readEntry(
    name: unknown,
    raw: unknown,
    mayDrop: boolean,
    values: Reader,
    entries: Map<unknown, unknown>,
    walk: Walk,
  ): void {
    const mark = walk.mark()
    const sentKey = { key: String(name) }
    if (walk.gate && !walk.gate.enter(sentKey)) return
    const key = this.#readKey(name, walk)
    if (key === FAILED && this.#shape.loose) {
      walk.rewind(mark)
      if (!walk.gate && !(raw instanceof Tree)) entries.set(name, textOf(raw) ?? raw)
    }
    if (key === FAILED) return
    // Patterns are about the key that was meant, in whichever spelling it came.
    const segment = walk.gate && typeof key !== 'object' ? { key: String(key) } : sentKey
    const gate = walk.gate?.enter(segment)
    if (walk.gate && !gate) return
    const value = values.bindAt(segment, raw, walk, mayDrop || gate?.isPassageOnly ? 'element' : 'field')
    if (value === undefined && !values.type.defaultValue) return
    if (entries.has(key)) {
      walk.push(sentKey)
      walk.mismatch(this.type, SAME_KEY, name)
      walk.pop()
    }
    entries.set(key, value)
  }

  #readKey(name: unknown, walk: Walk): unknown {
    const keys = this.readers.of(this.#shape.key)
    const { shape, format } = keys.type
    if (typeof name === 'string' && shape.kind === 'text' && !shape.format && !format) return name
    const { gate, json, recording, seen, filled, isForm } = walk
    Object.assign(walk, { gate: undefined, json: undefined, recording: undefined, isForm: false })
    const key = keys.bindAt({ key: String(name) }, name, walk, 'field')
    Object.assign(walk, { gate, json, recording, isForm }, key === FAILED ? {} : { seen, filled })
    return key instanceof Chosen ? key.value : key
  }

  #collect(entries: Map<unknown, unknown>): unknown {
    if (this.#shape.map) return entries
    const record = bareObject()
    for (const [key, value] of entries) record[String(key)] = value
    return record
  }
}
