import { Stream } from 'node:stream'
import { mediaTypeOf } from '../body/media-type.js'
import { BindingContext, type BindingConfig } from '../context/binding-context.js'
import { Place } from '../context/place.js'
import { withGeneratedPrinter } from '../generated/printing.js'
import { EditorLookup } from '../printing/editor-lookup.js'
import { RESPONSE_JSON } from '../printing/json.js'
import { Unwritable, type Json, type Write } from '../printing/notation.js'
import { unfit } from '../printing/scalars.js'
import { writersFor } from '../printing/writers.js'
import type { WebRequest } from '../request/web-request.js'
import { isPlainObject } from '../support/objects.js'
import { describe } from '../types/describe.js'
import { mayBeLeftOut } from '../types/navigate.js'
import type { Type } from '../types/type.js'
import { takesBytes, type TypeInfo } from '../types/type-info.js'
import { looksLike } from '../types/values.js'
import { isSchema } from '../zod/schema.js'
import { HandlerResponse, isStatus } from './answer.js'
import { checkHeaders, headerIn } from './headers.js'
import { asItIs, isWebResponse, JSON_TEXT, mayHaveBody, replyOf, type Reply } from './reply.js'
import type { Returns } from './returned.js'

/** One status of a route's `returns`. */
export interface DeclaredResponse {
  readonly type: TypeInfo
  readonly form: 'empty' | 'text' | 'bytes' | 'json'
  readonly write: Write<Json>
}

/** A route's `returns`, ready to write. */
export class ResponseWriter {
  readonly byStatus = new Map<number, DeclaredResponse>()
  readonly lookup: EditorLookup
  readonly #usual: number | undefined

  /** Throws for a type that cannot be written. */
  constructor(
    returns: Returns,
    private readonly config: BindingConfig,
    private readonly label: string,
  ) {
    this.lookup = new EditorLookup(config, 'response')
    for (const [status, type] of typesIn(returns, label)) {
      this.byStatus.set(status, this.#declare(status, describe(type)))
    }
    this.#usual = [200, 201, 202, 204].find((status) => this.byStatus.has(status))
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
    const headers = checkHeaders(given?.headers)
    const { type, form, write } = declared
    const place = Place.root(new BindingContext(this.config, request), type)
    // A client would try to parse an empty 200 as the declared type.
    const emptyStatus = status === 200 && given?.status === undefined && form !== 'empty' ? 204 : status
    if (body === undefined && mayBeLeftOut(type)) return replyOf(undefined, emptyStatus, headers)
    if (form === 'bytes' || form === 'text') {
      if (!looksLike(type, body)) throw this.#unfit(unfit(body, place))
      return replyOf(body, status, headers)
    }
    const json = write(body, place)
    if (json instanceof Unwritable) throw this.#unfit(json)
    const contentType = headerIn(headers, 'content-type') ?? exchange.responseHeader('content-type')
    if (contentType !== undefined && mediaTypeOf(String(contentType)).kind !== 'json') {
      throw this.#fault(`the answer is JSON by \`returns\`, but its content type is ${contentType}`)
    }
    return json === undefined
      ? replyOf(undefined, status, headers)
      : { kind: 'text', body: JSON.stringify(json), status, headers, type: JSON_TEXT }
  }

  #declare(status: number, type: TypeInfo): DeclaredResponse {
    const form = this.#formOf(type)
    if (form !== 'empty' && !mayHaveBody(status)) {
      throw this.#fault(`a ${status} has no body, so its type in \`returns\` must be z.void()`)
    }
    const problem = form === 'json' ? this.lookup.writingProblemOf(type) : undefined
    if (problem) throw this.#fault(`the answer for ${status} ${problem}`)
    const write = writersFor(this.config.converters, RESPONSE_JSON).ofDocument(type)
    return { type, form, write: withGeneratedPrinter(write, type, this.config) }
  }

  #formOf(type: TypeInfo): DeclaredResponse['form'] {
    if (type.piped || type.nullable || this.lookup.isOneText(type, '')) return 'json'
    if (type.name === 'void' || type.name === 'undefined') return 'empty'
    if (type.shape.kind === 'text') return 'text'
    return type.shape.kind === 'file' || takesBytes(type) || isStreamClass(type.class) ? 'bytes' : 'json'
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

function isStreamClass(type: TypeInfo['class']): boolean {
  return (
    type !== undefined && (type.prototype instanceof Stream || ['ReadableStream', 'ArrayBuffer'].includes(type.name))
  )
}
