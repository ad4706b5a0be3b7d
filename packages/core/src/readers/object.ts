import type { Segment } from '../input/property-path.js'
import { rejectable, Tree } from '../input/sent.js'
import { bareObject, isPlainObject, type Data } from '../support/objects.js'
import type { Editing } from '../types/editor.js'
import { isPassive } from '../types/passive.js'
import type { ObjectShape, TypeInfo } from '../types/type-info.js'
import { Reader, type Readers, type Role } from './reader.js'
import { isAbsent, namedValues, readEdited, readNonObject, UNEDITED, type NamedValues } from './structure.js'
import type { Walk } from './walk.js'

interface Field {
  readonly name: string
  readonly reader: Reader
  /** The `typeof` of a JSON value that can stay as it is. */
  readonly passes: string | undefined
  readonly isPassive: boolean
}

export class ObjectReader extends Reader {
  readonly #shape: ObjectShape
  /** zod would read `constructor` or `toString` from the prototype of an ordinary object. */
  readonly #hasInheritedName: boolean
  #fields: readonly Field[] | undefined
  #isSeekingBoxes = false

  constructor(type: TypeInfo, readers: Readers, shape: ObjectShape) {
    super(type, readers)
    this.#shape = shape
    this.#hasInheritedName = [...shape.fields.keys()].some((name) => name in Object.prototype)
  }

  /** Made on first use, since a field may hold this object again. */
  get fields(): readonly Field[] {
    if (this.#fields) return this.#fields
    const isPlain = ({ schema }: TypeInfo): boolean => this.readers.of(schema).isPlain
    return (this.#fields = [...this.#shape.fields].map(([name, schema]) => {
      const reader = this.readers.of(schema)
      return { name, reader, passes: reader.passingType(), isPassive: isPassive(reader.type, isPlain) }
    }))
  }

  convert(raw: unknown, walk: Walk, role: Role, editing: Editing | undefined): unknown {
    if (walk.json && this.#isOrdinary(walk) && isPlainObject(raw)) return this.#fromJson(raw, walk)
    const edited = readEdited(this, raw, walk, editing)
    if (edited !== UNEDITED) return edited
    const sent = namedValues(raw)
    if (!sent) return readNonObject(this, raw, walk)

    const mark = walk.mark()
    const value: Data = this.#hasInheritedName || this.#shape.rest ? bareObject() : {}
    for (const { name, reader } of this.fields) {
      if (walk.isFull) break
      const field = reader.bindAt(name, sent.get(name), walk, 'field')
      if (field !== undefined) value[name] = field
    }
    this.#readUndeclared(sent, raw, value, walk)
    if (raw instanceof Tree) return isAbsent(this, walk, role, mark) ? undefined : value
    walk.meet(true)
    return value
  }

  /** A group of checkboxes sends nothing at all when none is ticked. */
  override unticked(): unknown {
    if (this.#isSeekingBoxes) return undefined
    this.#isSeekingBoxes = true
    const boxes = this.fields
      .filter(({ reader }) => !reader.type.optional)
      .map(({ name, reader }) => [name, reader.type.nullable ? null : reader.unticked()])
    this.#isSeekingBoxes = false
    return boxes.some(([, value]) => value !== null) && boxes.every(([, value]) => value !== undefined)
      ? Object.assign(bareObject(), Object.fromEntries(boxes))
      : undefined
  }

  #isOrdinary(walk: Walk): boolean {
    return !this.#hasInheritedName && !this.#shape.rest && !this.#shape.strict && !walk.isWatched
  }

  /** Most of a JSON object is right as it is, so it is copied only when a field changes. zod drops unknown keys. */
  #fromJson(data: Data, walk: Walk): Data {
    let value = data
    for (const { name, reader, passes, isPassive } of this.fields) {
      if (isPassive && walk.isHopeful) continue
      const sent = data[name]
      if (typeof sent === passes && walk.leavesAlone(reader.type)) continue
      const field = reader.bindAt(name, sent, walk, 'field')
      if (field === sent) continue
      if (value === data) value = { ...data }
      if (field === undefined) delete value[name]
      else value[name] = field
      if (walk.isFull) break
    }
    walk.meet(true)
    return value
  }

  #readUndeclared(sent: NamedValues, raw: unknown, value: Data, walk: Walk): void {
    const { fields, rest, strict } = this.#shape
    if (!rest && !strict && walk.rules?.ignoreUnknown !== false) return
    for (const [key, part] of sent) {
      const name = String(key)
      if (walk.isFull) return
      if (fields.has(name)) continue
      const about = raw instanceof Tree ? raw.markedBy(name) : undefined
      if (about !== undefined && (!rest || about === name || fields.has(about))) continue
      if (!rest) refuseUnknown(name, part, walk)
      else if (name !== '__proto__') {
        const field = this.readers.of(rest).bindAt(name, part, walk, 'element')
        if (field !== undefined) value[name] = field
      }
    }
  }
}

function refuseUnknown(segment: Segment, raw: unknown, walk: Walk): void {
  const { gate } = walk
  walk.gate = gate?.enter(segment)
  walk.push(segment)
  if (!gate || (walk.gate && !walk.gate.isPassageOnly)) {
    walk.refuse({ code: 'unknownField', rejectedValue: rejectable(raw) })
  }
  walk.pop()
  walk.gate = gate
}
