import type { Type, Value } from '../types/type.js'
import type { Answer } from './answer.js'

/** What a handler answers with: one type for 200, or a type for each status. */
export type Returns = Type | { readonly [status: number]: Type }

// eslint-disable-next-line @typescript-eslint/no-unsafe-function-type -- any method stays as it is
type Atom = string | number | boolean | bigint | null | undefined | void | Date | Function

/** A response is only read, so a readonly value serves. */
type Frozen<T> = T extends Atom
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

type Body<T> = Frozen<Value<T>>

/** A value with no status of its own goes out as the first of these four that is declared. */
type Usual<R> = R extends Type
  ? Body<R>
  : R extends { 200: infer T }
    ? Body<T>
    : R extends { 201: infer T }
      ? Body<T>
      : R extends { 202: infer T }
        ? Body<T>
        : R extends { 204: infer T }
          ? Body<T>
          : never

type ByStatus<R> = R extends Type
  ? Answer<Body<R>, 200>
  : { [Status in keyof R]: Answer<Body<R[Status]>, Status> }[keyof R]

/** What a handler may return under `returns`. With none, that is anything. */
export type Returned<R> = [R] extends [undefined]
  ? unknown
  : Usual<R> | ByStatus<R> | Answer<undefined, 'redirect'> | Response
