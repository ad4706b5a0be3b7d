import { Group, isClearedOrKept, nothing, Presence, type Draft } from '../context/draft.js'
import { unknownField } from '../context/fault.js'
import type { Place } from '../context/place.js'
import { withoutRefused } from '../context/pruning.js'
import { rejectable, Tree } from '../input/sent.js'
import { undeclaredIn } from '../intersections/types/joined-shapes.js'
import { getOrCreate } from '../support/cache.js'
import { after, concurrently, type MaybePromise } from '../support/maybe-promise.js'
import type { Data } from '../support/objects.js'
import { describe } from '../types/describe.js'
import { fieldsOf, type Field } from '../types/fields.js'
import type { Naming } from '../types/naming.js'
import { isContainer, partTypesOf } from '../types/navigate.js'
import { UNKNOWN, type ObjectShape } from '../types/type-info.js'
import { isRemovedByPatch, overlayAt } from './overlay.js'
import { namedValues, readNonObject, unlessAbsent, type NamedValues } from './raw.js'
import { Reader, type PlainValue, type Role } from './reader.js'

interface FieldReader extends Pick<Field, 'name' | 'wireName'> {
  readonly reader: Reader
  readonly isDeclared: boolean
}

interface Table {
  readonly declared: readonly Field[]
  readonly fields: readonly FieldReader[]
  readonly wireNames: ReadonlySet<string>
}

/** Below this, as in a recursive type, a few bytes make an object whose drafts stay until its parents are done. */
const ORDINARY_DEPTH = 8

export class ObjectReader extends Reader<ObjectShape> {
  readonly #tables = new Map<Naming, Table>()
  #isFlat: boolean | undefined

  /** Made on first use, since a field may hold this object again. */
  #tableAt({ context }: Place): Table {
    const { naming } = context.config
    return (
      this.#tables.get(naming) ??
      getOrCreate(this.#tables, naming, () => {
        const declared = fieldsOf(this.shape, naming)
        const fields = declared.map(({ name, wireName, schema }) => ({
          name,
          wireName,
          reader: this.readers.of(schema),
          isDeclared: true,
        }))
        return { declared, fields, wireNames: new Set(declared.map(({ wireName }) => wireName)) }
      })
    )
  }

  protected convert(raw: unknown, place: Place, role: Role): MaybePromise<Draft> {
    const table = this.#tableAt(place)
    const sent = namedValues(raw, table.declared)
    if (!sent) return readNonObject(raw, place)

    const { context } = place
    if (place.depth > ORDINARY_DEPTH) context.countAttempt()
    const group = new Group(place)
    const value: Data = (group.value = {})
    const unread: FieldReader[] = []
    const overlay = overlayAt(place)
    for (const field of table.fields) {
      const { name, wireName, reader } = field
      const plain =
        !overlay && reader.isUnaffectedByRules(context) ? reader.plainValueOf(sent.get(wireName), place) : undefined
      if (plain === undefined) unread.push(field)
      else value[name] = plain
    }
    if (unread.length < table.fields.length) group.notePresence(Presence.FILLED, table.fields.length - unread.length)
    const declared = unread.length
    this.#findUndeclared(sent, raw, group, unread)
    for (const name of overlay?.undeclaredKeys() ?? []) {
      // The wire's `user_id` is the declared field's, and never the stored key of that name.
      if (sent.get(name) === undefined && !table.wireNames.has(name)) unread.push(this.#undeclared(name))
    }
    if (!overlay && place.readMode.keepsUndeclared) this.#passOnUndeclared(sent, value, place)
    context.elements += unread.length - declared
    if (unread.length === 0) return unlessAbsent(group, raw, role === 'whole')

    return concurrently(unread, {
      start({ name, wireName, reader, isDeclared }) {
        const part = place.at(name, reader.type, sent.get(wireName))
        if (!isDeclared && isRemovedByPatch(part) && !overlay?.has(name)) return nothing(part)
        if (overlay && (isDeclared || overlay.has(name) || part.isAllowed)) return overlay.bind(name, reader, part)
        return isDeclared ? reader.bind(part, 'field') : readUndeclared(reader, part)
      },
      take(draft, { name, isDeclared }) {
        group.count(draft)
        if (!isDeclared && draft.kind === 'nothing') return
        group.keep(name, draft)
        if (draft.value !== undefined || isClearedOrKept(draft) || !isDeclared) value[name] = draft.value
      },
      isDone: (count) => count > declared && group.hasTooManyFaults(),
      finish: () => unlessAbsent(group, raw, role === 'whole'),
    })
  }

  /** Rows mostly hold single values alone. Trying deeper objects would repeat the work at each level. */
  override plainValueOf(raw: unknown, within?: Place): PlainValue | undefined {
    this.#isFlat ??= !partTypesOf(this.type).some(isContainer)
    if (!this.#isFlat || !within) return undefined
    const { rest, strict } = this.shape
    const isClosed = !rest && !strict && !this.sharesInput && !within.readMode.keepsUndeclared
    const table = this.#tableAt(within)
    const sent = this.editors.isBuiltIn && isClosed ? namedValues(raw, table.declared) : undefined
    if (!sent) return undefined
    let value: Data | undefined
    for (const { name, wireName, reader } of table.fields) {
      const part = sent.get(wireName)
      if (part === undefined && reader.type.optional) continue
      const plain = reader.plainValueOf(part, within)
      if (plain === undefined) return undefined
      ;(value ??= {})[name] = plain
    }
    return value
  }

  #undeclared(name: string): FieldReader {
    return { name, wireName: name, reader: this.readers.of(undeclaredIn(this.shape, name)!), isDeclared: false }
  }

  /**
   * For an intersection: copies the JSON keys that this object does not declare, and each side's check drops those it
   * does not know. Text is not copied, as no type has converted it.
   */
  #passOnUndeclared(sent: NamedValues, value: Data, place: Place): void {
    const { fields, rest, strict } = this.shape
    if (!place.isJson || rest || strict) return
    for (const [key, part] of sent) {
      const name = String(key)
      if (fields.has(name) || this.#tableAt(place).wireNames.has(name) || name === '__proto__') continue
      const at = place.at(name, describe(UNKNOWN))
      const data = at.isDisallowed ? undefined : withoutRefused(part, at)
      if (data !== undefined) value[name] = data
      place.context.elements++
    }
  }

  /** Adds the keys that the object keeps to `unread`, and reports those that it refuses. */
  #findUndeclared(sent: NamedValues, raw: unknown, group: Group, unread: FieldReader[]): void {
    const { fields, rest, strict } = this.shape
    const { place } = group
    const { wireNames } = this.#tableAt(place)
    if (!rest && !strict && place.context.rules?.ignoreUnknown !== false) return
    for (const [key, part] of sent) {
      const name = String(key)
      const about = raw instanceof Tree ? raw.markedBy(name) : undefined
      if (wireNames.has(name) || (about !== undefined && (!rest || about === name || wireNames.has(about)))) continue
      if (rest) {
        // Under snake_case, `userId` must not be kept in the place of the field `user_id`.
        if (name !== '__proto__' && !fields.has(name)) unread.push(this.#undeclared(name))
        continue
      }
      const unknown = place.at(name, describe(UNKNOWN))
      if (!unknown.isAllowed) continue
      group.report(unknownField(unknown, rejectable(part)))
      group.notePresence(Presence.FILLED)
      if (group.faults!.length > place.context.config.limits.errors) return
    }
  }
}

/** With `.catchall(z.int())`, `?extra=` leaves the key out, where a declared field would be `required`. */
function readUndeclared(reader: Reader, place: Place): MaybePromise<Draft> {
  return after(reader.read(place.sent, place, 'element'), (draft) =>
    draft.kind === 'nothing' ? draft : reader.complete(draft),
  )
}
