import type { Notation } from '../input/key-tree.js'
import { KeyedSource } from '../input/selection.js'
import { decodeValue, parsePairs, QUERY } from '../input/urlencoded.js'

/** No key is a path, a marker, a stand-in or encoded, and each has its `=`. */
const PLAIN_KEYS = /^(?:[A-Za-z][\w-]*=[^&]*(?:&|$))*$/
const AMPERSAND = 38
const EQUALS = 61

/** The query of one request. Most have plain keys only, and then just the declared ones are looked for. */
export class Query {
  readonly #raw: string
  readonly #notation: Notation
  #source: KeyedSource | undefined
  readonly isPlain: boolean

  constructor(url: string, notation: Notation) {
    const start = url.indexOf('?')
    const end = url.indexOf('#', start)
    this.#raw = start < 0 ? '' : url.slice(start + 1, end < 0 ? url.length : end)
    this.#notation = notation
    // A query this short cannot be past the field limit.
    this.isPlain = this.#raw.length <= 2 * notation.limits.fields && PLAIN_KEYS.test(this.#raw)
  }

  get source(): KeyedSource {
    return (this.#source ??= new KeyedSource(parsePairs(this.#raw, this.#notation.limits), this.#notation))
  }

  /** The raw value of a key in a plain query. */
  find(name: string): unknown {
    const raw = this.#raw
    let found: unknown
    for (let at = name ? raw.indexOf(name) : -1; at >= 0; at = raw.indexOf(name, at + 1)) {
      const after = at + name.length
      if ((at > 0 && raw.charCodeAt(at - 1) !== AMPERSAND) || raw.charCodeAt(after) !== EQUALS) continue
      const end = raw.indexOf('&', after)
      const value = decodeValue(raw.slice(after + 1, end < 0 ? raw.length : end), QUERY)
      if (Array.isArray(found)) found.push(value)
      else found = found === undefined ? value : [found, value]
    }
    return found
  }
}
