import { nameOf } from '../input/property-path.js'
import { isBlank } from '../support/text.js'
import { branchesOf, isTakenApart } from '../types/navigate.js'
import { entriesOf, valueAt } from '../types/values.js'
import { failure, innermost, type Draft, type Group } from './draft.js'
import { faultAt, type Fault } from './fault.js'
import type { Place } from './place.js'

/** Applies `setRequiredFields` to one place, and to what is missing under it. */
export function withRequiredFields(draft: Draft): Draft {
  const { place, value } = draft
  const { rules, config } = place.context
  const paths = rules!.requiredFrom(config.name, place.path)
  const inner = innermost(draft)
  if (paths.length === 0 || inner.kind === 'failure') return draft
  if (isEmpty(value) && draft.faultCount === 0) {
    const faults = paths.flatMap((steps) => missing(place, steps, value))
    return faults.length > 0 ? failure(place, faults, draft.presence) : draft
  }
  if (inner.kind !== 'group') return draft
  const faults = paths.filter(([first]) => lacksKey(inner, first)).flatMap((steps) => missing(inner.place, steps))
  if (inner !== draft) return faults.length > 0 ? failure(place, faults, draft.presence) : draft
  for (const fault of faults) inner.report(fault)
  return draft
}

/** Under `setRequiredFields('name')`, `z.string().catch('')` must not turn a bad name into an empty one. */
export function lacksRequired(value: unknown, place: Place): boolean {
  const { rules, config } = place.context
  const paths = rules?.required ? rules.requiredFrom(config.name, place.path) : []
  if (paths.some((steps) => !steps.includes('*') && place.under(steps) && isEmpty(steps.reduce(valueAt, value)))) {
    return true
  }
  if (paths.length === 0 || !branchesOf(place.type).every(isTakenApart)) return false
  // A pattern may stand for any key, or leave out the indexes.
  return [...entriesOf(value)].some(([key, part]) => {
    const inner = place.under([String(key)])
    return inner !== undefined && lacksRequired(part, inner)
  })
}

function isEmpty(value: unknown): boolean {
  return Array.isArray(value) || value instanceof Set ? [...value].every(isNoValue) : isNoValue(value)
}

function isNoValue(value: unknown): boolean {
  return typeof value === 'string' ? isBlank(value) : value === undefined || value === null
}

/**
 * Whether a required key or index is missing, as in `setRequiredFields('prefs.lang')`. A declared field reports that
 * itself.
 */
function lacksKey({ place, value, parts }: Group, name: string | undefined): boolean {
  const { shape } = place.type
  if (name === undefined || name === '*' || (shape.kind === 'object' && shape.fields.has(name))) return false
  for (const [key] of entriesOf(value)) if (name === String(key)) return false
  return ![...(parts?.values() ?? [])].some((part) => name === nameOf(part.place.segment!))
}

/** No fault for a path that the type lacks, since a hook serves arguments of many types. */
function missing(from: Place, steps: readonly string[], rejectedValue?: unknown): Fault[] {
  const place = from.under(steps)
  return place ? [faultAt(place, { code: 'required', rejectedValue, survivesCatch: true })] : []
}
