import { check } from '../checking/check.js'
import { latestForEachPlace } from '../checking/validations.js'
import type { BindingContext } from '../context/binding-context.js'
import type { Draft } from '../context/draft.js'
import type { Fault } from '../context/fault.js'
import { Place } from '../context/place.js'
import type { Verdict } from '../context/verdict.js'
import { refusalOf } from '../messages/messages.js'
import { bindOver } from '../onto/overlay.js'
import { fieldsOfStored } from '../onto/stored-value.js'
import type { Reader, Role } from '../readers/reader.js'
import { after, markHandled, type MaybePromise } from '../support/maybe-promise.js'
import { isObject } from '../support/objects.js'
import { cannotWait } from '../zod/running.js'
import { runValidations } from './validators.js'

/** A value or its faults. The draft is what a form shows. */
export type Binding = Success | Rejection

interface Success {
  readonly ok: true
  readonly value: unknown
  readonly draft: Draft
  /** Where generated code has read the value and made no drafts of its parts: gives the draft that has them. */
  readonly shown?: (() => Draft) | undefined
}

export interface Rejection {
  readonly ok: false
  readonly faults: readonly Fault[]
  readonly draft: Draft
}

/** Converts, checks and validates one raw value. It makes a promise only if a step does, and throws a status that wins over field errors. */
export function bindValue(
  reader: Reader,
  raw: unknown,
  context: BindingContext,
  role: Role,
  stored?: unknown,
): MaybePromise<Binding> {
  const place = Place.root(context, reader.type, raw)
  return after(
    isObject(stored) ? bindOver(reader, place, fieldsOfStored(stored, reader.type), role) : reader.bind(place, role),
    checkDraft,
  )
}

/** For callers that cannot wait. */
export function atOnce<T>(result: MaybePromise<T>): T {
  if (!(result instanceof Promise)) return result
  markHandled(result)
  throw cannotWait()
}

function checkDraft(draft: Draft): MaybePromise<Binding> {
  const verdict = check(draft.place.type.schema, draft)
  return verdict instanceof Promise ? verdict.then((each) => conclude(each, draft)) : conclude(verdict, draft)
}

function conclude(verdict: Verdict, draft: Draft): MaybePromise<Binding> {
  if (!verdict.ok) return rejection(verdict.faults, draft)
  const success = { ok: true, value: verdict.value, draft } as const
  if (verdict.validations.length === 0) return success
  return after(runValidations(latestForEachPlace(verdict.validations)), (faults) =>
    faults.length > 0 ? rejection(faults, draft) : success,
  )
}

export function rejection(found: readonly Fault[], draft: Draft): Rejection {
  for (const fault of found) if (fault.error) throw refusalOf(fault.error, fault, draft.place.context)
  // What could not be read at all is listed before the rules that were broken.
  const turnOf = ({ issue, isFromCheck }: Fault): number => (issue || isFromCheck ? 1 : 0)
  const faults = found.length === 1 ? found : [...new Set(found)].sort((a, b) => turnOf(a) - turnOf(b))
  return { ok: false, faults, draft }
}
