import type { BinderRules } from '../context/binder-rules.js'
import type { Place } from '../context/place.js'
import { editingOfClass } from '../conversion/built-in.js'
import { distance, type Conversion, type Converters } from '../conversion/converter.js'
import { getOrCreate, pairCache } from '../support/cache.js'
import type { Editing } from '../types/editor.js'
import { everyPart } from '../types/navigate.js'
import type { Type } from '../types/type.js'
import { descriptorOf, type TypeInfo } from '../types/type-info.js'

/** All that may read one type in one scope. This is the one place that knows their order. */
export class Editors {
  readonly conversions: readonly Conversion[]
  /** No format, converter or class has a say in how it is read. */
  readonly isBuiltIn: boolean
  readonly #type: TypeInfo
  readonly #ofClass: Editing | undefined
  readonly #fits = new WeakMap<Type, boolean>()
  #lastStranger: Type | undefined

  private constructor(type: TypeInfo, converters: Converters) {
    this.#type = type
    this.#ofClass = editingOfClass(type)
    this.conversions = converters.for(type)
    this.isBuiltIn = !type.format && this.conversions.length === 0 && !this.#ofClass
  }

  static readonly of = pairCache((type: TypeInfo, converters: Converters) => new Editors(type, converters))

  /** Whether one of a binder's editors is for this type, or for one within it. */
  areOverriddenBy({ editors }: BinderRules): boolean {
    for (let editor = editors; editor; editor = editor.previous) {
      // A hook registers the same types for every request.
      if (editor.type === this.#lastStranger) continue
      if (this.#holds(editor.type)) return true
      this.#lastStranger = editor.type
    }
    return false
  }

  #holds(type: Type): boolean {
    return getOrCreate(this.#fits, type, () => !everyPart(this.#type, (part) => distance(type, part) === Infinity))
  }

  /** The way of reading text that wins at a place. Undefined stands for the built-in one. */
  at(place: Place): Editing | undefined {
    const { rules, config } = place.context
    const custom = rules?.editors && rules.editingFor(this.#type, config.name, place)
    if (custom || this.isBuiltIn) return custom
    return (
      this.#type.format ?? this.conversions.find((each) => !each.from && applies(each, place))?.editing ?? this.#ofClass
    )
  }

  /** The converters from other types than text. They stand below formats and the binder's editors. */
  fromOtherTypes(place: Place, winner: Editing | undefined): Conversion[] {
    const isOutranked =
      winner && winner !== this.#ofClass && !this.conversions.some(({ editing }) => editing === winner)
    return isOutranked ? [] : this.conversions.filter((each) => each.from && applies(each, place))
  }
}

function applies({ when }: Conversion, { type, context, field }: Place): boolean {
  return when === undefined || when(descriptorOf(type, context.config.source, field))
}

export function editingAt(place: Place): Editing | undefined {
  return Editors.of(place.type, place.context.config.converters).at(place)
}
