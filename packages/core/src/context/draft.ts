import type { Mismatch } from '../formats/mismatch.js'
import { rejectable } from '../input/sent.js'
import type { TypeInfo } from '../types/type-info.js'
import { faultAt, isRefusal, type Fault, type FaultDetails } from './fault.js'
import type { Place } from './place.js'
import { withoutRefused } from './pruning.js'
import type { Verdict } from './verdict.js'

/** What a reader makes of the input for one place: converted, and not yet checked. */
export type Draft = Nothing | Single | Kept | Failure | Branch | Id | Group

/**
 * How much was sent for declared fields: nothing, only a marker such as `_agreed`, only empty text, or a value.
 * A group has the greatest of its parts'.
 */
export const Presence = { UNSENT: 0, MARKED: 1, BLANK: 2, FILLED: 3 } as const
export type Presence = (typeof Presence)[keyof typeof Presence]

interface Common {
  readonly place: Place
  /** What goes into the schema, with what was sent in place of whatever failed. */
  readonly value: unknown
  readonly presence: Presence
  /** The conversion errors in it and in its parts. A 403, and what `.catch()` will replace, are not counted. */
  readonly faultCount: number
  /**
   * The check needs only its value: nothing in it failed, is stored, is an id or is a chosen branch. Its parent keeps
   * no such draft.
   */
  readonly isValueOnly: boolean
}

export interface Nothing extends Common {
  readonly kind: 'nothing'
  /**
   * What was read before it turned out to be no value, as `address.city=` for an optional address. A form still shows
   * it.
   */
  readonly inner: Draft | undefined
}

export interface Single extends Common {
  readonly kind: 'single'
}

/** A stored value, which has been through its schema before and is left as it is. */
export interface Kept extends Common {
  readonly kind: 'kept'
}

export interface Failure extends Common {
  readonly kind: 'failure'
  readonly faults: readonly Fault[]
}

/** The branch of a union that the input was read for. It is never chosen again. */
export interface Branch extends Common {
  readonly kind: 'branch'
  readonly inner: Draft
  /** The branch's verdict, if the reader had to ask for it in order to choose. It is not checked twice. */
  readonly verdict: Verdict | undefined
}

/** Under `setAllowedFields('user.name')`, `user=x` counts as not sent: only what lies under `user` may be set. */
function presenceAt(place: Place, presence: Presence): Presence {
  return place.allowsOnlyChildren ? Presence.UNSENT : presence
}

export function nothing(place: Place, presence: Presence = Presence.UNSENT, inner?: Draft): Nothing {
  const counted = inner ? presence : presenceAt(place, presence)
  return { kind: 'nothing', place, value: undefined, presence: counted, faultCount: 0, isValueOnly: true, inner }
}

export function single(place: Place, value: unknown, presence: Presence = Presence.FILLED, isValueOnly = true): Single {
  return { kind: 'single', place, value, presence: presenceAt(place, presence), faultCount: 0, isValueOnly }
}

export function kept(place: Place, value: unknown): Kept {
  const presence = value === undefined || value === null ? Presence.BLANK : Presence.FILLED
  return { kind: 'kept', place, value, presence, faultCount: 0, isValueOnly: false }
}

export function failure(
  place: Place,
  faults: readonly Fault[],
  presence = presenceAt(place, Presence.FILLED),
): Failure {
  const faultCount = place.type.catches || faults.every(isRefusal) ? 0 : faults.length
  const value = withoutRefused(rejectable(place.sentData), place)
  return { kind: 'failure', place, value, presence, faultCount, isValueOnly: false, faults }
}

export function failureAt(place: Place, details: FaultDetails, presence?: Presence): Failure {
  return failure(place, [faultAt(place, details)], presence)
}

export function mismatch(place: Place, { message, example }: Mismatch, rejectedValue: unknown): Failure {
  return failureAt(place, { code: 'typeMismatch', english: message, example, rejectedValue })
}

export function branch(place: Place, inner: Draft, verdict?: Verdict): Branch | Nothing {
  const { value, presence } = inner
  if (inner.kind === 'nothing') return nothing(place, presence, inner)
  const { catches, shape } = place.type
  // zod would find the same branch by the discriminator, so the choice need not be remembered.
  const isValueOnly = inner.isValueOnly && shape.kind === 'union' && shape.discriminator !== undefined
  return {
    kind: 'branch',
    place,
    value,
    presence,
    faultCount: catches ? 0 : inner.faultCount,
    isValueOnly,
    inner,
    verdict,
  }
}

/** The id of an entity. The check loads it. */
export class Id implements Common {
  readonly kind = 'id'
  readonly isValueOnly = false
  readonly value: unknown
  readonly presence: Presence
  readonly faultCount: number
  /** The entity, once it is loaded. */
  found: unknown
  /**
   * For an id such as 7, only its type is kept and its draft is made again, which nearly halves a long list's memory.
   */
  readonly #inner: Draft | TypeInfo

  constructor(
    readonly place: Place,
    inner: Draft,
    /** Equal for equal ids that are objects; undefined where there is no telling. */
    readonly key: string | undefined,
  ) {
    this.value = inner.value
    this.presence = inner.presence
    this.faultCount = place.type.catches ? 0 : inner.faultCount
    const isValueOnly = inner.kind === 'single' && inner.isValueOnly && inner.place.readMode === place.readMode
    this.#inner = isValueOnly ? inner.place.type : inner
  }

  get inner(): Draft {
    return 'kind' in this.#inner ? this.#inner : single(this.place.as(this.#inner), this.value, this.presence)
  }
}

/** An object, a list or a record. Its reader fills it part by part. */
export class Group implements Common {
  readonly kind = 'group'
  value: unknown
  presence: Presence = Presence.UNSENT
  isValueOnly = true
  /** How many of its parts were not empty. */
  filled = 0
  /** The drafts of its parts, by their keys in the value. One that `isValueOnly` is left out, to save memory. */
  parts: Map<unknown, Draft> | undefined
  /** The keys of a record that took converting. */
  keys: Map<unknown, Draft> | undefined
  /** Those of the group itself, such as unknown fields. */
  faults: Fault[] | undefined
  /** For a form: every part that was read, also those that dropped out. Undefined where they are too many. */
  shown: Draft[] | undefined
  #faultCount = 0

  constructor(readonly place: Place) {
    if (place.context.config.keepsFormState) this.shown = []
  }

  get faultCount(): number {
    return this.place.type.catches ? 0 : this.#faultCount
  }

  /** Counts input that was read with no draft, as the plain values of a list are. */
  notePresence(presence: Presence, filled = 0): void {
    if (this.place.allowsOnlyChildren) return
    if (presence > this.presence) this.presence = presence
    this.filled += filled
  }

  /** Notes a part that was sent, whether or not it stays. */
  count(part: Draft): void {
    if (part.presence > this.presence) this.presence = part.presence
    if (part.presence === Presence.FILLED) this.filled++
    if (this.shown && this.#hasRoomToShow()) this.shown.push(part)
    else this.shown = undefined
  }

  /** In `{ title, rows: [a million] }` the rows are not kept for a form to show, but `title` is. */
  #hasRoomToShow(): boolean {
    const { context, type } = this.place
    if (context.shown++ < context.mostShown) return true
    return type.shape.kind === 'object' && this.place.path.every((segment) => typeof segment === 'string')
  }

  /** `isMoved` says that it was sent under another index or spelling than its key. */
  keep(key: unknown, part: Draft, isMoved = false): void {
    this.#faultCount += part.faultCount
    this.isValueOnly &&= part.isValueOnly
    if (!part.isValueOnly || isMoved || this.#needsDraft(part)) (this.parts ??= new Map()).set(key, part)
  }

  /**
   * Whether a part's draft is needed though it is only a value, as when a row within it was sent under another index.
   * To keep every draft of a long list could fill the heap.
   */
  #needsDraft(part: Draft): boolean {
    const inner = innermost(part)
    const { overlay, readMode: within, type } = part.place
    if (overlay || (within.mayBeNoValue && type.catches)) return true
    if (inner.kind !== 'group') return false
    const { readMode, depth } = this.place
    const isForPartialOf = depth === 0 && this.shown !== undefined
    return inner.parts !== undefined || readMode.mayRespellKeys === true || isForPartialOf
  }

  report(fault: Fault): void {
    ;(this.faults ??= []).push(fault)
    this.#faultCount += isRefusal(fault) ? 0 : 1
    this.isValueOnly = false
  }

  /**
   * Whether it has more errors than a response lists. While all its parts are blank it reads on, since it may yet be
   * absent.
   */
  hasTooManyFaults(): boolean {
    const { limits, keepsFormState } = this.place.context.config
    // A form is shown whole whatever its errors, unless it is far larger than any page.
    const most = keepsFormState && !this.place.isJson ? 5 * limits.fields : limits.errors
    if (this.#faultCount <= most || this.presence < Presence.FILLED) return false
    // The errors move onto the group itself, so that a list which was not read to its end can never pass.
    this.faults = this.allFaults([])
    return true
  }

  allFaults(found: Fault[]): Fault[] {
    found.push(...(this.faults ?? []).slice(0, this.place.context.config.limits.errors + 1))
    for (const part of this.parts?.values() ?? []) faultsIn(part, found)
    return found
  }
}

/** Whether it was read as null, or as undefined. A draft that failed may have that value too, and does not count. */
export function holds({ kind, value }: Draft, none: null | undefined): boolean {
  return value === none && (kind === 'nothing' || kind === 'single')
}

/** For an id or a converter's input: `?owner=` is no id, even where ids are strings. */
export function holdsNoValue({ kind, value }: Draft): boolean {
  return kind === 'nothing' || (kind === 'single' && value === '')
}

/**
 * Under `onto`, `phone=` clears the phone. Its value is undefined, and yet it differs from a field that was not sent.
 */
export function isClearedOrKept({ kind, isValueOnly }: Draft): boolean {
  return kind === 'kept' || (kind === 'single' && !isValueOnly)
}

/** It could not be read at all, so it may have no value though something was sent. */
export function hasFailed(draft: Draft): boolean {
  return draft.kind === 'branch' || draft.kind === 'id' ? hasFailed(draft.inner) : draft.kind === 'failure'
}

/** A draft without the unions around it. */
export function innermost(draft: Draft): Exclude<Draft, Branch> {
  return draft.kind === 'branch' ? innermost(draft.inner) : draft
}

/** The faults of conversion within a draft that no `.catch()` takes, up to a few more than a response lists. */
export function faultsIn(draft: Draft, found: Fault[] = []): Fault[] {
  const { type, context } = draft.place
  if (draft.isValueOnly || found.length > context.config.limits.errors) return found
  const within = type.catches ? [] : found
  if (draft.kind === 'group') draft.allFaults(within)
  else if (draft.kind === 'failure') within.push(...draft.faults)
  else if (draft.kind === 'branch' || draft.kind === 'id') faultsIn(draft.inner, within)
  if (type.catches) found.push(...within.filter(({ survivesCatch }) => survivesCatch))
  return found
}
