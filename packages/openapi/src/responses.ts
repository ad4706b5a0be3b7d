import { STATUS_CODES } from 'node:http'
import type { DescribedRoute } from '@argbind/core/describer'
import { describe, takesBytes, visitTypes, type TypeInfo } from '@argbind/core/types'
import type { Components } from './schemas/components.js'
import { BYTES } from './schemas/constraints.js'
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
    declared[status] = type ? { description: descriptionOf(type, status), content } : undefined
  }
  for (const [status, { type, form }] of responseWriter?.byStatus ?? []) {
    const schema = (): JsonSchema =>
      form === 'bytes' ? BYTES : new SchemaWriter(components, responseWriter!.lookup).json(type, '')
    const content = form === 'empty' ? undefined : { [MEDIA_TYPES[form]]: { schema: schema() } }
    declared[status] = { description: descriptionOf(type, status), content }
  }
  return declared
}

const MEDIA_TYPES = { text: 'text/plain', bytes: 'application/octet-stream', json: 'application/json' }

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
  { args, sendsProblems, badInputStatus }: DescribedRoute,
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
  if (hasBody) reasons.set(413, 'The body is too large.').set(415, 'The type or encoding of the body is not accepted.')
  if (reasons.size === 0) return {}

  const content =
    sendsProblems && !clientErrors
      ? { 'application/problem+json': { schema: { $ref: components.add('Problem', PROBLEM) } } }
      : clientErrors?.content
  return Object.fromEntries([...reasons].map(([status, description]) => [status, { description, content }]))
}
