import { isAscii, isUtf8 } from 'node:buffer'
import { limitError, type Limits } from '../errors/limits.js'
import { byteOrderMark } from '../input/charset.js'
import { CHARSET_FIELD, charsetNamed } from '../input/urlencoded.js'
import type { MediaType } from './media-type.js'
import type { BodyOptions } from './options.js'
import { PartSink, type Part } from './part.js'
import { headOf, malformed, type Head } from './part-head.js'
import type { Sink } from './stream.js'

const MAX_HEADER_BYTES = 16_384
const MAX_BOUNDARY_LENGTH = 200
const [CR, ESCAPE, DASH] = [13, 27, 45]
const LINE_BREAK = 2
const END_OF_HEADERS = new TextEncoder().encode('\r\n\r\n')

/**
 * Splits multipart/form-data as it arrives. It is written here because the libraries skip a part that they cannot
 * read, lose a part's charset, and spend a stream on each field, which is too slow for a form at the field limit.
 */
export class MultipartSink implements Sink<Part[]> {
  readonly #delimiter: Buffer
  readonly #hasBoundary: boolean
  readonly #limits: Readonly<Limits>
  readonly #parts: Part[] = []
  /** The first delimiter has no line break before it, so one is supplied. */
  #pending: Buffer = Buffer.from('\r\n')
  #state: 'content' | 'headers' | 'closed' = 'content'
  /** Undefined in the preamble. */
  #head: Head | undefined
  #content = new PartSink(undefined)
  /** That of the fields which declare none. */
  #charset: string | undefined
  /** The part has no file name, and is taken for a file since one is declared. */
  #isNameless = false
  #toSkip = 0
  #isEmpty = true
  #files = 0
  #textBytes = 0

  constructor(
    { boundary, charset }: MediaType,
    private readonly options: BodyOptions,
  ) {
    this.#charset = charset
    this.#hasBoundary = !!boundary && boundary.length <= MAX_BOUNDARY_LENGTH
    this.#delimiter = Buffer.from(`\r\n--${boundary}`, 'latin1')
    this.#limits = options.limits
  }

  write(sent: Buffer): void {
    // A byte-order mark would hide the first boundary, and its part would pass for the preamble.
    const chunk = this.#isEmpty ? sent.subarray(byteOrderMark(sent)?.length) : sent
    if (!this.#hasBoundary) throw malformed('Content-Type names no usable boundary')
    this.#isEmpty = false
    if (this.#state === 'closed') return
    this.#pending = this.#pending.length === 0 ? chunk : Buffer.concat([this.#pending, chunk])
    while (this.#state === 'content' ? this.#readContent() : this.#state === 'headers' && this.#readHeaders());
  }

  catchingUp(): Promise<unknown> | undefined {
    return this.options.spool?.catchingUp()
  }

  end(): Part[] {
    if (this.#state !== 'closed' && !this.#isEmpty) {
      throw malformed('it ends before its closing boundary, or its lines do not end in CRLF')
    }
    return this.#parts.map((part) => inCharset(part, this.#charset))
  }

  /** Whether it got to the end of the part's content. */
  #readContent(): boolean {
    const found = this.#pending.indexOf(this.#delimiter)
    const end = found >= 0 ? found : this.#endOfSureContent()
    if (this.#head) this.#take(this.#pending.subarray(Math.min(this.#toSkip, end), end))
    this.#toSkip = Math.max(0, this.#toSkip - end)
    this.#pending = this.#pending.subarray(found >= 0 ? found + this.#delimiter.length : end)
    if (found < 0) return false
    if (this.#head) this.#close(this.#head)
    this.#state = 'headers'
    return true
  }

  /** A delimiter may have begun in the last few bytes. Mostly none has, and the next chunk needs no joining. */
  #endOfSureContent(): number {
    const start = this.#pending.indexOf(CR, Math.max(0, this.#pending.length - this.#delimiter.length + 1))
    return start < 0 ? this.#pending.length : start
  }

  /** Whether it got to the end of a part's headers. */
  #readHeaders(): boolean {
    if (this.#pending[0] === DASH && this.#pending[1] === DASH) {
      this.#state = 'closed'
      return false
    }
    const end = this.#pending.indexOf(END_OF_HEADERS)
    if ((end < 0 ? this.#pending.length : end) > MAX_HEADER_BYTES) {
      throw malformed(`a part's headers are longer than ${MAX_HEADER_BYTES} bytes`)
    }
    if (end < 0) return false
    if (this.#pending.subarray(0, end).includes(this.#delimiter)) throw malformed("a part's headers do not end")
    const head = headOf(this.#pending.toString('latin1', 0, end), this.#charset)
    this.#isNameless = head.filename === undefined && this.options.isFile?.(head.name, head.media) === true
    this.#head = this.#isNameless ? { ...head, filename: '' } : head
    // What may turn out to be text has to stay at hand.
    const least = this.#isNameless && head.media.type === '' ? this.#limits.bodyBytes : 0
    this.#content = new PartSink(this.#head.filename === undefined ? undefined : this.options.spool, least)
    if (this.#parts.length - this.#files >= this.#limits.fields && !this.#head.filename) {
      throw limitError('fields', this.#limits)
    }
    if (this.#head.filename) this.#countFile()
    else this.#countText(this.#head.name.length)
    // In a part with no content, the line break that ends the headers is the one that starts the next delimiter.
    this.#pending = this.#pending.subarray(end + LINE_BREAK)
    this.#toSkip = LINE_BREAK
    this.#state = 'content'
    return true
  }

  #take(bytes: Buffer): void {
    if (this.#head!.filename === undefined) this.#countText(bytes.length)
    else if (this.#content.length + bytes.length > this.#limits.fileBytes) throw limitError('fileBytes', this.#limits)
    this.#content.write(bytes)
  }

  #close({ name, filename, media, garbled }: Head): void {
    const content = this.#content.end()
    if (name === CHARSET_FIELD && Buffer.isBuffer(content)) {
      this.#charset ??= charsetNamed(content.toString())
    }
    // Text with neither a name nor a type is no file. It is mostly a script's "undefined".
    const mayBeText = this.#isNameless && media.type === '' && content.length <= this.#limits.bodyBytes
    const isText = mayBeText && Buffer.isBuffer(content) && isUtf8(content)
    if (isText) this.#countText(content.length)
    else if (filename === '' && content.length > 0) this.#countFile()
    this.#parts.push({ name, filename: isText ? undefined : filename, media, garbled, content })
  }

  #countFile(): void {
    if (++this.#files > this.#limits.files) throw limitError('files', this.#limits)
  }

  #countText(bytes: number): void {
    if ((this.#textBytes += bytes) > this.#limits.bodyBytes) throw limitError('bodyBytes', this.#limits)
  }
}

/** The form's charset is for its plain fields. JSON and XML know their own. */
function inCharset(part: Part, charset: string | undefined): Part {
  const { filename, media, content } = part
  const isText = filename === undefined && !media.charset && ['', 'text/plain'].includes(media.type)
  // ISO-2022-JP is all ASCII, but for its escape character.
  const needsOne = isText && Buffer.isBuffer(content) && (!isAscii(content) || content.includes(ESCAPE))
  return charset && needsOne ? { ...part, media: { ...media, charset } } : part
}
