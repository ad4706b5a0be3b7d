import { z } from 'zod'
import type { EditorLookup } from '@argbind/core/describer'
import { getOrCreate } from '@argbind/core/support'
import {
  branchesOf,
  describe,
  fieldsOf,
  isContainer,
  isRequired,
  partTypesOf,
  type Schema,
  type TypeInfo,
} from '@argbind/core/types'
import { sizeOf } from './schemas/constraints.js'
import { hasAllKeys } from './schemas/containers.js'
import { withNotes } from './schemas/json-schema.js'
import type { JsonSchema, Style } from './model.js'
import { EndlessSchema, MAX_DEPTH, type SchemaWriter } from './schemas/schema-writer.js'

/** One name that a client sends a value under: a query key, a form field, a header… */
export interface Key {
  readonly name: string
  readonly type: TypeInfo
  readonly required: boolean
  /** It belongs to the first element of a list, and stands for those of the others. */
  readonly isIndexed?: boolean
  /** It is a record that takes every key of its source. */
  readonly isOpen?: boolean
  readonly lookup: EditorLookup
  readonly writer: SchemaWriter
}

/** The keys of an object or record that takes a whole source. */
export function keysOfWhole(whole: Key): Key[] {
  const { shape } = whole.type
  const names = shape.kind === 'record' && hasAllKeys(shape) ? describe(shape.key).shape : undefined
  if (shape.kind === 'record' && names?.kind === 'choice') {
    const type = describe(shape.value)
    const required = whole.required && !whole.lookup.isChange && !type.optional
    return names.values.map((name) => ({ ...whole, name: String(name), type, required }))
  }
  const open = branchesOf(whole.type).filter((branch) => branch.shape.kind === 'record')
  return [...fieldKeysOf(whole), ...open.map((type) => ({ ...whole, type, required: false, isOpen: true }))]
}

/** The fields of an object. In a union, a field is required only where every branch requires it. */
function fieldKeysOf(parent: Key): Key[] {
  const branches = branchesOf(parent.type)
  const schemasByName = new Map<string, Schema[]>()
  for (const { shape } of branches) {
    if (shape.kind !== 'object') continue
    for (const { wireName, schema } of fieldsOf(shape, parent.lookup.naming)) {
      getOrCreate(schemasByName, wireName, () => []).push(schema)
    }
  }
  return [...schemasByName].map(([name, schemas]) => {
    const type = describe(new Set(schemas).size === 1 ? schemas[0]! : z.union([...new Set(schemas)]))
    return {
      ...parent,
      name,
      type,
      required: parent.required && !parent.lookup.isChange && schemas.length === branches.length && isRequired(type),
    }
  })
}

/**
 * OpenAPI has no style for what is nested, so such a value is spelt out as the keys that bind to it: `user.name`,
 * `items[0].quantity`. `keeps` picks values to leave whole.
 */
export function flatten(key: Key, keeps?: (key: Key) => boolean, around: readonly Schema[] = []): Key[] {
  const { type, name, lookup } = key
  if (around.length >= MAX_DEPTH) throw new EndlessSchema()
  // Keys have no way to say "and so on", so a type that contains itself is spelt out once.
  if (around.includes(type.unwrapped)) return []
  if (key.isOpen || lookup.isOneText(type, name) || keeps?.(key)) return [key]
  const parts = subkeysOf(key)
  return parts ? parts.flatMap((part) => flatten(part, keeps, [...around, type.unwrapped])) : [key]
}

function subkeysOf(key: Key): Key[] | undefined {
  const { type, name, required } = key
  const { shape } = type
  if (branchesOf(type).every((branch) => branch.shape.kind === 'object')) {
    return fieldKeysOf(key).map((field) => ({
      ...field,
      name: /[.[]/.test(field.name) ? `${name}['${field.name}']` : `${name}.${field.name}`,
    }))
  }
  if (shape.kind !== 'list' || hasSingleValues(key)) return undefined
  return partTypesOf(type).map((part, index) => {
    const isPosition = index < shape.positions.length
    return {
      ...key,
      name: `${name}[${index}]`,
      type: part,
      required: required && isRequired(part) && (isPosition || index < (sizeOf(type).min ?? 0)),
      isIndexed: key.isIndexed || !isPosition,
    }
  })
}

/** Whether none of a container's parts has parts of its own. */
export function hasSingleValues({ type, name, lookup }: Key): boolean {
  return partTypesOf(type).every((part) => lookup.isOneText(part, name) || !branchesOf(part).some(isContainer))
}

export function isJsonText({ type, name, lookup }: Key): boolean {
  return lookup.editingOf(type, name)?.json === true
}

const DELIMITED_STYLES = new Map([
  [',', 'form'],
  [' ', 'spaceDelimited'],
  ['|', 'pipeDelimited'],
])

/** The schema of a key, and its style in a query or a form. */
export function spellingOf(key: Key): Style & { schema: JsonSchema } {
  const { type, name, lookup, writer } = key
  const description = key.isIndexed ? 'For more elements, go on with the index 1, 2 and so on.' : undefined
  const written = isJsonText(key) ? writer.document(type, name) : writer.text(type, name)
  const schema = withNotes(written, { description })
  if (lookup.isOneText(type, name) || !isContainer(type)) return { schema }
  if (type.shape.kind !== 'list') return { schema, style: key.isOpen ? 'form' : 'deepObject', explode: true }
  const style = DELIMITED_STYLES.get(separatorOf(key) ?? '')
  return { schema, style: style ?? 'form', explode: style === undefined }
}

export function separatorOf({ type, name, lookup }: Key): string | undefined {
  return lookup.editingOf(type, name)?.separator || undefined
}
