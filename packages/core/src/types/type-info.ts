import { z } from 'zod'
import { propertyOf } from '../support/objects.js'
import { checksOf, definitionOf, layersOf, leafOf, type UnionMode } from '../zod/definition.js'
import type { Schema } from '../zod/schema.js'
import type { Entity } from './annotations.js'
import type { Editing } from './editor.js'
import type { TypeDescriptor } from './type.js'

/** What the input of a schema looks like. Parts stay schemas and are described on demand, so recursion ends. */
export type Shape =
  | { readonly kind: 'text'; readonly format: string | undefined }
  | { readonly kind: 'number'; readonly integer: boolean }
  | { readonly kind: 'bigint' | 'boolean' | 'date' | 'file' | 'instance' | 'any' }
  | { readonly kind: 'choice'; readonly values: readonly Literal[]; readonly names: ReadonlyMap<string, Literal> }
  | { readonly kind: 'entity'; readonly entity: Entity }
  | ListShape
  | ObjectShape
  | RecordShape
  | UnionShape

/** A value of an enum or of a literal. `null` and `undefined` make the type nullable or optional instead. */
export type Literal = string | number | bigint | boolean

/** How many elements or entries its own rules allow. */
export type Lengths = readonly [least: number, most: number]

const ANY_LENGTH: Lengths = [0, Infinity]

/** An array, a set or a tuple. */
export interface ListShape {
  readonly kind: 'list'
  readonly set: boolean
  /** The fixed positions of a tuple. */
  readonly positions: readonly Schema[]
  /** All other elements. */
  readonly element: Schema | undefined
  readonly lengths: Lengths
}

export interface ObjectShape {
  readonly kind: 'object'
  readonly fields: ReadonlyMap<string, Schema>
  /** The type of undeclared keys, where the object keeps them. */
  readonly rest: Schema | undefined
  readonly strict: boolean
  readonly keyRules?: readonly KeyRule[]
}

/** A record or a map. */
export interface RecordShape {
  readonly kind: 'record'
  readonly map: boolean
  readonly key: Schema
  readonly value: Schema
  /** Keys that do not fit pass unchanged. */
  readonly loose: boolean
  /** It need not have all the keys of an enum. */
  readonly partial: boolean
  readonly lengths: Lengths
  readonly keyRules?: readonly KeyRule[]
}

/**
 * What one side of an intersection asks of the values under the keys that it takes. A shape has these where the type of
 * a value depends on its key, and its `rest` or `value` then only sums them up.
 */
export interface KeyRule {
  readonly key: Schema
  readonly value: Schema
  readonly partial?: boolean
}

export interface UnionShape {
  readonly kind: 'union'
  readonly options: readonly Schema[]
  readonly discriminator: string | undefined
  readonly mode?: UnionMode | undefined
}

/** All that the binder knows about a schema. */
export interface TypeInfo {
  /** As it was declared. */
  readonly schema: Schema
  /** Without optional, nullable and default wrappers. */
  readonly unwrapped: Schema
  /** The schema, all that it wraps, and all that those were derived from, outermost first. */
  readonly lineage: readonly Schema[]
  readonly shape: Shape
  readonly class: TypeDescriptor['class']
  /** The last part of the message code `code.type`. */
  readonly name: string
  readonly meta: Readonly<Record<string, unknown>>
  readonly format: Editing | undefined
  /** What `named()` has called it. */
  readonly wireName: string | undefined
  /** The messages that were written on its lineage, as zod keeps them. */
  readonly errorMaps: readonly z.core.$ZodErrorMap<never>[]
  /** No value is acceptable as `undefined`, or is replaced by the schema. */
  readonly optional: boolean
  readonly nullable: boolean
  readonly defaultValue: (() => unknown) | undefined
  /** `.catch()` replaces whatever fails. */
  readonly catches: boolean
  /** The output is not the input: a pipe, a transform or a codec. */
  readonly piped: boolean
}

/** The type of what no schema says anything about. */
export const UNKNOWN = z.unknown()

/** Whether this is the type that a loose object gives to its undeclared keys, which says nothing of them. */
export function isLoose(rest: Schema): boolean {
  return definitionOf(rest).type === 'unknown'
}

export function descriptorOf(type: TypeInfo, source: string | undefined, field: string): TypeDescriptor {
  return { schema: type.unwrapped, class: type.class, meta: type.meta, source, field }
}

export function isKeyed(shape: Shape): shape is ObjectShape | RecordShape {
  return shape.kind === 'object' || shape.kind === 'record'
}

export function isRequired(type: TypeInfo): boolean {
  return !type.optional && !type.nullable
}

export function isPrimitive({ shape: { kind } }: TypeInfo): boolean {
  return kind === 'text' || kind === 'number' || kind === 'choice' || kind === 'boolean' || kind === 'bigint'
}

/** The tightest bounds that its rules set on a value, a length or a size. */
export function boundsOf({ schema }: TypeInfo): { minimum?: unknown; maximum?: unknown } {
  const checks = layersOf(schema).map(definitionOf).flatMap(checksOf)
  const all = (side: 'minimum' | 'maximum', comparison: string): unknown[] =>
    checks
      .flatMap((each) => (each.check === comparison ? each.value : (each[side] ?? each.length ?? each.size)) ?? [])
      .sort((a, b) => Number(a) - Number(b))
  return { minimum: all('minimum', 'greater_than').at(-1), maximum: all('maximum', 'less_than')[0] }
}

export function lengthsOf({ shape }: TypeInfo): Lengths {
  return 'lengths' in shape ? shape.lengths : ANY_LENGTH
}

/** What all of them allow. */
export function commonLengths(...all: Lengths[]): Lengths {
  return all.reduce((a, b) => [Math.max(a[0], b[0]), Math.min(a[1], b[1])], ANY_LENGTH)
}

/** Undefined for what is no array, set or map. */
export function lengthOf(value: unknown): number | undefined {
  if (Array.isArray(value)) return value.length
  return value instanceof Set || value instanceof Map ? value.size : undefined
}

export function hasWrongLength(value: unknown, type: TypeInfo): boolean {
  const [[least, most], length] = [lengthsOf(type), lengthOf(value)]
  return length !== undefined && (length < least || length > most)
}

export function isUuid({ shape }: TypeInfo): boolean {
  return shape.kind === 'text' && (shape.format === 'uuid' || shape.format === 'guid')
}

/** As `z.stringbool()` is. */
export function isTextForBoolean({ shape, unwrapped }: TypeInfo): boolean {
  const definition = definitionOf(unwrapped)
  return shape.kind === 'text' && definition.type === 'pipe' && definitionOf(definition.out).type === 'boolean'
}

/** Whether it takes a body or a part as its bytes. */
export function takesBytes({ class: type }: TypeInfo): boolean {
  return Object.is(type, Uint8Array) || (type !== undefined && Object.is(type, globalThis.Buffer))
}

/** Those that `.mime()` lists. */
export function mediaTypesOfFile({ schema }: TypeInfo): string[] {
  return checksOf(definitionOf(leafOf(schema))).flatMap((check) => {
    const types = propertyOf(check, 'mime')
    return Array.isArray(types) ? types : []
  })
}
