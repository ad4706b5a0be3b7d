import type { Place } from '../context/place.js'
import type { Converters } from '../conversion/converter.js'
import { Choices, NOT_A_BOOLEAN, parseBoolean } from '../formats/choice.js'
import { NOT_A_NUMBER, NOT_AN_INTEGER, parseBigInt, parseInteger, parseNumber } from '../formats/decimal.js'
import { isIso8601, NOT_A_DATE, parseDate } from '../formats/iso-date.js'
import { Mismatch, nounFor } from '../formats/mismatch.js'
import { trim } from '../support/text.js'
import type { Editing } from '../types/editor.js'
import { isUuid, type Literal, type TypeInfo } from '../types/type-info.js'

/** The built-in reading of one kind of single value. */
export interface Scalar {
  /** The text is not blank. Only dates and classes need the place. */
  parse(text: string, place?: Place, editing?: Editing): Literal | Date | Mismatch
  /** Whether a value that is no text needs no conversion. */
  fits(value: unknown): boolean
  readonly refusal: Mismatch
  /** The `typeof` of JSON values, text aside, that always fit. */
  readonly passingTypeof: string | undefined
  readonly keepsBlanks: boolean
  readonly isBoolean: boolean
  readonly takesBigInt: boolean
}

function scalar(refusal: Mismatch, parse: Scalar['parse'], fits: Scalar['fits'], traits: Partial<Scalar> = {}): Scalar {
  return {
    parse,
    fits,
    refusal,
    passingTypeof: undefined,
    keepsBlanks: false,
    isBoolean: false,
    takesBigInt: false,
    ...traits,
  }
}

const NOT_TEXT = new Mismatch('must be text')
const NOT_A_FILE = new Mismatch('must be a file, sent as multipart/form-data')
const never = (): boolean => false
const isNumber = (value: unknown): boolean => typeof value === 'number'

const PLAIN_TEXT = scalar(NOT_TEXT, (text) => text, never, { keepsBlanks: true })
const FORMATTED_TEXT = scalar(NOT_TEXT, (text) => trim(text), never)
// A space before the offset was a plus, until a query decoded it.
const DATE_TIME_TEXT = scalar(NOT_TEXT, (text) => trim(text).replace(/(?<=T[\d:.]{5,18}) (?=\d\d:\d\d$)/, '+'), never)
const UUID = scalar(NOT_TEXT, (text) => trim(text).toLowerCase(), never)
const NUMBER = scalar(NOT_A_NUMBER, (text) => parseNumber(trim(text)), isNumber, { passingTypeof: 'number' })
const INTEGER = scalar(NOT_AN_INTEGER, (text) => parseInteger(trim(text)), isNumber, { passingTypeof: 'number' })
const BIGINT = scalar(
  NOT_AN_INTEGER,
  (text) => parseBigInt(trim(text)),
  (value) => typeof value === 'bigint',
  { takesBigInt: true },
)
const BOOLEAN = scalar(
  NOT_A_BOOLEAN,
  (text) => parseBoolean(trim(text)),
  (value) => typeof value === 'boolean',
  { passingTypeof: 'boolean', isBoolean: true },
)
const DATE = scalar(
  NOT_A_DATE,
  (text, place) => parseDate(trim(text), place!.context.timeZone),
  (value) => value instanceof Date,
)
const FILE = scalar(
  NOT_A_FILE,
  () => NOT_A_FILE,
  (value) => value instanceof Blob,
)

export function scalarOf(type: TypeInfo, converters: Converters): Scalar {
  const { shape } = type
  switch (shape.kind) {
    case 'text':
      if (shape.format === undefined) return PLAIN_TEXT
      if (shape.format === 'datetime') return DATE_TIME_TEXT
      return isUuid(type) ? UUID : FORMATTED_TEXT
    case 'number':
      return shape.integer ? INTEGER : NUMBER
    case 'bigint':
      return BIGINT
    case 'boolean':
      return BOOLEAN
    case 'date':
      return DATE
    case 'file':
      return FILE
    case 'choice': {
      const choices = new Choices(shape.values, shape.names)
      return scalar(
        choices.refusal,
        (text, _, editing) => choices.parse(text, editing?.exact === true),
        (value) => choices.has(value),
        {
          isBoolean: shape.values.length > 0 && shape.values.every((value) => typeof value === 'boolean'),
          takesBigInt: shape.values.some((value) => typeof value === 'bigint'),
        },
      )
    }
    default:
      return instanceOf(type, converters.for(type).length > 0)
  }
}

/** The reading of a text under `strict`, which takes only the spelling that the OpenAPI document gives. */
export function parseStrictly(text: string, scalar: Scalar, place: Place): Literal | Date | Mismatch {
  const { shape } = place.type
  if (shape.kind === 'choice' && shape.values.includes(text)) return text
  const isQuoted =
    shape.kind === 'choice'
      ? shape.values.some((value) => String(value) === text)
      : shape.kind === 'number' || scalar.isBoolean
  if (place.isJson && isQuoted && !scalar.takesBigInt) {
    return new Mismatch(`${scalar.refusal.message}, and not a string`)
  }
  if (shape.kind === 'text') return isUuid(place.type) ? text.toLowerCase() : text
  if (text !== trim(text)) return scalar.refusal
  if (shape.kind === 'date' && !isIso8601(text)) return scalar.refusal
  if (shape.kind === 'boolean' && !place.isForm && text !== 'true' && text !== 'false') return scalar.refusal
  // A ticked checkbox sends "on".
  return scalar.parse(text, place, scalar.isBoolean && place.isForm ? undefined : EXACT)
}

const EXACT: Editing = { exact: true }

function instanceOf(type: TypeInfo, hasConverters: boolean): Scalar {
  const refusal = new Mismatch(`must be ${nounFor(type.name)}`)
  const parse = (_: string, place?: Place): Mismatch => {
    if (hasConverters || place!.context.config.trusted) return refusal
    throw new TypeError(`Nothing reads "${place!.field}" as ${type.name}. ${editorAdvice(type)}.`)
  }
  return scalar(refusal, parse, (value) => value instanceof type.class!)
}

export function editorAdvice({ name }: TypeInfo): string {
  return `Add converter(${name}, …) to \`converters\`, register an editor in a hook, or give the class a static parse(text)`
}
