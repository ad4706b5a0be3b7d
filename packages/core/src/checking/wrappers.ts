import { z } from 'zod'
import { after, type MaybePromise } from '../support/maybe-promise.js'
import { isObject } from '../support/objects.js'
import { describe } from '../types/describe.js'
import { freshCopy } from '../types/fresh-copy.js'
import { single, type Draft } from '../walk/draft.js'
import type { Fault } from '../walk/fault.js'
import { lacksRequired } from '../walk/required-fields.js'
import { faultsOf, faulty, valid, validationsOf, type Faulty, type Verdict } from '../walk/verdict.js'
import { definitionOf, isExactOptional, schemasWithin, whenMissing, wrappedBy } from '../zod/definition.js'
import { finalized } from '../zod/running.js'
import type { Schema } from '../zod/schema.js'
import { admitWithin } from './entities.js'
import { broken, issuesOf, type Check, type Step } from './findings.js'
import { validationsWithin, withOwnValue } from './validations.js'

/** What `.optional()`, `.default()`, `.catch()`, a pipe and the like add to the schema that they wrap. */
export function wrapperStep(schema: Schema, check: Check): Step {
  const definition = definitionOf(schema)
  const inner = wrappedBy(schema)!
  const passOn: Step = (draft) => check(inner, draft)
  const then =
    (next: (verdict: Verdict, draft: Draft) => MaybePromise<Verdict>): Step =>
    (draft) =>
      after(check(inner, draft), (verdict) => next(verdict, draft))
  // Every request gets a value of its own, where zod would copy only the top of a default.
  const fresh = (value: unknown): unknown => freshCopy(value, describe(inner))
  const supplied = (value: unknown, { place }: Draft): Verdict => {
    const copy = fresh(value)
    admitWithin(copy, describe(inner), place.walk)
    return valid(copy, validationsWithin(place.as(describe(inner)), copy))
  }
  const missing = (draft: Draft): Verdict =>
    broken({ code: 'invalid_type', expected: 'nonoptional', input: undefined, inst: schema }, draft)

  switch (definition.type) {
    case 'optional':
      if (isExactOptional(schema)) return passOn
      return (draft) => {
        if (!holds(draft, undefined)) return check(inner, draft)
        if (whenMissing(inner) !== 'defaulted') return valid(undefined)
        return after(check(inner, draft), (verdict) => (verdict.ok ? verdict : valid(undefined)))
      }
    case 'nullable':
      return (draft) => (holds(draft, null) ? valid(null) : check(inner, draft))
    case 'default': {
      const fallback = (draft: Draft): Verdict =>
        draft.place.isCleared ? missing(draft) : supplied(definition.defaultValue, draft)
      const unlessUndefined = then((verdict, draft) =>
        verdict.ok && verdict.value === undefined ? fallback(draft) : verdict,
      )
      return (draft) => (holds(draft, undefined) ? fallback(draft) : unlessUndefined(draft))
    }
    case 'prefault':
      return (draft) => {
        if (!holds(draft, undefined)) return check(inner, draft)
        const { place } = draft
        return place.isCleared
          ? missing(draft)
          : check(inner, single(place.within({ isOwn: true }), fresh(definition.defaultValue)))
      }
    case 'nonoptional':
      return then((verdict, draft) => (verdict.ok && verdict.value === undefined ? missing(draft) : verdict))
    case 'catch':
      return then((verdict, draft) => {
        if (verdict.ok) return verdict
        const firm = verdict.faults.filter(({ isFirm }) => isFirm)
        if (firm.length > 0) return faulty(verdict.value, firm)
        const { place } = draft
        if (place.stored?.isGuarded()) return verdict
        const fallback = definition.catchValue(catchContext(verdict, draft))
        return lacksRequired(fallback, place) ? verdict : supplied(fallback, draft)
      })
    case 'readonly':
      return then((verdict) => (verdict.ok ? { ...verdict, value: Object.freeze(verdict.value) } : verdict))
    case 'success':
      return then((verdict) => ({ ...verdict, value: verdict.ok }))
    case 'pipe': {
      const { transform: decode, out } = definition
      const next = decode ? z.transform(decode).pipe(out) : out
      const step = then((verdict, draft) => piped(verdict, draft, (input) => check(next, orNull(input, draft, next))))
      const isRecursive = [inner, out].some((side) => schemasWithin(side).includes(schema))
      // Branches of a union share such inputs. A second run could change one in place again, or make a copy that hides
      // the work which was done on it.
      return (draft) => {
        const { place, value } = draft
        if (draft.kind === 'branch' && draft.verdict && isObject(value))
          return place.once(step, draft, () => step(draft))
        return isRecursive && place.region.pipeRun && isObject(value)
          ? place.once(step, value, () => step(draft))
          : step(draft)
      }
    }
    default:
      return passOn
  }
}

function holds({ kind, value }: Draft, nothing: null | undefined): boolean {
  return value === nothing && (kind === 'nothing' || kind === 'single')
}

/** Where a preprocessor makes nothing of a text that was blank or not sent, a nullable type behind it gets null. */
function orNull(output: Draft, sent: Draft, next: Schema): Draft {
  const { json, pipeRun, isOwn } = sent.place.region
  if (output.value !== undefined || !holds(sent, undefined) || json || pipeRun || isOwn) return output
  const { nullable, optional } = describe(next)
  return nullable && !optional ? single(output.place, null) : output
}

function catchContext({ faults }: Faulty, { place, value }: Draft): z.core.$ZodCatchCtx {
  const issues = issuesOf(faults, place)
  return { value, input: value, issues, error: { issues: issues.map((issue) => finalized(issue)) } }
}

function piped(first: Verdict, { place }: Draft, next: Step): MaybePromise<Verdict> {
  // As in zod, unknown fields leave the rest of the value fit to go on with.
  const isUnknownField = ({ code, continues }: Fault): boolean => code === 'unknownField' && continues === true
  if (!first.ok && (first.isAborted || !first.faults.every(isUnknownField))) return { ...first, isAborted: true }
  // A validator for a class is about what the handler gets, not about what goes into the pipe.
  const earlier = validationsOf(first)
    .filter((each) => typeof each.validator.type !== 'function' || each.place.depth > place.depth)
    .map(withOwnValue)
  return after(next(single(place.within({ pipeRun: place.region.pipeRun ?? {} }), first.value)), (second) => {
    if (!first.ok) return faulty(second.value, [...first.faults, ...faultsOf(second)], !second.ok && second.isAborted)
    return second.ok && earlier.length > 0 ? valid(second.value, [...earlier, ...second.validations]) : second
  })
}
