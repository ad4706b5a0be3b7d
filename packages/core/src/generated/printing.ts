import type { BindingConfig } from '../context/binding-context.js'
import type { Place } from '../context/place.js'
import { Editors } from '../editing/precedence.js'
import { isoTextOf } from '../formats/iso-date.js'
import type { Segment } from '../input/property-path.js'
import { hasFields, writtenForGap } from '../printing/containers.js'
import { RESPONSE_JSON } from '../printing/json.js'
import { Unwritable, type Json, type Write } from '../printing/notation.js'
import { writersFor } from '../printing/writers.js'
import { isObject } from '../support/objects.js'
import { describe } from '../types/describe.js'
import { fieldsOf } from '../types/fields.js'
import { everyPart, mayBeLeftOut } from '../types/navigate.js'
import type { ObjectShape, TypeInfo } from '../types/type-info.js'
import { definitionOf, layersOf, leafOf } from '../zod/definition.js'
import type { Schema } from '../zod/schema.js'
import { mayGenerateFor, MISS, objectOf, Program, propertyOfV, quoted, type Property } from './program.js'
import { taggedBy, type Tagged } from './tags.js'

/** In the source, `v` is the value and `p` its place, or where nothing needs to know its path, any place of the response. */
const PARAMETERS = 'v, p'

/**
 * The same writer, but quicker. Its code is generated on first use, and hands each value that it is not sure of to that
 * value's own writer. Only if one of those fails does `write` start over, to name the field.
 */
export function withGeneratedPrinter(write: Write<Json>, type: TypeInfo, config: BindingConfig): Write<Json> {
  let printer: Printer | null | undefined
  return (value, place, segment) => {
    if (!isObject(value) || segment !== undefined) return write(value, place, segment)
    const print = printer === undefined ? (printer = generatePrinter(type, config) ?? null) : printer
    const json = print ? print(value, place) : MISS
    return json === MISS ? write(value, place, segment) : json
  }
}

type Printer = (value: unknown, place: Place) => Json | typeof MISS

function generatePrinter(type: TypeInfo, config: BindingConfig): Printer | undefined {
  const source = new PrinterSource(config)
  const entry = mayGenerateFor(type.schema) ? source.functionFor(type) : undefined
  return entry === undefined ? undefined : source.program.build(entry)
}

class PrinterSource {
  readonly program = new Program()

  constructor(private readonly config: BindingConfig) {}

  /** For a container or a union of objects that is there. Undefined for a type that its own writer has to write. */
  functionFor(type: TypeInfo): string | undefined {
    const body = this.#isBuiltIn(type) ? this.#bodyOf(type) : undefined
    if (!body) return undefined
    const leaf = leafOf(type.schema)
    return this.program.define(leaf, undefined, PARAMETERS, () => body(`return ${this.#writerOf(leaf)}(v, p)`))
  }

  /** `otherwise` is the statement that leaves the value to its own writer. */
  #bodyOf(type: TypeInfo): ((otherwise: string) => string) | undefined {
    const { shape, name } = type
    if (shape.kind === 'object' && !shape.rest && name === 'object') {
      return (otherwise) => this.#object(shape, otherwise)
    }
    if (name === 'array' && shape.kind === 'list') return (otherwise) => this.#list(describe(shape.element!), otherwise)
    if (shape.kind === 'record' && name === 'record' && definitionOf(shape.key).type === 'string' && !shape.loose) {
      return this.#isBuiltIn(describe(shape.key))
        ? (otherwise) => this.#record(describe(shape.value), otherwise)
        : undefined
    }
    const tagged = shape.kind === 'union' && name === 'union' ? taggedBy(shape) : undefined
    return tagged && ((otherwise) => this.#tagged(tagged, otherwise))
  }

  #object(shape: ObjectShape, otherwise: string): string {
    const statements = [`if (v.constructor !== Object && !${this.program.constant(hasFields)}(v)) ${otherwise}`]
    const properties = fieldsOf(shape, this.config.naming).map(({ name, wireName, schema }, at): Property => {
      const [type, local] = [describe(schema), `x${at}`]
      statements.push(`let ${local} = ${propertyOfV(name)}`, this.#print(type, local, quoted(name), true))
      return { name: wireName, local, mayBeAbsent: type.optional || type.piped || mayBeLeftOut(type) }
    })
    return [...statements, objectOf(properties), 'return o'].join('\n')
  }

  #list(element: TypeInfo, otherwise: string): string {
    return `if (!Array.isArray(v)) ${otherwise}
      const o = []
      for (let i = 0; i < v.length; i++) {
        let x = v[i]
        ${this.#print(element, 'x', 'i', false)}
        o.push(x === undefined ? null : x)
      }
      return o`
  }

  #record(value: TypeInfo, otherwise: string): string {
    return `if (Object.getPrototypeOf(v) !== Object.prototype || Object.hasOwn(v, '__proto__')) ${otherwise}
      const o = {}
      for (const k of Object.keys(v)) {
        let x = v[k]
        ${this.#print(value, 'x', '{ key: k }', false)}
        if (x !== undefined) o[k] = x
      }
      return o`
  }

  #tagged({ name, branches }: Tagged, otherwise: string): string {
    const cases = branches.map(({ type, tags }) => {
      const print = this.functionFor(type)
      const isNamed = this.program.isOneOf('tag', tags)
      return print ? `if (${isNamed}) return ${print}(v, p.as(${this.program.constant(type)}))` : ''
    })
    return [`const tag = ${propertyOfV(name)}`, ...cases, otherwise].join('\n')
  }

  /** Statements that replace the value in a variable with its JSON. */
  #print(type: TypeInfo, variable: string, segment: string, isField: boolean): string {
    const assign = (call: string): string => `{ if ((${variable} = ${call}) === MISS) return MISS }`
    const otherwise = assign(`${this.#writerOf(type.schema, isField)}(${variable}, p, ${segment})`)
    if (!this.#isBuiltIn(type)) return otherwise
    const kinds = layersOf(type.schema).map((layer) => definitionOf(layer).type)
    const stays = [
      ...(kinds.includes('nullable') ? [`${variable} === null`] : []),
      ...(kinds[0] === 'optional' ? [`${variable} === undefined`] : []),
      ...this.#testsOf(type, variable),
    ]
    const print = this.functionFor(type)
    const ways = stays.length > 0 ? [`if (${stays.join(' || ')}) {}`] : []
    if (print) {
      const hasEditors = !everyPart(type, (part) => Editors.of(part, this.config.converters).isBuiltIn)
      const place = hasEditors ? `p.at(${segment}, ${this.program.constant(type)})` : 'p'
      ways.push(
        `if (typeof ${variable} === 'object' && ${variable} !== null) ${assign(`${print}(${variable}, ${place})`)}`,
      )
    } else if (type.shape.kind === 'date') {
      const isValid = `${variable} instanceof Date && !Number.isNaN(${variable}.getTime())`
      ways.push(`if (${isValid}) { ${variable} = ${this.program.constant(isoTextOf)}(${variable}) }`)
    }
    return [...ways, otherwise].join('\nelse ')
  }

  /** Conditions under which a value is its own JSON. */
  #testsOf({ shape, name }: TypeInfo, variable: string): string[] {
    if (name === 'intersection') return []
    if (name === 'unknown' || name === 'any') {
      return [`typeof ${variable} === 'string'`, `${variable} === null`, `Number.isFinite(${variable})`]
    }
    if (shape.kind === 'text') return [`typeof ${variable} === 'string'`]
    if (shape.kind === 'boolean') return [`typeof ${variable} === 'boolean'`]
    if (shape.kind === 'number') return [`Number.${shape.integer ? 'isInteger' : 'isFinite'}(${variable})`]
    const values = shape.kind === 'choice' ? shape.values.filter((each) => typeof each !== 'bigint') : []
    return values.length > 0 ? [this.program.isOneOf(variable, values)] : []
  }

  #isBuiltIn(type: TypeInfo): boolean {
    return !type.piped && Editors.of(type, this.config.converters).isBuiltIn
  }

  /** The identifier of a type's own writer, which gives MISS where that fails. */
  #writerOf(schema: Schema, isField = false): string {
    const writers = writersFor(this.config.converters, RESPONSE_JSON)
    return this.program.constant((value: unknown, holder: Place, segment?: Segment) => {
      const write = writers.of(schema)
      const first = write(value, holder, segment)
      const isGap = isField && first instanceof Unwritable && (value === null || value === undefined)
      const written = isGap ? writtenForGap({ schema, write, name: String(segment) }, holder, first) : first
      return written instanceof Unwritable ? MISS : written
    })
  }
}
