import type { Fault } from '../context/fault.js'
import { nounFor } from '../formats/mismatch.js'
import { REPEATED } from '../readers/raw.js'
import { boundedCache } from '../support/cache.js'
import { alternatives, shownValues } from '../support/text.js'
import { branchesOf, isContainer } from '../types/navigate.js'
import { isPrimitive, type TypeInfo } from '../types/type-info.js'
import { isAboutFileType } from '../zod/definition.js'
import type { RawIssue } from '../zod/running.js'
import { ENGLISH } from './languages/en.js'
import type { Noun, Phrases } from './phrases.js'

/** By the names of zod's types and formats, and of the classes that we read. */
const NOUNS = new Map<string, Noun>([
  ['string', 'text'],
  ['int', 'integer'],
  ['bigint', 'integer'],
  ['number', 'number'],
  ['boolean', 'boolean'],
  ['date', 'date'],
  ['datetime', 'date'],
  ['time', 'time'],
  ['array', 'list'],
  ['set', 'list'],
  ['tuple', 'list'],
  ['object', 'object'],
  ['record', 'object'],
  ['map', 'object'],
  ['file', 'file'],
  ['email', 'email'],
  ['url', 'url'],
  ['uuid', 'uuid'],
  ['guid', 'uuid'],
  ['URL', 'url'],
  ['PlainDate', 'date'],
  ['PlainDateTime', 'date'],
  ['PlainTime', 'time'],
])

const UNITS = new Map<string, keyof Phrases['units']>([
  ['string', 'character'],
  ['array', 'element'],
  ['set', 'element'],
  ['map', 'key'],
  ['file', 'byte'],
])

const ISO_FORMATS = new Map([
  ['date', { english: 'an ISO 8601 date', example: '2024-12-31' }],
  ['datetime', { english: 'an ISO 8601 date and time', example: '2024-12-31T09:30:00Z' }],
  ['time', { english: 'a time', example: '09:30' }],
])

/** Fillings come from schemas, so the same few sentences are asked for again and again. */
const sentencesOf = boundedCache((phrase) => boundedCache((filling) => phrase.split('#').join(filling)))

function put(phrase: string, filling: unknown): string {
  return sentencesOf(phrase)(String(filling))
}

/** The sentence for one of zod's issues. `bound` is its limit, as it is to be shown. Undefined leaves it to zod. */
export function sentenceOfIssue(issue: RawIssue, phrases: Phrases, bound: string): string | undefined {
  switch (issue.code) {
    case 'invalid_type':
      if (issue.input === undefined) return phrases.required
      return phrases === ENGLISH ? put(phrases.mustBe, nounFor(issue.expected)) : mustBe(issue.expected, phrases)
    case 'too_small':
    case 'too_big':
      return boundSentence(issue, phrases, bound)
    case 'not_multiple_of':
      return put(phrases.multipleOf, issue.divisor)
    case 'invalid_value':
      return put(isAboutFileType(issue) ? phrases.fileType : phrases.oneOf, listed(issue.values, phrases))
    case 'invalid_format':
      return issue.format === 'regex' ? put(phrases.pattern, issue.pattern) : formatSentence(issue.format, phrases)
    case 'invalid_union':
      return issue.inclusive === false ? phrases.onlyOneType : phrases.anyType
    case 'custom':
      return phrases.invalid
    default:
      return undefined
  }
}

/** The sentence for a fault of conversion. In English, the reader that found it has said it more exactly. */
export function sentenceOfFault(fault: Fault, phrases: Phrases): string {
  const cause = fault.code === 'typeMismatch' ? causeOf(fault) : undefined
  return expectationOf(fault, phrases) + (cause ? phrases.causes[cause] : '')
}

/** What a client has plainly done instead. */
function causeOf({ rejectedValue: sent, place, type }: Fault): keyof Phrases['causes'] | undefined {
  if (!place || !type || type.shape.kind === 'file') return undefined
  if (typeof sent !== 'string') return sent instanceof Blob ? 'file' : undefined
  const isElement = typeof place.segment === 'number' && !place.isJson
  const mayHaveParts = isElement || (!isPrimitive(type) && branchesOf(type).some(isContainer))
  if (mayHaveParts && /^\s*[[{]/.test(sent)) return 'json'
  return isElement && sent.includes(',') ? 'comma' : undefined
}

function expectationOf({ code, type, english, example }: Fault, phrases: Phrases): string {
  if (phrases === ENGLISH && english !== undefined) return english
  if (code === 'required' || code === 'unknownField' || code === 'notFound' || code === 'notAllowed') {
    return phrases[code]
  }
  if (english === REPEATED.message) return phrases.repeated
  if (code !== 'typeMismatch' || !type) return phrases.invalid
  if (type.shape.kind === 'choice') return put(phrases.oneOf, listed(type.shape.values, phrases))
  return mustBe(nameOf(type), phrases) + (example ? put(phrases.example, example) : '')
}

function nameOf({ shape, name }: TypeInfo): string {
  if (shape.kind === 'number' && shape.integer) return 'int'
  return (shape.kind === 'text' && shape.format) || name
}

function mustBe(name: string, phrases: Phrases): string {
  const noun = NOUNS.get(name)
  return noun ? put(phrases.mustBe, phrases.nouns[noun]) : phrases.invalid
}

function formatSentence(format: string, phrases: Phrases): string | undefined {
  const iso = ISO_FORMATS.get(format)
  if (!iso) return NOUNS.has(format) ? mustBe(format, phrases) : undefined
  const sentence = phrases === ENGLISH ? put(phrases.mustBe, iso.english) : mustBe(format, phrases)
  return sentence + put(phrases.example, iso.example)
}

function listed(values: readonly unknown[], phrases: Phrases): string {
  const texts = shownValues(values)
  return phrases === ENGLISH ? alternatives(texts) : texts.join(', ')
}

function boundSentence(issue: RawIssue & { code: 'too_small' | 'too_big' }, phrases: Phrases, bound: string): string {
  const { code, origin, inclusive, exact } = issue
  const side = (code === 'too_big' ? 2 : 0) + (inclusive === false ? 1 : 0)
  if (origin === 'date') return put(phrases.dates[side]!, bound)
  const unit = UNITS.get(origin)
  if (!unit) return put(phrases.numbers[exact ? 4 : side]!, bound)
  const [one, many = one] = phrases.units[unit].split('|')
  return put(phrases.mustHave, put(phrases.amounts[exact ? 4 : side]!, put((bound === '1' ? one : many)!, bound)))
}
