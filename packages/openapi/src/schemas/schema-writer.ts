import { z } from 'zod'
import type { EditorLookup } from '@argbind/core/describer'
import {
  definitionOf,
  describe,
  fieldsOf,
  isContainer,
  isLoose,
  isRequired,
  layersOf,
  mayBeLeftOut,
  Naming,
  takesBytes,
  type ListShape,
  type ObjectShape,
  type Schema,
  type TypeInfo,
} from '@argbind/core/types'
import type { Component, Components } from './components.js'
import { bigintSchema, BYTES, csvSchema, fileSchema, numberSchema, textSchema } from './constraints.js'
import { listSchema, recordSchema } from './containers.js'
import { digitsPattern } from './digits.js'
import { anyOf, choiceOf, objectOf, orNull, withNotes } from './json-schema.js'
import type { JsonSchema } from '../model.js'
import { defaultOf, jsonOf, schemaOfText } from './spelling.js'
import { unionSchema } from './unions.js'

/** Only a function that builds a new schema at each level of its recursion gets this deep. */
export const MAX_DEPTH = 64

export class EndlessSchema extends Error {
  override readonly message = `a schema is nested more than ${MAX_DEPTH} levels deep. Make a recursive schema once, and refer to it with a getter or z.lazy.`
}

const DIGITS: JsonSchema = { type: 'string', pattern: digitsPattern({}) }

const NOTE_KEYS = /^(?:title|description|format|deprecated|readOnly|writeOnly|externalDocs|xml|x-.+)$/

/** Writes the JSON Schemas of one argument or response as it is sent or, with no lookup, of what JSON.stringify makes of a value. */
export class SchemaWriter {
  readonly #named = new Map<Schema, Component>()
  readonly #open = new Set<Schema>()
  #whole: SchemaWriter | undefined

  constructor(
    private readonly components: Components,
    private readonly lookup?: EditorLookup,
  ) {}

  /** A value within a JSON or XML document. */
  json(type: TypeInfo, field: string): JsonSchema {
    const schema = this.#write(type, field, true)
    const addsNull = type.nullable && type.shape.kind !== 'any'
    return withNotes(addsNull ? orNull(schema) : schema, this.#notesOf(type, field))
  }

  /** A value that is sent as text, which has no `null`. */
  text(type: TypeInfo, field: string): JsonSchema {
    return withNotes(this.#write(type, field, false), this.#notesOf(type, field))
  }

  /** What the text of a `jsonFormat()` holds. */
  document(type: TypeInfo, field: string): JsonSchema {
    return withNotes(this.#structure(type, field, true), this.#notesOf(type, field))
  }

  #write(type: TypeInfo, field: string, isJson: boolean): JsonSchema {
    const { lookup } = this
    if (!lookup) return type.piped ? this.#output(type, field) : this.#structure(type, field, true)
    const editing = lookup.editingOf(type, field)
    const structure = (): JsonSchema => this.#structure(type, field, isJson || editing?.json === true)
    const ways: JsonSchema[] = []
    if (editing?.json) ways.push({ type: 'string', contentMediaType: 'application/json', contentSchema: structure() })
    if (editing?.csv) ways.push({ ...(isJson ? undefined : BYTES), ...csvSchema(this.#structure(type, field, true)) })
    if (editing?.editor) ways.push(schemaOfText(lookup, type, field))
    if (lookup.isResponse) return ways[0] ?? structure()
    // In JSON an editor reads strings alone, and other values bind as they are.
    const bindsAsItIs = isJson && (isContainer(type) || ['number', 'boolean'].includes(type.shape.kind))
    if (ways.length === 0 ? type.shape.kind !== 'instance' : bindsAsItIs && !editing?.editor?.openapi) {
      ways.push(structure())
    }
    for (const { from, editing: converting } of lookup.sourcesOf(type, field)) {
      if (from && (isJson || ways.length === 0)) ways.push(converting.editor?.openapi ?? this.json(from, field))
    }
    return ways.length > 0 ? anyOf(ways) : structure()
  }

  #output({ unwrapped }: TypeInfo, field: string): JsonSchema {
    const definition = definitionOf(unwrapped)
    return definition.type === 'pipe' ? this.json(describe(definition.out), field) : {}
  }

  /** The type by its shape: in place, or as a component where it has an `id` or contains itself. */
  #structure(type: TypeInfo, field: string, isJson: boolean): JsonSchema {
    const isReplaced =
      (type.piped && field !== '') || type.shape.kind === 'list' || (type.shape.kind === 'record' && type.shape.map)
    if (this.lookup?.isChange && isReplaced) {
      return (this.#whole ??= new SchemaWriter(this.components, this.lookup.whole)).#structure(type, field, isJson)
    }
    const owner = ownerOfId(type)
    const key = owner?.schema ?? type.unwrapped
    if (this.#open.has(key) && !this.#named.has(key)) this.#named.set(key, this.components.add('Recursive'))
    if (this.#named.has(key)) return { $ref: this.#named.get(key) }
    if (this.#open.size >= MAX_DEPTH) throw new EndlessSchema()

    if (owner) {
      this.#named.set(
        key,
        this.components.add(`${owner.meta.id}${this.lookup?.isChange && isContainer(type) ? 'Changes' : ''}`),
      )
    }
    this.#open.add(key)
    const schema = this.#shape(type, field, isJson || owner !== undefined)
    this.#open.delete(key)
    const component = this.#named.get(key)
    if (!component) return schema
    component.schema = owner ? withNotes(schema, notesIn(owner)) : schema
    return { $ref: component }
  }

  #shape(type: TypeInfo, field: string, isJson: boolean): JsonSchema {
    const { shape } = type
    const part = (schema: Schema, name = field): JsonSchema =>
      isJson ? this.json(describe(schema), name) : this.text(describe(schema), name)
    switch (shape.kind) {
      case 'text':
        return textSchema(type)
      case 'number':
        return numberSchema(type, shape.integer)
      case 'bigint':
        return this.lookup?.isResponse ? { ...DIGITS, format: bigintSchema(type).format } : bigintSchema(type)
      case 'boolean':
        return { type: 'boolean' }
      case 'date':
        return { type: 'string', format: 'date-time' }
      case 'file':
        return fileSchema(type)
      case 'choice':
        return choiceOf([...new Set(shape.values.flatMap((value) => this.#spellingsOf(value, type, field)))])
      case 'instance':
        return this.#instance(type)
      case 'entity':
        if (!this.lookup) return { type: 'object' }
        return withNotes(part(shape.entity.id), { description: `The id of the ${shape.entity.name}.` })
      case 'list':
        return this.#list(type, shape, (schema) => part(schema, `${field}[]`))
      case 'object':
        return this.#object(shape, (schema, name) => part(schema, field ? `${field}.${name}` : name))
      case 'record': {
        const [key, value] = [this.text(describe(shape.key), field), part(shape.value, `${field}[]`)]
        return recordSchema(type, shape, key, value, this.#needsEntries(describe(shape.value)))
      }
      case 'union':
        return unionSchema(
          shape,
          shape.options.map((option) => part(option)),
          this.lookup,
        )
      case 'any':
        return {}
    }
  }

  #spellingsOf(value: unknown, type: TypeInfo, field: string): unknown[] {
    if (this.lookup?.isResponse) return [this.lookup.spell(type, field, value)]
    // A response has `5n` as "5", which may be sent back.
    return typeof value === 'bigint' ? [jsonOf(value), String(value)] : [jsonOf(value)]
  }

  #instance(type: TypeInfo): JsonSchema {
    if (takesBytes(type)) return BYTES
    if (Object.is(type.class, URL)) return { type: 'string', format: 'uri' }
    // A hook reads it from text. How it turns into JSON is the class's own affair.
    return this.lookup ? { type: 'string' } : {}
  }

  #list(type: TypeInfo, shape: ListShape, part: (schema: Schema) => JsonSchema): JsonSchema {
    if (!this.lookup?.isResponse) return listSchema(type, shape, part)
    // A list has no way to leave an element out, and two members of a set may be written alike.
    const element = (schema: Schema): JsonSchema =>
      mayBeLeftOut(describe(schema)) ? orNull(part(schema)) : part(schema)
    return { ...listSchema(type, shape, element), uniqueItems: undefined }
  }

  #object(shape: ObjectShape, part: (schema: Schema, name: string) => JsonSchema): JsonSchema {
    const { strict, rest } = shape
    const properties = fieldsOf(shape, this.lookup?.naming ?? Naming.PROGRAM).map(({ name, wireName, schema }) => ({
      name: wireName,
      schema: part(schema, name),
      required: !this.lookup?.isChange && this.#isRequired(describe(schema)),
    }))
    const isLeftOut = !rest || (this.lookup?.isResponse && isLoose(rest))
    return objectOf(properties, !strict && (isLeftOut ? undefined : part(rest, '*')))
  }

  #isRequired(type: TypeInfo): boolean {
    if (this.lookup) return this.lookup.isResponse ? !mayBeLeftOut(type) : isRequired(type)
    return !type.optional || type.defaultValue !== undefined
  }

  /** Unlike a field, a missing entry does not become `null`. */
  #needsEntries(value: TypeInfo): boolean {
    if (this.lookup && !this.lookup.isResponse) return !this.lookup.isChange && !value.optional
    return this.#isRequired(value)
  }

  /** What `.meta()` and `.default()` say, apart from what a component says already. */
  #notesOf(type: TypeInfo, field: string): JsonSchema {
    const { lookup } = this
    const owner = lookup?.isOneText(type, field) ? undefined : ownerOfId(type)
    const notes = Object.entries(notesIn(type)).filter(([key, value]) => owner?.meta[key] !== value)
    // An example may be given as the text to send, or as the value that it stands for.
    const spell = (example: unknown): unknown =>
      lookup && typeof example !== 'string' && !type.piped ? lookup.spell(type, field, example) : jsonOf(example)
    const { example, examples } = type.meta
    const given: unknown[] = Array.isArray(examples) ? examples : [example].filter((each) => each !== undefined)
    const spelt = given.map(spell).filter((each) => each !== undefined)
    return {
      ...Object.fromEntries(notes),
      examples: spelt.length > 0 ? spelt : undefined,
      default: lookup && !lookup.isResponse && !lookup.isChange ? defaultOf(lookup, type, field) : undefined,
    }
  }
}

/** The schema that was given `.meta({ id })`. A clone from `.describe()` still is that schema; one from `.min()` is not. */
function ownerOfId({ schema, lineage }: TypeInfo): TypeInfo | undefined {
  const definitions = layersOf(schema).map(definitionOf)
  const owner = lineage.find((each) => z.globalRegistry.get(each)?.id && definitions.includes(definitionOf(each)))
  return owner && describe(owner)
}

function notesIn({ meta }: TypeInfo): JsonSchema {
  return Object.fromEntries(Object.entries(meta).filter(([key]) => NOTE_KEYS.test(key)))
}
