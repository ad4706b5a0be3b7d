import { ConversionError, type FieldError } from '../errors/errors.js'
import { DEFAULT_LIMITS } from '../errors/limits.js'
import { checkLocale } from '../formats/locale-text.js'
import { checkTimeZone } from '../formats/time-zone.js'
import type { Site, Walk } from '../readers/walk.js'
import type { Regional } from '../types/editor.js'
import { toFieldError } from './messages.js'

/** The site of a binding outside any request. */
export function standaloneSite({ locale = 'en-US', timeZone = 'UTC' }: Regional, traits: Partial<Site> = {}): Site {
  return {
    name: '',
    objectName: 'target',
    source: undefined,
    limits: DEFAULT_LIMITS,
    locale: checkLocale(locale),
    timeZone: checkTimeZone(timeZone),
    trusted: true,
    async: false,
    ...traits,
  }
}

export function errorsOf(walk: Walk): FieldError[] {
  return walk.faults.map((fault) => toFieldError(fault, { site: walk.site, locale: walk.locale, messages: undefined }))
}

export function conversionError(errors: readonly FieldError[]): ConversionError {
  const message = errors.map(({ field, message }) => (field ? `${field}: ${message}` : message)).join('; ')
  const cause = errors.find((error) => error.cause !== undefined)?.cause
  return new ConversionError(message, cause === undefined ? undefined : { cause })
}
