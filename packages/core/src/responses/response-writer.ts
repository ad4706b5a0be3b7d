import { mediaTypeOf } from '../body/media-type.js'
import { BindingContext, type BindingConfig } from '../context/binding-context.js'
import { Place } from '../context/place.js'
import type { ResponseHeaders } from '../errors/errors.js'
import { JSON_MEDIUM } from '../media/json.js'
import { Unencodable, type Medium } from '../media/medium.js'
import { EditorLookup } from '../printing/editor-lookup.js'
import { Unwritable, type Json } from '../printing/notation.js'
import { unfit } from '../printing/scalars.js'
import type { WebRequest } from '../request/web-request.js'
import { itemReply, itemsOf } from '../streams/responses/item-reply.js'
import { isPlainObject } from '../support/objects.js'
import { describe } from '../types/describe.js'
import { mayBeLeftOut } from '../types/navigate.js'
import type { Type } from '../types/type.js'
import { looksLike } from '../types/values.js'
import { isSchema } from '../zod/schema.js'
import { HandlerResponse, isStatus } from './answer.js'
import { printHeaders } from './declared-headers.js'
import { DeclaredResponse } from './declared-response.js'
import { Download } from './download.js'
import { checkHeaders, headerIn, mergedHeaders } from './headers.js'
import { Offer, type Produces } from './offer.js'
import { asItIs, fileReply, isWebResponse, JSON_TEXT, mayHaveBody, replyOf, type Reply } from './reply.js'
import type { Returns } from './returned.js'

/** A route's `returns`, ready to write. */
export class ResponseWriter {
  readonly byStatus = new Map<number, DeclaredResponse>()
  readonly lookup: EditorLookup
  /** Undefined where the Accept header has no say. */
  readonly offer: Offer | undefined
  readonly #usual: number | undefined

  /** Throws for a type that cannot be written. */
  constructor(
    returns: Returns,
    private readonly config: BindingConfig,
    private readonly label: string,
    produces: Produces | undefined,
  ) {
    this.lookup = new EditorLookup(config, 'response')
    for (const [status, type] of typesIn(returns, label)) this.byStatus.set(status, this.#declare(status, type))
    this.#usual = [200, 201, 202, 204].find((status) => this.byStatus.has(status))
    this.offer = this.#offerOf(produces)
  }

  /** Throws a TypeError for what `returns` does not allow. */
  readonly write = (returned: unknown, request: WebRequest): Reply => {
    const given = returned instanceof HandlerResponse ? returned : undefined
    const body = given ? given.body : returned
    if (given?.isRedirect || body instanceof Error || isWebResponse(body)) return asItIs(returned, request)

    const { exchange } = request
    const status =
      given?.status ?? (request.reading.usesResponse && exchange.status !== 200 ? exchange.status : this.#usual)
    const declared = status === undefined ? undefined : this.byStatus.get(status)
    if (!declared) {
      throw this.#fault(
        `the handler answered with ${status ?? 'no status'}, but \`returns\` has only ${[...this.byStatus.keys()].join(', ')}`,
      )
    }
    const { type, form, write } = declared
    const place = Place.root(new BindingContext(this.config, request), type)
    const printed =
      declared.headers.length > 0 ? printHeaders(declared.headers, given?.headers, place, exchange) : given?.headers
    if (printed instanceof Unwritable) throw this.#fault(`the header "${printed.place.field}" ${printed.problem}`)
    const headers = checkHeaders(printed)
    // A client would try to parse an empty 200 as the declared type.
    const emptyStatus = status === 200 && given?.status === undefined && form !== 'empty' ? 204 : status
    if (body === undefined && mayBeLeftOut(type)) return replyOf(undefined, emptyStatus, headers)
    if (body instanceof Download && form !== 'bytes') {
      throw this.#fault('the handler gave a download, so its type in `returns` must be a file, bytes or a stream')
    }
    if (form === 'items') return this.#stream(body, status, headers, declared, request)
    if (form === 'bytes' || form === 'text') {
      if (!(body instanceof Download) && !looksLike(type, body)) throw this.#unfit(unfit(body, place))
      return fileReply(body, status, headers, request, declared.fileTypes)
    }
    const data = write(body, place)
    if (data instanceof Unwritable) throw this.#unfit(data)
    const medium = this.#mediumFor(declared, headers, request)
    if (data === undefined) return replyOf(undefined, status, headers)
    return medium === JSON_MEDIUM
      ? { kind: 'text', body: JSON.stringify(data), status, headers, type: JSON_TEXT }
      : { ...replyOf(this.#encode(data, medium, declared, place), status, headers), type: medium.contentType }
  }

  #stream(
    body: unknown,
    status: number | undefined,
    headers: ResponseHeaders | undefined,
    declared: DeclaredResponse,
    request: WebRequest,
  ): Reply {
    const medium = declared.mediumFor(request.medium)
    const items = itemsOf(body)
    if (!items) {
      throw this.#fault(
        'the answer is a streamOf(), so the handler must give an async iterable, as an async function* does',
      )
    }
    const faultOf = ({ place: { field }, problem }: Unwritable, at: number): TypeError =>
      this.#fault(`${field ? `the field "${field}" of ` : ''}the stream's item ${at} ${problem}`)
    // The framing is that of the chosen medium, whatever type middleware has set.
    const typed = mergedHeaders({ 'content-type': medium.contentType }, headers)
    return itemReply(items, status, typed, { declared, medium, config: this.config, faultOf }, request)
  }

  /** A content type that the program has set must be of that medium, or of JSON, as application/problem+json is. */
  #mediumFor(declared: DeclaredResponse, headers: ResponseHeaders | undefined, request: WebRequest): Medium {
    const chosen = declared.mediumFor(request.medium)
    const contentType = headerIn(headers, 'content-type') ?? request.exchange.responseHeader('content-type')
    if (contentType === undefined) return chosen
    const { type, kind } = mediaTypeOf(String(contentType))
    if (type === chosen.type || (kind === 'xml' && chosen.describes === 'xml')) return chosen
    if (kind === 'json') return JSON_MEDIUM
    const name = chosen === JSON_MEDIUM ? 'JSON' : chosen.type
    throw this.#fault(`the answer is ${name} by \`returns\`, but its content type is ${contentType}`)
  }

  #encode(data: Json, medium: Medium, { encoders }: DeclaredResponse, place: Place): string | Uint8Array {
    try {
      return encoders.get(medium)!(data, place)
    } catch (error) {
      throw error instanceof Unencodable ? this.#fault(`the answer ${error.message}`) : error
    }
  }

  #declare(status: number, type: Type): DeclaredResponse {
    const declared = new DeclaredResponse(Place.root(new BindingContext(this.config), describe(type)), this.lookup)
    if (declared.form !== 'empty' && !mayHaveBody(status)) {
      throw this.#fault(`a ${status} has no body, so its type in \`returns\` must be z.void()`)
    }
    const { problem } = declared
    if (problem) throw this.#fault(`the answer for ${status} ${problem}`)
    return declared
  }

  #offerOf(produces: Produces | undefined): Offer | undefined {
    const [status, usual] = [...this.byStatus].find(([each, { form }]) => each < 300 && form !== 'empty') ?? []
    const offer = usual && Offer.of(usual, produces)
    if (typeof offer === 'string') throw this.#fault(`the answer for ${status} ${offer}`)
    for (const other of this.byStatus.values()) {
      if (other !== usual && (other.form === 'data' || other.form === 'items')) {
        offer?.media.forEach((medium) => other.offer(medium))
      }
    }
    return offer
  }

  #unfit({ place: { field }, problem }: Unwritable): TypeError {
    return this.#fault(`${field ? `the field "${field}" of the answer` : 'the answer'} ${problem}`)
  }

  #fault(problem: string): TypeError {
    return new TypeError(`${this.label}: ${problem}.`)
  }
}

function typesIn(returns: Returns, label: string): [number, Type][] {
  if (typeof returns === 'function' || isSchema(returns)) return [[200, returns]]
  const entries = isPlainObject(returns) ? Object.entries(returns) : []
  if (entries.length === 0 || !entries.every(([status]) => isStatus(Number(status)))) {
    throw new TypeError(
      `${label}: \`returns\` takes a type, or a type for each status, as in { 201: Order, 409: Conflict }.`,
    )
  }
  return entries.map(([status, type]) => [Number(status), type])
}
