export type Data = Record<string, unknown>

export function isObject(value: unknown): value is Data {
  return typeof value === 'object' && value !== null
}

/** An object literal, parsed JSON, or the prototype-free bag of a query parser. */
export function isPlainObject(value: unknown): value is Data {
  if (!isObject(value)) return false
  const prototype: unknown = Object.getPrototypeOf(value)
  return prototype === Object.prototype || prototype === null || !Object.hasOwn(prototype as Data, 'constructor') // a prototype is an object
}

/** An object in which no key is inherited. */
export function bareObject<T = unknown>(): Record<string, T> {
  return Object.create(null)
}

/** A property of an object or its class, but never one that every object inherits, such as `constructor`. */
export function propertyOf(holder: unknown, name: string): unknown {
  if (!isObject(holder)) return undefined
  return name in Object.prototype && !Object.hasOwn(holder, name) ? undefined : holder[name]
}

export function hasProperty(holder: object, name: string): boolean {
  return name in Object.prototype ? Object.hasOwn(holder, name) : name in holder
}

/** What a key holds once it has come again: one value, or a list of all. */
export function withAnother<T>(earlier: T | T[] | undefined, value: T): T | T[] {
  if (!Array.isArray(earlier)) return earlier === undefined ? value : [earlier, value]
  earlier.push(value)
  return earlier
}

export function listOf<T>(value: T | readonly T[]): readonly T[] {
  // Array.isArray does not narrow read-only arrays.
  return Array.isArray(value) ? value : [value as T]
}

/** The keys of its data. A Mongoose document's own keys are bookkeeping, such as its parent, and its `toJSON` knows the others. */
export function dataKeysOf(value: Data): string[] {
  const { toJSON } = value
  const json: unknown = typeof toJSON === 'function' && !isPlainObject(value) ? toJSON.call(value) : undefined
  return isPlainObject(json) ? Object.keys(json).filter((key) => key in value) : Object.keys(value)
}
