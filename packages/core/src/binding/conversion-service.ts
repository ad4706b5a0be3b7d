import { BindingContext } from '../context/binding-context.js'
import { Place } from '../context/place.js'
import { Converters, type Converter } from '../conversion/converter.js'
import { editingAt } from '../editing/precedence.js'
import { parseJson } from '../input/json.js'
import { isJsonList, printText } from '../printing/print.js'
import type { MaybePromise } from '../support/maybe-promise.js'
import { isPlainObject } from '../support/objects.js'
import { describe } from '../types/describe.js'
import type { Regional } from '../types/editor.js'
import { hasNamedParts, isContainer, partTypesOf } from '../types/navigate.js'
import type { Type, Value } from '../types/type.js'
import { UNKNOWN } from '../types/type-info.js'
import { atOnce, bindValue, type Binding } from './bind-value.js'
import { Convertibility } from './convertibility.js'
import { conversionError, errorsOf, readerOf, standaloneConfig } from './standalone.js'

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
    return valueOf(atOnce(bind(value, this.#placeOf(to, options))))
  }

  /** As `convert`, and waits for async editors, entities and refinements. */
  async convertAsync<T extends Type>(value: unknown, to: T, options: Regional = {}): Promise<Value<T>> {
    return valueOf(await bind(value, this.#placeOf(to, options, true)))
  }

  /** The value as text: a list with commas, and as JSON an object or a list that commas would spoil. */
  print<T extends Type>(value: Value<T>, type: T, options: Regional = {}): string {
    return printText(value, this.#placeOf(type, options))
  }

  #use(list: readonly Converter[]): this {
    this.#converters = Converters.NONE.within([...list])
    this.#list = list
    return this
  }

  #placeOf(type: Type, options: Regional, async = false): Place {
    return Place.root(
      new BindingContext(standaloneConfig(options, { converters: this.#converters, async })),
      describe(type),
    )
  }
}

function bind(value: unknown, place: Place): MaybePromise<Binding> {
  const { type, context } = place
  const reader = readerOf(type.schema, context.config)
  // Text and collections convert both ways, so each side must read what the other prints.
  if (type.shape.kind === 'text' && reader.editors.isBuiltIn && isCollection(value)) {
    return bindValue(reader, printText(value, place.as(describe(UNKNOWN))), context, 'field')
  }
  const isJson = typeof value === 'string' && isPrintedAsJson(value, place)
  return bindValue(reader, isJson ? parseJson(value, context.config.limits) : value, context, 'field')
}

function isCollection(value: unknown): boolean {
  return Array.isArray(value) || value instanceof Set || value instanceof Map || isPlainObject(value)
}

function isPrintedAsJson(text: string, place: Place): boolean {
  const { type } = place
  const { editor, json } = editingAt(place) ?? {}
  if (editor || json || !/^\s*[[{]/.test(text)) return false
  return (
    hasNamedParts(type) || (type.shape.kind === 'list' && (partTypesOf(type).some(isContainer) || isJsonList(text)))
  )
}

function valueOf<T>(binding: Binding): T {
  if (!binding.ok) throw conversionError(errorsOf(binding.faults, binding.draft.place.context.config))
  return binding.value as T // it has passed the schema that T was inferred from
}
