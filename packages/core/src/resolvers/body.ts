import type { Content } from '../body/content.js'
import { JSON_TYPE, XML_TYPES, type MediaType } from '../body/media-type.js'
import { ConversionError, HttpError } from '../errors/errors.js'
import { adoptJson, JsonDocument } from '../input/json.js'
import { Malformed, RowText, textOf, type Decoded, type Tree } from '../input/sent.js'
import type { WebRequest } from '../request/web-request.js'
import { isThenable, type MaybePromise } from '../support/maybe-promise.js'
import { takesBytes } from '../types/type-info.js'
import { FORM_TYPES, formFieldsOf, isForm, refuseUnlessEmpty } from './form.js'
import { select } from './keyed.js'
import { resolverOf, type RouteParameter } from './resolver.js'

/**
 * Reads one more media type into plain data, which is then bound as JSON is. What `read` throws is a 400; only a
 * ConversionError's message reaches the client.
 *
 * @example
 * const yaml: BodyReader = { type: 'application/yaml', read: (bytes) => parse(new TextDecoder().decode(bytes)) }
 */
export interface BodyReader {
  /** The media type that it reads, without parameters. */
  readonly type: string
  /** The bytes are inflated and within the size limit. */
  read(bytes: Uint8Array, charset: string | undefined): unknown
}

/** What a body parameter can accept. */
export type Accepted = 'json' | 'xml' | 'form' | 'csv' | 'jsonl' | BodyReader

const MEDIA_TYPES = {
  json: [JSON_TYPE],
  xml: XML_TYPES,
  form: FORM_TYPES,
  csv: ['text/csv'],
  jsonl: ['application/jsonl', 'application/x-ndjson'],
}
const JSON_ONLY: readonly Accepted[] = ['json']

/** Undefined where the parameter takes any body as it came. */
export function acceptedBy({
  options,
  info,
}: Pick<RouteParameter, 'options' | 'info'>): readonly Accepted[] | undefined {
  if (Array.isArray(options.accepts)) return options.accepts
  return info.shape.kind === 'text' || takesBytes(info) ? undefined : JSON_ONLY
}

export function mediaTypesOf(accepted: Accepted): readonly string[] {
  return typeof accepted === 'string' ? MEDIA_TYPES[accepted] : [accepted.type]
}

/** The medium of rows that a body is in, if that is accepted. */
export function rowMediumOf({ type }: MediaType, accepts: readonly Accepted[]): RowText['medium'] | undefined {
  return (['csv', 'jsonl'] as const).find((each) => accepts.includes(each) && MEDIA_TYPES[each].includes(type))
}

export const bodyResolver = resolverOf('body', (parameter, request) => {
  const { body } = request
  const accepts = acceptedBy(parameter)
  if (!accepts) return body.isAbsent ? undefined : body.read((content) => asItCame(content, parameter), true)
  const { media } = body
  const reader = accepts.find((each) => typeof each === 'object' && each.type.toLowerCase() === media.type)
  if (typeof reader === 'object') return body.read((content) => readWith(reader, content, request), true)
  if (media.kind === 'json' && accepts.includes('json')) return body.read(readJson)
  if (media.kind === 'xml' && accepts.includes('xml')) return body.read(readXml)
  if (isForm(media) && accepts.includes('form')) {
    return body.read((content) => select(parameter, [formFieldsOf(content, request)], true))
  }
  const medium = rowMediumOf(media, accepts)
  if (medium) return body.read((content) => readRows(content, medium))
  return refuseUnlessEmpty(request, accepts.flatMap(mediaTypesOf), () => undefined)
})

/** Waits until the body is there for the parameters that read it. What is wrong with it is for them to report. */
export function bodyArrival(readers: readonly RouteParameter[], { body }: WebRequest): MaybePromise<void> {
  if (readers.length === 0 || body.isAbsent || readers.some(({ kind }) => kind === 'stream')) return undefined
  const takesParts = (parameter: RouteParameter): boolean =>
    parameter.kind !== 'body' || acceptedBy(parameter)?.includes('form') === true
  return body.arrival(!readers.some(takesParts))
}

/** Undefined stands for an empty body. */
type Parsed = JsonDocument | Malformed | undefined

function readJson(content: Content): Parsed {
  return content.isEmpty ? undefined : content.json()
}

function readXml(content: Content): Parsed | Tree {
  return content.isEmpty ? undefined : content.xml()
}

function readRows(content: Content, medium: RowText['medium']): Parsed | RowText {
  if (content.isEmpty) return undefined
  const text = content.text()
  // Another parser may have made the rows already.
  if (text instanceof JsonDocument) return text
  return new RowText(medium, text instanceof Malformed ? text : textOf(text)!.replace(/^\uFEFF/, ''))
}

function asItCame(content: Content, { info }: RouteParameter): Parsed | Decoded | Buffer {
  if (content.isEmpty) return undefined
  if (!takesBytes(info) || info.format?.spellsBytes) return content.text()
  return content.bytes ?? (typeof content.parsed === 'string' ? Buffer.from(content.parsed) : content.json())
}

function readWith(reader: BodyReader, content: Content, { reading }: WebRequest): MaybePromise<Parsed> {
  const isText = typeof content.parsed === 'string'
  const bytes = isText ? Buffer.from(String(content.parsed)) : content.bytes
  if (content.isEmpty || !bytes) return readJson(content)
  const adopt = (data: unknown): Parsed => (data === undefined ? undefined : adoptJson(data, reading.limits))
  const refuse = (error: unknown): Malformed => {
    if (error instanceof HttpError) throw error
    return new Malformed(error instanceof ConversionError ? error.message : `is not valid ${reader.type}`, error)
  }
  try {
    const data = reader.read(bytes, isText ? 'utf-8' : content.media.charset)
    return isThenable(data) ? Promise.resolve(data).then(adopt, refuse) : adopt(data)
  } catch (error) {
    return refuse(error)
  }
}
