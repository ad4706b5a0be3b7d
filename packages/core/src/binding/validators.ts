import { faultAt, type Fault } from '../context/fault.js'
import type { Address } from '../context/place.js'
import type { Validation } from '../context/verdict.js'
import { namesIn } from '../input/property-path.js'
import { getOrCreate } from '../support/cache.js'
import { after, inSequence, type MaybePromise } from '../support/maybe-promise.js'
import { typeUnder } from '../types/navigate.js'
import { valueAt } from '../types/values.js'

/** Where a validator reports. A code without a message is looked up in `messages`. */
export interface Errors {
  /** An error of the value as a whole. */
  reject(code: string, message?: string): void
  /** An error of one field, by its path within the value. */
  rejectValue(field: string, code: string, message?: string): void
}

/** A check of a value that its schema has passed. It may be async. */
export type Validator<T> = (value: T, errors: Errors) => unknown

/** Runs the validators in turn, each once for a place: on the value that has come out of all its layers. */
export function runValidations(validations: readonly Validation[]): MaybePromise<Fault[]> {
  const latest = new Map<object, Map<Address, Validation>>()
  const byPlace = ({ validator }: Validation): Map<Address, Validation> =>
    getOrCreate(latest, validator, () => new Map())
  for (const each of validations) byPlace(each).set(each.place.address, each)
  const faults: Fault[] = []
  const runs = validations
    .filter((each) => byPlace(each).get(each.place.address) === each)
    .map((each) => () => {
      const isFull = faults.length > each.place.context.config.limits.errors
      // addValidator matched the validator's type with this one.
      return isFull || each.validator.validate(each.value as never, reporterFor(each, faults) as never)
    })
  return after(inSequence(runs, undefined, undefined), () => faults)
}

function reporterFor({ place, value, fieldAsSent }: Validation, faults: Fault[]): Errors {
  return {
    reject: (code, message) => void faults.push(faultAt(place, { code, message, rejectedValue: value })),
    rejectValue(field, code, message) {
      const steps = namesIn(field) ?? []
      faults.push({
        field: fieldAsSent?.(steps) || fieldUnder(place.field, field),
        code,
        message,
        place,
        type: typeUnder(place.type, steps),
        rejectedValue: steps.reduce(valueAt, value),
      })
    },
  }
}

function fieldUnder(base: string, field: string): string {
  return base === '' || field === '' || field.startsWith('[') ? base + field : `${base}.${field}`
}
