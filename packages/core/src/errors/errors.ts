import { http } from '../support/node-modules.js'

/** Header names with their values; a list sends the header several times. */
export type ResponseHeaders = Record<string, string | number | readonly string[]>

/** One thing that is wrong with the input. */
export interface FieldError {
  /** 'path', 'query', 'header', 'cookie', 'form', 'body'… */
  readonly in: string
  /** The name or property path as the client spells it, as 'items[0].quantity'; '' for the object as a whole. */
  readonly field: string
  /** 'required', 'typeMismatch', 'unknownField', 'notFound', 'malformed', a zod issue code, or a validator's own. */
  readonly code: string
  /** Message keys, most specific first: code.object.field, code.field, code.type, code. */
  readonly codes: readonly string[]
  /** What was expected, in the request's language. */
  readonly message: string
  /** The broken rule's values, by zod's names (`minimum`, `format`, `values`…), and a refinement's own `params`. */
  readonly params?: Readonly<Record<string, unknown>>
  /** What was refused. It is for the handler and the log, and is never sent back. */
  readonly rejectedValue: unknown
  /** What an editor threw, for the log. */
  readonly cause?: unknown
}

/**
 * Throw it from an editor to refuse a value. Its message is meant for the client.
 *
 * @example
 * converter(Phone, (text) => { throw new ConversionError('must look like 021-5550199') })
 */
export class ConversionError extends Error {
  override name = 'ConversionError'
}

/** A refusal by a built-in format. Its message is English, so it also holds an example for other languages. */
export class FormatError extends ConversionError {
  constructor(
    message: string,
    readonly example: string,
  ) {
    super(message)
  }
}

/**
 * Throw it anywhere in binding or in a handler: it is answered as a problem with this status.
 *
 * @example
 * throw new HttpError(401, 'Sign in first', { headers: { 'www-authenticate': 'Bearer' } })
 */
export class HttpError extends Error {
  override name = 'HttpError'
  /** The status of the response, from 400 to 599. */
  readonly status: number
  /** The same status, under the name that Fastify looks for. */
  readonly statusCode: number
  /** A URI for the kind of problem; 'about:blank' unless set. */
  readonly type: string
  /** Headers to send with the response. */
  readonly headers: Record<string, string | readonly string[]>
  /** Which of `limits` was passed, if that is the cause. */
  declare readonly limit?: string

  constructor(
    status: number,
    detail?: string,
    options: { type?: string; headers?: ResponseHeaders; cause?: unknown; limit?: string } = {},
  ) {
    super(detail ?? titleOf(status), 'cause' in options ? { cause: options.cause } : undefined)
    if (!Number.isInteger(status) || status < 400 || status > 599) {
      throw new RangeError(`An HttpError needs a status from 400 to 599, not ${status}. Use respond() for others.`)
    }
    this.status = this.statusCode = status
    if (options.limit !== undefined) this.limit = options.limit
    this.type = options.type ?? 'about:blank'
    this.headers = withNumbersAsText(options.headers ?? {})
  }
}

function withNumbersAsText(headers: ResponseHeaders): HttpError['headers'] {
  return Object.fromEntries(
    Object.entries(headers).map(([name, value]) => [name, typeof value === 'number' ? String(value) : value]),
  )
}

/** What the framework's error handler receives for bad input under `errors: 'throw'`. */
export class BindingError extends HttpError {
  override name = 'BindingError'

  constructor(
    status: number,
    detail: string,
    /** All errors of all arguments. */
    readonly errors: readonly FieldError[],
  ) {
    super(status, detail)
  }
}

export function titleOf(status: number): string {
  return http().STATUS_CODES[status] ?? 'Error'
}

export function asError(thrown: unknown): Error {
  return thrown instanceof Error ? thrown : new Error('Something that is no Error was thrown', { cause: thrown })
}

/** What a step gives, or else what it throws. */
export function attempt<T>(step: () => T): T | Error {
  try {
    return step()
  } catch (thrown) {
    return asError(thrown)
  }
}

/** Libraries such as http-errors give an error the status that it is to be answered with. */
export function statusOf(error: object): number | undefined {
  const statuses = ['statusCode', 'status'].map((name) => Number(Reflect.get(error, name)))
  return statuses.find((status) => Number.isInteger(status) && status >= 400 && status <= 599)
}

export function headersOf(error: object): ResponseHeaders | undefined {
  return Reflect.get(error, 'headers')
}

/** An error that is meant for the client, as it is. For any other, one with its status and headers that says nothing. */
export function publicErrorOf<E extends object>(error: E): E | HttpError {
  const status = statusOf(error)
  if (error instanceof HttpError || (status !== undefined && status < 500)) return error
  return new HttpError(status ?? 500, undefined, { headers: status ? headersOf(error) : undefined, cause: error })
}
