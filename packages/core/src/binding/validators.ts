import { faultAt, type Fault } from '../context/fault.js'
import type { Validation } from '../context/verdict.js'
import { namesIn } from '../input/property-path.js'
import { isThenable, type MaybePromise } from '../support/maybe-promise.js'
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

/** Runs the validators in turn, until they have found more errors than a response lists. */
export function runValidations(
  validations: readonly Validation[],
  faults: Fault[] = [],
  from = 0,
): MaybePromise<Fault[]> {
  for (let at = from; at < validations.length; at++) {
    const validation = validations[at]!
    if (faults.length > validation.place.context.config.limits.errors) break
    // addValidator matched the validator's type with this one.
    const result = validation.validator.validate(validation.value as never, reporterFor(validation, faults) as never)
    if (isThenable(result)) return Promise.resolve(result).then(() => runValidations(validations, faults, at + 1))
  }
  return faults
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
