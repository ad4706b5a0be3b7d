import { z } from 'zod'
import { getOrCreate } from '../support/cache.js'
import { MAX_SCHEMAS, schemasWithin } from '../zod/definition.js'
import type { Schema } from '../zod/schema.js'

/** What generated code gives for anything that it is not sure of. The full path then starts over. */
export const MISS = Symbol('miss')

/**
 * The source text of one schema's functions. Nothing reaches that text but our own fragments, names through `quoted`,
 * and the identifiers of `constant` and `define`.
 */
export class Program {
  readonly #constants = new Map<unknown, string>()
  readonly #names = new Map<object, Map<unknown, string>>()
  readonly #functions: string[] = []

  /** The identifier under which the code finds a value. */
  constant(value: unknown): string {
    return getOrCreate(this.#constants, value, () => `c${this.#constants.size}`)
  }

  /** An expression that tells whether another's value is among some primitives. */
  isOneOf(expression: string, values: readonly unknown[]): string {
    if (values.length > 8) return `${this.constant(new Set(values))}.has(${expression})`
    return `(${values.map((value) => `${expression} === ${this.constant(value)}`).join(' || ') || 'false'})`
  }

  /** The name of a function that is written once for each pair of keys. It may refer to itself. */
  define(key: object, variant: unknown, parameters: string, body: () => string): string {
    const variants = getOrCreate(this.#names, key, () => new Map<unknown, string>())
    const known = variants.get(variant)
    if (known) return known
    const at = this.#functions.push('') - 1
    variants.set(variant, `f${at}`)
    this.#functions[at] = `function f${at}(${parameters}) {\n${body()}\n}`
    return `f${at}`
  }

  /** Undefined where code generation is forbidden. */
  build<F>(entry: string): F | undefined {
    const constants = [...this.#constants.values()].map((name, at) => `const ${name} = constants[${at}]`)
    const source = ["'use strict'", ...constants, ...this.#functions, `return ${entry}`].join('\n')
    try {
      return new Function('constants', 'MISS', source)([...this.#constants.keys()], MISS)
    } catch (error) {
      if (error instanceof EvalError) return undefined
      throw error
    }
  }
}

/** Whether code may be generated for a schema. A function that builds a new schema at each level would never be done. */
export function mayGenerateFor(schema: Schema): boolean {
  return !z.config().jitless && schemasWithin(schema).length < MAX_SCHEMAS
}

export function quoted(name: string): string {
  return JSON.stringify(name)
}

/** An expression for a property of `v`, but never one that every object inherits, such as `constructor`. */
export function propertyOfV(name: string): string {
  const read = `v[${quoted(name)}]`
  return name in Object.prototype ? `(Object.hasOwn(v, ${quoted(name)}) ? ${read} : undefined)` : read
}

export interface Property {
  /** Never `__proto__`, which no field is called. */
  readonly name: string
  readonly local: string
  readonly mayBeAbsent: boolean
}

/** Statements that make `o`. A literal is quickest, and serves up to the first property that may be absent. */
export function objectOf(properties: readonly Property[]): string {
  const split = properties.findIndex(({ mayBeAbsent }) => mayBeAbsent)
  const [first, rest] = split < 0 ? [properties, []] : [properties.slice(0, split), properties.slice(split)]
  return [
    `const o = { ${first.map(({ name, local }) => `${quoted(name)}: ${local}`).join(', ')} }`,
    ...rest.map(
      ({ name, local, mayBeAbsent }) =>
        `${mayBeAbsent ? `if (${local} !== undefined) ` : ''}o[${quoted(name)}] = ${local}`,
    ),
  ].join('\n')
}
