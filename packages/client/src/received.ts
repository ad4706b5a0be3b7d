import type { Type, Value } from '@argbind/core'

type ByStatus<R> = R extends Type ? { 200: R } : R

/** The response of a route that has no `returns`. */
interface Undeclared {
  status: number
  ok: true
  body: unknown
  headers: Record<never, never>
  response: Response
}

/** A response as `returns` declares it, for each status. */
export type Received<R> = unknown extends R
  ? Undeclared
  : [R] extends [undefined]
    ? Undeclared
    : {
        [Status in keyof ByStatus<R> & number]: {
          status: Status
          ok: `${Status}` extends `2${string}` ? true : false
          body: Value<ByStatus<R>[Status]>
          headers: Record<never, never>
          response: Response
        }
      }[keyof ByStatus<R> & number]
