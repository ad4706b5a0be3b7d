import { innermost, single, type Draft } from '../context/draft.js'
import { continuing, pathOf, type Fault } from '../context/fault.js'
import type { Place } from '../context/place.js'
import { withoutRefused } from '../context/pruning.js'
import { faultsOf, faulty, isAborted, valid, type Faulty, type Validation, type Verdict } from '../context/verdict.js'
import { segmentIn, type Segment } from '../input/property-path.js'
import type { MaybePromise } from '../support/maybe-promise.js'
import { describe } from '../types/describe.js'
import { childOf } from '../types/navigate.js'
import { UNKNOWN, type TypeInfo } from '../types/type-info.js'
import { branchFor, valueAt } from '../types/values.js'
import { run, type Payload, type RawIssue } from '../zod/running.js'
import type { Schema } from '../zod/schema.js'

/** Checks a draft by one schema. */
export type Checker = (draft: Draft) => MaybePromise<Verdict>

/** Checks a draft by any schema. Each kind of schema is handed this for its parts. */
export type Check = (schema: Schema, draft: Draft) => MaybePromise<Verdict>

/** Gathers the verdicts of a container's parts. */
export class PartVerdicts {
  readonly #own: readonly Fault[]
  readonly #faults: Fault[] = []
  readonly #validations: Validation[] = []
  #room: number

  constructor(draft: Draft) {
    this.#own = (draft.kind === 'group' && draft.faults) || []
    this.#room = draft.place.context.config.limits.errors + 1
  }

  /** Its parts have more faults than a response lists. */
  get isFull(): boolean {
    return this.#room <= 0
  }

  /** Notes a part's verdict, and gives its value. */
  take(verdict: Verdict): unknown {
    if (verdict.ok) for (const validation of verdict.validations) this.#validations.push(validation)
    else {
      for (const fault of verdict.faults) {
        if (this.#room-- > 0 || fault.error || fault.survivesCatch) this.#faults.push(fault)
      }
    }
    return verdict.value
  }

  /** Validators are for values, not for keys. */
  takeKey(verdict: Verdict): unknown {
    return verdict.ok ? verdict.value : this.take(verdict)
  }

  /**
   * An unknown key. These do not count toward the limit of errors, since the other side of an intersection may declare
   * it.
   */
  refuseKey(fault: Fault): void {
    this.#faults.push(fault)
  }

  verdict(value: unknown): Verdict {
    const isValid = this.#faults.length + this.#own.length === 0
    // Past the limit of errors some were dropped, so no refinement around it may run.
    return isValid ? valid(value, this.#validations) : faulty(value, [...this.#faults, ...this.#own], this.isFull)
  }
}

/** The draft of a part: the reader's, or else one of its value. */
export function draftOfPart(draft: Draft, key: unknown, segment: Segment, schema: Schema, value: unknown): Draft {
  const read = draft.kind === 'group' ? draft.parts?.get(key) : undefined
  return read ?? single(draft.place.at(segment, describe(schema)), value)
}

/** Runs a schema on a value. Its issues are added to the faults that the value has so far. */
export function runOn(schema: Schema, draft: Draft, before: Verdict): MaybePromise<Verdict> {
  const { place } = draft
  const known = before.ok ? undefined : new Set(issuesOf(before.faults, place))
  const aborted = isAborted(before)
  const conclude = ({ value, issues }: Payload): Verdict => {
    if (before.ok && issues.length === 0) return valid(value, before.validations)
    const faults = [...faultsOf(before)]
    const most = faults.length + place.context.config.limits.errors
    for (const issue of issues) if (faults.length <= most && !known?.has(issue)) faults.push(faultOf(issue, draft))
    return faulty(value, faults, aborted)
  }
  const payload = run(
    schema,
    { value: before.value, issues: known ? [...known] : [], aborted },
    place.context.config.async,
  )
  return payload instanceof Promise ? payload.then(conclude) : conclude(payload)
}

function faultOf(issue: RawIssue, draft: Draft): Fault {
  const { input, path = [] } = issue
  const typeCode = input === undefined ? 'required' : 'typeMismatch'
  const code = issue.code === 'invalid_type' ? typeCode : (issue.code ?? 'custom')
  const { field, type } = path.length === 0 ? draft.place : locate(draft, path)
  return { field, type, place: draft.place, code, issue, rejectedValue: input, continues: issue.continue }
}

/** Names a path as the client sent it. */
function locate(root: Draft, path: readonly PropertyKey[]): { field: string; type: TypeInfo | undefined } {
  let [draft, type]: [Draft, TypeInfo | undefined] = [root, root.place.type]
  for (const key of path) {
    const holder = innermost(draft)
    const holderType = branchFor(holder.place.type, holder.value)
    type = childOf(holderType, key)
    draft = draftOfPart(holder, key, segmentIn(holderType, key), type?.schema ?? UNKNOWN, valueAt(holder.value, key))
  }
  return { field: draft.place.field, type }
}

/** Faults as a refinement with `when`, or `.catch()`, expects them: with paths from its own place. */
export function issuesOf(faults: readonly Fault[], holder: Place): RawIssue[] {
  return faults.map((fault) => {
    const { issue, place, type, rejectedValue, english: message, continues } = fault
    const input = place && !issue ? withoutRefused(rejectedValue, place) : rejectedValue
    const found = issue ?? { code: 'invalid_type', expected: type?.name ?? 'never', input, message }
    return { ...found, path: pathOf(fault, holder.depth), continue: continues }
  })
}

/** The verdict on a draft that breaks one rule, given as zod would report it. */
export function broken(issue: RawIssue, draft: Draft): Faulty {
  return faulty(draft.value, [faultOf(issue, draft)])
}

/** The verdict on a draft whose parts go unchecked. No rule around it may run, as it would expect checked parts. */
export function failedUnchecked(draft: Draft, faults: readonly Fault[]): Faulty {
  return faulty(draft.value, continuing(faults, false))
}
