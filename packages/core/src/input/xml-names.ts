import { getOrCreate } from '../support/cache.js'
import { isObject } from '../support/objects.js'
import { describe } from '../types/describe.js'
import type { Field } from '../types/fields.js'
import { partTypesOf } from '../types/navigate.js'
import type { TypeInfo } from '../types/type-info.js'

/** What `.meta({ xml })` says: OpenAPI's XML Object, and our `text`. */
export interface XmlMeta {
  readonly name?: string
  readonly prefix?: string
  readonly namespace?: string
  readonly attribute?: boolean
  readonly wrapped?: boolean
  /** The field takes its element's text. */
  readonly text?: boolean
}

export function xmlMetaOf({ meta }: TypeInfo): XmlMeta {
  return isObject(meta.xml) ? meta.xml : {}
}

/** The names under which XML may hold the fields of one object. */
export interface XmlNames {
  /** For each wire name, the names to look for, best first. */
  readonly candidates: ReadonlyMap<string, readonly string[]>
  readonly all: ReadonlySet<string>
  /** The wire name of the field that takes the element's text. */
  readonly text: string | undefined
}

const known = new WeakMap<readonly Field[], XmlNames>()

export function xmlNamesOf(fields: readonly Field[]): XmlNames {
  return getOrCreate(known, fields, () => {
    const claimed = fields.map(({ wireName, schema }) => [
      ...new Set([...declaredNamesOf(describe(schema), wireName), wireName]),
    ])
    // With `billing` and `shipping` of one type whose XML name is "address", that name tells neither.
    const isOwn = (name: string, own: Field): boolean =>
      name === own.wireName ||
      fields.every(({ wireName }, at) => wireName === own.wireName || !claimed[at]!.includes(name))
    const candidates = fields.map(
      (field, at) => [field.wireName, claimed[at]!.filter((name) => isOwn(name, field))] as const,
    )
    return {
      candidates: new Map(candidates),
      all: new Set(candidates.flatMap(([, names]) => names)),
      text: fields.find(({ schema }) => xmlMetaOf(describe(schema)).text)?.wireName,
    }
  })
}

/** A list that is not wrapped repeats the element that its rows name. */
function declaredNamesOf(type: TypeInfo, wireName: string): string[] {
  const own = xmlMetaOf(type)
  const isRepeated = type.shape.kind === 'list' && type.shape.element && !own.wrapped
  const metas = isRepeated ? [own, xmlMetaOf(partTypesOf(type).at(-1)!)] : [own]
  return metas.flatMap(({ name, prefix }) => [
    ...(prefix ? [`${prefix}:${name ?? wireName}`] : []),
    ...(name ? [name] : []),
  ])
}
