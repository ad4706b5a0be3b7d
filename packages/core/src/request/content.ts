import { limitError, type Limits } from '../errors/limits.js'
import { decodeDocument, wideCharsetOf } from '../input/charset.js'
import { adoptJson, JsonDocument, parseJson } from '../input/json.js'
import type { Pairs } from '../input/key-tree.js'
import { Malformed, textOf, verbatim, type Tree } from '../input/sent.js'
import { pairsOfParsed, parseForm } from '../input/urlencoded.js'
import { decodeXml, parseXml } from '../input/xml.js'
import { bareObject, isObject } from '../support/objects.js'
import type { MediaType } from './media-type.js'
import type { Part } from './multipart.js'

/** What another parser has made of a body. */
export interface HostBody {
  readonly parsed: unknown
  readonly files?: readonly Part[]
}

/** A body, or one part of it, with the ways of reading it. */
export class Content {
  readonly #limits: Readonly<Limits>
  readonly media: MediaType
  /** Undefined where the bytes are gone: split into parts, or parsed by someone else. */
  bytes: Buffer | undefined
  readonly parts: readonly Part[] = []
  parsed: unknown
  #json: JsonDocument | Malformed | undefined
  #pairs: Pairs | Malformed | undefined
  /** What `expose` gave out, and for a form the values that it held. */
  #exposed: { readonly body: unknown; readonly values?: readonly unknown[] } | undefined

  constructor(content: Buffer | Part[] | HostBody, media: MediaType, limits: Readonly<Limits>) {
    this.media = media
    this.#limits = limits
    if (Buffer.isBuffer(content)) this.bytes = content
    else if (Array.isArray(content)) this.parts = content
    else {
      this.parts = checkFiles(content.files ?? [], limits)
      if (Buffer.isBuffer(content.parsed)) this.bytes = content.parsed
      else this.parsed = content.parsed
    }
  }

  get isEmpty(): boolean {
    return this.bytes ? this.bytes.length === 0 : this.parsed === undefined && this.parts.length === 0
  }

  text(): unknown {
    if (!this.bytes) return typeof this.parsed === 'string' ? verbatim(this.parsed) : this.json()
    const text = decodeDocument(this.bytes, this.media.charset)
    return typeof text === 'string' ? verbatim(text) : text
  }

  json(): JsonDocument | Malformed {
    if (!this.bytes) return adoptJson(this.parsed, this.#limits)
    if (this.#json) return this.#json
    const text = decodeDocument(this.bytes, this.media.charset ?? wideCharsetOf(this.bytes))
    return (this.#json = text instanceof Malformed ? text : parseJson(text, this.#limits))
  }

  xml(): Tree | JsonDocument | Malformed {
    const text = this.bytes ? decodeXml(this.bytes, this.media.charset) : this.parsed
    if (typeof text === 'string') return parseXml(text, this.#limits)
    return text instanceof Malformed ? text : this.json()
  }

  pairs(): Pairs | Malformed {
    if (this.#pairs) return this.#pairs
    if (this.bytes && this.media.kind === 'urlencoded') {
      return (this.#pairs = parseForm(this.bytes, this.media.charset, this.#limits))
    }
    if (this.bytes?.length) {
      throw new TypeError('Another parser has read the multipart body as raw bytes. Mount it on other routes only.')
    }
    if (typeof this.parsed === 'string') {
      return (this.#pairs = parseForm(Buffer.from(this.parsed), undefined, this.#limits))
    }
    return (this.#pairs = [
      ...pairsOfParsed(this.parsed, this.#limits),
      ...this.parts.map((part) => [part.name, valueOfPart(part, this.#limits)] as const),
    ])
  }

  /** The body as a framework's own parser would give it, for the framework's hooks. Undefined if it cannot be read. */
  expose(): unknown {
    if (this.#exposed) return this.#exposed.body
    try {
      const content = this.isEmpty ? undefined : this.#byMediaType()
      if (content instanceof JsonDocument) this.#exposed = { body: content.value }
      else if (Array.isArray(content)) {
        const body = objectOf(content)
        this.#exposed = { body, values: Object.values(body) }
      } else this.#exposed = { body: textOf(content) }
    } catch {
      this.#exposed = { body: undefined } // the argument that reads the body meets the same fault
    }
    return this.#exposed.body
  }

  #byMediaType(): unknown {
    if (this.media.kind === 'json') return this.json()
    return this.media.kind === 'urlencoded' ? this.pairs() : this.text()
  }

  /** If hooks have replaced or edited what `expose` gave out, their version is the body. */
  takeBack(body: unknown): void {
    const { body: exposed, values } = this.#exposed ?? {}
    const current = values && isObject(body) ? Object.values(body) : []
    if (
      body === exposed &&
      (!values || (current.length === values.length && current.every((value, at) => value === values[at])))
    ) {
      return
    }
    this.parsed = body
    this.bytes = this.#json = this.#pairs = undefined
  }
}

function objectOf(pairs: Pairs): Record<string, unknown> {
  const body = bareObject<string | string[]>()
  for (const [key, raw] of pairs) {
    const text = textOf(raw)
    const earlier = body[key]
    if (text === undefined || key === '__proto__') continue
    if (Array.isArray(earlier)) earlier.push(text)
    else body[key] = earlier === undefined ? text : [earlier, text]
  }
  return body
}

function checkFiles(files: readonly Part[], limits: Readonly<Limits>): readonly Part[] {
  const uploads = files.filter(({ filename }) => filename)
  if (uploads.length > limits.files) throw limitError('files', limits)
  if (uploads.some(({ bytes }) => bytes.length > limits.fileBytes)) throw limitError('fileBytes', limits)
  return files
}

/** A File, or the text of a field. A file input that was left alone is empty text, and so no value. */
export function valueOfPart(part: Part, limits: Readonly<Limits>): unknown {
  const { filename, media, bytes, garbled } = part
  if (garbled) return garbled
  if (filename === undefined) return new Content(bytes, media, limits).text()
  return filename === '' && bytes.length === 0 ? '' : new File([bytes], filename, { type: media.type })
}
