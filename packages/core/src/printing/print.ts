import type { Place } from '../context/place.js'
import { attempt } from '../errors/errors.js'
import { isBlank } from '../support/text.js'
import { TEXT_JSON } from './json.js'
import { Unwritable, type Written } from './notation.js'
import { PrintedList, TEXTS, type Printed } from './texts.js'
import { writersFor } from './writers.js'

/** What was written, or a TypeError that names the field. */
function required<T>(written: Written<T>): T | undefined {
  if (written instanceof Unwritable) throw new TypeError(`"${written.place.field}" ${written.problem}.`)
  return written
}

/** Prints what a handler would receive. Throws a TypeError where that cannot be done. */
export function print(value: unknown, place: Place): Printed {
  const write = writersFor(place.context.config.converters, TEXTS).of(place.type.schema)
  return required(write(value, place)) ?? null
}

/** The text of a value, or of each of its elements, for a form. Undefined where it has none. */
export function printTexts(value: unknown, place: Place, side: 'input' | 'output'): string[] | undefined {
  const writers = writersFor(place.context.config.converters, TEXTS)
  const printed = (side === 'input' ? writers.ofInput(place.type) : writers.of(place.type.schema))(value, place)
  if (typeof printed === 'string') return [printed]
  return printed instanceof PrintedList ? printed.elements.map(flatText) : undefined
}

function flatText(part: Printed): string {
  if (part instanceof PrintedList) return part.elements.map(flatText).join(',')
  return typeof part === 'string' ? part : ''
}

/** A value as one text: a list with its separator, and as JSON whatever would not be read back from that. */
export function printText(value: unknown, place: Place): string {
  const printed = print(value, place)
  const text = printed instanceof PrintedList ? joined(printed) : (printed ?? '')
  if (typeof text === 'string') return text
  return JSON.stringify(
    required(writersFor(place.context.config.converters, TEXT_JSON).ofDocument(place.type)(value, place)),
  )
}

function joined({ elements, separator: declared, canBeJoined }: PrintedList): string | undefined {
  const separator = declared || ','
  const isSingle = elements.length === 1
  const staysWhole = (part: Printed): boolean => {
    if (typeof part !== 'string') return part === null
    if (canBeJoined && part.includes(separator)) return false
    return isSingle ? !isBlank(part) : canBeJoined && part === part.trim()
  }
  const text = elements.every(staysWhole) ? elements.join(separator) : undefined
  return text !== undefined && isJsonList(text) ? undefined : text
}

/** Whether text is a list of single values in the form that `printText` gives to those that cannot be joined. */
export function isJsonList(text: string): boolean {
  return text.startsWith('[') && text.includes('"') && Array.isArray(attempt(() => JSON.parse(text)))
}
