import { attempt } from '../errors/errors.js'
import { JsonDocument } from '../input/json.js'
import type { Pairs } from '../input/key-tree.js'
import { textOf, type Decoded } from '../input/sent.js'
import { bareObject, isObject, isPlainObject, withAnother } from '../support/objects.js'
import type { Content } from './content.js'

/** A body that the host's hooks get to see before it is bound. What they make of it is what binds. */
export class SharedBody {
  /** What the hooks were given, and all that it held then. */
  #given: { readonly body: unknown; readonly parts: readonly unknown[] | undefined } | undefined

  constructor(
    private readonly content: Content,
    /** The host promises its hooks that JSON has no `constructor.prototype`, which a careless merge would follow. */
    private readonly hidesConstructors: boolean,
  ) {}

  /** The bytes, or for a parser of text what they say in their charset. */
  inputFor(isText: boolean): Buffer | string {
    const { bytes = Buffer.alloc(0) } = this.content
    return isText ? (textOf(attempt(() => this.content.text())) ?? bytes.toString()) : bytes
  }

  /** Whether binding will refuse it for being empty or malformed, and has better words for that than a parser. */
  get isUnreadable(): boolean {
    const { content } = this
    return (
      content.isEmpty || (content.media.kind === 'json' && !(attempt(() => content.json()) instanceof JsonDocument))
    )
  }

  /** The body as a framework's usual parser would give it. Undefined if it cannot be read, which binding will report. */
  give(): unknown {
    if (this.#given) return this.#given.body
    const read = this.content.isEmpty ? undefined : attempt(() => this.#read())
    if (read instanceof JsonDocument) {
      const safe = this.hidesConstructors ? withoutConstructors(read) : read.value
      return this.#note(safe, safe === read.value)
    }
    return this.#note(Array.isArray(read) ? objectOf(read) : textOf(read), false)
  }

  /** Gives what a parser of the app's own has made of it. */
  giveParsed(body: unknown): unknown {
    const isJson = this.content.media.kind === 'json' && isObject(body) && !Buffer.isBuffer(body)
    if (isJson) this.content.replace(body)
    return this.#note(body, isJson)
  }

  /** If hooks have replaced or edited what they were given, their version is the body. */
  takeBack(body: unknown): void {
    const { body: given, parts } = this.#given ?? {}
    const now = body === given && parts && snapshotOf(body)
    const isSame =
      body === given && (!now || (now.length === parts.length && now.every((part, at) => part === parts[at])))
    if (!isSame) this.content.replace(body)
  }

  /** JSON is bound from the very object that the hooks have, so their edits need no finding. */
  #note(body: unknown, isBoundItself: boolean): unknown {
    this.#given = { body, parts: isBoundItself ? undefined : snapshotOf(body) }
    return body
  }

  #read(): JsonDocument | Pairs | Decoded | undefined {
    const { content } = this
    if (content.media.kind === 'json') return content.json()
    if (content.media.kind === 'urlencoded') return content.pairs()
    return content.media.type === 'text/plain' ? content.text() : undefined
  }
}

/** The data itself, unless it has such a key. */
function withoutConstructors({ value, text = '' }: JsonDocument): unknown {
  const maySpellIt = /prototype|\\u00/.test(text)
  if (!maySpellIt || !hasConstructor(value)) return value
  return JSON.parse(text, (key, part: unknown) => (key === '__proto__' || isPoison(key, part) ? undefined : part))
}

function hasConstructor(data: unknown): boolean {
  return isObject(data) && Object.entries(data).some(([key, part]) => isPoison(key, part) || hasConstructor(part))
}

function isPoison(key: string, value: unknown): boolean {
  return key === 'constructor' && isObject(value) && Object.hasOwn(value, 'prototype')
}

/** Every key and value at every depth. */
function snapshotOf(data: unknown): unknown[] {
  const parts = [data]
  const seen = new Set<unknown>()
  for (const part of parts) {
    if (seen.has(part) || !(Array.isArray(part) || isPlainObject(part))) continue
    seen.add(part)
    for (const entry of Object.entries(part)) parts.push(...entry)
  }
  return parts
}

function objectOf(pairs: Pairs): Record<string, unknown> {
  const body = bareObject<string | string[]>()
  for (const [key, raw] of pairs) {
    const text = textOf(raw)
    if (text !== undefined && key !== '__proto__') body[key] = withAnother(body[key], text)
  }
  return body
}
