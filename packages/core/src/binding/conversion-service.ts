import { z } from 'zod'
import { Converters, type Converter } from '../conversion/converter.js'
import { parseJson } from '../input/json.js'
import { FAILED } from '../readers/fault.js'
import { printText } from '../readers/printing.js'
import type { Reader } from '../readers/reader.js'
import { readersFor } from '../readers/readers.js'
import { Walk } from '../readers/walk.js'
import { isPlainObject } from '../support/objects.js'
import { describe } from '../types/describe.js'
import type { Regional } from '../types/editor.js'
import { hasNamedParts, isContainer, partTypesOf } from '../types/navigate.js'
import { schemaOf, type Type, type Value } from '../types/type.js'
import type { TypeInfo } from '../types/type-info.js'
import { bindValue } from './bind-value.js'
import { Convertibility } from './convertibility.js'
import { conversionError, errorsOf, standaloneSite } from './standalone.js'

/**
 * Converts text, or any other value, to a type, by the rules and converters that requests use.
 *
 * @example
 * new ConversionService().convert('1,2,3', z.set(z.int())) // Set { 1, 2, 3 }
 */
export class ConversionService {
  #list: readonly Converter[] = []
  #converters = Converters.NONE

  constructor(converters: readonly Converter[] = []) {
    this.#use(converters)
  }

  /** Adds a converter, which wins over earlier ones for the same type. */
  add(converter: Converter): this {
    return this.#use([...this.#list, converter])
  }

  /** Takes away a converter that was added. */
  remove(converter: Converter): this {
    return this.#use(this.#list.filter((each) => each !== converter))
  }

  /** Whether there is a way from one type to the other. A single value may still be refused. */
  canConvert(from: Type, to: Type): boolean {
    return new Convertibility(this.#converters).holds(describe(from), describe(to))
  }

  /** Throws ConversionError. */
  convert<T extends Type>(value: unknown, to: T, options: Regional = {}): Value<T> {
    const walk = new Walk(standaloneSite(options), undefined, undefined)
    return valueOf(this.#bind(value, to, walk), walk)
  }

  /** As `convert`, and waits for async editors, entities and refinements. */
  async convertAsync<T extends Type>(value: unknown, to: T, options: Regional = {}): Promise<Value<T>> {
    const walk = new Walk(standaloneSite(options, { async: true }), undefined, undefined)
    return valueOf(await this.#bind(value, to, walk), walk)
  }

  /** The value as text: a list with commas, and an object as JSON. */
  print<T extends Type>(value: Value<T>, type: T, options: Regional = {}): string {
    return printText(this.#readerOf(type), value, new Walk(standaloneSite(options), undefined, undefined))
  }

  #use(list: readonly Converter[]): this {
    this.#converters = Converters.NONE.within([...list])
    this.#list = list
    return this
  }

  #readerOf(type: Type): Reader {
    return readersFor(this.#converters).of(schemaOf(type))
  }

  #bind(value: unknown, to: Type, walk: Walk): unknown {
    const reader = this.#readerOf(to)
    const { type, readers } = reader
    // Text and collections convert both ways, so each side must read what the other prints.
    if (type.shape.kind === 'text' && reader.isPlain && isCollection(value)) {
      return bindValue(reader, printText(readers.of(ANYTHING), value, walk), walk, 'field')
    }
    const isJson = typeof value === 'string' && !reader.editingIn(walk) && printsAsJson(type) && /^\s*[[{]/.test(value)
    return bindValue(reader, isJson ? parseJson(value, walk.limits) : value, walk, 'field')
  }
}

const ANYTHING = z.unknown()

function isCollection(value: unknown): boolean {
  return Array.isArray(value) || value instanceof Set || value instanceof Map || isPlainObject(value)
}

function printsAsJson(type: TypeInfo): boolean {
  return hasNamedParts(type) || (type.shape.kind === 'list' && partTypesOf(type).some(isContainer))
}

function valueOf<T>(outcome: unknown, walk: Walk): T {
  if (outcome === FAILED) throw conversionError(errorsOf(walk))
  return outcome as T // it has passed the schema that T was inferred from
}
