import { z } from 'zod'
import type { BindingConfig, BindingContext, Messages } from '../context/binding-context.js'
import { pathOf, wireFieldOf, type Fault } from '../context/fault.js'
import { editingAt } from '../editing/precedence.js'
import { HttpError, type FieldError } from '../errors/errors.js'
import { isObject, propertyOf, type Data } from '../support/objects.js'
import { concat } from '../support/text.js'
import { describe } from '../types/describe.js'
import { boundsOf, type TypeInfo } from '../types/type-info.js'
import { definitionOf, leafOf } from '../zod/definition.js'
import { finalized, hasOwnMessage, type RawIssue } from '../zod/running.js'
import { languageOf } from './language.js'
import { ENGLISH } from './languages/en.js'
import { sentenceOfFault, sentenceOfIssue } from './sentences.js'

/** Whose faults are put into words, and in which language. */
export type MessageContext = Pick<BindingContext, 'config' | 'locale'>

/** A client chooses record keys and unknown names, and must not be able to blow up the answer with them. */
const MAX_FIELD_LENGTH = 200

export function shortened(field: string): string {
  return field.length > MAX_FIELD_LENGTH ? `${field.slice(0, MAX_FIELD_LENGTH)}…` : field
}

export function toFieldError(fault: Fault, context: MessageContext): FieldError {
  const { code, rejectedValue, cause } = fault
  const params = paramsOf(fault)
  return {
    in: context.config.source ?? 'value',
    field: wireFieldOf(fault),
    code,
    codes: codesOf(fault, context.config),
    message: messageOf(fault, context),
    ...(params && { params }),
    rejectedValue,
    ...(cause !== undefined && { cause }),
  }
}

/** What else a zod issue has is the input, or zod's own bookkeeping. */
const NO_PARAMS = [
  'code',
  'input',
  'inst',
  'schema',
  'path',
  'message',
  'continue',
  'errors',
  'issues',
  'note',
  'params',
]

function paramsOf(fault: Fault): Data | undefined {
  const rule = fault.issue ?? fault.details ?? (fault.code === 'typeMismatch' ? issueFor(fault) : {})
  const own = propertyOf(rule, 'params')
  const values = Object.entries(rule).filter(([name, value]) => !NO_PARAMS.includes(name) && value !== undefined)
  const params = { ...Object.fromEntries(values), ...(isObject(own) && own) }
  return Object.keys(params).length > 0 ? params : undefined
}

/** The 403 or 404 of an entity, in the request's language. What the program has thrown stays as it is. */
export function refusalOf(error: HttpError, { code, type }: Fault, context: MessageContext): HttpError {
  if (code !== 'forbidden' && code !== 'notFound') return error
  const { config, locale } = context
  const { status } = error
  const detail =
    lookUp([`${status}.${type?.name}`, `${status}`], config.messages, locale) ??
    languageOf(locale).phrases?.refusals?.[status]
  return detail === undefined ? error : new HttpError(status, detail)
}

/** The `detail` of a problem: its first error, and how many more there are. */
export function summaryOf(
  errors: readonly Pick<FieldError, 'in' | 'field' | 'message'>[],
  total: number,
  limit: number,
): string {
  if (!errors[0]) return 'The input is not valid'
  const { in: source, field, message } = errors[0]
  const where = field === '' ? `${source}: ` : `${source} "${shortened(field)}": `
  const more =
    total > limit ? `more; only the first ${limit} errors are listed, by the limit "errors"` : `${total - 1} more`
  return concat(where, message, total === 1 ? '' : ` (and ${more})`)
}

/** One of the program's own messages, for a template. An unknown key gives the key. */
export function messageFor(key: string, values: Data, messages: Messages | undefined, locale: string): string {
  return filledIn(lookUp([key], messages, locale) ?? key, (name) => propertyOf(values, name))
}

export function messageOf(fault: Fault, context: MessageContext): string {
  const message = wordsOf(fault, context)
  for (const [list, lines] of fault.place?.context.lines ?? []) {
    const line = fault.field.startsWith(`${list}[`) ? lines[parseInt(fault.field.slice(list.length + 1))] : undefined
    if (line !== undefined) return onLine(message, line, context.locale)
  }
  return message
}

/** A person finds a row of their file by its line, and not by its index. */
export function onLine(message: string, line: number, locale: string): string {
  return concat(message, (languageOf(locale).phrases ?? ENGLISH).line.replace('#', String(line)))
}

function wordsOf(fault: Fault, context: MessageContext): string {
  const { config, locale } = context
  const template = config.messages && lookUp(codesOf(fault, config), config.messages, locale)
  if (template !== undefined) return filledForFault(template, fault, context)
  const own = fault.message ?? (fault.issue ? ownMessageOf(fault.issue, fault, locale) : undefined)
  if (own !== undefined) return withPlaceholders(own, fault, context)
  if (fault.issue) return builtInWords(fault.issue, fault, locale) ?? finalized(fault.issue).message
  // Why a document cannot be read is worth more than the language it is said in.
  if (fault.code === 'malformed' && fault.english) return fault.english
  const { phrases, zod } = languageOf(locale)
  const ofSchema = schemaMessage(fault)
  if (ofSchema !== undefined) return withPlaceholders(ofSchema, fault, context)
  return borrowedMessage(fault, phrases ? undefined : zod) ?? sentenceOfFault(fault, phrases ?? ENGLISH)
}

/** The program's message may quote the input, whose own braces must stay text. */
function withPlaceholders(message: string, fault: Fault, context: MessageContext): string {
  const { rejectedValue } = fault
  const mayQuoteBraces =
    typeof rejectedValue === 'string' && rejectedValue.includes('{') && message.includes(rejectedValue)
  return message.includes('{') && !mayQuoteBraces ? filledForFault(message, fault, context) : message
}

/** Undefined where the program surely has no words of its own for it. */
function ownMessageOf(issue: RawIssue, fault: Fault, locale: string): string | undefined {
  // zod copies the whole issue to word it, which is worth it only where the program may have a say.
  if (!hasOwnMessage(issue)) return undefined
  const word = (each: RawIssue): string | undefined =>
    textOfMessage(z.config().customError?.(each)) ?? builtInWords(each, fault, locale)
  return finalized({ ...issue, path: pathOf(fault) }, word).message
}

/** Our words for a rule that is broken, or else those of zod's language. Undefined leaves it to zod's English. */
export function builtInWords(issue: RawIssue, fault: Fault, locale: string): string | undefined {
  const { phrases, zod } = languageOf(locale)
  const limit = issue.minimum ?? issue.maximum
  const bound = limit === undefined ? '' : printBound(limit, issue.origin, fault)
  // zod would print a date's bound in milliseconds. Its error maps do nothing with a bound but print it.
  const readable =
    issue.origin === 'date' ? ({ ...issue, minimum: bound, maximum: bound } as unknown as RawIssue) : issue
  return (phrases && sentenceOfIssue(issue, phrases, bound)) ?? textOfMessage(zod?.(readable))
}

function textOfMessage(message: ReturnType<z.core.$ZodErrorMap>): string | undefined {
  return typeof message === 'string' ? message : message?.message
}

/** The message that a schema, or a wrapper around it, has for a fault of conversion. */
function schemaMessage(fault: Fault): string | undefined {
  if (!fault.type?.errorMaps.length) return undefined
  const issue = { ...issueFor(fault), ...branchErrorsOf(fault), inst: leafOf(fault.type.schema) }
  for (const errorMap of issue.code === 'custom' ? [] : fault.type.errorMaps) {
    // An error map is typed for the issues of its own schema, but takes any.
    const message = errorMap(issue as never)
    if (message) return textOfMessage(message)
  }
  return undefined
}

/** A union's error map may ask what each branch has against the value. */
function branchErrorsOf(fault: Fault): { errors?: z.core.$ZodIssue[][] } {
  const definition = definitionOf(leafOf(fault.type!.schema))
  if (definition.type !== 'union') return {}
  const issueOf = (type: TypeInfo): RawIssue => ({ ...issueFor({ ...fault, type }), path: [] })
  return { errors: definition.options.map((option) => [finalized(issueOf(describe(option)))]) }
}

/** That of zod's configuration, or else of one of zod's languages. */
function borrowedMessage(fault: Fault, language: z.core.$ZodErrorMap | undefined): string | undefined {
  const message = textOfMessage(z.config().customError?.(issueFor(fault)) ?? language?.(issueFor(fault)))
  return message !== undefined && fault.example ? `${message} (✓ ${fault.example})` : message
}

/** `too_small.number` is the message for numbers, and not for the text `phone.number`. */
const TYPE_NAMES = 'string number bigint boolean date file enum array tuple set object record map union'.split(' ')

function codesOf({ code, field, type }: Fault, { objectName }: BindingConfig): string[] {
  const keys = field === '' ? [objectName] : fieldKeys(field, objectName, TYPE_NAMES)
  return [...new Set([...keys, ...(type && field !== '' ? [type.name] : [])].map((key) => `${code}.${key}`)), code]
}

/** A field within its object and alone, each with and without its indexes; then its last name, unless that is taken. */
function fieldKeys(field: string, objectName: string, taken: readonly string[] = []): string[] {
  const spellings = [
    field,
    shortened(field)
      .replace(/\[[^\]]*\]/g, '')
      .replace(/^\./, ''),
  ].filter(Boolean)
  return [
    ...spellings.map((each) => (each.startsWith('[') ? objectName + each : `${objectName}.${each}`)),
    ...spellings,
    ...spellings
      .slice(-1)
      .map((each) => each.slice(each.lastIndexOf('.') + 1))
      .filter((name) => !taken.includes(name)),
  ]
}

/** `de-CH` falls back to `de`. The most specific key wins, in whichever of them it is found. */
function lookUp(keys: readonly string[], messages: Messages | undefined, locale: string): string | undefined {
  const bundles = locale
    .split('-')
    .map((_, cut, parts) => propertyOf(messages, parts.slice(0, parts.length - cut).join('-')))
  for (const key of keys) {
    const found = bundles.map((bundle) => propertyOf(bundle, key)).find((template) => typeof template === 'string')
    if (found !== undefined) return found
  }
  return undefined
}

/** A placeholder that has no value stays as it is. */
function filledIn(template: string, valueOf: (name: string) => unknown): string {
  return template.replace(/\{(\w+)\}/g, (placeholder, name: string) => [valueOf(name) ?? placeholder].flat().join(', '))
}

function filledForFault(template: string, fault: Fault, { config, locale }: MessageContext): string {
  return filledIn(template, (name) => {
    // A message under the field's own name is its label.
    if (name === 'field') {
      const label = lookUp(fieldKeys(fault.field, config.objectName), config.messages, locale)
      return label ?? (shortened(wireFieldOf(fault)) || config.objectName)
    }
    if (name === 'example') return fault.example || exampleOf(fault.type)
    const details = fault.issue ?? fault.details ?? issueFor(fault)
    const value = ['input', 'inst', 'schema'].includes(name) ? undefined : propertyOf(details, name)
    if (name !== 'minimum' && name !== 'maximum') return value ?? propertyOf(propertyOf(details, 'params'), name)
    // An issue knows only the bound that was broken.
    const bound = value ?? (fault.type && boundsOf(fault.type)[name])
    return bound === undefined ? undefined : printBound(bound, propertyOf(details, 'origin') ?? fault.type?.name, fault)
  })
}

const EXAMPLES: Readonly<Record<string, string>> = { number: '12', bigint: '12', boolean: 'true', date: '2024-12-31' }

function exampleOf(type: TypeInfo | undefined): string {
  return type?.shape.kind === 'choice' ? String(type.shape.values[0] ?? '') : (EXAMPLES[type?.shape.kind ?? ''] ?? '…')
}

/** A bound on the value is shown as the field is typed. One on a length or a size is a plain count. */
function printBound(bound: unknown, origin: unknown, { type, place }: Fault): string {
  const value = origin === 'date' ? new Date(Number(bound)) : bound
  const at = type && type.shape.kind === origin ? place?.as(type) : undefined
  const printed = at && editingAt(at)?.editor?.print?.(value, at.editorContext)
  if (printed !== undefined || !(value instanceof Date)) return printed ?? String(value)
  // A date with no time would be read in the binder's zone.
  return value.toISOString().replace(place?.context.timeZone === 'UTC' ? 'T00:00:00.000Z' : '', '')
}

/** The issue that zod would have raised, so that the schema's message and zod's languages cover our faults too. */
function issueFor(fault: Fault): RawIssue {
  const { code, field, type, rejectedValue: input } = fault
  const path = pathOf(fault)
  if (code === 'unknownField') return { code: 'unrecognized_keys', keys: [shortened(field)], input: {}, path }
  if (!type || (code !== 'required' && code !== 'typeMismatch')) return { code: 'custom', input, path }
  if (type.shape.kind === 'choice') return { code: 'invalid_value', values: [...type.shape.values], input, path }
  return { code: 'invalid_type', expected: type.name, input: code === 'required' ? undefined : (input ?? null), path }
}
