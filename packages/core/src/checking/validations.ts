import { innermost, type Draft } from '../context/draft.js'
import type { Address, Place } from '../context/place.js'
import { valid, type Validation, type Verdict } from '../context/verdict.js'
import { distance } from '../conversion/converter.js'
import { printPath, segmentIn } from '../input/property-path.js'
import { getOrCreate } from '../support/cache.js'
import { describe } from '../types/describe.js'
import { freshCopy } from '../types/fresh-copy.js'
import { branchesOf, childOf, isTakenApart } from '../types/navigate.js'
import type { Type } from '../types/type.js'
import type { TypeInfo } from '../types/type-info.js'
import { branchFor, declaredEntriesOf } from '../types/values.js'
import { withParents } from '../zod/definition.js'
import type { Schema } from '../zod/schema.js'

/** Notes the binder's validators that are for a value which this schema has passed. */
export function withValidations(verdict: Verdict, schema: Schema, draft: Draft): Verdict {
  if (!verdict.ok) return verdict
  const own = validationsAt(draft.place.as(describe(schema)), verdict.value, draft)
  return own.length > 0 ? valid(verdict.value, [...verdict.validations, ...own]) : verdict
}

/** Those for a value that no schema has checked, such as a default, and for its parts. */
export function validationsWithin(place: Place, value: unknown): Validation[] {
  if (!place.context.rules?.validators) return []
  const type = branchFor(place.type, value)
  const hasParts = isTakenApart(type) && !place.type.piped
  const within = [...(hasParts ? declaredEntriesOf(value, type) : [])].flatMap(([key, part]) => {
    const child = childOf(type, key)
    return child ? validationsWithin(place.at(segmentIn(type, key), child), part) : []
  })
  return [...within, ...validationsAt(place.as(type), value), ...validationsAt(place, value)]
}

/** Validators run last, and a transform may have changed their value in place by then. */
export function withOwnValue(validation: Validation): Validation {
  return { ...validation, value: copyOfContainers(validation.value, validation.place.type) }
}

function copyOfContainers(value: unknown, type: TypeInfo | undefined): unknown {
  return type && !type.piped && branchesOf(type).every(isTakenApart) ? freshCopy(value, type, copyOfContainers) : value
}

function validationsAt(place: Place, value: unknown, draft?: Draft): Validation[] {
  if (value === undefined || value === null) return []
  const validators = place.context.rules!.validators!.filter(({ type }) => isOf(type, place.type, value))
  const asSent = draft && !place.type.piped ? fieldAsSent.bind(undefined, draft) : undefined
  return validators.map((validator) => ({ validator, place, value, fieldAsSent: asSent }))
}

function isOf(wanted: Type, type: TypeInfo, value: unknown): boolean {
  if (!type.piped) return distance(wanted, type) < Infinity
  // What comes out of a pipe has no declared class, so the value itself is asked.
  if (typeof wanted === 'function') return Object(value) instanceof wanted
  return type.lineage.includes(wanted) && withParents(type.unwrapped).includes(describe(wanted).unwrapped)
}

/** A validator counts rows by position, and errors name the index that was sent. Undefined where the two agree. */
function fieldAsSent(draft: Draft, [name, ...rest]: readonly string[]): string | undefined {
  const holder = innermost(draft)
  if (name === undefined || holder.kind !== 'group' || holder.place.type.piped) return undefined
  const isList = holder.place.type.shape.kind === 'list'
  const part = holder.parts?.get(isList ? Number(name) : name)
  if (!part) return undefined
  const isMoved = isList && part.place.segment !== Number(name)
  return (
    fieldAsSent(part, rest) ??
    (isMoved ? (part.place.under(rest)?.field ?? printPath(part.place.field, rest)) : undefined)
  )
}

/** A validator runs once for a place, on the value that has come out of all its layers. */
export function latestForEachPlace(validations: readonly Validation[]): readonly Validation[] {
  if (validations.length === 1) return validations
  const latest = new Map<object, Map<Address, Validation>>()
  const byPlace = ({ validator }: Validation): Map<Address, Validation> =>
    getOrCreate(latest, validator, () => new Map())
  for (const each of validations) byPlace(each).set(each.place.address, each)
  return validations.filter((each) => byPlace(each).get(each.place.address) === each)
}
