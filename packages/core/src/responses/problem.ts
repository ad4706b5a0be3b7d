import type { Rejection } from '../binding/bind-value.js'
import { wireFieldOf, type Fault } from '../context/fault.js'
import {
  BindingError,
  headersOf,
  HttpError,
  statusOf,
  titleOf,
  type FieldError,
  type ResponseHeaders,
} from '../errors/errors.js'
import { messageOf, shortened, summaryOf, toFieldError, type MessageContext } from '../messages/messages.js'
import { mergedHeaders, withoutContentHeaders } from './headers.js'
import type { Reply } from './reply.js'

type Problem = Reply & { readonly kind: 'text' }

type Listed = Pick<FieldError, 'in' | 'field' | 'code' | 'message'>

const PROBLEM_HEADERS = { 'content-type': 'application/problem+json; charset=utf-8' }

function problem(
  type: string,
  status: number,
  detail: string,
  errors: readonly Listed[],
  headers: ResponseHeaders,
): Problem {
  const body = JSON.stringify({ type, title: titleOf(status), status, detail, errors })
  return { kind: 'text', body, status, headers, type: undefined }
}

/** An RFC 9457 answer, for an error that is meant for the client. */
export function problemOf(shown: Error): Problem {
  const error =
    shown instanceof HttpError
      ? shown
      : new HttpError(statusOf(shown) ?? 500, shown.message, { headers: headersOf(shown) })
  const errors = error instanceof BindingError ? error.errors : []
  const listed = errors.map(({ in: source, field, code, message }) => ({
    in: source,
    field: shortened(field),
    code,
    message,
  }))
  // An SDK's error may carry the headers of the response that it was made from.
  const headers = mergedHeaders(withoutContentHeaders(error.headers), PROBLEM_HEADERS)
  return problem(error.type, error.status, error.message, listed, headers)
}

/** The response to bad input, made with no Error and no message codes, since it is as common as any other. */
export function badInputProblem(rejections: readonly Rejection[], status: number, limit: number): Problem {
  const errors = gather(rejections, limit, (fault, context) => ({
    in: context.config.source!,
    field: shortened(wireFieldOf(fault)),
    code: fault.code,
    message: messageOf(fault, context),
  }))
  return problem('about:blank', status, summary(errors, rejections, limit), errors, PROBLEM_HEADERS)
}

export function bindingError(rejections: readonly Rejection[], status: number, limit: number): BindingError {
  const errors = gather(rejections, limit, toFieldError)
  return new BindingError(status, summary(errors, rejections, limit), errors)
}

function gather<T>(
  rejections: readonly Rejection[],
  limit: number,
  describe: (fault: Fault, context: MessageContext) => T,
): T[] {
  const errors: T[] = []
  for (const { faults, draft } of rejections) {
    for (const fault of faults) if (errors.length < limit) errors.push(describe(fault, draft.place.context))
  }
  return errors
}

function summary(errors: readonly Listed[], rejections: readonly Rejection[], limit: number): string {
  const total = rejections.reduce((sum, { faults }) => sum + faults.length, 0)
  return summaryOf(errors, total, limit)
}
