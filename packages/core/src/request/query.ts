import type { Notation } from '../input/key-tree.js'
import { KeyedSource } from '../input/selection.js'
import type { Decoded } from '../input/sent.js'
import { decodeValue, parsePairs, QUERY } from '../input/urlencoded.js'
import { withAnother } from '../support/objects.js'

/** A key that is no path, marker or stand-in, is not encoded, and has its `=`. */
const PLAIN_KEY = /[A-Za-z][\w-]*=/y
const [HASH, PERCENT, AMPERSAND, PLUS] = [35, 37, 38, 43]

export function isPlainKey(name: string): boolean {
  return !name.includes('=') && isPlainKeyAt(`${name}=`, 0)
}

export interface QueryNotation extends Notation {
  /** The plain keys that arguments ask for. */
  readonly queryNames: readonly string[]
}

/** The query of one request. Most have plain keys only, and then one pass cuts the declared ones out of the URL. */
export class Query {
  readonly #url: string
  readonly #notation: QueryNotation
  /** In the order of the declared names. */
  readonly #values: (Decoded | Decoded[] | undefined)[]
  #source: KeyedSource | undefined
  readonly isPlain: boolean

  constructor(url: string, notation: QueryNotation) {
    this.#url = url
    this.#notation = notation
    this.#values = new Array(notation.queryNames.length)
    // A URL this short cannot be past the field limit.
    this.isPlain = url.length <= 2 * notation.limits.fields && this.#cutOut(url, notation.queryNames)
  }

  get source(): KeyedSource {
    if (this.#source) return this.#source
    const [raw = ''] = this.#url.slice(startOf(this.#url)).split('#', 1)
    return (this.#source = new KeyedSource(parsePairs(raw, this.#notation.limits), this.#notation))
  }

  /** The raw value of a key in a plain query. */
  find(name: string): Decoded | Decoded[] | undefined {
    return this.#values[this.#notation.queryNames.indexOf(name)]
  }

  /** False as soon as the query turns out not to be plain. */
  #cutOut(url: string, names: readonly string[]): boolean {
    for (let at = startOf(url); at < url.length; at++) {
      const start = url.indexOf('=', at) + 1
      if (start === 0) return false
      const position = names.indexOf(url.slice(at, start - 1))
      if (position < 0 && !isPlainKeyAt(url, at)) return false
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

function isPlainKeyAt(text: string, start: number): boolean {
  PLAIN_KEY.lastIndex = start
  return PLAIN_KEY.test(text)
}
