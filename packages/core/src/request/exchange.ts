import type { IncomingHttpHeaders } from 'node:http'
import type { BodySource, RequestBody } from '../body/request-body.js'
import type { RouterVariables } from './path-variables.js'

/** The headers of the host's response, until it is sent. */
export interface HostResponse {
  responseHeader(name: string): unknown
  /** Replaces whatever the header holds. */
  setResponseHeader(name: string, value: string | string[]): void
}

/** A request as an adapter translates it. */
export interface Exchange<Mount = object> extends HostResponse {
  readonly framework: string
  readonly method: string
  readonly url: string
  readonly headers: IncomingHttpHeaders
  readonly variables: RouterVariables
  readonly request: object
  readonly response: object
  /** The binder that the request has reached, for links. */
  readonly mount: Mount
  /** The handler has answered by itself, or the host in its place. */
  readonly isResponseSent: boolean
  /** The status that the host's response has so far. */
  readonly status: number
  /** The host can be handed a web Response whole, and then owns its body. */
  readonly takesWebResponse?: boolean
  /** Throws what the host's JSON serialiser would throw for a value, as far as that can be told ahead. */
  trySerialising(value: unknown, status: number | undefined): void
  /** Resolves with true once a response has been sent in full, and with false once none can be. It never rejects. */
  ended(): Promise<boolean>
  /** For an error in a stream whose response has begun. If it `breaksConnection`, the stream also fails with it. */
  logError(error: Error, breaksConnection: boolean): void
  /** What earlier middleware left under a name. */
  attribute(name: string): unknown
  body(): RequestBody | BodySource
}
