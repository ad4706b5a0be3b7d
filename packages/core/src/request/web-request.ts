import type { IncomingHttpHeaders } from 'node:http'
import type { Readable } from 'node:stream'
import { HttpError, type ResponseHeaders } from '../errors/errors.js'
import { KeyedSource } from '../input/selection.js'
import { Malformed, textOf, type Decoded } from '../input/sent.js'
import { decodeValue, PATH } from '../input/urlencoded.js'
import type { Messages, WalkedRequest } from '../walk/walk.js'
import { listOf, propertyOf } from '../support/objects.js'
import type { BindRequest, NativeRequest } from '../types/editor.js'
import { RequestBody, type BodySource } from './body.js'
import { findCookie, headerText } from './headers.js'
import type { Intake } from './intake.js'
import { matchLocale, negotiateLocale } from './language.js'
import { matrixPairs, spellingsOf, variableText, withoutMatrix, type RouterVariables } from './path-variables.js'
import { Query, type QueryNotation } from './query.js'
import { Spool, type Uploads } from './spool.js'

/** A request as an adapter translates it. */
export interface Exchange<Mount = object> {
  readonly framework: string
  readonly method: string
  readonly url: string
  readonly headers: IncomingHttpHeaders
  readonly variables: RouterVariables
  readonly request: object
  readonly response: object
  /** The binder that the request has reached, for links. */
  readonly mount: Mount
  /** The handler has answered by itself. */
  readonly isAnswered: boolean
  /** The status that the host's response has so far. */
  readonly status: number
  /** A header that the host's response has so far. */
  responseHeader(name: string): unknown
  /** Sets headers for whatever answer follows. */
  setResponseHeaders(headers: ResponseHeaders | undefined): void
  /** Throws what the host's JSON serialiser would throw for a value, as far as that can be told ahead. */
  trySerialising(value: unknown, status: number | undefined): void
  /** Resolves once the answer has been sent or the client has left. `stream` is the answer's body, if it is one. */
  ended(stream: Readable | undefined): Promise<unknown>
  /** What earlier middleware left under a name. */
  attribute(name: string): unknown
  body(): RequestBody | BodySource
}

/** What a route has settled about reading its requests. */
export interface RouteReading extends QueryNotation, Pick<Intake, 'isFile' | 'keepsBytes'> {
  readonly uploads: Required<Uploads> | undefined
  readonly locales: readonly string[]
  readonly locale: ((request: BindRequest) => string | readonly string[] | undefined) | undefined
  readonly messages: Messages | undefined
  readonly hasMatrix: boolean
}

/** The one BindRequest of a request. Each source is read on first use, and kept. */
export class WebRequest implements WalkedRequest {
  readonly #exchange: Exchange
  readonly #reading: RouteReading
  #locale: string | undefined
  #query: Query | undefined
  #body: RequestBody | undefined
  #spellings: Map<string, string> | undefined
  #matrix: KeyedSource | undefined
  #loads: WalkedRequest['loads'] | undefined
  /** The fields of a form body, once a resolver has read them. */
  form: KeyedSource | undefined
  /** Set once its arguments are being bound. */
  argumentValues: { argumentFor(descriptor: object): Promise<unknown> } | undefined
  caller: WalkedRequest['caller']
  /** Its locale was needed, and came from Accept-Language. */
  hasNegotiated = false

  constructor(exchange: Exchange, reading: RouteReading) {
    this.#exchange = exchange
    this.#reading = reading
  }

  get method(): string {
    return this.#exchange.method
  }

  get url(): string {
    return this.#exchange.url
  }

  get locale(): string {
    if (this.#locale !== undefined) return this.#locale
    const { locales, locale: choose } = this.#reading
    // The program's function may itself ask for the locale, and gets the header's.
    this.#locale = negotiateLocale(this.#exchange.headers['accept-language'], locales)
    const chosen = choose && matchLocale(listOf(choose(this))[0], locales)
    this.hasNegotiated = chosen === undefined
    return (this.#locale = chosen ?? this.#locale)
  }

  get native(): NativeRequest {
    return this.#exchange.request
  }

  path(name: string): string | undefined {
    return readable(this.pathVariable(name), `path variable "${name}"`)
  }

  query(name: string): string | readonly string[] | undefined {
    const values = this.queryString.source.pairs.flatMap(([key, raw]) =>
      key === name ? [readable(raw, `query value "${name}"`)!] : [],
    )
    return values.length > 1 ? values : values[0]
  }

  header(name: string): string | undefined {
    return headerText(this.#exchange.headers, name.toLowerCase())
  }

  cookie(name: string): string | undefined {
    return readable(findCookie(this.#exchange.headers.cookie, name), `cookie "${name}"`)
  }

  get exchange(): Exchange {
    return this.#exchange
  }

  get reading(): RouteReading {
    return this.#reading
  }

  get loads(): WalkedRequest['loads'] {
    return (this.#loads ??= new Map())
  }

  get queryString(): Query {
    return (this.#query ??= new Query(this.#exchange.url, this.#reading))
  }

  get body(): RequestBody {
    if (this.#body) return this.#body
    const source = this.#exchange.body()
    const { limits, isFile, keepsBytes, uploads } = this.#reading
    this.#body = source instanceof RequestBody ? source : new RequestBody(this.#exchange.headers, limits, source)
    const isMultipart = this.#body.media.kind === 'multipart'
    if (isMultipart) Object.assign(this.#body.intake, { isFile, keepsBytes, spool: uploads && new Spool(uploads) })
    return this.#body
  }

  /** Where its uploads are, if any went to disk. */
  get spool(): Spool | undefined {
    const spool = this.#body?.intake.spool
    return spool?.isEmpty ? undefined : spool
  }

  get matrix(): KeyedSource {
    return (this.#matrix ??= new KeyedSource(
      matrixPairs(this.#allSpellings.values(), this.#reading.limits),
      this.#reading,
    ))
  }

  /** The raw value of a path variable. */
  pathVariable(name: string): Decoded | undefined {
    const text = variableText(propertyOf(this.#exchange.variables, name))
    if (text === undefined || !(text.includes(',') || (this.#reading.hasMatrix && text.includes(';')))) return text
    return decodeValue(this.spelling(name), PATH)
  }

  /** A path variable as it stands in the URL, without its matrix variables. */
  spelling(name: string): string {
    const spelling = this.#allSpellings.get(name) ?? ''
    return this.#reading.hasMatrix ? withoutMatrix(spelling) : spelling
  }

  get #allSpellings(): Map<string, string> {
    return (this.#spellings ??= spellingsOf(this.#exchange.url, this.#exchange.variables))
  }
}

function readable(raw: unknown, what: string): string | undefined {
  if (raw instanceof Malformed) throw new HttpError(400, `The ${what} ${raw.message}`)
  return textOf(raw)
}
