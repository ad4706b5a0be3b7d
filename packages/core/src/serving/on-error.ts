import type { Environment } from '../declaring/scope.js'
import { BindingError, HttpError } from '../errors/errors.js'
import type { WebRequest } from '../request/web-request.js'
import { checkHeaders } from '../responses/headers.js'
import { problemOf } from '../responses/problem.js'
import { replyTo, type Reply } from '../responses/reply.js'
import type { MaybePromise } from '../support/maybe-promise.js'

/** The response to what a route has thrown. What it throws in turn is for the host's error handling. */
export function replyToError(thrown: unknown, request: WebRequest, environment: Environment): MaybePromise<Reply> {
  const error = withStatusOfRoute(thrown, environment)
  const mayAsk = environment.onError.length > 0 && !request.exchange.isResponseSent
  return mayAsk ? askEachLevel(error, request, environment) : unhandled(error, environment)
}

/** A result's `toError()` knows no route, and always says 400. */
function withStatusOfRoute(error: unknown, { badInputStatus }: Environment): unknown {
  const isFromResult = error instanceof BindingError && error.constructor === BindingError && error.status === 400
  if (!isFromResult || badInputStatus === 400) return error
  return Object.assign(new BindingError(badInputStatus, error.message, error.errors), { headers: error.headers })
}

async function askEachLevel(first: unknown, request: WebRequest, environment: Environment): Promise<Reply> {
  let error = first
  for (const onError of environment.onError) {
    try {
      const returned = await onError(error, request)
      if (returned instanceof HttpError) return checkedProblemOf(returned)
      if (returned !== undefined) return replyTo(returned, request)
    } catch (thrown) {
      error = withStatusOfRoute(thrown, environment)
    }
  }
  return unhandled(error, environment)
}

function unhandled(error: unknown, { errors }: Environment): Reply {
  if (error instanceof HttpError && errors === 'respond') return checkedProblemOf(error)
  throw error
}

function checkedProblemOf(error: HttpError): Reply {
  const problem = problemOf(error)
  checkHeaders(problem.headers)
  return problem
}
