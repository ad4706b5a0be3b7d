import type { HttpError } from '../errors/errors.js'
import { bracketed, namesIn, printPath } from '../input/property-path.js'
import { wirePathOf } from '../input/respelling.js'
import { respells } from '../types/fields.js'
import { Naming } from '../types/naming.js'
import type { TypeInfo } from '../types/type-info.js'
import type { RawIssue } from '../zod/running.js'
import type { Place } from './place.js'

/** Something wrong with the input, before it is put into words. */
export interface Fault {
  readonly field: string
  readonly code: string
  readonly type?: TypeInfo | undefined
  /** Where it was found. A rule that is found to fail there may name a field further down. */
  readonly place?: Place
  readonly rejectedValue?: unknown
  readonly cause?: unknown
  /** Set where a rule of the schema is broken. */
  readonly issue?: RawIssue | undefined
  /** The check found it, and not a reader. So it is listed among the broken rules, though it has no zod issue. */
  readonly isFromCheck?: boolean
  /** Words that the program chose for this very fault. */
  readonly message?: string | undefined
  /** Our own words, used where the schema has none and the language is English. */
  readonly english?: string
  /** Shown beside the message in other languages. */
  readonly example?: string
  /** For the placeholders of a message, where there is no issue. */
  readonly details?: object
  /** A 403 or 404, say, which is the response in place of all field errors. */
  readonly error?: HttpError | undefined
  /** `.catch()` does not replace the value, as when a field is forbidden or `setRequiredFields` misses it. */
  readonly survivesCatch?: boolean
  /** As zod's `continue`: true lets the rules around it run, and false stops even those with `when`. */
  readonly continues?: boolean | undefined
}

/** A fault without the members that its place gives. */
export type FaultDetails = Omit<Fault, 'field' | 'type' | 'place'>

export function faultAt(place: Place, details: FaultDetails): Fault {
  return { field: place.field, type: place.type, place, ...details }
}

export function unknownField(place: Place, rejectedValue: unknown): Fault {
  return { field: place.field, code: 'unknownField', place, rejectedValue, continues: true }
}

/** The program, or `authorize`, has turned the request away. */
export function refusal(error: HttpError): FaultDetails {
  return { code: 'refused', error, survivesCatch: true, continues: false }
}

/** The same faults, with `continues` changed: whether the refinements of the objects around them still run. */
export function continuing(faults: readonly Fault[], continues: Fault['continues']): Fault[] {
  return faults.map((fault) => ({ ...fault, continues }))
}

/** Its path as zod spells one, from the argument's root or from a depth under it. */
export function pathOf({ place, issue }: Fault, depth = 0): PropertyKey[] {
  const steps = place?.path.slice(depth).map((segment) => (typeof segment === 'object' ? segment.key : segment))
  return [...(steps ?? []), ...(issue?.path ?? [])]
}

export function isRefusal({ error, survivesCatch }: Fault): boolean {
  return error !== undefined && survivesCatch === true
}

/** Its field as the client spells it. */
export function wireFieldOf({ field, place, code }: Fault): string {
  if (!place) return field
  const { wireName, name, naming } = place.context.config
  if (naming === Naming.PROGRAM || (wireName === name && !respells(rootOf(place).type, naming))) return field
  // An unknown key is named as it was sent, also where it is the program's name for a field.
  if (code === 'unknownField' && place.parent) return printPath(wireName, [...place.parent.wirePath, place.segment!])
  // A refinement or a validator may name a field further down.
  const further = field.slice(place.field.length).replace(/^\./, '')
  const names = namesIn(further) ?? []
  const respelt = wirePathOf(place.type, names, naming)
  const rest = respelt.map((step, at) =>
    further.includes(bracketed(names[at]!)) && step === names[at] ? { key: step } : step,
  )
  return printPath(wireName, [...place.wirePath, ...rest])
}

function rootOf(place: Place): Place {
  return place.parent ? rootOf(place.parent) : place
}
