import { Content, valueOfPart } from '../body/content.js'
import { mediaTypeOf, MULTIPART_TYPE } from '../body/media-type.js'
import { bytesOf, type Part } from '../body/part.js'
import { HttpError } from '../errors/errors.js'
import { limitError, type Limits } from '../errors/limits.js'
import { adoptJson, JsonDocument } from '../input/json.js'
import { textOf, type Decoded, type Tree } from '../input/sent.js'
import { listOf, propertyOf } from '../support/objects.js'
import { branchesOf, isContainer, partTypesOf } from '../types/navigate.js'
import { takesBytes } from '../types/type-info.js'
import { refuseUnlessEmpty } from './form.js'
import { resolverOf, type RouteParameter } from './resolver.js'

export const partResolver = resolverOf('part', (parameter, request) => {
  if (request.body.media.kind !== 'multipart') return refuseUnlessEmpty(request, [MULTIPART_TYPE], () => undefined)
  return request.body.read((content) => rawOf(content, parameter, request.reading.limits))
})

function rawOf(content: Content, parameter: RouteParameter, limits: Readonly<Limits>): unknown {
  const { wireName: name } = parameter
  // Another parser leaves a field as text with no content type, or as the data that it has made of it.
  const field = propertyOf(content.parsed, name)
  const texts = listOf(field).filter((text) => typeof text === 'string')
  if (field !== undefined && texts.length === 0) return adoptJson(field, limits)
  const parts = [
    ...texts.map((text) => ({ name, filename: undefined, media: mediaTypeOf(), content: Buffer.from(text) })),
    ...content.parts.filter((part) => part.name === name || part.name === `${name}[]`),
  ]
  const raws = parts.map((part) => readPart(part, parameter, limits))
  const [first] = raws
  const isOneOfAList =
    parameter.info.shape.kind === 'list' && first instanceof JsonDocument && !Array.isArray(first.value)
  return raws.length > 1 || isOneOfAList ? raws : first
}

function readPart(
  part: Part,
  { wireName: name, info }: RouteParameter,
  limits: Readonly<Limits>,
): Decoded | JsonDocument | Tree | File | Buffer {
  const { media } = part
  const { length } = part.content
  const target = info.shape.kind === 'list' ? partTypesOf(info)[0]! : info
  const isCsv = info.format?.csv && media.kind !== 'json'
  if (part.garbled || target.shape.kind === 'file' || isCsv || length === 0) return valueOfPart(part, limits)
  if (takesBytes(info) && !info.format?.spellsBytes) return bytesOf(part)
  if (part.filename !== undefined && length > limits.bodyBytes) throw limitError('bodyBytes', limits)
  const content = new Content(bytesOf(part), media, { limits })
  if (info.format?.editor && media.kind !== 'json') return content.text()
  if (media.kind === 'json') return content.json()
  if (media.kind === 'xml' && target.shape.kind !== 'text') return content.xml()
  const text = content.text()
  const isStructured = branchesOf(info).some((branch) => isContainer(branch) || branch.shape.kind === 'any')
  // Bare text for a single value is plainly that value, though it is no JSON.
  if (!isStructured) return media.type === '' && /^".*"$/s.test(textOf(text) ?? '') ? content.json() : text
  // Clients that were given no type send one of these.
  if (['', 'text/plain', 'application/octet-stream'].includes(media.type)) return content.json()
  throw new HttpError(
    415,
    `The Content-Type of the part "${name}" is not accepted; send application/json or application/xml`,
  )
}
