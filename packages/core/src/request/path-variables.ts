import type { Limits } from '../errors/limits.js'
import type { Pairs } from '../input/key-tree.js'
import { parsePairs, PATH } from '../input/urlencoded.js'

/** As a router hands them over: decoded, and a wildcard perhaps as its segments. */
export type RouterVariables = Readonly<Record<string, unknown>>

export function variableText(value: unknown): string | undefined {
  if (Array.isArray(value)) return value.join('/')
  return value === undefined || value === null ? undefined : String(value)
}

/**
 * Each variable as it was spelt in the URL, which alone tells `,` from `%2C` and `;` from `%3B`. Routers do not say
 * where they found a variable, so each is looked for in the decoded path, from the last to the first.
 */
export function spellingsOf(url: string, variables: RouterVariables): Map<string, string> {
  const path = url.split(/[?#]/, 1)[0]!
  const offsets: number[] = []
  let decoded = ''
  for (const { 0: unit, index } of path.matchAll(/%[0-7][\da-f]|%[c-f][\da-f](?:%[89ab][\da-f])+|[^]/gi)) {
    decoded += unit.length > 1 ? decodeLeniently(unit) : unit
    while (offsets.length < decoded.length) offsets.push(index)
  }
  offsets.push(path.length)

  const spellings: [string, string][] = []
  let end = decoded.length
  for (const [name, value] of Object.entries(variables).reverse()) {
    const text = variableText(value)
    if (text === undefined) continue
    const before = decoded.slice(0, end).lastIndexOf(text)
    const start = before >= 0 ? before : decoded.lastIndexOf(text)
    // Middleware may have put a value there that the URL never had.
    spellings.push([
      name,
      start < 0 ? text.replaceAll('%', '%25') : path.slice(offsets[start], offsets[start + text.length]),
    ])
    if (before >= 0) end = before
  }
  return new Map(spellings.reverse())
}

function decodeLeniently(escapes: string): string {
  return Buffer.from(escapes.replaceAll('%', ''), 'hex').toString()
}

export function withoutMatrix(spelling: string): string {
  return spelling.replace(/;[^/]*/g, '')
}

export function matrixPairs(spellings: Iterable<string>, limits: Readonly<Limits>): Pairs {
  return parsePairs([...spellings].flatMap((spelling) => spelling.match(/;[^/]*/g) ?? []).join(''), limits, PATH, ';')
}
