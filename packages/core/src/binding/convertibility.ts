import { editingOfClass } from '../conversion/built-in.js'
import { distance, type Converters } from '../conversion/converter.js'
import { hasOwnText } from '../printing/scalars.js'
import { describe } from '../types/describe.js'
import { hasNamedParts, isContainer, partTypesOf } from '../types/navigate.js'
import { descriptorOf, type ObjectShape, type TypeInfo } from '../types/type-info.js'

/** Tells, from types alone, whether some values of one could be converted to another. */
export class Convertibility {
  /** The questions that are still open; a recursive type comes back to them. */
  readonly #open: (readonly [TypeInfo, TypeInfo])[] = []

  constructor(private readonly converters: Converters) {}

  holds(from: TypeInfo, to: TypeInfo): boolean {
    if (from === to || this.#open.some(([a, b]) => a === from && b === to)) return true
    this.#open.push([from, to])
    const holds = this.#isDirect(from, to) || this.#byShape(from, to)
    this.#open.pop()
    return holds
  }

  /** The value fits as it is, or an editor takes it or its text. */
  #isDirect(from: TypeInfo, to: TypeInfo): boolean {
    if (from.shape.kind === 'any' || to.shape.kind === 'any') return true
    if (to.class && distance(to.class, from) < Infinity) return true
    const conversions = this.converters.applyingTo(to, descriptorOf(to, undefined, ''))
    const sources = conversions.flatMap((each) => each.from ?? [])
    if (sources.some((source) => distance(source.class ?? source.schema, from) < Infinity)) return true
    const readsText = to.format !== undefined || editingOfClass(to) !== undefined || sources.length < conversions.length
    return readsText && !isContainer(from) && this.#prints(from)
  }

  #byShape(from: TypeInfo, to: TypeInfo): boolean {
    const source = from.shape.kind
    if (source === 'union') return partTypesOf(from).some((option) => this.holds(option, to))
    const isText = source === 'text' || source === 'choice'
    switch (to.shape.kind) {
      case 'union':
      case 'entity':
        return partTypesOf(to).some((part) => this.holds(from, part))
      case 'text':
        return this.#prints(from)
      case 'object':
      case 'record':
        if (from.shape.kind === 'object' && to.shape.kind === 'object') return this.#fieldsHold(from.shape, to.shape)
        return source === 'text' || (hasNamedParts(from) && this.#valuesHold(valuesOf(from), to))
      case 'list':
        return !hasNamedParts(from) && this.#valuesHold(source === 'list' ? valuesOf(from) : [from], to)
      case 'instance':
      case 'file':
        return false
      case 'date':
        return isText
      default:
        return isText || source === 'number' || source === 'bigint'
    }
  }

  #fieldsHold(from: ObjectShape, to: ObjectShape): boolean {
    return [...to.fields].every(([name, field]) => {
      const source = from.fields.get(name)
      return source ? this.holds(describe(source), describe(field)) : describe(field).optional
    })
  }

  #valuesHold(sources: readonly TypeInfo[], to: TypeInfo): boolean {
    return valuesOf(to).every((target) => sources.some((source) => this.holds(source, target)))
  }

  #prints(type: TypeInfo): boolean {
    if (type.shape.kind !== 'instance') return type.shape.kind !== 'file'
    return hasOwnText(type.class!.prototype) || this.converters.for(type).some(({ editing }) => editing.editor?.print)
  }
}

function valuesOf(type: TypeInfo): TypeInfo[] {
  return type.shape.kind === 'record' ? [describe(type.shape.value)] : partTypesOf(type)
}
