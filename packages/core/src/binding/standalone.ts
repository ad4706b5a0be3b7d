import type { BindingConfig } from '../context/binding-context.js'
import type { Fault } from '../context/fault.js'
import { Converters } from '../conversion/converter.js'
import { ConversionError, type FieldError } from '../errors/errors.js'
import { DEFAULT_LIMITS } from '../errors/limits.js'
import { checkLocale } from '../formats/locale-text.js'
import { checkTimeZone } from '../formats/time-zone.js'
import { toFieldError } from '../messages/messages.js'
import type { Reader } from '../readers/reader.js'
import { readersFor } from '../readers/readers.js'
import type { Regional } from '../types/editor.js'
import { loadingProblemOf } from '../types/entities.js'
import { namingProblemOf } from '../types/fields.js'
import { Naming } from '../types/naming.js'
import { schemaOf, type Type } from '../types/type.js'

/** The site of a binding outside any request. */
export function standaloneConfig(
  { locale = 'en-US', timeZone = 'UTC' }: Regional,
  traits: Partial<BindingConfig> = {},
): BindingConfig {
  return {
    name: '',
    wireName: '',
    naming: Naming.PROGRAM,
    strict: false,
    objectName: 'target',
    source: undefined,
    converters: Converters.NONE,
    limits: DEFAULT_LIMITS,
    locale: checkLocale(locale),
    timeZone: checkTimeZone(timeZone),
    messages: undefined,
    trusted: true,
    async: false,
    keepsFormState: false,
    ...traits,
  }
}

/** Throws for a type that cannot be bound. */
export function readerOf(type: Type, { converters, naming }: BindingConfig): Reader {
  const reader = readersFor(converters).of(schemaOf(type))
  const problem = loadingProblemOf(reader.type) ?? namingProblemOf(reader.type, naming)
  if (problem) throw new TypeError(`The type ${problem}.`)
  return reader
}

export function errorsOf(faults: readonly Fault[], config: BindingConfig): FieldError[] {
  return faults.map((fault) => toFieldError(fault, { config, locale: config.locale }))
}

export function conversionError(errors: readonly FieldError[]): ConversionError {
  const message = errors.map(({ field, message }) => (field ? `${field}: ${message}` : message)).join('; ')
  const cause = errors.find((error) => error.cause !== undefined)?.cause
  return new ConversionError(message, cause === undefined ? undefined : { cause })
}
