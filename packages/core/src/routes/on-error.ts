import { HttpError } from '../errors/errors.js'
import type { WebRequest } from '../request/web-request.js'
import type { MaybePromise } from '../support/maybe-promise.js'
import { problemOf } from './problem.js'
import { replyTo, type Reply } from './reply.js'
import type { Environment } from './scope.js'

/** The answer to what a route has thrown. What it throws in turn is for the host's error handling. */
export function answerToError(error: unknown, request: WebRequest, environment: Environment): MaybePromise<Reply> {
  const mayAsk = environment.onError.length > 0 && !request.exchange.isAnswered
  return mayAsk ? askEachLevel(error, request, environment) : unhandled(error, environment)
}

async function askEachLevel(first: unknown, request: WebRequest, environment: Environment): Promise<Reply> {
  let error = first
  for (const onError of environment.onError) {
    try {
      const returned = await onError(error, request)
      if (returned instanceof HttpError) return problemOf(returned)
      if (returned !== undefined) return replyTo(returned)
    } catch (thrown) {
      error = thrown
    }
  }
  return unhandled(error, environment)
}

function unhandled(error: unknown, { errors }: Environment): Reply {
  if (error instanceof HttpError && errors === 'respond') return problemOf(error)
  throw error
}
