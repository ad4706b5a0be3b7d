import type { KeySyntax } from '../input/key-tree.js'
import { KeyedSource } from '../input/selection.js'
import type { Decoded } from '../input/sent.js'
import { decodeValue, parsePairs, QUERY } from '../input/urlencoded.js'
import { withAnother } from '../support/objects.js'

/** A key that is no path, marker or stand-in, is not encoded, and has its `=`. */
const SIMPLE_KEY = /[A-Za-z][\w-]*=/y
const [HASH, PERCENT, AMPERSAND, PLUS] = [35, 37, 38, 43]

export function isSimpleKey(name: string): boolean {
  return !name.includes('=') && isSimpleKeyAt(`${name}=`, 0)
}

export interface QuerySyntax extends KeySyntax {
  /** The plain keys that arguments ask for. */
  readonly queryNames: readonly string[]
}

/** The query of one request. Most have plain keys only, and then one pass cuts the declared ones out of the URL. */
export class Query {
  readonly #url: string
  readonly #syntax: QuerySyntax
  /** In the order of the declared names. */
  readonly #values: (Decoded | Decoded[] | undefined)[]
  #source: KeyedSource | undefined
  readonly hasSimpleKeys: boolean

  constructor(url: string, syntax: QuerySyntax) {
    this.#url = url
    this.#syntax = syntax
    this.#values = new Array(syntax.queryNames.length)
    // A URL this short cannot be past the field limit.
    this.hasSimpleKeys = url.length <= 2 * syntax.limits.fields && this.#cutOut(url, syntax.queryNames)
  }

  get source(): KeyedSource {
    if (this.#source) return this.#source
    const [raw = ''] = this.#url.slice(startOf(this.#url)).split('#', 1)
    return (this.#source = new KeyedSource(parsePairs(raw, this.#syntax.limits), this.#syntax))
  }

  /** The raw value of a key in a plain query. */
  find(name: string): Decoded | Decoded[] | undefined {
    return this.#values[this.#syntax.queryNames.indexOf(name)]
  }

  /** False as soon as the query turns out not to be plain. */
  #cutOut(url: string, names: readonly string[]): boolean {
    for (let at = startOf(url); at < url.length; at++) {
      const start = url.indexOf('=', at) + 1
      if (start === 0) return false
      const position = names.indexOf(url.slice(at, start - 1))
      if (position < 0 && !isSimpleKeyAt(url, at)) return false
      let isEncoded = false
      for (at = start; at < url.length; at++) {
        const code = url.charCodeAt(at)
        if (code === AMPERSAND) break
        if (code === HASH) return false
        if (code === PERCENT || code === PLUS || code > 127) isEncoded = true
      }
      if (position >= 0) {
        const value = isEncoded ? decodeValue(url.slice(start, at), QUERY) : url.slice(start, at)
        this.#values[position] = withAnother(this.#values[position], value)
      }
    }
    return true
  }
}

function startOf(url: string): number {
  return url.indexOf('?') + 1 || url.length
}

function isSimpleKeyAt(text: string, start: number): boolean {
  SIMPLE_KEY.lastIndex = start
  return SIMPLE_KEY.test(text)
}
