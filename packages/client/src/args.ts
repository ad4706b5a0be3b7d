/* eslint-disable @typescript-eslint/no-empty-object-type -- `{} extends T` asks whether T has no required member */
import type { Descriptor, Value } from '@argbind/core'

/** What a call gives for a type: a codec's output, a one-way transform's input, and an entity or its id. */
type Sendable<T, IsChange = false> = T extends { _zod: { def: infer Def; input: infer In; output: infer Out } }
  ? '~id' extends keyof T
    ? Out | NonNullable<T['~id']>
    : Def extends { type: 'string' | 'number' | 'boolean' | 'bigint' | 'date' | 'enum' | 'literal' }
      ? unknown extends In
        ? Out
        : In
      : Def extends { type: 'object'; shape: infer Shape }
        ? Fields<Shape, IsChange> &
            (string extends keyof Out ? ({} extends Shape ? Out : Record<string, unknown>) : unknown)
        : Def extends { type: infer Kind; innerType: infer Inner }
          ? Wrapped<Kind, Sendable<Inner, IsChange>>
          : Composite<Def, In, Out, IsChange>
  : Value<T>

type Wrapped<Kind, T> = Kind extends 'optional' | 'default' | 'prefault' | 'catch'
  ? T | undefined
  : Kind extends 'nullable'
    ? T | null
    : Kind extends 'nonoptional'
      ? Exclude<T, undefined>
      : T

type Composite<Def, In, Out, IsChange> = Def extends { type: 'array'; element: infer Element }
  ? readonly Sendable<Element>[]
  : Def extends { type: 'union'; options: readonly (infer Option)[] }
    ? Sendable<Option, IsChange>
    : Def extends { type: 'pipe'; in: infer First; out: infer Last }
      ? Def extends { reverseTransform: unknown }
        ? Out
        : Sendable<First extends { _zod: { def: { type: 'transform' } } } ? Last : First, IsChange>
      : Def extends { type: 'intersection'; left: infer Left; right: infer Right }
        ? Sendable<Left, IsChange> & Sendable<Right, IsChange>
        : Def extends { type: 'lazy'; getter: () => infer Inner }
          ? Sendable<Inner, IsChange>
          : Collection<Def, In, Out>

type Collection<Def, In, Out> = Def extends { type: 'set'; valueType: infer Element }
  ? ReadonlySet<Sendable<Element>>
  : Def extends { type: 'map'; keyType: infer Key; valueType: infer Entry }
    ? ReadonlyMap<Sendable<Key>, Sendable<Entry>>
    : Def extends { type: 'record'; valueType: infer Entry }
      ? { readonly [K in keyof In]: Sendable<Entry> }
      : Def extends { type: 'tuple'; items: infer Items extends readonly unknown[]; rest: infer Rest }
        ? readonly [...Positions<Items>, ...([Rest] extends [null] ? [] : Sendable<NonNullable<Rest>>[])]
        : unknown extends In
          ? Out
          : In

type Positions<Items> = Items extends readonly [...infer Start, infer Last]
  ? Last extends MayBeAbsent
    ? [...Positions<Start>, Sendable<Last>?]
    : { [K in keyof Items]: Sendable<Items[K]> }
  : []

type MayBeAbsent = { _zod: { optin: 'optional' | 'defaulted' } }

type Fields<Shape, IsChange> = IsChange extends true
  ? { readonly [K in keyof Shape]?: Sendable<Shape[K], true> }
  : { readonly [K in keyof Shape as Shape[K] extends MayBeAbsent ? never : K]: Sendable<Shape[K]> } & {
      readonly [K in keyof Shape]?: Sendable<Shape[K]>
    }

type SentBy<D> = D extends Descriptor<unknown, infer Sent> ? Sent : unknown

/** What a call gives under a descriptor's own key; `never` where it gives nothing there. */
type Given<Sent> = Sent extends { type: infer T }
  ? Sendable<T, Sent extends { partial: true } ? true : false> | (Sent extends { optional: true } ? undefined : never)
  : Sent extends { rows: infer Row }
    ? Iterable<Sendable<Row>> | AsyncIterable<Sendable<Row>>
    : never

/** An object whose fields are all optional may be left out too. */
type IsOptional<T> = undefined extends T ? true : {} extends T ? true : false

type Own<S> = {
  readonly [K in keyof S as SentBy<S[K]> extends { type: unknown } | { rows: unknown } ? K : never]?: Given<
    SentBy<S[K]>
  >
} & {
  readonly [
    K in keyof S as [Given<SentBy<S[K]>>] extends [never]
      ? never
      : IsOptional<Given<SentBy<S[K]>>> extends true
        ? never
        : K
  ]: Given<SentBy<S[K]>>
}

/** What the descriptors build on, each as a function's parameter, so that the union can become an intersection. */
type Inner<D, Keyed> =
  D extends Descriptor<unknown, infer Sent>
    ? Sent extends { inputs: infer Inputs }
      ? Inputs extends readonly (infer Each)[]
        ? Unkeyed<Each, Keyed>
        : (args: ByKey<Inputs>) => void
      : Sent extends { stored: infer Stored }
        ? Unkeyed<Stored extends Descriptor<unknown> ? Stored : Stored[keyof Stored], Keyed>
        : never
    : never

/** In a list, or inside `onto`, a descriptor goes by its name, unless the signature has it under a key too. */
type Unkeyed<D, Keyed> =
  D extends Descriptor<unknown, infer Sent>
    ? unknown extends Sent
      ? never
      : Sent extends Keyed
        ? never
        : | (Sent extends { name: infer Name extends string } ? (args: Own<Record<Name, D>>) => void : never)
          | Inner<D, Keyed>
    : never

type Known<D> = D extends Descriptor<unknown, infer Sent> ? (unknown extends Sent ? never : Sent) : never
type AllOf<Functions> = [Functions] extends [never]
  ? unknown
  : [Functions] extends [(args: infer All) => void]
    ? All
    : unknown
type ByKey<S> = Own<S> & AllOf<Inner<S[keyof S], Known<S[keyof S]>>>

type AtPosition<D> =
  SentBy<D> extends { inputs: infer Inputs }
    ? ClientArgs<Inputs>
    : [Given<SentBy<D>>] extends [never]
      ? undefined
      : Given<SentBy<D>>

/**
 * What a client sends: a value under each key of the signature, with the inputs of each `derive` beside them. For a list
 * signature it is a list, with `undefined` for what the server supplies.
 */
export type ClientArgs<S> = S extends readonly unknown[] ? { readonly [K in keyof S]: AtPosition<S[K]> } : ByKey<S>
