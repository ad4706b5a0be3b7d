import type { Notation } from '../input/key-tree.js'
import { KeyedSource } from '../input/selection.js'
import { decodeValue, parsePairs, QUERY } from '../input/urlencoded.js'

/** No key is a path, a marker, a stand-in or encoded, and each has its `=`. */
const PLAIN_KEYS = /(?:[A-Za-z][\w-]*=[^&#]*(?:&|$))*$/y
/** Nor has any value something to decode. */
const ALL_PLAIN = /(?:[A-Za-z][\w-]*=[\w,.:/@~=-]*(?:&|$))*$/y
const AMPERSAND = 38
const EQUALS = 61

/** The query of one request. Most have plain keys only, and then just the declared ones are looked for. */
export class Query {
  readonly #url: string
  readonly #start: number
  readonly #notation: Notation
  readonly #isDecoded: boolean
  #source: KeyedSource | undefined
  readonly isPlain: boolean

  constructor(url: string, notation: Notation) {
    const start = url.indexOf('?') + 1 || url.length
    // A query this short cannot be past the field limit.
    const isShort = url.length - start <= 2 * notation.limits.fields
    this.#url = url
    this.#start = start
    this.#notation = notation
    this.#isDecoded = isShort && matchesFrom(ALL_PLAIN, url, start)
    this.isPlain = this.#isDecoded || (isShort && matchesFrom(PLAIN_KEYS, url, start))
  }

  get source(): KeyedSource {
    if (this.#source) return this.#source
    const [raw = ''] = this.#url.slice(this.#start).split('#', 1)
    return (this.#source = new KeyedSource(parsePairs(raw, this.#notation.limits), this.#notation))
  }

  /** The raw value of a key in a plain query. */
  find(name: string): unknown {
    const url = this.#url
    let found: unknown
    for (let at = name ? url.indexOf(name, this.#start) : -1; at >= 0; at = url.indexOf(name, at + 1)) {
      const after = at + name.length
      if ((at > this.#start && url.charCodeAt(at - 1) !== AMPERSAND) || url.charCodeAt(after) !== EQUALS) continue
      for (at = after + 1; at < url.length && url.charCodeAt(at) !== AMPERSAND;) at++
      const raw = url.slice(after + 1, at)
      const value = this.#isDecoded ? raw : decodeValue(raw, QUERY)
      if (Array.isArray(found)) found.push(value)
      else found = found === undefined ? value : [found, value]
    }
    return found
  }
}

function matchesFrom(pattern: RegExp, text: string, start: number): boolean {
  pattern.lastIndex = start
  return pattern.test(text)
}
