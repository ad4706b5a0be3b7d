import type { z } from 'zod'
import type { Check, Checker } from '../../checking/checker.js'
import { continuing, faultAt, type Fault } from '../../context/fault.js'
import type { Place } from '../../context/place.js'
import {
  faultsOf,
  faulty,
  isAborted,
  valid,
  validationsOf,
  type Validation,
  type Verdict,
} from '../../context/verdict.js'
import { nameOf } from '../../input/property-path.js'
import { addIfNew, getOrCreate } from '../../support/cache.js'
import { after, mapAll } from '../../support/maybe-promise.js'
import { merged } from '../../support/merge.js'
import { describe } from '../../types/describe.js'
import { holdsEntity } from '../../types/entities.js'
import { hasWrongLength } from '../../types/type-info.js'
import { definitionOf } from '../../zod/definition.js'
import type { Schema } from '../../zod/schema.js'
import { syntheticIntersections, type SyntheticIntersection } from '../types/joined-schemas.js'

/** Both sides check the same draft, and their outputs are merged. */
export function intersectionChecker(
  schema: Schema,
  { left, right }: z.core.$ZodIntersectionDef,
  check: Check,
): Checker {
  const traits = syntheticIntersections.get(definitionOf(schema))
  const both: Checker = (draft) => {
    draft.place.context.countAttempt()
    return after(
      mapAll([left, right], (side) => check(side, draft)),
      ([a, b]) => joined(a!, b!, draft.place, traits),
    )
  }
  if (!holdsEntity(schema)) return both
  return (draft) => {
    // A list of the wrong length for one side must not be loaded by the other.
    const tighter = [left, right].find((side) => hasWrongLength(draft.value, describe(side)))
    return tighter ? after(check(tighter, draft), (verdict) => (verdict.ok ? both(draft) : verdict)) : both(draft)
  }
}

function joined(a: Verdict, b: Verdict, place: Place, traits: SyntheticIntersection | undefined): Verdict {
  const found = traits?.isInner ? [a, b].flatMap(faultsOf) : [...unforgiven(a, b, place), ...unforgiven(b, a, place)]
  const faults = distinct(found, ruleOf)
  const both = merged(a.value, b.value) ?? (traits?.lacksPipe && faults.length === 0 ? a : undefined)
  if (!both) {
    const clash = faultAt(place, {
      code: 'typeMismatch',
      english: 'is read differently by two types that it must both fit',
    })
    return faulty(a.value, faults.length > 0 ? continuing(faults, undefined) : [clash])
  }
  if (faults.length === 0) return valid(both.value, validationsOfBoth(a, b))
  return faulty(both.value, faults, isAborted(a) || isAborted(b))
}

/** A key is unknown only if neither side takes it. */
function unforgiven(own: Verdict, other: Verdict, place: Place): Fault[] {
  const keyOf = ({ code, place: at }: Fault): string | undefined =>
    (code === 'unknownField' || code === 'invalid_key') && at?.depth === place.depth + 1
      ? nameOf(at.segment!)
      : undefined
  const refused = new Set(faultsOf(other).map(keyOf))
  return faultsOf(own).filter((fault) => keyOf(fault) === undefined || refused.has(keyOf(fault)))
}

function ruleOf({ field, code, issue }: Fault): [unknown, string] {
  return [code.startsWith('too_') || code === 'custom' || code === 'invalid_format' ? issue?.inst : code, field]
}

function validationsOfBoth(a: Verdict, b: Verdict): Validation[] {
  return distinct([...validationsOf(a), ...validationsOf(b)], ({ validator, place }) => [validator, place.address])
}

/** Both sides may find the same thing, and a recursive type would double the list at each level. */
function distinct<T>(parts: readonly T[], keyOf: (finding: T) => [what: unknown, where: unknown]): T[] {
  const seen = new Map<unknown, Set<unknown>>()
  return parts.filter((finding) => {
    const [what, where] = keyOf(finding)
    const places = getOrCreate(seen, what, () => new Set())
    return addIfNew(places, where)
  })
}
