import { passedFieldsOf } from '../checking/keyed.js'
import { innermost } from '../context/draft.js'
import { faultAt, type Fault } from '../context/fault.js'
import type { Place } from '../context/place.js'
import { BindingError, type FieldError } from '../errors/errors.js'
import { namesIn } from '../input/property-path.js'
import { summaryOf, toFieldError } from '../messages/messages.js'
import { isObject, propertyOf, type Data } from '../support/objects.js'
import type { Binding } from './bind-value.js'
import { formState, type FormState } from './form-state.js'

/** A value or its errors, and what was typed. */
export type BindingResult<T> = ({ ok: true; value: T } | { ok: false; value: undefined }) & FormState

/** A result that a handler can add its own errors to. Made by `withResult` and `DataBinder`. */
export type FormResult<T> = BindingResult<T> & {
  /** The fields of an object that converted and passed their own rules, whatever the others did. */
  readonly partial: Partial<T>
  /** As `partial`, for the fields of an object that is itself a field, such as `user` in `{ user: { email } }`. */
  partialOf<K extends keyof T>(field: K): PartialObject<NonNullable<T[K]>>
  /** A copy with one more error, worded by `messages`. It throws for a field that the type lacks. */
  rejectValue(field: string, code: string, message?: string): FormResult<T> & { ok: false }
  /** A copy with one more error, about the value as a whole. */
  reject(code: string, message?: string): FormResult<T> & { ok: false }
  /** To throw: it is answered as bad input is. */
  toError(): BindingError
}

type PartialObject<T> = T extends Record<string, unknown> ? Partial<T> : never

export function resultOf<T>(binding: Binding): FormResult<T> {
  const { draft } = binding
  const { context } = draft.place
  const { limits } = context.config
  const word = (fault: Fault): FieldError => toFieldError(fault, context)
  const whole = binding.ok && isObject(binding.value) ? binding.value : undefined
  const root = innermost(draft)
  const faults = binding.ok ? [] : binding.faults
  const partial: Data = whole ?? passedFieldsOf(root, faults)
  const partialOf = (field: PropertyKey): unknown => {
    const part = root.kind === 'group' ? root.parts?.get(field) : undefined
    return propertyOf(partial, String(field)) ?? (part ? passedFieldsOf(innermost(part), faults) : {})
  }

  const rest = (errors: readonly FieldError[]): Omit<FormResult<T>, 'ok' | 'value'> => {
    const state = formState(errors, draft, binding.ok ? binding.shown : undefined)
    const rejected = (place: Place, code: string, message: string | undefined): FormResult<T> & { ok: false } => {
      const error = word(faultAt(place, { code, message, rejectedValue: state.fieldText(place.field) }))
      return { ok: false, value: undefined, ...rest([...errors, error]) }
    }
    return {
      ...state,
      // Each field has passed its part of the schema that T was inferred from.
      partial: partial as Partial<T>,
      partialOf: partialOf as FormResult<T>['partialOf'],
      rejectValue: (field, code, message) => rejected(placeOf(field, draft.place), code, message),
      reject: (code, message) => rejected(draft.place, code, message),
      toError: () => new BindingError(400, summaryOf(errors, errors.length, Infinity), errors),
    }
  }
  // The value has passed the schema that T was inferred from.
  if (binding.ok) return { ok: true, value: binding.value as T, ...rest([]) }
  return { ok: false, value: undefined, ...rest(binding.faults.slice(0, limits.errors).map(word)) }
}

/** A field is named within the value or, as errors name it, with the argument's name in front. */
function placeOf(field: string, root: Place): Place {
  const names = field === '' ? [] : namesIn(field)
  const place = names && (root.under(names) ?? (names[0] === root.field ? root.under(names.slice(1)) : undefined))
  if (!place) {
    throw new TypeError(`rejectValue was given "${field}", which is no field of "${root.context.config.objectName}".`)
  }
  return place
}
