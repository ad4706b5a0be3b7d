import { xmlMetaOf } from '../input/xml-names.js'
import type { Json } from '../printing/notation.js'
import { describe } from '../types/describe.js'
import type { Naming } from '../types/naming.js'
import { branchesOf, childOf } from '../types/navigate.js'
import { UNKNOWN, type TypeInfo } from '../types/type-info.js'
import { Unencodable, type Medium } from './medium.js'
import {
  isXmlName,
  itemNameOf,
  namespacesAt,
  topItemNameOf,
  topNameOf,
  xmlFieldsOf,
  type XmlField,
} from './xml-mapping.js'

type Fields = { [name: string]: Json }

const XSI = 'http://www.w3.org/2001/XMLSchema-instance'

export const XML: Medium = {
  type: 'application/xml',
  contentType: 'application/xml; charset=utf-8',
  describes: 'xml',
  encoderAt(place) {
    const namespaces = namespacesAt(place)
    if (typeof namespaces === 'string') return namespaces
    const { type, context } = place
    const [name, item] = [topNameOf(type, 'response'), topItemNameOf(type)]
    return (data) => {
      const writer = new XmlWriter(context.config.naming)
      const root = writer.element(name, data, type, item)
      const declared = new Map([...namespaces, ...(writer.hasNil ? [['xsi', XSI] as const] : [])])
      const attributes = [...declared].map(([prefix, namespace]) => attribute(`xmlns:${prefix}`, namespace))
      return `<?xml version="1.0" encoding="UTF-8"?><${name}${attributes.join('')}${root.slice(name.length + 1)}`
    }
  },
}

/** Writes one document. The data says what there is, and the types what it is called. */
class XmlWriter {
  hasNil = false

  constructor(private readonly naming: Naming) {}

  /** `itemName` is for the elements within it, if it is a list. */
  element(name: string, data: Json, declared: TypeInfo, itemName?: string): string {
    const { namespace, prefix } = xmlMetaOf(declared)
    const start = namespace !== undefined && !prefix ? name + attribute('xmlns', namespace) : name
    if (data === null) {
      this.hasNil = true
      return `<${start} xsi:nil="true"/>`
    }
    if (typeof data !== 'object') return tag(name, start, escaped(String(data), IN_TEXT, name))
    const type = this.#branchFor(data, declared)
    if (Array.isArray(data)) return tag(name, start, this.#repeated(itemName ?? itemNameOf(type, 'item'), data, type))

    const fields = type.shape.kind === 'object' ? xmlFieldsOf(type.shape, this.naming) : undefined
    let [attributes, content] = ['', '']
    for (const [key, part] of Object.entries(data)) {
      const field = fields?.get(key)
      if (!field) content += this.#entry(key, part, childOf(type, key) ?? describe(UNKNOWN), name)
      else if (!field.meta.attribute && !field.meta.text) content += this.#field(field, part)
      else if (part === null) continue
      else if (field.meta.text) content += escaped(String(part), IN_TEXT, name)
      else attributes += attribute(field.name, String(part))
    }
    return tag(name, start + attributes, content)
  }

  #field({ name, type, meta }: XmlField, data: Json): string {
    if (!Array.isArray(data)) return this.element(name, data, type)
    const list = this.#branchFor(data, type)
    return meta.wrapped ? this.element(name, data, type, itemNameOf(list, name)) : this.#repeated(name, data, list)
  }

  /** A record's list is wrapped, since an empty one would otherwise take its key with it. */
  #entry(key: string, data: Json, type: TypeInfo, holder: string): string {
    if (!isXmlName(key)) throw new Unencodable(`has a key in <${holder}> that cannot name an XML element`)
    return this.element(key, data, type)
  }

  #repeated(name: string, items: readonly Json[], list: TypeInfo): string {
    return items.map((item, at) => this.element(name, item, childOf(list, at) ?? describe(UNKNOWN))).join('')
  }

  /** Of a union, the branch that the printer has chosen, as far as the data tells. */
  #branchFor(data: Json[] | Fields, type: TypeInfo): TypeInfo {
    if (type.shape.kind !== 'union') return type
    const fits = ({ shape }: TypeInfo): boolean => {
      if (Array.isArray(data) || shape.kind !== 'object') {
        return shape.kind === (Array.isArray(data) ? 'list' : 'record')
      }
      const fields = xmlFieldsOf(shape, this.naming)
      return Object.entries(data).every(([key, part]) => {
        const field = fields.get(key)?.type
        if (field?.shape.kind !== 'choice' || field.format) return field !== undefined || shape.rest !== undefined
        return part === null || field.shape.values.some((value) => String(value) === String(part))
      })
    }
    return branchesOf(type).find(fits) ?? describe(UNKNOWN)
  }
}

function tag(name: string, start: string, content: string): string {
  return content === '' ? `<${start}/>` : `<${start}>${content}</${name}>`
}

function attribute(name: string, value: string): string {
  return ` ${name}="${escaped(value, IN_ATTRIBUTE, name)}"`
}

/** A parser turns a bare return into a line feed, and in an attribute both, and a tab, into a space. */
const IN_TEXT = /[&<>\r]/g
const IN_ATTRIBUTE = /[&<>"\t\n\r]/g
const ENTITIES: Readonly<Record<string, string>> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' }
const NOT_IN_XML = /[^\t\n\r\x20-\uD7FF\uE000-\uFFFD\u{10000}-\u{10FFFF}]/u

function escaped(text: string, special: RegExp, name: string): string {
  const code = NOT_IN_XML.exec(text)?.[0].charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')
  if (code) throw new Unencodable(`has the character U+${code} in "${name}", which XML cannot hold`)
  return text.replace(special, (character) => ENTITIES[character] ?? `&#${character.charCodeAt(0)};`)
}
