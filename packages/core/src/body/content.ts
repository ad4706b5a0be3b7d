import { attempt } from '../errors/errors.js'
import { limitError, type Limits } from '../errors/limits.js'
import { decodeDocument, wideCharsetOf } from '../input/charset.js'
import { adoptJson, JsonDocument, parseJson } from '../input/json.js'
import type { Pairs } from '../input/key-tree.js'
import { fileTexts, Malformed, verbatim, type Decoded, type Tree } from '../input/sent.js'
import { pairsOfParsed, parseForm } from '../input/urlencoded.js'
import { decodeXml, parseXml } from '../input/xml.js'
import type { MediaType } from './media-type.js'
import { MultipartSink } from './multipart.js'
import type { BodyOptions } from './options.js'
import { uploadsIn, type ParsedByHost } from './parsed-by-host.js'
import { bytesOf, OnDisk, type Part } from './part.js'

/** A body, or one part of it, with the ways of reading it. */
export class Content {
  readonly #limits: Readonly<Limits>
  /** Undefined where the bytes are gone: split into parts, or parsed by someone else. */
  bytes: Buffer | undefined
  /** The bytes as they came, or the copy that the host has kept. */
  readonly original: Buffer | undefined
  parsed: unknown
  #json: JsonDocument | Malformed | undefined
  /** The JSON that `parsed` took the place of, which may still tell how a large number was written. */
  #replacedText: string | undefined
  #pairs: Pairs | Malformed | undefined
  #parts: readonly Part[] | undefined

  constructor(
    content: Buffer | Part[] | ParsedByHost,
    readonly media: MediaType,
    private readonly options: BodyOptions,
  ) {
    const { limits } = options
    this.#limits = limits
    if (Buffer.isBuffer(content)) this.bytes = content
    else if (Array.isArray(content)) this.#parts = content
    else if (Buffer.isBuffer(content.body)) this.bytes = content.body
    else if (media.kind !== 'multipart') this.parsed = content.body
    else {
      const { fields, parts } = uploadsIn(content)
      this.parsed = fields
      this.#parts = checkFiles(parts, limits)
    }
    this.original = this.bytes ?? (Array.isArray(content) || Buffer.isBuffer(content) ? undefined : copyIn(content))
  }

  /** While it has files on disk that are not ready to be bound, a promise of their being so. */
  whenFilesOpen(): Promise<unknown> | undefined {
    const files = this.#parts?.flatMap(({ content }) => (content instanceof OnDisk ? content : []))
    if (!files?.length) return undefined
    return Promise.resolve(this.options.spool?.written()).then(() => Promise.all(files.map((file) => file.open())))
  }

  /** Whether it is JSON that was labelled as a form, as `curl -d` does. */
  get isJsonText(): boolean {
    const pairs = this.media.kind === 'urlencoded' ? this.pairs() : []
    const [key = '', value] = (pairs instanceof Malformed ? undefined : pairs[0]) ?? []
    if (!/^[\s']*[[{]/.test(key)) return false
    // A form may have keys such as `[0].name` or `{id}`, but none with a brace and a quote, and such keys have values.
    return (
      /^[\s'[]*\{\s*["}]/.test(key) ||
      (value === '' && /^[\s']*(?:\{.*:|\[\s*(?:\]|"|\w+\s*,))/s.test(key)) ||
      (this.bytes !== undefined && this.#exactJson() !== undefined)
    )
  }

  /** Those of a multipart body. One that was read as bytes is split now. */
  get parts(): readonly Part[] {
    if (this.#parts || this.media.kind !== 'multipart' || !this.bytes?.length) return this.#parts ?? []
    if (this.bytes.length > this.#limits.multipartBytes) throw limitError('multipartBytes', this.#limits)
    const sink = new MultipartSink(this.media, { ...this.options, spool: undefined })
    sink.write(this.bytes)
    return (this.#parts = sink.end())
  }

  get isEmpty(): boolean {
    return this.bytes ? this.bytes.length === 0 : this.parsed === undefined && this.parts.length === 0
  }

  text(): Decoded | JsonDocument {
    if (!this.bytes) return typeof this.parsed === 'string' ? verbatim(this.parsed) : this.json()
    const text = decodeDocument(this.bytes, this.media.charset)
    return typeof text === 'string' ? verbatim(text) : text
  }

  json(): JsonDocument | Malformed {
    if (!this.bytes) return adoptJson(this.parsed, this.#limits, this.#replacedText)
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
    if (typeof this.parsed === 'string') {
      if (this.media.kind === 'multipart') {
        throw new TypeError('Another parser has read the multipart body as text. Mount it on other routes only.')
      }
      return (this.#pairs = parseForm(Buffer.from(this.parsed), undefined, this.#limits))
    }
    return (this.#pairs = [
      ...pairsOfParsed(this.parsed, this.#limits),
      ...this.parts.map((part) => [part.name, valueOfPart(part, this.#limits)] as const),
    ])
  }

  /** Binds what the host has made of the body in place of its bytes. */
  replace(parsed: unknown): void {
    const json = this.bytes && this.media.kind === 'json' ? this.#exactJson() : undefined
    this.#replacedText = json?.text ?? this.#replacedText
    this.parsed = parsed
    this.bytes = this.#json = this.#pairs = undefined
  }

  #exactJson(): JsonDocument | undefined {
    const json = attempt(() => this.json())
    return json instanceof JsonDocument ? json : undefined
  }
}

function copyIn({ rawBody }: ParsedByHost): Buffer | undefined {
  return typeof rawBody === 'string' || rawBody instanceof Uint8Array ? Buffer.from(rawBody) : undefined
}

function checkFiles(files: readonly Part[], limits: Readonly<Limits>): readonly Part[] {
  const uploads = files.filter(({ filename }) => filename)
  if (uploads.length > limits.files) throw limitError('files', limits)
  if (uploads.some(({ content }) => content.length > limits.fileBytes)) throw limitError('fileBytes', limits)
  const size = files.reduce((sum, { content }) => sum + content.length, 0)
  if (size > limits.multipartBytes) throw limitError('multipartBytes', limits)
  return files
}

/** A File, or the text of a field. A file input that was left alone is empty text, and so no value. */
export function valueOfPart(part: Part, limits: Readonly<Limits>): Decoded | JsonDocument | File {
  const { filename, media, content, garbled } = part
  const text = (): Decoded | JsonDocument => new Content(bytesOf(part), media, { limits }).text()
  if (garbled) return garbled
  if (filename === undefined) return text()
  if (filename === '' && content.length === 0) return ''
  // A line break or a NUL in a name is written as browsers send one: "a\nb" is "a%0Ab".
  const name = filename.replace(/\p{Cc}/gu, encodeURIComponent)
  const file = new File([content instanceof OnDisk ? content.blob! : content], name, {
    type: media.type || 'text/plain',
  })
  fileTexts.set(file, () => {
    if (content.length > limits.bodyBytes) throw limitError('bodyBytes', limits)
    return text()
  })
  return file
}
