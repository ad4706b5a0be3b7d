import type { BodyOptions } from '../body/options.js'
import { RequestBody } from '../body/request-body.js'
import { Spool, type Uploads } from '../body/spool.js'
import type { BoundRequest, Messages } from '../context/binding-context.js'
import { HttpError } from '../errors/errors.js'
import { KeyedSource } from '../input/selection.js'
import { Malformed, textOf, type Decoded } from '../input/sent.js'
import { decodeValue, PATH } from '../input/urlencoded.js'
import type { Medium } from '../media/medium.js'
import { listOf, propertyOf } from '../support/objects.js'
import type { BindRequest, NativeRequest } from '../types/editor.js'
import type { Exchange } from './exchange.js'
import { findCookie, headerText } from './headers.js'
import { matchLocale, negotiateLocale } from './language.js'
import { matrixPairs, spellingsOf, variableText, withoutMatrix } from './path-variables.js'
import { Query, type QuerySyntax } from './query.js'

/** What a route has settled about reading its requests. */
export interface RouteReading extends QuerySyntax, Pick<BodyOptions, 'isFile' | 'keepsBytes'> {
  readonly uploads: Required<Uploads> | undefined
  readonly locales: readonly string[]
  readonly locale: ((request: BindRequest) => string | readonly string[] | undefined) | undefined
  readonly messages: Messages | undefined
  readonly hasMatrix: boolean
  /** An argument is the host's own response, so the program may answer by itself. */
  readonly usesResponse: boolean
}

const TIMEOUT_STATUSES = [408, 503, 504]

/** The one BindRequest of a request. Each source is read on first use, and kept. */
export class WebRequest implements BoundRequest {
  readonly #exchange: Exchange
  readonly #reading: RouteReading
  #locale: string | undefined
  #query: Query | undefined
  #body: RequestBody | undefined
  #spellings: Map<string, string> | undefined
  #matrix: KeyedSource | undefined
  #loads: BoundRequest['loads'] | undefined
  #signal: AbortSignal | undefined
  /** The fields of a form body, once a resolver has read them. */
  form: KeyedSource | undefined
  /** Set once its arguments are being bound. */
  argumentValues: { argumentFor(descriptor: object): Promise<unknown> } | undefined
  caller: BoundRequest['caller']
  /** Its locale was needed, and came from Accept-Language. */
  hasNegotiated = false
  /** What Accept has chosen, on a route that asks. */
  medium: Medium | undefined
  variesByAccept = false
  /** Its arguments have been bound or refused. */
  isBound = false
  #hasReplied = false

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

  get loads(): BoundRequest['loads'] {
    return (this.#loads ??= new Map())
  }

  /** Aborts when the client leaves or the host gives up. */
  get signal(): AbortSignal {
    if (this.#signal) return this.#signal
    const controller = new AbortController()
    this.#exchange.ended().then((isComplete) => {
      if (!isComplete || this.isGivenUp) controller.abort()
    })
    return (this.#signal = controller.signal)
  }

  get hasSignal(): boolean {
    return this.#signal !== undefined
  }

  /** Whether an error only says that the signal has aborted. Node's own functions give its reason as their cause. */
  isAbort(error: unknown): boolean {
    const signal = this.#signal
    return signal?.aborted === true && (error === signal.reason || propertyOf(error, 'cause') === signal.reason)
  }

  /** Someone else has answered while the route was at work, as Fastify's `handlerTimeout` does. */
  get isGivenUp(): boolean {
    const { isResponseSent, status } = this.#exchange
    // A program that has the response may have answered by itself, so there only the status of a timeout tells.
    return isResponseSent && !this.#hasReplied && (!this.#reading.usesResponse || TIMEOUT_STATUSES.includes(status))
  }

  /** The response that goes out from here on is the route's own, unless the host was first. */
  markReplied(): void {
    if (!this.isGivenUp) this.#hasReplied = true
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
    if (isMultipart) Object.assign(this.#body.options, { isFile, keepsBytes, spool: uploads && new Spool(uploads) })
    return this.#body
  }

  /** Where its uploads are, if any went to disk. */
  get spool(): Spool | undefined {
    const spool = this.#body?.options.spool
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
