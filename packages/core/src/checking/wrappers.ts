import type { z } from 'zod'
import { holds, single, type Draft } from '../context/draft.js'
import { lacksRequired } from '../context/required-fields.js'
import { faulty, valid, type Faulty, type Verdict } from '../context/verdict.js'
import { after, type MaybePromise } from '../support/maybe-promise.js'
import { describe } from '../types/describe.js'
import { freshCopy } from '../types/fresh-copy.js'
import { definitionOf, isExactOptional, whenMissing, wrappedBy } from '../zod/definition.js'
import { finalized } from '../zod/running.js'
import type { Schema } from '../zod/schema.js'
import { broken, issuesOf, type Check, type Checker } from './checker.js'
import { trustEntitiesIn } from './entities.js'
import { pipeChecker } from './pipes.js'
import { validationsWithin } from './validations.js'

/** What `.optional()`, `.default()`, `.catch()` and the like add to the schema that they wrap. */
export function wrapperChecker(schema: Schema, check: Check): Checker {
  const definition = definitionOf(schema)
  const inner = wrappedBy(schema)!
  const passOn: Checker = (draft) => check(inner, draft)
  const then =
    (next: (verdict: Verdict, draft: Draft) => MaybePromise<Verdict>): Checker =>
    (draft) =>
      after(check(inner, draft), (verdict) => next(verdict, draft))
  // Every request gets a value of its own, where zod would copy only the top of a default.
  const fresh = (value: unknown): unknown => freshCopy(value, describe(inner))
  const supplied = (value: unknown, { place }: Draft): Verdict => {
    const copy = fresh(value)
    trustEntitiesIn(copy, describe(inner), place.context)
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
          : check(inner, single(place.within({ isFromProgram: true }), fresh(definition.defaultValue)))
      }
    case 'nonoptional':
      return then((verdict, draft) => (verdict.ok && verdict.value === undefined ? missing(draft) : verdict))
    case 'catch':
      return then((verdict, draft) => {
        if (verdict.ok) return verdict
        const firm = verdict.faults.filter(({ survivesCatch }) => survivesCatch)
        if (firm.length > 0) return faulty(verdict.value, firm)
        const { place } = draft
        if (place.overlay?.isGuarded()) return verdict
        place.context.countAttempt()
        const fallback = definition.catchValue(catchContext(verdict, draft))
        return lacksRequired(fallback, place) ? verdict : supplied(fallback, draft)
      })
    case 'readonly':
      return then((verdict) => (verdict.ok ? { ...verdict, value: Object.freeze(verdict.value) } : verdict))
    case 'success':
      return then((verdict) => ({ ...verdict, value: verdict.ok }))
    case 'pipe':
      return pipeChecker(schema, definition, check)
    default:
      return passOn
  }
}

function catchContext({ faults, value: loaded }: Faulty, { kind, place, value: read }: Draft): z.core.$ZodCatchCtx {
  const value = kind === 'id' ? loaded : read
  const issues = issuesOf(faults, place)
  return { value, input: value, issues, error: { issues: issues.map((issue) => finalized(issue)) } }
}
