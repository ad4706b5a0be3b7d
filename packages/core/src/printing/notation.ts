import type { Place } from '../context/place.js'
import type { Segment } from '../input/property-path.js'
import type { TypeInfo } from '../types/type-info.js'
import type { Schema } from '../zod/schema.js'

/** Plain data, which JSON.stringify writes as it is. On Node 26 that is quicker than joining strings. */
export type Json = string | number | boolean | null | Json[] | { [name: string]: Json }

/** A value that its type cannot write. */
export class Unwritable {
  constructor(
    readonly place: Place,
    /** The rest of a sentence about the field. */
    readonly problem: string,
  ) {}
}

/** Undefined stands for a value that is left out. */
export type Written<T> = T | undefined | Unwritable

/** Writes the value at `segment` of `holder`, or at `holder` itself. Most values never need a Place of their own. */
export type Write<T> = (value: unknown, holder: Place, segment?: Segment) => Written<T>

export function placeOf(type: TypeInfo, holder: Place, segment: Segment | undefined): Place {
  return segment === undefined ? holder.as(type) : holder.at(segment, type)
}

/** What written values are made of: JSON data, or the texts of a link. */
export interface Notation<T> {
  /** Whether a value must be whole and of its type, as a response must. A link may leave fields out. */
  readonly isStrict: boolean
  /** Whether a row is taken as a database gives it: null for an optional field, none for a default, a Map for a record. */
  readonly fillsGaps?: boolean
  /** For the parts that are JSON text in any notation. */
  readonly json: Notation<Json>
  readonly missing: T | undefined
  readonly null: T
  single(value: string | number | boolean): T
  bigint(value: bigint): T
  /** Data of no declared type, at a stroke. Without it, such data is written part by part. */
  data?(value: unknown): T | undefined
  /** Stands before the writer of each type. `input` writes what goes into that type. */
  adapt?(type: TypeInfo, write: Write<T>, input: Write<T>, writers: Writers<T>): Write<T>
  list(elements: T[], place: Place): T
  /** Adds a field to those so far, of which there are none at first. */
  field(fields: T | undefined, name: string, value: T): T
  object(fields: T | undefined): T
}

/** The writers of one notation in one scope. */
export interface Writers<T> {
  readonly notation: Notation<T>
  of(schema: Schema): Write<T>
  /** Those of the same scope in another notation. */
  in<U>(notation: Notation<U>): Writers<U>
}
