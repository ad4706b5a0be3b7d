import { getOrCreate } from '../support/cache.js'
import { describe } from '../types/describe.js'
import { editingOf, type Editing, type Editor, type Format, type Parse } from '../types/editor.js'
import { schemaOf, type Input, type Type, type TypeDescriptor, type Value } from '../types/type.js'
import type { TypeInfo } from '../types/type-info.js'
import { isSchema } from '../zod/schema.js'

/** An editor for a type, wherever the type occurs in an app, a scope or a controller. Made by `converter()`. */
export interface Converter {
  /** The type that it produces. */
  readonly to: Type
}

export class Conversion implements Converter {
  constructor(
    readonly to: Type,
    readonly editing: Editing,
    /** Undefined for text. */
    readonly from: TypeInfo | undefined,
    readonly when: ((target: TypeDescriptor) => boolean) | undefined,
  ) {}
}

/**
 * An editor for a type. A class covers its subclasses, so it can be a factory; a schema covers itself and what is
 * derived from it. `from` names a source type other than text, and `when` narrows it to some targets.
 *
 * @example
 * converter(Phone, { parse: (text) => new Phone(text), print: (phone) => phone.digits })
 * converter(BigInt, { when: ({ meta }) => meta.hex === true, parse: (text) => BigInt(`0x${text}`) })
 */
export function converter<T extends Type, S extends Type = StringConstructor>(
  to: T,
  how:
    | Parse<Input<T>>
    | Format<Input<T>>
    | (Editor<Input<T>, Value<S>> & { from?: S; when?(target: TypeDescriptor): boolean }),
): Converter {
  schemaOf(to)
  const editing = editingOf(how)
  const from = 'from' in how && how.from !== undefined && !Object.is(how.from, String) ? describe(how.from) : undefined
  return new Conversion(to, editing, from, 'when' in how ? how.when?.bind(how) : undefined)
}

/** How closely a registered type fits a target: the smaller the closer, and Infinity where it does not. */
export function distance(registered: Type, target: TypeInfo): number {
  if (typeof registered !== 'function') {
    const position = target.lineage.indexOf(registered)
    return position < 0 ? Infinity : position - target.lineage.length
  }
  if (registered === (target.class ?? collectionOf(target))) return 0
  if (target.shape.kind !== 'instance' || !(target.class!.prototype instanceof registered)) return Infinity
  let steps = 0
  for (let prototype = target.class!.prototype; prototype !== registered.prototype && prototype; steps++) {
    prototype = Object.getPrototypeOf(prototype)
  }
  return steps
}

function collectionOf({ shape }: TypeInfo): unknown {
  if (shape.kind === 'list') return shape.set ? Set : Array
  return shape.kind === 'record' && shape.map ? Map : undefined
}

export function checkType(type: Type): Type {
  if (typeof type !== 'function' && !isSchema(type)) schemaOf(type)
  return type
}

/** The converters of a scope and of all scopes around it. */
export class Converters {
  static readonly NONE = new Converters([], undefined)
  readonly #matches = new WeakMap<TypeInfo, readonly Conversion[]>()

  private constructor(
    private readonly own: readonly Conversion[],
    private readonly outer: Converters | undefined,
  ) {}

  within(converters: readonly Converter[] = []): Converters {
    if (converters.length === 0) return this
    if (!converters.every((each) => each instanceof Conversion)) {
      throw new TypeError('Each of `converters` must be made by converter(type, editor).')
    }
    return new Converters(converters, this)
  }

  /** Those whose condition holds for one target. */
  applyingTo(type: TypeInfo, target: TypeDescriptor): Conversion[] {
    return this.for(type).filter(({ when }) => when?.(target) ?? true)
  }

  /** Those for a type, best first: inner scope, nearest class, latest added. */
  for(type: TypeInfo): readonly Conversion[] {
    return getOrCreate(this.#matches, type, () => {
      const own = this.own.filter(({ to }) => distance(to, type) < Infinity).reverse()
      own.sort((a, b) => distance(a.to, type) - distance(b.to, type))
      return [...own, ...(this.outer?.for(type) ?? [])]
    })
  }
}
