import { Blob } from 'node:buffer'
import { messageOf, shortened, toFieldError, type Voice } from '../binding/messages.js'
import { BindingError, titleOf, type FieldError, type HttpError, type ResponseHeaders } from '../errors/errors.js'
import type { Fault } from '../walk/fault.js'

/** An answer with a status or headers of its own. */
export class Reply {
  constructor(
    readonly body: unknown,
    readonly status: number | undefined,
    readonly headers: ResponseHeaders,
  ) {}
}

/**
 * A handler's answer with a status or headers of its own.
 *
 * @example
 * return respond(order, { status: 201, headers: { location: linkTo(getOrder, { order }) } })
 */
export function respond(
  body: unknown,
  { status, headers = {} }: { status?: number; headers?: ResponseHeaders } = {},
): unknown {
  const sent = sendable(body)
  return sent instanceof Reply
    ? new Reply(sent.body, status, { ...sent.headers, ...headers })
    : new Reply(sent, status, headers)
}

/** A File, a Blob or an ArrayBuffer, which no framework sends by itself, in a form that they do. */
export function sendable(body: unknown): unknown {
  if (body instanceof ArrayBuffer) return new Uint8Array(body)
  // An upload's own type is the client's word, and could make a browser run it.
  return body instanceof Blob
    ? new Reply(body.stream(), undefined, { 'content-type': 'application/octet-stream' })
    : body
}

/** The faults of one argument. */
export interface Rejection {
  readonly ok: false
  readonly faults: readonly Fault[]
  readonly voice: Voice
}

type Listed = Pick<FieldError, 'in' | 'field' | 'code' | 'message'>

const PROBLEM_HEADERS = { 'content-type': 'application/problem+json; charset=utf-8' }

function problem(
  type: string,
  status: number,
  detail: string,
  errors: readonly Listed[],
  headers: ResponseHeaders,
): Reply {
  return new Reply(JSON.stringify({ type, title: titleOf(status), status, detail, errors }), status, headers)
}

/** An RFC 9457 answer. */
export function problemOf(error: HttpError): Reply {
  const errors = error instanceof BindingError ? error.errors : []
  const listed = errors.map(({ in: source, field, code, message }) => ({
    in: source,
    field: shortened(field),
    code,
    message,
  }))
  return problem(error.type, error.status, error.message, listed, { ...error.headers, ...PROBLEM_HEADERS })
}

/** The answer to bad input, made with no Error and no message codes, since it is as common as any other. */
export function badRequest(rejections: readonly Rejection[], limit: number): Reply {
  const errors = gather(rejections, limit, (fault, voice) => ({
    in: voice.site.source!,
    field: shortened(fault.field),
    code: fault.code,
    message: messageOf(fault, voice),
  }))
  return problem('about:blank', 400, summary(errors, rejections, limit), errors, PROBLEM_HEADERS)
}

export function bindingError(rejections: readonly Rejection[], limit: number): BindingError {
  const errors = gather(rejections, limit, toFieldError)
  return new BindingError(400, summary(errors, rejections, limit), errors)
}

function gather<T>(rejections: readonly Rejection[], limit: number, describe: (fault: Fault, voice: Voice) => T): T[] {
  const errors: T[] = []
  for (const { faults, voice } of rejections) {
    for (const fault of faults) if (errors.length < limit) errors.push(describe(fault, voice))
  }
  return errors
}

function summary(errors: readonly Listed[], rejections: readonly Rejection[], limit: number): string {
  const { in: source, field, message } = errors[0]!
  const first = field === '' ? `${source}: ${message}` : `${source} "${shortened(field)}": ${message}`
  const total = rejections.reduce((sum, { faults }) => sum + faults.length, 0)
  if (total > limit) return `${first} (and more; only the first ${limit} errors are listed, by the limit "errors")`
  return total === 1 ? first : `${first} (and ${total - 1} more)`
}
