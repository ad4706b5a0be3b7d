import { parse } from 'content-type'

export interface MediaType {
  /** Lower-case, without parameters; '' where none was sent. */
  readonly type: string
  readonly kind: 'json' | 'xml' | 'urlencoded' | 'multipart' | 'other'
  readonly charset: string | undefined
  readonly boundary: string | undefined
}

export const JSON_TYPE = 'application/json'
export const URLENCODED_TYPE = 'application/x-www-form-urlencoded'
export const MULTIPART_TYPE = 'multipart/form-data'
export const XML_TYPES = ['application/xml', 'text/xml']

function analyse(header: string): MediaType {
  const { type, parameters } = parse(header)
  return { type, kind: kindOf(type), charset: parameters.charset || undefined, boundary: parameters.boundary }
}

function kindOf(type: string): MediaType['kind'] {
  if (type === JSON_TYPE || /^application\/[\w!#$&^.+-]+\+json$/.test(type)) return 'json'
  if (XML_TYPES.includes(type) || /^[a-z]+\/[\w!#$&^.+-]+\+xml$/.test(type)) return 'xml'
  if (type === URLENCODED_TYPE) return 'urlencoded'
  return type === MULTIPART_TYPE ? 'multipart' : 'other'
}

const COMMON = new Map(
  ['', JSON_TYPE, `${JSON_TYPE}; charset=utf-8`, URLENCODED_TYPE].map((header) => [header, analyse(header)]),
)

export function mediaTypeOf(header = ''): MediaType {
  return COMMON.get(header) ?? analyse(header)
}
