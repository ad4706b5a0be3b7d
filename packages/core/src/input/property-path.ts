import type { TypeInfo } from '../types/type-info.js'

/** `[]`: one more element. */
export const APPEND = Symbol('append')
/** What is left of a key where it stops being a path, as in `a[b` or `a..b`. */
export const BROKEN = Symbol('broken')

export type PathStep = string | typeof APPEND | typeof BROKEN

const DOT = 46
const OPEN = 91
const CLOSE = 93

/**
 * Splits `users[0].name`, `users.0.name`, `users[0][name]` and `prefs['a.b']` into steps.
 * It stops after `most` steps, and takes the first `nameLength` characters as one name.
 */
export function parsePath(key: string, most = Infinity, nameLength = 0): PathStep[] {
  let at = nameLength || endOfName(key, 0)
  if (at === 0 && key.charCodeAt(0) !== OPEN) return [key]
  const steps: PathStep[] = at > 0 ? [key.slice(0, at)] : []
  while (at < key.length && steps.length < most) {
    const next = key.charCodeAt(at) === DOT ? readName(key, at + 1, steps) : readBracket(key, at, steps)
    if (next < 0) {
      steps.push(BROKEN)
      break
    }
    at = next
  }
  return typeof steps[0] === 'string' ? steps : [key]
}

const [MAX_KNOWN_KEYS, MAX_KNOWN_LENGTH, FEW_KEYS] = [2000, 64, 200]
const knownKeys = new Map<string, readonly PathStep[]>()

/**
 * The `parsePath` for a form with so many keys. Small forms send the same ones each time, and remembering those saves a
 * tenth of the case `form`. Those of a large form are mostly new.
 */
export function pathParserFor(keyCount: number): (key: string, most: number) => readonly PathStep[] {
  return keyCount <= FEW_KEYS ? rememberedPath : parsePath
}

function rememberedPath(key: string, most: number): readonly PathStep[] {
  if (key.length > MAX_KNOWN_LENGTH) return parsePath(key, most)
  const known = knownKeys.get(key)
  if (known) return known
  if (knownKeys.size === MAX_KNOWN_KEYS) knownKeys.clear()
  // The key was cut out of a body, all of which it would keep in memory.
  const copy: string = JSON.parse(JSON.stringify(key))
  const steps = parsePath(copy)
  knownKeys.set(copy, steps)
  return steps
}

function endOfName(key: string, start: number): number {
  let at = start
  while (at < key.length && key.charCodeAt(at) !== DOT && key.charCodeAt(at) !== OPEN) at++
  return at
}

function readName(key: string, start: number, steps: PathStep[]): number {
  const end = endOfName(key, start)
  if (end === start) return -1
  steps.push(key.slice(start, end))
  return end
}

function readBracket(key: string, open: number, steps: PathStep[]): number {
  if (key.charCodeAt(open) !== OPEN) return -1
  const quote = key[open + 1]
  if (quote === "'" || quote === '"') return readQuoted(key, open + 2, quote, steps)
  let close = open + 1
  while (close < key.length && key.charCodeAt(close) !== CLOSE) close++
  if (close === key.length) return -1
  steps.push(close === open + 1 ? APPEND : key.slice(open + 1, close))
  return close + 1
}

function readQuoted(key: string, start: number, quote: string, steps: PathStep[]): number {
  for (let at = start; at < key.length; at++) {
    if (key[at] === '\\') at++
    else if (key[at] === quote && key[at + 1] === ']') {
      steps.push(key.slice(start, at).replace(/\\(['"\\])/g, '$1'))
      return at + 2
    }
  }
  return -1
}

/** The steps of a path that a program wrote, where `[]` stands for nothing. Undefined if it is no path. */
export function namesIn(path: string): string[] | undefined {
  const steps = path === '' ? [] : parsePath(path)
  return steps.includes(BROKEN) ? undefined : steps.filter((step) => typeof step === 'string')
}

/** A key in brackets, quoted where `parsePath` would not read it back otherwise. */
export function bracketed(key: string): string {
  return /^$|^['"]|\]/.test(key) ? `['${key.replace(/['\\]/g, '\\$&')}']` : `[${key}]`
}

export function isIndex(step: string): boolean {
  const first = step.charCodeAt(0)
  return first >= 48 && first <= 57 && (step.length === 1 || /^[1-9]\d{1,14}$/.test(step))
}

/** A field of an object, an index of a list, or a key of a record. */
export type Segment = string | number | { readonly key: string }

export function nameOf(segment: Segment): string {
  return typeof segment === 'object' ? segment.key : String(segment)
}

/** Dots for object keys, brackets for indexes and record keys. */
export function printPath(root: string, path: readonly Segment[]): string {
  let text = root
  for (const segment of path) {
    if (typeof segment !== 'string') text += bracketed(nameOf(segment))
    else text += text === '' ? segment : `.${segment}`
  }
  return text
}

/** The segment for a key within a value of this type. */
export function segmentIn({ shape }: TypeInfo, key: PropertyKey): Segment {
  if (shape.kind === 'record') return { key: String(key) }
  return typeof key === 'number' ? key : String(key)
}
