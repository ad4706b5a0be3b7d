import type { AddedValidator } from './binder-rules.js'
import type { Fault } from './fault.js'
import type { Place } from './place.js'

/** What the check makes of a draft. */
export type Verdict = Valid | Faulty

export interface Valid {
  readonly ok: true
  readonly value: unknown
  /** To be run if the whole argument turns out valid. */
  readonly validations: readonly Validation[]
}

export interface Faulty {
  readonly ok: false
  /** For refinements with `when`: the parts that passed, and what was sent in place of the others. */
  readonly value: unknown
  readonly faults: readonly Fault[]
  /**
   * The check stopped before the value had its final type, as when the input of a transform fails. No later rule may
   * run on it.
   */
  readonly isAborted: boolean
}

/** One of the binder's validators, with a value of its type. */
export interface Validation {
  readonly validator: AddedValidator
  readonly place: Place
  readonly value: unknown
  /** The name of a field within the value, where a row was sent under another index than its position. */
  readonly fieldAsSent?: ((names: readonly string[]) => string | undefined) | undefined
}

const NO_VALIDATIONS: readonly Validation[] = []

export function valid(value: unknown, validations = NO_VALIDATIONS): Valid {
  return { ok: true, value, validations }
}

export function faulty(value: unknown, faults: readonly Fault[], isAborted = false): Faulty {
  return { ok: false, value, faults, isAborted }
}

/**
 * The failure that a union reports. As in zod, refinements around the union run only if exactly one branch has the
 * right type and breaks only rules, as "a" does in `z.union([z.string().min(2), z.int()])`.
 */
export function unionFailure(failure: Faulty, all: readonly (Verdict | undefined)[]): Faulty {
  const goesOn = (each: Verdict | undefined): boolean =>
    each?.ok === false && !each.isAborted && each.faults.every(({ continues }) => continues)
  return all.filter(goesOn).length > 1 ? stoppingRules(failure) : failure
}

/** Of the rules around it, only those with `when` will run. */
export function stoppingRules(failure: Faulty): Faulty {
  const faults = failure.faults.map((fault) => (fault.continues ? { ...fault, continues: undefined } : fault))
  return { ...failure, faults }
}

export function faultsOf(verdict: Verdict): readonly Fault[] {
  return verdict.ok ? [] : verdict.faults
}

export function isAborted(verdict: Verdict): boolean {
  return !verdict.ok && verdict.isAborted
}

export function validationsOf(verdict: Verdict): readonly Validation[] {
  return verdict.ok ? verdict.validations : NO_VALIDATIONS
}
