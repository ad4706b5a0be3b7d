import { isObject } from '@argbind/core/support'
import { entriesOf } from '@argbind/core/types'

/** A run of this many characters from a value counts as quoting it. */
const RUN = 4

/** Whether a message holds one of these values or a piece of one, in any case. */
export function quotesPartOf(message: string, values: readonly unknown[]): boolean {
  const said = message.toLowerCase()
  const runs = Array.from({ length: said.length - RUN + 1 }, (_, at) => said.slice(at, at + RUN))
  return textsIn(values).some(
    (text) => runs.some((run) => text.includes(run)) || text.split(/[\s,]+/).some((piece) => holds(said, piece)),
  )
}

/** Whether a message holds one of these values whole. */
export function quotesAnyOf(message: string, values: readonly unknown[]): boolean {
  const said = message.toLowerCase()
  return textsIn(values).some((text) => holds(said, text))
}

/** A short text counts only where it is not part of a longer word. */
function holds(said: string, text: string): boolean {
  if (text === '') return false
  if (text.length >= RUN) return said.includes(text)
  const isWord = (character = ''): boolean => /[\p{L}\d]/u.test(character)
  for (let at = said.indexOf(text); at >= 0; at = said.indexOf(text, at + 1)) {
    if (!isWord(said[at - 1]) && !isWord(said[at + text.length])) return true
  }
  return false
}

/** The ways in which a message is likely to spell the values. */
function textsIn(values: readonly unknown[]): string[] {
  const found = new Set(values)
  const texts: string[] = []
  for (const value of found) {
    if (value instanceof Date) texts.push(String(value), String(value.toJSON()))
    else if (value instanceof URL) texts.push(value.href)
    else if (isObject(value)) for (const [, part] of entriesOf(value)) found.add(part)
    else if (typeof value === 'string') texts.push(value, JSON.stringify(value).slice(1, -1), ...asNumber(value))
    else if (value !== undefined && value !== null && typeof value !== 'symbol') texts.push(String(value))
  }
  return texts.map((text) => text.trim().toLowerCase())
}

function asNumber(text: string): string[] {
  return /\d/.test(text) && Number.isFinite(Number(text)) ? [String(Number(text))] : []
}
