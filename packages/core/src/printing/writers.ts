import type { Converters } from '../conversion/converter.js'
import { Editors } from '../editing/precedence.js'
import { getOrCreate } from '../support/cache.js'
import { isObject } from '../support/objects.js'
import { describe, hasPipedSide } from '../types/describe.js'
import { declaredCopy } from '../types/fresh-copy.js'
import { isContainer } from '../types/navigate.js'
import type { TypeInfo } from '../types/type-info.js'
import { looksLike } from '../types/values.js'
import { unionWriter } from '../unions/printing/union.js'
import { definitionOf, layersOf, schemasWithin } from '../zod/definition.js'
import { backwards } from '../zod/running.js'
import type { Schema } from '../zod/schema.js'
import { dataWriter, listWriter, objectWriter, recordWriter } from './containers.js'
import { placeOf, Unwritable, type Notation, type Write, type Writers } from './notation.js'
import { isOfType, printingAt, scalarWriter, textAt, unfit } from './scalars.js'

const made = new WeakMap<Converters, Map<object, unknown>>()

export function writersFor<T>(converters: Converters, notation: Notation<T>): ScopeWriters<T> {
  const byNotation = getOrCreate(made, converters, () => new Map())
  // Each notation is the key of its own writers.
  return getOrCreate(byNotation, notation, () => new ScopeWriters(converters, notation)) as ScopeWriters<T>
}

/** Prints for responses, links and forms. A schema gets one writer: its wrappers, then its editor, then its kind. */
class ScopeWriters<T> implements Writers<T> {
  readonly #known = new WeakMap<Schema, Write<T>>()

  constructor(
    private readonly converters: Converters,
    readonly notation: Notation<T>,
  ) {}

  in<U>(notation: Notation<U>): ScopeWriters<U> {
    return writersFor(this.converters, notation)
  }

  /** For what comes out of a schema. */
  of(schema: Schema): Write<T> {
    return (
      this.#known.get(schema) ??
      getOrCreate(this.#known, schema, () => this.#wrapped(describe(schema), this.ofInput(describe(schema))))
    )
  }

  /** For the whole of a JSON document, which `jsonFormat()` must not make into text once more. */
  ofDocument(type: TypeInfo): Write<T> {
    return this.#wrapped(type, this.ofInput(type, true))
  }

  /** For what goes into a type. */
  ofInput(type: TypeInfo, isDocument = false): Write<T> {
    const { notation } = this
    const plain = this.#plain(type)
    // A form's hooks may bring an editor for any type, but a response has no hooks.
    if (notation.isStrict && Editors.of(type, this.converters).isBuiltIn) return plain
    return (value, holder, segment) => {
      const place = placeOf(type, holder, segment)
      const { editor, json, numeric } = printingAt(place) ?? {}
      if (value === undefined || value === null) return notation.isStrict ? plain(value, place) : notation.null
      if (json && !isDocument) {
        const document = this.in(notation.json).ofInput(type, true)(value, place)
        return document === undefined || document instanceof Unwritable
          ? document
          : notation.single(JSON.stringify(document))
      }
      // In JSON an editor reads strings alone, and other values bind as they are.
      const isAsText = editor?.print ?? (editor && !notation.data && isContainer(type))
      if (!isAsText) return plain(value, place)
      return notation.isStrict && !isOfType(type, value) ? unfit(value, place) : textAt(value, place, notation, numeric)
    }
  }

  #plain(type: TypeInfo): Write<T> {
    const { shape } = type
    switch (shape.kind) {
      case 'object':
        return objectWriter(type, shape, this)
      case 'list':
        return listWriter(type, shape, this)
      case 'record':
        return recordWriter(type, shape, this)
      case 'union':
        return unionWriter(type, shape, this)
      case 'any':
        return dataWriter(type, this)
      case 'entity':
        return (value, holder, segment) => {
          const { id, idOf, name } = shape.entity
          const place = placeOf(type, holder, segment)
          if (value === undefined || value === null) return unfit(value, place)
          const given = idOf(value)
          if (given === undefined) return new Unwritable(place, `has no id. Pass the ${name} itself, not its id`)
          return this.of(id)(given, place)
        }
      default:
        return scalarWriter(type, this.notation)
    }
  }

  #wrapped(type: TypeInfo, input: Write<T>): Write<T> {
    const write = this.#layered(type, input)
    return this.notation.adapt?.(type, write, input, this) ?? write
  }

  #layered(type: TypeInfo, input: Write<T>): Write<T> {
    const { notation } = this
    const write = layersOf(type.schema).reduceRight((inner, layer) => this.#layer(layer, type, inner), input)
    if (notation.isStrict) return write
    return (value, holder, segment) => {
      const isEmpty = value === '' || value === null
      const isLink =
        !notation.data && !holder.context.config.keepsFormState && holder.context.config.source !== undefined
      if (isEmpty && isLink && type.defaultValue && type.defaultValue() !== value) {
        const problem = `cannot be ${value === null ? 'null' : 'empty'} in a link, which would bind its default`
        return new Unwritable(placeOf(type, holder, segment), problem)
      }
      if (value === undefined) return notation.missing
      return value === null ? notation.null : write(value, holder, segment)
    }
  }

  #layer(layer: Schema, type: TypeInfo, inner: Write<T>): Write<T> {
    const definition = definitionOf(layer)
    const { notation } = this
    switch (definition.type) {
      case 'optional':
        return (value, holder, segment) => (value === undefined ? undefined : inner(value, holder, segment))
      case 'nullable':
        return (value, holder, segment) => (value === null ? notation.null : inner(value, holder, segment))
      case 'default':
      case 'prefault':
      case 'nonoptional':
        return (value, holder, segment) =>
          value === undefined ? unfit(value, placeOf(type, holder, segment)) : inner(value, holder, segment)
      case 'pipe': {
        // zod itself takes undeclared fields off all other objects.
        const hasLoose = schemasWithin(definition.out)
          .map(definitionOf)
          .some((each) => each.type === 'object' && each.catchall)
        return (value, holder, segment) => {
          const input = backwards(definition, hasLoose ? declaredCopy(value, describe(definition.out)) : value)
          if (input.ok) return inner(input.value, holder, segment)
          // `z.string().transform(trim)` has no way back, but its output is text that a link can hold.
          const isAlike = type.shape.kind === 'any' ? !isObject(value) : looksLike(type, value)
          if (isAlike && !notation.isStrict) return inner(value, holder, segment)
          return new Unwritable(placeOf(type, holder, segment), value === undefined ? 'is missing' : input.problem)
        }
      }
      case 'intersection': {
        const piped = [definition.left, definition.right].find(hasPipedSide)
        return piped && (notation.isStrict || !isContainer(type))
          ? this.of(piped)
          : this.#nothings(describe(layer), inner)
      }
      case 'union': {
        const union = describe(layer)
        const plain = this.#nothings(union, inner)
        if (union.shape.kind !== 'choice' || type.format) return plain
        if (!schemasWithin(layer).some((each) => describe(each).piped)) return plain
        // Literals are read as one enum. A value that is none of them may have come out of the codec of one.
        const byBranch = unionWriter(
          union,
          { kind: 'union', options: definition.options, discriminator: undefined },
          this,
        )
        return (value, holder, segment) =>
          (value === undefined || looksLike(union, value) ? plain : byBranch)(value, holder, segment)
      }
      case 'null':
      case 'undefined':
      case 'void':
      case 'literal':
        return this.#nothings(describe(layer), inner)
      default:
        return inner
    }
  }

  /** For the types that have `null` or `undefined` among their own values. */
  #nothings({ optional, nullable, shape, name }: TypeInfo, inner: Write<T>): Write<T> {
    if ((shape.kind === 'union' && name === 'union') || !(optional || nullable)) return inner
    return (value, holder, segment) => {
      if (value === undefined && optional) return undefined
      return value === null && nullable ? this.notation.null : inner(value, holder, segment)
    }
  }
}
