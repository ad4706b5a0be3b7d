import { HttpError } from '@argbind/core'
import { DEFAULT_LIMITS, Malformed, parseJson } from '@argbind/core/config'
import { isPlainObject } from '@argbind/core/support'
import type { Name } from '../keys.js'
import { EMPTY_GROUP, EMPTY_LIST, exactNumber, Unreadable, type Source, type Written } from '../setting.js'
import { lineCounter } from './text-file.js'

/** Commas and colons say nothing more about a document that is known to be valid. */
const TOKEN = /"[^"\\]*(?:\\.[^"\\]*)*"|[[\]{}]|[^\s,:[\]{}]+/g

/** Goes through the tokens, since parsed data has lost its lines, its repeated keys and the digits of its numbers. */
export function readJson(text: string, source: Source): void {
  check(text)
  const tokens = [...text.matchAll(TOKEN)]
  const lineAt = lineCounter(text)
  let at = 0

  const readValue = (names: readonly Name[]): void => {
    const { 0: token, index } = tokens[at++]!
    const line = lineAt(index)
    if (token !== '[' && token !== '{') return source.add('nested', names, scalarOf(token), line)
    const seen = new Set<Name>()
    for (let next = tokens[at]!; next[0] !== ']' && next[0] !== '}'; next = tokens[at]!) {
      const name: Name = token === '[' ? seen.size : JSON.parse(tokens[at++]![0])
      if (seen.has(name)) source.refuse('is there twice', lineAt(next.index), [...names, name])
      seen.add(name)
      readValue([...names, name])
    }
    at++
    if (seen.size === 0 && names.length > 0) {
      source.add('nested', names, { value: token === '[' ? EMPTY_LIST : EMPTY_GROUP }, line)
    }
  }
  readValue([])
}

function check(text: string): void {
  try {
    const document = parseJson(text, DEFAULT_LIMITS)
    if (document instanceof Malformed) throw new Unreadable(document.message)
    if (!isPlainObject(document.value)) throw new Unreadable('must hold an object of keys and values')
  } catch (error) {
    throw error instanceof HttpError ? new Unreadable(`is past a limit: ${error.message}`) : error
  }
}

function scalarOf(token: string): Written {
  const typed: string | number | boolean | null = JSON.parse(token)
  if (typed === null) return { value: null }
  if (typeof typed === 'number') return { value: token, typed: exactNumber(token, typed) }
  return { value: String(typed), typed }
}
