import { z } from 'zod'
import { getOrCreate } from '../support/cache.js'
import { isSchema, notAType, type Schema } from '../zod/schema.js'

/** Any class, also one with a private constructor. */
// eslint-disable-next-line @typescript-eslint/no-unsafe-function-type -- no constructor type admits private constructors
export type Class<T = unknown> = Function & { readonly prototype: T }

/** What a value is bound to: a zod 4 schema or a class. `String`, `Number`, `Boolean` and `BigInt` stand for the primitives. */
export type Type = z.core.$ZodType | Class

/** What a handler receives for a type. */
export type Value<T> = T extends z.core.$ZodType
  ? z.output<T>
  : T extends StringConstructor
    ? string
    : T extends NumberConstructor
      ? number
      : T extends BooleanConstructor
        ? boolean
        : T extends BigIntConstructor
          ? bigint
          : InstanceOf<T>

type InstanceOf<T> = T extends abstract new (...args: never[]) => infer I
  ? I
  : T extends Class<infer I>
    ? unknown extends I
      ? never
      : I
    : never

/** What an editor must produce: for a pipe, what goes into it. */
export type Input<T> = T extends z.core.$ZodType ? z.input<T> : Value<T>

// eslint-disable-next-line @typescript-eslint/no-unsafe-function-type -- any method stays as it is
type Single = string | number | boolean | bigint | null | undefined | void | Date | Function

/** What has no parts that a response could declare. */
export type Atom = Single | Blob | Uint8Array | AsyncIterable<unknown>

/** A response is only read, so a readonly value serves. */
export type Frozen<T> = T extends Atom
  ? T
  : T extends Set<infer E>
    ? ReadonlySet<Frozen<E>>
    : T extends Map<infer K, infer V>
      ? ReadonlyMap<K, Frozen<V>>
      : T extends readonly (infer E)[]
        ? number extends T['length']
          ? ReadonlyArray<Frozen<E>>
          : { readonly [K in keyof T]: Frozen<T[K]> }
        : unknown extends T
          ? unknown
          : { readonly [K in keyof T]: Frozen<T[K]> }

/** One place that a value is bound to, with optional, nullable and default wrappers taken off. */
export interface TypeDescriptor {
  /** The schema inside the wrappers. */
  readonly schema: z.core.$ZodType
  /** `Date`, `String`, a user's class…; undefined for objects, lists and the like. */
  // eslint-disable-next-line @typescript-eslint/no-explicit-any -- a factory converter constructs classes it does not know
  readonly class: (new (...args: any[]) => any) | undefined
  /** What `.meta()` put on the schema or its wrappers. */
  readonly meta: Readonly<Record<string, unknown>>
  /** The kind of the parameter, such as 'header'; undefined outside a request. */
  readonly source: string | undefined
  /** The name or property path, as 'items[0].quantity'. */
  readonly field: string
}

const classSchemas = new WeakMap<Class, z.ZodType>([
  [String, z.string()],
  [Number, z.number()],
  [Boolean, z.boolean()],
  [BigInt, z.bigint()],
  [Date, z.date()],
])

/**
 * A class as a schema, for use inside objects and lists. Unlike `z.instanceof`, it takes private constructors.
 *
 * @example
 * z.object({ phone: instance(Phone), site: instance(URL).optional() })
 */
export function instance<C extends Class>(type: C): z.ZodType<Value<C>, Value<C>> {
  if (!isClass(type)) throw new TypeError(notAType(type))
  return schemaOfClass(type) as z.ZodType<Value<C>, Value<C>> // its output is that class's instance
}

export function schemaOfClass(type: Class): z.ZodType {
  // z.instanceof only ever puts the class behind `instanceof`.
  return getOrCreate(classSchemas, type, () => z.instanceof(type as unknown as new () => object))
}

/** `z.int` has a prototype too, but is meant to be called. A minified class has such a name too, and is known by its members. */
function isClass(value: unknown): boolean {
  if (typeof value !== 'function' || !value.prototype) return false
  const hasMethods = Reflect.ownKeys(value.prototype).some((name) => name !== 'constructor')
  if (hasMethods || 'parse' in value || Object.getPrototypeOf(value.prototype) !== Object.prototype) return true
  return !/^_?[a-z]/.test(value.name) || !/^function\b/.test(Function.prototype.toString.call(value))
}

export function schemaOf(type: Type): Schema {
  return isSchema(type) ? type : instance(type)
}
