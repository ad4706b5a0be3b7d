import type { z } from 'zod'
import type { ResponseHeaders } from '../errors/errors.js'
import type { ServerEvent, WithHeaders } from '../types/responses.js'
import type { Atom, Frozen, Type, Value } from '../types/type.js'
import type { Answer } from './answer.js'

/** What a handler answers with: one type for 200, or a type for each status. */
export type Returns = Type | { readonly [status: number]: Type }

type Body<T> = Frozen<Value<T>>

type HeadersOf<H> = H extends z.core.$ZodShape ? z.output<z.ZodObject<H>> : never

/** Headers that are not declared may be given too. */
type Given<T> =
  T extends WithHeaders<infer H>
    ? (Frozen<HeadersOf<H>> & Readonly<Record<string, unknown>>) | IfAllOptional<H, undefined>
    : ResponseHeaders | undefined

type IfAllOptional<H, Then> = Record<never, never> extends HeadersOf<H> ? Then : never

/** A value alone has no headers, so it will not do where some are required. */
type Bare<T> = T extends WithHeaders<infer H> ? IfAllOptional<H, Body<T>> : Body<T>

/** A value with no status of its own goes out as the first of these four that is declared. */
type Usual<R> = R extends Type
  ? Bare<R>
  : R extends { 200: infer T }
    ? Bare<T>
    : R extends { 201: infer T }
      ? Bare<T>
      : R extends { 202: infer T }
        ? Bare<T>
        : R extends { 204: infer T }
          ? Bare<T>
          : never

type ByStatus<R> = R extends Type
  ? Answer<Body<R>, 200, Given<R>>
  : { [Status in keyof R]: Answer<Body<R[Status]>, Status, Given<R[Status]>> }[keyof R]

/** What a handler may return under `returns`. With none, that is anything. */
export type Returned<R> = [R] extends [undefined]
  ? unknown
  : Usual<R> | ByStatus<R> | Answer<undefined, 'redirect'> | Response

/** Where a handler's value, `Got`, does not fit `returns`, as in 'wrong field: items[].price'. It is only for the compiler to print. */
export type WrongField<Got, R> = [R] extends [undefined] ? never : NoInfer<`wrong field: ${WrongIn<Awaited<Got>, R>}`>

type WrongIn<Got, R> =
  Got extends Answer<infer T, infer Status, unknown>
    ? Status extends (R extends Type ? 200 : keyof R)
      ? PathTo<T, Body<R extends Type ? R : R[Status & keyof R]>, ''>
      : never
    : Got extends Response
      ? never
      : PathTo<Got, Usual<R>, ''>

/** It gives up five levels down, since a type may hold itself. */
type PathTo<Got, Wanted, Path extends string, Depth extends unknown[] = []> = Got extends Wanted
  ? never
  : Depth['length'] extends 5
    ? Path
    : Got extends readonly (infer E)[]
      ? NonNullable<Wanted> extends readonly (infer W)[]
        ? PathTo<E, W, `${Path}[]`, [...Depth, 0]>
        : Path
      : Got extends AsyncIterable<infer Item>
        ? Wanted extends AsyncIterable<infer W>
          ? PathTo<
              Item extends ServerEvent<infer Data> ? Data : Item,
              Exclude<W, ServerEvent<unknown>>,
              Path,
              [...Depth, 0]
            >
          : never
        : Got extends Atom
          ? Exclude<Path, ''>
          : NonNullable<Wanted> extends infer W
            ? [W] extends [Atom | readonly unknown[]]
              ? Exclude<Path, ''>
              : {
                  [K in keyof W & string]: PathTo<
                    K extends keyof Got ? Got[K] : undefined,
                    W[K],
                    Path extends '' ? K : `${Path}.${K}`,
                    [...Depth, 0]
                  >
                }[keyof W & string]
            : never
