import { checkType } from '../conversion/converter.js'
import { globOf } from '../conversion/field-patterns.js'
import { checkLocale } from '../formats/locale-text.js'
import { checkTimeZone } from '../formats/time-zone.js'
import { namesIn } from '../input/property-path.js'
import { BinderRules } from '../context/binder-rules.js'
import { editingOf, type Reading } from '../types/editor.js'
import type { Input, Type, TypeDescriptor, Value } from '../types/type.js'
import type { Validator } from './validators.js'

/** What can be set on one binder. Nothing set on it outlives it. */
export interface BinderSettings {
  /** In a request: the signature's key, or the parameter's name in a list signature. */
  readonly objectName: string
  /** What is being bound. */
  readonly target: TypeDescriptor
  /** Reads a type this way, on this binder only. It wins over converters, but not over a field's `format()`. */
  registerCustomEditor<S extends Type>(type: S, editor: Reading<Input<S>>): this
  /** Reads one field, or the elements of one list, this way. It wins over everything else. */
  registerCustomEditor<S extends Type>(type: S, field: string, editor: Reading<Input<S>>): this
  /** Only these fields, and what lies under them, bind. `*` crosses dots. A later call replaces the patterns. */
  setAllowedFields(...patterns: string[]): this
  /** These fields, and what lies under them, count as not sent. A later call adds to the patterns. */
  setDisallowedFields(...patterns: string[]): this
  /** These fields must have a value that is not blank, whatever their schemas say. A later call replaces them. */
  setRequiredFields(...fields: string[]): this
  /** With false, a key that names no field is an error. True unless set; a strict object always refuses. */
  setIgnoreUnknownFields(ignore: boolean): this
  /** How long an index may make a list that keeps its positions. 1,000 unless set. */
  setAutoGrowCollectionLimit(limit: number): this
  /** The locale of formats and messages, in place of the request's. */
  setLocale(locale: string): this
  /** The zone of dates that are sent without an offset. */
  setTimeZone(timeZone: string): this
  /** Runs on each value of this type, once the argument as a whole is valid. */
  addValidator<S extends Type>(type: S, validator: Validator<Value<S>>): this
}

export class Settings implements BinderSettings {
  /** Undefined until something is set, so a hook that sets nothing costs the binding nothing. */
  #rules: BinderRules | undefined

  constructor(
    readonly objectName: string,
    readonly target: TypeDescriptor,
  ) {}

  static rulesOf(settings: Settings): BinderRules | undefined {
    return settings.#rules
  }

  protected get rules(): BinderRules {
    return (this.#rules ??= new BinderRules())
  }

  registerCustomEditor(type: Type, fieldOrEditor: unknown, editor?: unknown): this {
    const field = typeof fieldOrEditor === 'string' ? globOf(fieldOrEditor) : undefined
    const { rules } = this
    rules.editors = {
      type: checkType(type),
      field,
      editing: editingOf(field === undefined ? fieldOrEditor : editor),
      previous: rules.editors,
    }
    return this
  }

  setAllowedFields(...patterns: string[]): this {
    this.rules.allowed = patterns.map(globOf)
    return this
  }

  setDisallowedFields(...patterns: string[]): this {
    this.rules.disallowed = [...(this.rules.disallowed ?? []), ...patterns.map(globOf)]
    return this
  }

  setRequiredFields(...fields: string[]): this {
    fields.forEach(globOf)
    this.rules.required = fields.map((field) => namesIn(field)!)
    return this
  }

  setIgnoreUnknownFields(ignore: boolean): this {
    this.rules.ignoreUnknown = ignore
    return this
  }

  setAutoGrowCollectionLimit(limit: number): this {
    this.rules.autoGrowLimit = checkAutoGrowLimit(limit)
    return this
  }

  setLocale(locale: string): this {
    this.rules.locale = checkLocale(locale)
    return this
  }

  setTimeZone(timeZone: string): this {
    this.rules.timeZone = checkTimeZone(timeZone)
    return this
  }

  addValidator<S extends Type>(type: S, validate: Validator<Value<S>>): this {
    if (typeof validate !== 'function') {
      throw new TypeError('addValidator takes a type and a function: addValidator(Order, (order, errors) => …).')
    }
    this.rules.validators = [...(this.rules.validators ?? []), { type: checkType(type), validate }]
    return this
  }
}

export function checkAutoGrowLimit(limit: number): number {
  if (!Number.isSafeInteger(limit) || limit < 0) {
    throw new RangeError(`The auto-grow limit must be a whole number from 0, not ${limit}.`)
  }
  return limit
}
