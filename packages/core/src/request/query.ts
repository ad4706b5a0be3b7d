import type { Notation } from '../input/key-tree.js'
import { KeyedSource } from '../input/selection.js'
import type { Decoded } from '../input/sent.js'
import { decodeValue, parsePairs, QUERY } from '../input/urlencoded.js'

/** No key is a path, a marker, a stand-in or encoded, and each has its `=`. */
const PLAIN_KEYS = /(?:[A-Za-z][\w-]*=[^&#]*(?:&|$))*$/y
/** Nor has any value something to decode. */
const ALL_PLAIN = /(?:[A-Za-z][\w-]*=[\w,.:/@~=-]*(?:&|$))*$/y
const EQUALS = 61

/** The query of one request. Most have plain keys only, and then just the declared ones are cut out of the URL. */
export class Query {
  readonly #url: string
  readonly #notation: Notation
  readonly #isDecoded: boolean
  /** Where the query starts; in a plain one also where each later pair starts, and where one more would. */
  readonly #starts: number[]
  #source: KeyedSource | undefined
  readonly isPlain: boolean

  constructor(url: string, notation: Notation) {
    const start = url.indexOf('?') + 1 || url.length
    // A query this short cannot be past the field limit.
    const isShort = url.length - start <= 2 * notation.limits.fields
    this.#url = url
    this.#notation = notation
    this.#isDecoded = isShort && matchesFrom(ALL_PLAIN, url, start)
    this.isPlain = this.#isDecoded || (isShort && matchesFrom(PLAIN_KEYS, url, start))
    this.#starts = this.isPlain ? startsOfPairs(url, start) : [start]
  }

  get source(): KeyedSource {
    if (this.#source) return this.#source
    const [raw = ''] = this.#url.slice(this.#starts[0]).split('#', 1)
    return (this.#source = new KeyedSource(parsePairs(raw, this.#notation.limits), this.#notation))
  }

  /** The raw value of a key in a plain query. */
  find(name: string): Decoded | Decoded[] | undefined {
    const url = this.#url
    const starts = this.#starts
    let found: Decoded | Decoded[] | undefined
    for (let pair = 0; pair < starts.length - 1; pair++) {
      const start = starts[pair]!
      const equals = start + name.length
      if (equals >= starts[pair + 1]! - 1 || url.charCodeAt(equals) !== EQUALS || !standsAt(name, url, start)) continue
      const raw = url.slice(equals + 1, starts[pair + 1]! - 1)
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

function startsOfPairs(url: string, first: number): number[] {
  const starts = [first]
  for (let at = url.indexOf('&', first); at >= 0; at = url.indexOf('&', at + 1)) starts.push(at + 1)
  starts.push(url.length + 1)
  return starts
}

/** For names this short, a loop beats `startsWith`. */
function standsAt(name: string, text: string, start: number): boolean {
  for (let at = 0; at < name.length; at++) if (name.charCodeAt(at) !== text.charCodeAt(start + at)) return false
  return true
}
