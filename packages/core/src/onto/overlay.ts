import { attempt } from '../errors/errors.js'
import { KeyTree } from '../input/key-tree.js'
import { RESET } from '../input/sent.js'
import { printTexts } from '../printing/print.js'
import { isOneWay } from '../printing/writable.js'
import { after, type MaybePromise } from '../support/maybe-promise.js'
import { isObject } from '../support/objects.js'
import { isBlank } from '../support/text.js'
import { holdsBox, isBox, isGroupOfBoxes } from '../checkboxes/checkboxes.js'
import { describe } from '../types/describe.js'
import { holdsEntity } from '../types/entities.js'
import { behindPreprocessors, mayBeLeftOut, takesFiles } from '../types/navigate.js'
import { storedBranchOf, storedCopy, storedFieldsOf } from '../unions/types/stored-branch.js'
import { hasTransformingSide, isTransformed } from '../types/transforms.js'
import type { TypeInfo } from '../types/type-info.js'
import { failure, failureAt, innermost, kept, Presence, single, type Draft } from '../context/draft.js'
import { faultAt } from '../context/fault.js'
import type { Place } from '../context/place.js'
import { definitionOf, layersOf, mayBeMissingInOutput } from '../zod/definition.js'
import { backwards } from '../zod/running.js'
import { noneTicked } from '../checkboxes/checkbox-record.js'
import { guardedIn } from './guarded.js'
import { ifTaken } from '../readers/early-check.js'
import { oneValueOf, textIn } from '../readers/raw.js'
import type { Reader, Role } from '../readers/reader.js'

/** A stored output as the fields that its form has: back through the codecs around the whole. */
export function fieldsOfStored(stored: unknown, { schema }: TypeInfo): unknown {
  let value = stored
  for (const layer of layersOf(schema).map(definitionOf)) {
    if (layer.type !== 'pipe' || !isObject(value) || isOneWay(describe(schema))) continue
    const input = backwards(layer, value)
    if (!input.ok) throw new TypeError(`The stored object ${input.problem}.`)
    value = input.value
  }
  return value
}

/** Reads what was sent for a place over the value that is stored for it, by the rules of `onto`. */
export function bindOver(reader: Reader, at: Place, given: unknown, role: Role = 'field'): MaybePromise<Draft> {
  const { type } = reader
  // A database has null where a schema has no value.
  const stored = given === null && !mayGiveNull(type, !type.optional) ? undefined : given
  if (isSentBackUnchanged(stored, at)) return reader.complete(kept(at, storedCopy(stored, type)))
  const branch = storedBranchOf(type, stored)
  const merges = isObject(stored) && isMergeable(type, branch, at)
  const isGuarded = (): boolean => guardedIn(stored, at) !== undefined
  const over = merges ? { value: storedFieldsOf(stored, branch), mergedAs: branch } : { value: {}, mergedAs: undefined }
  const place = isObject(stored) ? at.over({ ...over, isGuarded }) : at
  const unticks = at.isForm && !at.isShut && at.walk.request?.method !== 'PATCH'
  // A group of checkboxes sends nothing at all when none is ticked.
  const raw = at.sent ?? (merges && unticks && holdsBox(branch) ? new KeyTree() : at.sent)

  return after(reader.read(raw, place, role), (read) => {
    if (read.kind !== 'nothing') return replacing(reader.complete(read), stored)
    // A file input that was left alone is sent empty, and says nothing of the stored file.
    const isEmptied = (read.presence > Presence.UNSENT || (raw === RESET && !at.isPassageOnly)) && !takesFiles(type)
    if (isEmptied) return after(cleared(reader, read, stored), (draft) => replacing(draft, stored))
    if (stored === undefined || (at.depth === 0 && at.walk.site.source === 'body')) return reader.complete(read)
    const boxes = unticks && !merges ? untickedOver(stored, reader, at) : undefined
    if (boxes !== undefined) return replacing(reader.complete(single(at, boxes, Presence.MARKED)), stored)
    return reader.complete(kept(at, storedCopy(stored, type)))
  })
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

/** What a checkbox that a form leaves out becomes, or a group of them that a transform takes. Undefined for all else. */
function untickedOver(stored: unknown, reader: Reader, at: Place): unknown {
  if (isBox(reader.type)) return at.isPassageOnly ? undefined : reader.emptied()
  const isGroup = stored !== null && isTransformed(reader.type) && isGroupOfBoxes(reader.type)
  return isGroup && !guardedIn(stored, at) ? noneTicked(reader) : undefined
}

/** Whether null may come out. A transform does not say what it gives, and `inDoubt` is the answer for it. */
function mayGiveNull(type: TypeInfo, inDoubt: boolean): boolean {
  const { nullable, unwrapped, shape, name } = type
  if (nullable || behindPreprocessors(type).nullable) return true
  const pipe = definitionOf(unwrapped)
  if (pipe.type === 'pipe') return mayGiveNull(describe(pipe.out), inDoubt)
  if (shape.kind === 'union') return shape.options.some((option) => mayGiveNull(describe(option), inDoubt))
  return name === 'transform' ? inDoubt : shape.kind === 'any' && name !== 'custom'
}

/** What has come out of a transform must not go into it again. A codec around the whole has been undone. */
function isMergeable(type: TypeInfo, branch: TypeInfo, { depth }: Place): boolean {
  const { shape } = branch
  if (shape.kind !== 'object' && (shape.kind !== 'record' || shape.map)) return false
  const isPiped = (type.piped && depth > 0) || (branch.piped && branch !== type)
  return !isPiped && !hasTransformingSide(type) && !hasTransformingSide(branch)
}

function cleared(reader: Reader, read: Draft, stored: unknown): MaybePromise<Draft> {
  const { type } = reader
  const { place } = read
  const behind = behindPreprocessors(type)
  if ((type.defaultValue ?? behind.defaultValue) && stored === undefined) return reader.complete(read)
  const otherwise = (): Draft => {
    if (type.nullable) return reader.complete(single(place, null, Presence.BLANK))
    if (behind.nullable) {
      return reader.complete(single(place.within({ clearedAt: place.depth }), null, Presence.BLANK, false))
    }
    if (mayBeMissingInOutput(type.schema)) return reader.complete(kept(place, undefined))
    if (!mayBeLeftOut(type)) return failureAt(place, { code: 'required', isFirm: type.catches }, Presence.BLANK)
    // It takes no value and must give one, so its transforms have to run.
    const at = stored === undefined ? place : place.within({ clearedAt: place.depth })
    return reader.complete(single(at, undefined, Presence.BLANK, false))
  }
  if (!type.defaultValue) return otherwise()
  // Empty text gave way to the default, which is only for where nothing is stored.
  if (type.shape.kind === 'list') return reader.complete(single(place, reader.unticked(), Presence.BLANK))
  const blank = single(place, '', Presence.BLANK)
  if (type.shape.kind !== 'text') return otherwise()
  return after(ifTaken(blank), (taken) => (taken ? reader.complete(taken) : otherwise()))
}

/** What is replaced is lost, which must not happen to a field that the client may not set. */
function replacing(draft: Draft, stored: unknown): Draft {
  const inner = innermost(draft)
  const isMerged = inner.kind === 'group' && inner.place.storedFields !== undefined
  const lost = !isMerged && inner.kind !== 'failure' && guardedIn(stored, draft.place)
  if (!lost) return draft
  const english = 'may not be changed, and would be lost with what was sent in its place'
  return failure(draft.place, [faultAt(lost, { code: 'notAllowed', english, isFirm: true })], Presence.FILLED)
}
