import { mediaTypesOf, MULTIPART_TYPE, URLENCODED_TYPE } from '@argbind/core/describer'
import {
  branchesOf,
  describe,
  isContainer,
  mediaTypesOfFile,
  partTypesOf,
  takesBytes,
  visitTypes,
  type TypeInfo,
} from '@argbind/core/types'
import { BYTES, csvSchema, sizeOf } from './schemas/constraints.js'
import type { Inputs } from './inputs.js'
import { objectOf, type Property } from './schemas/json-schema.js'
import { flatten, isJsonText, keysOfWhole, spellingOf, type Key } from './keys.js'
import type { Content, Encoding, JsonSchema, RequestBody } from './model.js'

interface FormField extends Property {
  readonly encoding: Encoding | undefined
}

export function requestBodyOf({ body, form, part, hasRawBody }: Inputs): RequestBody | undefined {
  if (body) return { required: body.key.required && !body.isRowByRow, content: contentOf(body) }
  if (form.length + part.length > 0) return formOf(form, part)
  return hasRawBody ? { required: false, content: { '*/*': { schema: BYTES } } } : undefined
}

function contentOf({ key, accepted, isRowByRow }: NonNullable<Inputs['body']>): Content {
  const { type, writer } = key
  if (!accepted) {
    if (takesBytes(type) && !type.format?.spellsBytes) return { 'application/octet-stream': { schema: BYTES } }
    return { 'text/plain': { schema: writer.text(type, '') } }
  }
  const content: Content = {}
  for (const each of accepted) {
    if (each === 'form') {
      Object.assign(content, formOf(keysOfWhole(key), []).content)
      continue
    }
    let schema = each === 'jsonl' && !isRowByRow ? writer.json(partTypesOf(type)[0]!, '[]') : writer.json(type, '')
    if (each === 'xml') schema = rooted(schema)
    if (each === 'csv') schema = csvSchema(isRowByRow ? { type: 'array', items: schema } : schema)
    for (const mediaType of mediaTypesOf(each)) content[mediaType] = { schema }
  }
  return content
}

/** The binder ignores the root's name, but a client needs one to write. A component has its own. */
function rooted(schema: JsonSchema): JsonSchema {
  if (schema.$ref) return schema
  return { xml: { name: 'body', wrapped: schema.type === 'array' || undefined }, ...schema }
}

function formOf(keys: readonly Key[], parts: readonly Key[]): RequestBody {
  const flat = keys.flatMap((key) => flatten(key))
  const fields = [...flat.filter((key) => !key.isOpen).map(fieldOf), ...parts.map(partOf)]
  const encodings = fields.flatMap(({ name, encoding }) => (encoding ? [[name, encoding] as const] : []))
  const media = {
    schema: objectOf(fields, otherFieldsOf(flat)),
    encoding: encodings.length > 0 ? Object.fromEntries(encodings) : undefined,
  }
  const needsMultipart = parts.length > 0 || flat.some((key) => fileIn(key.type) || isCsv(key))
  return {
    required: fields.some((field) => field.required),
    // The server takes either, but given both, some generators send JSON.
    content: { [needsMultipart ? MULTIPART_TYPE : URLENCODED_TYPE]: media },
  }
}

function otherFieldsOf(keys: readonly Key[]): JsonSchema | undefined {
  const open = keys.find((key) => key.isOpen)
  if (open?.type.shape.kind === 'record') return open.writer.text(describe(open.type.shape.value), '[]')
  return keys.some((key) => key.isIndexed) ? {} : undefined
}

function fieldOf(key: Key): FormField {
  const { schema, ...style } = spellingOf(key)
  // Browsers leave out unticked boxes, so these bind as false and as an empty list.
  const { shape } = key.type
  const mayBeEmpty = shape.kind === 'list' && shape.positions.length === 0 && !sizeOf(key.type).min
  const mayBeUnticked = shape.kind === 'boolean' || mayBeEmpty
  const field = { name: key.name, schema, required: key.required && !mayBeUnticked }
  if (isJsonText(key)) return { ...field, encoding: { contentType: 'application/json' } }
  if (isCsv(key)) return { ...field, encoding: { contentType: 'text/csv' } }
  if (fileIn(key.type)) return { ...field, encoding: fileEncodingOf(key.type) }
  return { ...field, encoding: style.style === undefined ? undefined : style }
}

function isCsv({ type, name, lookup }: Key): boolean {
  return lookup.editingOf(type, name)?.csv === true
}

function partOf(key: Key): FormField {
  const { name, type, required, writer } = key
  if (isCsv(key)) return { ...fieldOf(key), required }
  const isJson = !fileIn(type) && branchesOf(type).some(isContainer)
  if (!isJson) return { name, required, schema: writer.text(type, name), encoding: fileEncodingOf(type) }
  return { name, required, schema: writer.json(type, name), encoding: { contentType: 'application/json' } }
}

function fileEncodingOf(type: TypeInfo): Encoding | undefined {
  const file = fileIn(type)
  const mediaTypes = file ? mediaTypesOfFile(file) : []
  return mediaTypes.length > 0 ? { contentType: mediaTypes.join(', ') } : undefined
}

function fileIn(root: TypeInfo): TypeInfo | undefined {
  let found: TypeInfo | undefined
  visitTypes(root, '', (type) => {
    if (type.shape.kind === 'file') found ??= type
    return true
  })
  return found
}
