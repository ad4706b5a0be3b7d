import type { FieldError } from '../errors/errors.js'
import type { Fault } from '../readers/fault.js'
import type { Reader } from '../readers/reader.js'
import type { Site, Walk } from '../readers/walk.js'
import { translate } from '../readers/wording.js'
import { propertyOf } from '../support/objects.js'
import { schemaMessage, type RawIssue } from '../types/checker.js'
import type { TypeInfo } from '../types/type-info.js'

/** locale → message key → template, with {field}, {minimum} and the like. */
export type Messages = Record<string, Record<string, string>>

/** What turns the faults of one argument into words. */
export interface Voice {
  readonly site: Site
  readonly locale: string
  readonly messages: Messages | undefined
  /** Prints a bound as the field's own editor does; undefined where it has none that prints. */
  readonly print?: (type: TypeInfo, value: unknown) => string | undefined
}

export function voiceOf(walk: Walk, reader: Reader | undefined, messages: Messages | undefined): Voice {
  const print = (type: TypeInfo, value: unknown): string | undefined =>
    reader?.readers.of(type.schema).editingIn(walk)?.editor?.print?.(value, walk.editorContext(type))
  return { site: walk.site, locale: walk.locale, messages, print }
}

/** A client chooses record keys and unknown names, and must not be able to blow up the answer with them. */
const MAX_FIELD_LENGTH = 200

export function shortened(field: string): string {
  return field.length > MAX_FIELD_LENGTH ? `${field.slice(0, MAX_FIELD_LENGTH)}…` : field
}

export function toFieldError(fault: Fault, voice: Voice): FieldError {
  const { field, code, rejectedValue, cause } = fault
  const error = {
    in: voice.site.source ?? 'value',
    field,
    code,
    codes: codesOf(fault, voice.site),
    message: messageOf(fault, voice),
    rejectedValue,
  }
  return cause === undefined ? error : { ...error, cause }
}

export function messageOf(fault: Fault, voice: Voice): string {
  const template = voice.messages && lookUp(codesOf(fault, voice.site), voice)
  if (template !== undefined) return fill(template, fault, voice)
  if (fault.message !== undefined) return fault.message
  // Why a document cannot be read is worth more than the language it is said in.
  if (fault.code === 'malformed' && fault.english) return fault.english
  const issue = issueFor(fault)
  const own = fault.type && issue.code !== 'custom' ? schemaMessage(fault.type, issue) : undefined
  if (own !== undefined) return own
  const translated = translate(issue, voice.locale)
  if (translated !== undefined) return fault.example ? `${translated} (✓ ${fault.example})` : translated
  return fault.english ?? ENGLISH.get(fault.code) ?? 'is not valid'
}

const ENGLISH = new Map([
  ['required', 'is required'],
  ['unknownField', 'is not a known field'],
])

function codesOf({ code, field, type }: Fault, { objectName }: Site): string[] {
  const keys = field === '' ? [objectName] : fieldKeys(field, objectName)
  return [...new Set([...keys, ...(type && field !== '' ? [type.name] : [])].map((key) => `${code}.${key}`)), code]
}

/** A field within its object and alone, each with and without its indexes. */
function fieldKeys(field: string, objectName: string): string[] {
  const spellings = [
    field,
    shortened(field)
      .replace(/\[[^\]]*\]/g, '')
      .replace(/^\./, ''),
  ].filter(Boolean)
  return [
    ...spellings.map((each) => (each.startsWith('[') ? objectName + each : `${objectName}.${each}`)),
    ...spellings,
  ]
}

/** `de-CH` falls back to `de`. The most specific key wins, in whichever of them it is found. */
function lookUp(keys: readonly string[], { messages, locale }: Voice): string | undefined {
  const bundles = locale
    .split('-')
    .map((_, cut, parts) => propertyOf(messages, parts.slice(0, parts.length - cut).join('-')))
  for (const key of keys) {
    const found = bundles.map((bundle) => propertyOf(bundle, key)).find((template) => typeof template === 'string')
    if (found !== undefined) return found
  }
  return undefined
}

function fill(template: string, fault: Fault, voice: Voice): string {
  return template.replace(/\{(\w+)\}/g, (placeholder, name: string) => {
    // A message under the field's own name is its label.
    if (name === 'field') {
      return (
        lookUp(fieldKeys(fault.field, voice.site.objectName), voice) ??
        (shortened(fault.field) || voice.site.objectName)
      )
    }
    if (name === 'example') return fault.example || exampleOf(fault.type)
    const details = fault.details ?? issueFor(fault)
    const value = name === 'input' ? undefined : propertyOf(details, name)
    if (value === undefined) return placeholder
    const isBound = name === 'minimum' || name === 'maximum'
    return isBound ? printBound(value, propertyOf(details, 'origin'), fault, voice) : [value].flat().join(', ')
  })
}

const EXAMPLES: Readonly<Record<string, string>> = { number: '12', bigint: '12', boolean: 'true', date: '2024-12-31' }

function exampleOf(type: TypeInfo | undefined): string {
  return type?.shape.kind === 'choice' ? String(type.shape.values[0] ?? '') : (EXAMPLES[type?.shape.kind ?? ''] ?? '…')
}

/** A bound on the value is shown as the field is typed. One on a length or a size is a plain count. */
function printBound(bound: unknown, origin: unknown, { type }: Fault, { print }: Voice): string {
  const value = origin === 'date' ? new Date(Number(bound)) : bound
  const printed = type && type.shape.kind === origin ? print?.(type, value) : undefined
  return printed ?? (value instanceof Date ? value.toISOString().replace('T00:00:00.000Z', '') : String(value))
}

/** The issue that zod would have raised, so that the schema's message and zod's languages cover our faults too. */
function issueFor({ code, field, type, rejectedValue: input }: Fault): RawIssue {
  if (code === 'unknownField') return { code: 'unrecognized_keys', keys: [shortened(field)], input: {} }
  if (!type || (code !== 'required' && code !== 'typeMismatch')) return { code: 'custom', input }
  // Literals and enums hold nothing but primitives.
  if (type.shape.kind === 'choice') return { code: 'invalid_value', values: type.shape.values as string[], input }
  return { code: 'invalid_type', expected: type.name, input: code === 'required' ? undefined : (input ?? null) }
}
