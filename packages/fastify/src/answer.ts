import type { FastifyInstance, FastifyReply, RouteOptions } from 'fastify'
import { HttpError } from '../../core/src/index.js'
import { sendable, asError, hasClientStatus, Reply } from '../../core/src/internal.js'

export function send(returned: unknown, reply: FastifyReply, takesReply: boolean): void {
  if (takesReply && (returned === undefined || returned === reply || reply.sent)) return
  const answer = sendable(returned)
  if (answer instanceof Error) throw answer
  if (answer instanceof Reply) {
    // Fastify changes the lists that it is given, when cookies are added to them.
    for (const name in answer.headers) {
      const value = answer.headers[name]!
      reply.header(name, typeof value === 'string' ? value : [...value])
    }
    if (answer.status !== undefined || answer.body === undefined) reply.code(answer.status ?? 204)
    reply.send(answer.body)
  } else if (answer === undefined) reply.code(204).send()
  else reply.send(answer)
}

/** Routes that had an error handler of the app's when they were added; one that is set later does not reach them. */
const HANDLED = Symbol('argbind.handled')

export function noteErrorHandling(fastify: FastifyInstance, route: RouteOptions): void {
  const note = { isHandled: route.errorHandler !== undefined }
  route.config = { ...route.config, [HANDLED]: note }
  fastify.after(() => void (note.isHandled ||= hasErrorHandler(fastify)))
}

function hasErrorHandler(fastify: FastifyInstance): boolean {
  return fastify.errorHandler.name !== 'defaultErrorHandler'
}

/** Hands an error to Fastify's error handling. */
export function fail(thrown: unknown, reply: FastifyReply): void {
  const error = asError(thrown)
  if (reply.sent) return reply.log.error({ err: error }, 'The handler failed after it had answered')
  const isHandled: boolean =
    Reflect.get(reply.request.routeOptions.config, HANDLED)?.isHandled ?? hasErrorHandler(reply.server)
  // Fastify's default handler sends the client an error's message, so it gets one that says nothing, with the cause for the log.
  const isHarmless = error instanceof HttpError || hasClientStatus(error)
  if (isHandled || isHarmless) return void reply.send(error)
  // With no logger the cause would be seen nowhere, so it is printed, as Express does.
  if (reply.log.level === undefined && process.env.NODE_ENV !== 'test') console.error(error)
  reply.send(new HttpError(500, undefined, { cause: error }))
}
