import { holdsBox, isBox, isGroupOfBoxes } from '../checkboxes/checkboxes.js'
import { noneTicked, resetValueOf } from '../checkboxes/unticked.js'
import { isClearedOrKept, kept, Presence, single, type Draft, type Group } from '../context/draft.js'
import type { Place } from '../context/place.js'
import { attempt } from '../errors/errors.js'
import { KeyTree } from '../input/key-tree.js'
import { RESET } from '../input/sent.js'
import { undeclaredIn } from '../intersections/types/joined-shapes.js'
import { printTexts } from '../printing/print.js'
import { isRemovedByPatch, type FieldOverlay } from '../readers/overlay.js'
import { namedValues, oneValueOf, textIn } from '../readers/raw.js'
import type { Reader, Role } from '../readers/reader.js'
import { after, type MaybePromise } from '../support/maybe-promise.js'
import { isObject, propertyOf, type Data } from '../support/objects.js'
import { isBlank } from '../support/text.js'
import { describe } from '../types/describe.js'
import { holdsEntity } from '../types/entities.js'
import { programNameIn } from '../types/fields.js'
import { branchesOf, childOf, takesFiles } from '../types/navigate.js'
import { hasTransformingSide, isTransformed } from '../types/transforms.js'
import { isLoose, type TypeInfo } from '../types/type-info.js'
import { declaredEntriesOf } from '../types/values.js'
import { storedBranchOf } from '../unions/types/stored-branch.js'
import { cleared } from './cleared.js'
import { guardedIn, replacing } from './guarded.js'
import { mergePatch } from './merge-patch.js'
import { isRetiredKey, mayOutputNull, storedCopy } from './stored-value.js'

/** Reads what was sent for a place over the value that is stored for it, by the rules of `onto`. */
export function bindOver(reader: Reader, at: Place, given: unknown, role: Role = 'field'): MaybePromise<Draft> {
  const { type } = reader
  // A database has null where a schema has no value.
  const stored = given === null && !mayOutputNull(type, !type.optional) ? undefined : given
  if (isRemovedByPatch(at) && at.isAllowed) return replacing(kept(at, undefined), stored)
  if (isSentBackUnchanged(stored, at)) return reader.complete(kept(at, storedCopy(stored, type)))
  const branch = storedBranchOf(type, stored)
  const merges = isObject(stored) && isMergeable(type, branch, at)
  const place = isObject(stored) ? at.over(new StoredObject(stored, at, merges ? branch : undefined)) : at
  const unticks = at.isForm && !at.isDisallowed && at.context.request?.method !== 'PATCH'
  // A group of checkboxes sends nothing at all when none is ticked.
  const raw = at.sent ?? (merges && unticks && holdsBox(branch) ? new KeyTree() : at.sent)

  return after(reader.read(raw, place, role), (read) => {
    if (read.kind !== 'nothing') return replacing(reader.complete(patchedOver(stored, read)), stored)
    // A file input that was left alone is sent empty, and says nothing of the stored file.
    const isEmptied =
      (read.presence > Presence.UNSENT || (raw === RESET && !at.allowsOnlyChildren)) && !takesFiles(type)
    if (isEmptied) return after(cleared(reader, read, stored), (draft) => replacing(draft, stored))
    if (stored === undefined || (at.depth === 0 && at.context.config.source === 'body')) return reader.complete(read)
    const boxes = unticks && !merges ? untickedOver(stored, reader, at) : undefined
    if (boxes !== undefined) return replacing(reader.complete(single(at, boxes, Presence.MARKED)), stored)
    return reader.complete(kept(at, storedCopy(stored, type)))
  })
}

/** A merge patch also reaches into a `z.json()` or a `z.unknown()`, which any other change replaces. */
function patchedOver(stored: unknown, read: Draft): Draft {
  const { type, isPatched } = read.place
  if (read.kind !== 'single' || type.shape.kind !== 'any' || type.piped || !isPatched) return read
  return { ...read, value: mergePatch(storedCopy(stored, type), read.value) }
}

class StoredObject implements FieldOverlay {
  readonly #fields: Data

  constructor(
    private readonly stored: object,
    private readonly place: Place,
    readonly mergedAs: TypeInfo | undefined,
  ) {
    this.#fields = mergedAs ? Object.fromEntries(declaredEntriesOf(stored, mergedAs)) : {}
  }

  isGuarded(): boolean {
    return guardedIn(this.stored, this.place) !== undefined
  }

  get(name: string): unknown {
    return propertyOf(this.#fields, name)
  }

  has(name: string): boolean {
    return this.get(name) !== undefined
  }

  bind(name: string, reader: Reader, part: Place): MaybePromise<Draft> {
    return bindOver(reader, part, this.get(name))
  }

  undeclaredKeys(): string[] {
    const { shape } = this.mergedAs!
    return Object.keys(this.#fields).filter((name) => {
      const rest = shape.kind === 'object' && !shape.fields.has(name) ? undeclaredIn(shape, name) : undefined
      return rest !== undefined && !isLoose(rest)
    })
  }

  completeRecord(entries: Map<unknown, unknown>, group: Group): void {
    const { place } = group
    const { shape } = place.type
    if (shape.kind !== 'record') return
    for (const [key, value] of Object.entries(this.#fields)) {
      if (!entries.has(key) && !isRetiredKey(place.type, key)) {
        const type = describe(undeclaredIn(shape, key)!)
        const draft = kept(place.at({ key }, type), storedCopy(value, type))
        group.count(draft)
        group.keep(key, draft)
        entries.set(key, draft.value)
        ;(group.keys ??= new Map()).set(key, kept(place.atKey({ key }, describe(shape.key), key), key))
      }
      const part = group.parts?.get(key)
      if (part && part.value === undefined && isClearedOrKept(part)) entries.delete(key)
    }
  }

  /** Those that have a place for all the fields that were sent, the stored one first. */
  branchOrder(all: readonly Reader[], raw: unknown): Reader[] | undefined {
    const { naming } = this.place.context.config
    const sent = namedValues(raw)
    if (!sent) return undefined
    const takes = ({ type }: Reader, key: string): boolean => {
      const name = programNameIn(type, key, naming)
      return name !== undefined && childOf(type, name) !== undefined
    }
    const known = [...sent].map(([key]) => String(key)).filter((key) => all.some((option) => takes(option, key)))
    const isStored = ({ type }: Reader): number => Number(branchesOf(type).includes(this.mergedAs!))
    const fitting = all.filter((option) =>
      known.length > 0 ? known.every((key) => takes(option, key)) : isStored(option),
    )
    return (fitting.length > 0 ? fitting : [...all]).sort((a, b) => isStored(b) - isStored(a))
  }
}

/** A form shows the stored 10:15:42 as "10:15", say. If that text comes back, the user has not touched the field. */
function isSentBackUnchanged(stored: unknown, at: Place): boolean {
  const text = at.isForm && at.isAllowed ? textIn(oneValueOf(at.sent, at)) : undefined
  if (text === undefined || isBlank(text) || stored === undefined || stored === null) return false
  // A checkbox is not shown as text, and an id must be loaded and authorized.
  if (typeof stored === 'boolean' || at.type.shape.kind === 'list' || holdsEntity(at.type.schema)) return false
  const shown = attempt(() => printTexts(stored, at, 'output'))
  return Array.isArray(shown) && shown.length === 1 && shown[0] === text
}

/**
 * What a stored checkbox, or a transformed group of them, becomes when a form leaves it out. Undefined for all else.
 */
function untickedOver(stored: unknown, reader: Reader, at: Place): unknown {
  if (isBox(reader.type)) return at.allowsOnlyChildren ? undefined : resetValueOf(reader.type)
  const isGroup = stored !== null && isTransformed(reader.type) && isGroupOfBoxes(reader.type)
  return isGroup && !guardedIn(stored, at) ? noneTicked(reader.type) : undefined
}

/**
 * Whether input is merged into the stored value, or replaces it. A transform's output is replaced, since it must not be
 * transformed again.
 */
function isMergeable(type: TypeInfo, branch: TypeInfo, { depth }: Place): boolean {
  const { shape } = branch
  if (shape.kind !== 'object' && (shape.kind !== 'record' || shape.map)) return false
  const isPiped = (type.piped && depth > 0) || (branch.piped && branch !== type)
  return !isPiped && !hasTransformingSide(type) && !hasTransformingSide(branch)
}
