import { z } from 'zod'
import type { Place } from '../context/place.js'
import { xmlMetaOf, xmlNamesOf, type XmlMeta } from '../input/xml-names.js'
import { pairCache } from '../support/cache.js'
import { describe } from '../types/describe.js'
import { fieldsOf, rowFieldsOf } from '../types/fields.js'
import type { Naming } from '../types/naming.js'
import { branchesOf, isContainer, partTypesOf, visitTypes } from '../types/navigate.js'
import type { ObjectShape, TypeInfo } from '../types/type-info.js'
import { textEditingAt } from './medium.js'

/** How one field is written. */
export interface XmlField {
  readonly type: TypeInfo
  readonly meta: XmlMeta
  /** With its prefix. A list that is not wrapped repeats it. */
  readonly name: string
}

const NAME_START =
  'A-Z_a-z\\xC0-\\xD6\\xD8-\\xF6\\xF8-\\u02FF\\u0370-\\u037D\\u037F-\\u1FFF\\u200C-\\u200D\\u2070-\\u218F\\u2C00-\\u2FEF' +
  '\\u3001-\\uD7FF\\uF900-\\uFDCF\\uFDF0-\\uFFFD\\u{10000}-\\u{EFFFF}'
const NAME = new RegExp(`^[${NAME_START}][\\u0300-\\u036F${NAME_START}\\d.\\xB7\\u203F\\u2040-]*$`, 'u')

/** Whether it can name an element, with no prefix. */
export function isXmlName(name: string): boolean {
  return NAME.test(name)
}

/** By wire name. The names are those that the reader looks for first. */
export const xmlFieldsOf = pairCache((shape: ObjectShape, naming: Naming): ReadonlyMap<string, XmlField> => {
  const fields = fieldsOf(shape, naming)
  const { candidates } = xmlNamesOf(fields)
  return new Map(
    fields.map(({ wireName, schema }) => {
      const type = describe(schema)
      const [meta, names] = [xmlMetaOf(type), candidates.get(wireName)!]
      const ofRows = type.shape.kind === 'list' && !meta.wrapped ? itemNameOf(type, wireName) : wireName
      return [wireName, { type, meta, name: ofRows !== wireName && names.includes(ofRows) ? ofRows : names[0]! }]
    }),
  )
})

function qualified({ name, prefix }: XmlMeta, fallback: string): string {
  return prefix ? `${prefix}:${name ?? fallback.slice(fallback.indexOf(':') + 1)}` : (name ?? fallback)
}

/** For the elements of a list that is a field. */
export function itemNameOf(list: TypeInfo, fallback: string): string {
  const item = list.shape.kind === 'list' && list.shape.element
  return item ? qualified(xmlMetaOf(describe(item)), fallback) : fallback
}

/** For the root, and for the elements of a list at the top. */
export function topNameOf(type: TypeInfo | undefined, fallback: string): string {
  const id = type?.lineage.map((schema) => z.globalRegistry.get(schema)?.id).find(Boolean)
  return type ? qualified(xmlMetaOf(type), id ?? fallback) : fallback
}

export function topItemNameOf({ shape }: TypeInfo): string {
  return topNameOf(shape.kind === 'list' && shape.element ? describe(shape.element) : undefined, 'item')
}

/** The namespace of each prefix, all of which the root declares; or why the type cannot be written so that it reads back. */
export function namespacesAt(root: Place): ReadonlyMap<string, string> | string {
  const { naming } = root.context.config
  const namespaces = new Map<string, string>()
  const names = [topNameOf(root.type, 'response'), topItemNameOf(root.type)]
  const isText = (type: TypeInfo): boolean => textEditingAt(root.at(0, type)) !== undefined
  const listsIn = (type: TypeInfo): TypeInfo[] =>
    isText(type) ? [] : branchesOf(type).filter(({ shape }) => shape.kind === 'list')

  const wrapperProblemOf = (list: TypeInfo, item: string): string | undefined =>
    xmlNamesOf(rowFieldsOf(list, naming)).all.has(item)
      ? `has rows that are named "${item}", as one of their fields is. Name the rows with .meta({ xml: { name } })`
      : undefined
  // One `<grid><item>1</item><item>2</item></grid>` could be one row, or a wrapper around two.
  const repetitionProblemOf = (list: TypeInfo): string | undefined => {
    const rows = partTypesOf(list).flatMap((part) => (isText(part) ? [] : branchesOf(part)))
    const isUnnamed = ({ shape }: TypeInfo): boolean => shape.kind === 'list' || shape.kind === 'record'
    const isTupleOfRows = list.shape.kind === 'list' && list.shape.positions.length > 0 && rows.some(isContainer)
    return rows.some(isUnnamed) || isTupleOfRows
      ? 'has a list of lists or records, or a tuple of objects. Give it .meta({ xml: { wrapped: true } })'
      : undefined
  }
  const fieldProblemOf = ({ type, meta, name }: XmlField): string | undefined => {
    names.push(name, itemNameOf(type, name))
    if ((meta.attribute || meta.text) && !isText(type) && branchesOf(type).some(hasParts)) {
      return `has "${name}" as an attribute or as text, which is not a single value`
    }
    if (meta.attribute && (name === 'xmlns' || (meta.namespace && !meta.prefix))) {
      return `has the attribute "${name}" with a namespace and no prefix`
    }
    return listsIn(type)
      .map((list) => (meta.wrapped ? wrapperProblemOf(list, itemNameOf(list, name)) : repetitionProblemOf(list)))
      .find(Boolean)
  }

  let problem = listsIn(root.type)
    .map((list) => wrapperProblemOf(list, topItemNameOf(list)))
    .find(Boolean)
  visitTypes(root.type, '', (type) => {
    const { shape } = type
    const { prefix, namespace } = xmlMetaOf(type)
    if (prefix && namespace) {
      if ((namespaces.get(prefix) ?? namespace) !== namespace) {
        problem ??= `has two namespaces for the prefix "${prefix}"`
      }
      namespaces.set(prefix, namespace)
    }
    if (type !== root.type && isText(type)) return false
    if (shape.kind === 'object') problem ??= [...xmlFieldsOf(shape, naming).values()].map(fieldProblemOf).find(Boolean)
    if (shape.kind === 'list') names.push(itemNameOf(type, 'item'))
    if (shape.kind === 'record' && ['number', 'bigint', 'date'].includes(describe(shape.key).shape.kind)) {
      problem ??= 'has keys that are numbers or dates, which cannot name elements'
    }
    return true
  })
  return problem ?? names.map((name) => nameProblemOf(name, namespaces)).find(Boolean) ?? namespaces
}

function hasParts(type: TypeInfo): boolean {
  return isContainer(type) || type.shape.kind === 'any'
}

function nameProblemOf(name: string, namespaces: ReadonlyMap<string, string>): string | undefined {
  const parts = name.split(':')
  if (parts.length > 2 || !parts.every(isXmlName)) {
    return `has the name "${name}", which XML does not allow. Give it another with .meta({ xml: { name } })`
  }
  return parts.length === 1 || parts[0] === 'xml' || namespaces.has(parts[0]!)
    ? undefined
    : `has the prefix "${parts[0]}" with no namespace. Give it one with .meta({ xml: { prefix, namespace } })`
}
