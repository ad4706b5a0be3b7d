import { CheckboxRecord } from '../checkboxes/checkbox-record.js'
import { failure, faultsIn, Group, kept, mismatch, Presence, single, type Draft } from '../context/draft.js'
import { isRefusal } from '../context/fault.js'
import type { Place } from '../context/place.js'
import type { Verdict } from '../context/verdict.js'
import { Mismatch } from '../formats/mismatch.js'
import { RESET, Tree, type Pair } from '../input/sent.js'
import { keyTypesOf, undeclaredIn } from '../intersections/types/joined-shapes.js'
import { addIfNew, once } from '../support/cache.js'
import { after, concurrently, firstOf, type MaybePromise } from '../support/maybe-promise.js'
import { bareObject, isObject } from '../support/objects.js'
import { isBlank } from '../support/text.js'
import { describe } from '../types/describe.js'
import { holdsEntity } from '../types/entities.js'
import { UNKNOWN, type RecordShape } from '../types/type-info.js'
import { checkEarly, hasConverted, readAfterLengthCheck } from './early-check.js'
import { isRemovedByPatch, overlayAt } from './overlay.js'
import { namedValues, readNonObject, unlessAbsent } from './raw.js'
import { Reader, type Role } from './reader.js'

const SAME_KEY = new Mismatch('is a key that was already sent in another spelling')

/** A key and its value. The value is missing where the key failed. */
interface Entry {
  readonly key: Draft
  readonly value?: Draft
}

interface JudgedKey {
  readonly key: Draft
  readonly verdict: Verdict | undefined
}

/** Reads records and maps. */
export class RecordReader extends Reader<RecordShape> {
  /** Made on first use, since a value may hold this record again. */
  readonly #boxes = once(() =>
    CheckboxRecord.of(this.shape, (text) => this.readers.of(this.shape.key).plainValueOf(text) !== undefined),
  )
  readonly #key = describe(this.shape.key)
  /** In `z.map(Product, …)` field patterns name the id, so no entity is loaded to see whether its entry is allowed. */
  readonly #hasIdsAsKeys = this.#key.shape.kind === 'entity' && !this.#key.piped

  protected convert(raw: unknown, place: Place, role: Role): MaybePromise<Draft> {
    const sent = namedValues(raw)
    if (!sent) return readNonObject(raw, place)
    const given = [...sent].filter(([name]) => name !== '__proto__' || this.shape.map)
    const pairs = this.#boxes()?.completed(given, raw, place, (name) => overlayAt(place)?.has(name) === true) ?? given
    const read = (at: Place): MaybePromise<Draft> => this.#readAll(pairs, raw, at, role)
    // Which entries the patterns leave cannot be told before their keys are loaded.
    const loadsKeys = place.gate && holdsEntity(this.shape.key) && !this.#hasIdsAsKeys
    return loadsKeys ? read(place) : readAfterLengthCheck(pairs.length, place, read)
  }

  #readAll(pairs: readonly Pair[], raw: unknown, place: Place, role: Role): MaybePromise<Draft> {
    const group = new Group(place)
    const entries = new Map<unknown, unknown>()
    const filledKeys = new Set<unknown>()
    const marked = new Set<unknown>()
    return concurrently(pairs, {
      // `_prefs.a=` or `!prefs.a=` makes an entry only if that gives a value.
      start: ([name, part]) => {
        const mayDrop = part !== undefined && raw instanceof Tree && raw.markedBy(String(name)) === name
        return this.#readEntry(name, part, place, mayDrop, filledKeys)
      },
      take: (entry, [name, part]) => {
        if (!entry) return
        // `_WRITE=on&write=true` is one entry, and the value wins over the marker.
        const slot = this.#slotOf(entry.key)
        const isMarker = part === undefined || part === RESET
        if (isMarker && entries.has(slot)) return
        const isFree = marked.delete(slot) || !entries.has(slot)
        if (isMarker) marked.add(slot)
        this.#add(entry, name, isFree, entries, group)
      },
      isDone: () => group.hasTooManyFaults(),
      finish: () => {
        overlayAt(place)?.completeRecord(entries, group)
        group.value = this.#collect(entries)
        return unlessAbsent(group, raw, role === 'whole')
      },
    })
  }

  /** Undefined for an entry that counts as not sent. */
  #readEntry(
    name: unknown,
    raw: unknown,
    place: Place,
    mayDrop: boolean,
    filledKeys: Set<unknown>,
  ): MaybePromise<Entry | undefined> {
    const segment = { key: String(name) }
    const { loose, keyRules } = this.shape
    const overlay = overlayAt(place)
    const withValue = (
      key: Draft,
      schema = this.shape.value,
      meant: unknown = name,
    ): MaybePromise<Entry | undefined> => {
      const reader = this.readers.of(schema)
      // With `setDisallowedFields('rights.admin')` and an enum's keys, `rights.ADMIN` is disallowed too.
      const gate = place.gate?.enter(isObject(meant) ? segment : { key: String(meant) }, segment.key)
      const entry = place.at(segment, reader.type, raw, gate)
      // A checkbox that the client may not set still needs its entry, which is false or the stored one.
      if (entry.isDisallowed && !(raw === undefined && this.#boxes())) return undefined
      if (!hasConverted(key)) return { key }
      if (isRemovedByPatch(entry) && !overlay?.has(String(key.value))) return undefined
      // A key that comes again in another spelling will be refused, so nothing is loaded for it.
      const isAgain = raw !== RESET && !(typeof raw === 'string' && isBlank(raw)) && !addIfNew(filledKeys, key.value)
      const part = isAgain ? entry.within({ isDryRun: true }) : entry
      const read = (): MaybePromise<Draft> =>
        mayDrop || part.allowsOnlyChildren ? reader.read(raw, part, 'element') : reader.bind(part, 'field')
      const value = overlay?.has(String(key.value)) ? overlay.bind(String(key.value), reader, part) : read()
      return after(value, (draft) => ({ key, value: draft }))
    }
    const keyPlace = place.atKey(segment, this.#key, name)
    if (this.#hasIdsAsKeys) return after(this.#readKey(name, keyPlace), (key) => withValue(key, undefined, key.value))
    if (!loose && !keyRules && !place.gate && !overlay) return after(this.#readKey(name, keyPlace), withValue)
    return after(this.#judgeKey(name, keyPlace), ({ key, verdict }) => {
      if (verdict?.ok === false && verdict.faults.some(isRefusal)) return { key: failure(key.place, verdict.faults) }
      if (!verdict?.ok) return loose ? withValue(single(key.place, name), UNKNOWN) : withValue(asSent(key, name))
      // Stored keys have been through their schema, so `EN` may mean the stored `en`.
      const isRespelt = overlay !== undefined && verdict.value !== key.value
      if (!keyRules) return withValue(isRespelt ? kept(key.place, verdict.value) : key, undefined, verdict.value)
      // Every side of an intersection checks the key, each from its text.
      const text = String(key.value)
      return withValue(single(key.place, text), undeclaredIn(this.shape, text), verdict.value)
    })
  }

  /**
   * Reads and checks a key. Of intersected records the first that takes it wins, and if none does, the first one's
   * error stands.
   */
  #judgeKey(name: unknown, place: Place): MaybePromise<JudgedKey> {
    const refused: JudgedKey[] = []
    const taken = firstOf(keyTypesOf(this.shape, String(name)), (type) =>
      after(this.#readKey(name, place.as(describe(type))), (key) =>
        after(hasConverted(key) ? checkEarly(key) : undefined, (verdict) =>
          verdict?.ok ? { key, verdict } : void refused.push({ key, verdict }),
        ),
      ),
    )
    return after(taken, (judged) => judged ?? refused[0]!)
  }

  #readKey(name: unknown, place: Place): MaybePromise<Draft> {
    const { shape, format, schema } = place.type
    if (typeof name === 'string' && shape.kind === 'text' && !shape.format && !format) return single(place, name)
    // A JSON key that fits a branch as it is stays as it is, as a value does. A map's keys cannot be sent but as text.
    const json =
      shape.kind === 'union' && !this.shape.map && !place.context.config.strict
        ? place.parent!.readMode.json
        : undefined
    return this.readers.of(schema).bind(json ? place.within({ json }) : place, 'field')
  }

  #slotOf({ value }: Draft): unknown {
    return this.shape.map ? value : String(value)
  }

  #add({ key, value }: Entry, name: unknown, isFree: boolean, entries: Map<unknown, unknown>, group: Group): void {
    group.place.context.elements++
    const slot = this.#slotOf(key)
    if (value) group.count(value)
    if (value?.kind === 'nothing' && !value.place.type.defaultValue) return
    if (value && isFree) {
      group.parts?.delete(slot)
      entries.set(slot, value.value)
      group.keep(slot, value, String(slot) !== String(name))
      if (key.value !== name || !key.isValueOnly) (group.keys ??= new Map()).set(slot, key)
      group.isValueOnly &&= key.isValueOnly
      return
    }
    for (const fault of value ? mismatch(key.place, SAME_KEY, name).faults : faultsIn(key)) group.report(fault)
    group.notePresence(Presence.FILLED)
  }

  #collect(entries: Map<unknown, unknown>): unknown {
    if (this.shape.map) return entries
    const record = bareObject()
    for (const [key, value] of entries) record[String(key)] = value
    return record
  }
}

/**
 * A key that failed goes on as it was sent. Another side of an intersection may take it, and field patterns have seen
 * only that spelling.
 */
function asSent(key: Draft, name: unknown): Draft {
  return hasConverted(key) && String(key.value) !== name ? single(key.place, name) : key
}
