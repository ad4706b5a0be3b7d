import { STATUS_CODES } from 'node:http'
import {
  declaredHeadersOf,
  topItemNameOf,
  topNameOf,
  type DeclaredResponse,
  type DescribedRoute,
  type Medium,
} from '@argbind/core/describer'
import { isObject } from '@argbind/core/support'
import { describe, mayBeLeftOut, partTypesOf, takesBytes, visitTypes, type TypeInfo } from '@argbind/core/types'
import type { Components } from './schemas/components.js'
import { BYTES, csvSchema } from './schemas/constraints.js'
import { paragraphs } from './schemas/json-schema.js'
import type { Content, JsonSchema, ResponseObject } from './model.js'
import { SchemaWriter } from './schemas/schema-writer.js'

const PROBLEM: JsonSchema = {
  type: 'object',
  description: 'Why a request was turned away (RFC 9457).',
  properties: {
    type: { type: 'string', format: 'uri-reference' },
    title: { type: 'string' },
    status: { type: 'integer' },
    detail: { type: 'string' },
    errors: {
      type: 'array',
      items: {
        type: 'object',
        properties: {
          in: { type: 'string', description: 'Where the value was sent: path, query, header, body…' },
          field: { type: 'string', description: 'Such as `items[0].quantity`; empty for the value as a whole.' },
          code: { type: 'string', description: 'Such as `required`, `typeMismatch` or `too_small`.' },
          message: { type: 'string' },
        },
        required: ['in', 'field', 'code', 'message'],
      },
    },
  },
  required: ['type', 'title', 'status', 'detail', 'errors'],
}

/** Those of `responses` and `returns`. Undefined stands for a status that is taken off the list. */
export function declaredResponses(
  { responses, responseWriter }: DescribedRoute,
  components: Components,
): Record<string, ResponseObject | undefined> {
  const declared: Record<string, ResponseObject | undefined> = {}
  for (const [status, schema] of Object.entries(responses)) {
    if (responseWriter?.byStatus.has(Number(status))) continue
    const type = schema && describe(schema)
    const isEmpty =
      !type || ['204', '205', '304'].includes(status) || ['void', 'undefined', 'never'].includes(type.name)
    const content = isEmpty ? undefined : contentOf(type, new SchemaWriter(components))
    declared[status] = type
      ? { description: descriptionOf(type, status), headers: headersOf(type, new SchemaWriter(components)), content }
      : undefined
  }
  for (const [status, response] of responseWriter?.byStatus ?? []) {
    const writer = new SchemaWriter(components, responseWriter!.lookup)
    declared[status] = {
      description: descriptionOf(response.type, status),
      headers: headersOf(response.type, writer),
      content: writtenContentOf(response, responseWriter!.offer?.media ?? [], writer),
    }
  }
  return declared
}

function writtenContentOf(
  response: DeclaredResponse,
  offered: readonly Medium[],
  writer: SchemaWriter,
): Content | undefined {
  const { type, item, form, fileTypes } = response
  if (form === 'empty') return undefined
  if (form === 'text') return { [MEDIA_TYPES.text]: { schema: writer.json(type, '') } }
  if (form === 'bytes') {
    const types = fileTypes.length > 0 ? fileTypes : [MEDIA_TYPES.bytes]
    return Object.fromEntries(types.map((each) => [each, { schema: BYTES }]))
  }
  const schemaIn = ({ describes }: Medium): JsonSchema => {
    if (describes === 'item') return item ? writer.json(item, '') : writer.json(partTypesOf(type)[0]!, '[]')
    const schema = item ? { type: 'array', items: writer.json(item, '') } : writer.json(type, '')
    if (describes === 'text') return csvSchema(schema)
    return describes === 'xml' ? withXmlNames(schema, type) : schema
  }
  // Generators take the first that is not JSON, and know how to read events.
  const media = response.mediaAmong(offered).sort((a, b) => Number(b.type === EVENTS) - Number(a.type === EVENTS))
  return Object.fromEntries(media.map((medium) => [medium.type, { schema: schemaIn(medium) }]))
}

/** The names of the root and of a list's elements, where the schema does not say them. */
function withXmlNames(schema: JsonSchema, type: TypeInfo): JsonSchema {
  const named = (part: JsonSchema, name: string, more?: object): JsonSchema => ({
    ...part,
    xml: { name: name.slice(name.indexOf(':') + 1), ...more, ...(isObject(part.xml) && part.xml) },
  })
  if (type.shape.kind !== 'list') return schema.$ref ? schema : named(schema, topNameOf(type, 'response'))
  const items = isObject(schema.items) ? named(schema.items, topItemNameOf(type)) : undefined
  return named({ ...schema, items }, topNameOf(type, 'response'), { wrapped: true })
}

function headersOf(response: TypeInfo, writer: SchemaWriter): ResponseObject['headers'] {
  const headers = declaredHeadersOf(response).map(({ name, type, isHttpDate }) => {
    const schema = isHttpDate ? { type: 'string', format: 'http-date' } : writer.text(type, name)
    const required = !mayBeLeftOut(type) && !type.nullable && type.shape.kind !== 'list'
    return [name, { description: paragraphs(type.meta.description), required, schema }] as const
  })
  return headers.length > 0 ? Object.fromEntries(headers) : undefined
}

const MEDIA_TYPES = { text: 'text/plain', bytes: 'application/octet-stream', json: 'application/json' }

const EVENTS = 'text/event-stream'

const RANGES: Readonly<Record<string, string>> = { '4XX': 'Client Error', '5XX': 'Server Error' }

function descriptionOf({ meta }: TypeInfo, status: number | string): string {
  return paragraphs(meta.description) ?? STATUS_CODES[status] ?? RANGES[status] ?? `Status ${status}`
}

/** As the adapters send what a handler returns where no schema writes it. */
function contentOf(type: TypeInfo, writer: SchemaWriter): Content {
  const { shape } = type
  if (takesBytes(type)) return { [MEDIA_TYPES.bytes]: { schema: BYTES } }
  const schema = writer.json(type, '')
  const isText = shape.kind === 'choice' ? schema.type === 'string' : shape.kind === 'text' && !type.piped
  return { [isText ? MEDIA_TYPES.text : MEDIA_TYPES.json]: { schema } }
}

/** The responses that the binder gives in the handler's place. `clientErrors` is what the app says of all of them. */
export function problemResponses(
  { args, sendsProblems, badInputStatus, responseWriter }: DescribedRoute,
  hasBody: boolean,
  clientErrors: ResponseObject | undefined,
  components: Components,
): Record<string, ResponseObject> {
  const reasons = new Map<number, string>()
  for (const { parameter, resolver, isSent, withResult } of args) {
    if ((isSent || resolver.openapi || resolver.sentAs?.(parameter)) && !withResult) {
      // Where bad input is a 400 too, its reason takes the place of this one.
      reasons.set(400, 'The request cannot be read, or is past a limit.')
      reasons.set(badInputStatus, 'A value is missing or wrong.')
    }
    visitTypes(parameter.info, '', ({ shape }) => {
      if (shape.kind !== 'entity') return true
      if (shape.entity.authorize) reasons.set(403, 'Access is not allowed.')
      if (parameter.kind === 'path') reasons.set(404, 'An id in the path names nothing that exists.')
      return false
    })
  }
  if (responseWriter?.offer && !responseWriter.offer.fallback) {
    reasons.set(406, 'The Accept header allows none of the media types.')
  }
  if (hasBody) reasons.set(413, 'The body is too large.').set(415, 'The type or encoding of the body is not accepted.')
  if (reasons.size === 0) return {}

  const content =
    sendsProblems && !clientErrors
      ? { 'application/problem+json': { schema: { $ref: components.add('Problem', PROBLEM) } } }
      : clientErrors?.content
  return Object.fromEntries([...reasons].map(([status, description]) => [status, { description, content }]))
}
