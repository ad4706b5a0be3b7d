import { asError, publicErrorOf, setHead, type Exchange, type Reply } from '@argbind/core/host'
import type { FastifyReply, FastifyRequest } from 'fastify'
import { beforeDefaultErrorHandler } from './workarounds.js'

/** Sets the status and the headers, and gives what a handler of Fastify's would return. */
export function payloadOf(answer: Reply, exchange: Exchange & { response: FastifyReply }, isLate: boolean): unknown {
  const reply = exchange.response
  // The reply is a thenable, which keeps Fastify from answering in the handler's place.
  if (answer.kind === 'none') return reply
  if (answer.status !== undefined) reply.code(answer.status)
  setHead(answer, exchange)
  // Fastify drops the content of a 204 or a 304, but would send that of a 205.
  if (reply.statusCode === 205) return isLate ? undefined : reply.send()
  if (answer.kind === 'value' && !isJson(reply.getHeader('content-type'))) return serialised(answer.body, reply)
  if (answer.kind === 'stream') answer.body.once('error', (error) => failureOf(error, reply.request))
  // Fastify sends what a promise resolves to, even nothing, but takes nothing from a plain function for "not yet".
  return answer.kind === 'empty' && !isLate ? reply.send() : answer.body
}

function isJson(contentType: unknown): boolean {
  return contentType === undefined || String(contentType).includes('json')
}

/** Under another content type Fastify would refuse an object. As bytes, it is not serialised a second time. */
function serialised(value: unknown, reply: FastifyReply): Buffer {
  const payload = reply.serialize(value)
  return typeof payload === 'string' ? Buffer.from(payload) : Buffer.from(new Uint8Array(payload))
}

const faults = new WeakSet<object>()

/** The error to throw. Hooks and the app's handlers get it as it is, and the client learns nothing of a server's fault. */
export function failureOf(thrown: unknown, request: FastifyRequest): Error {
  const error = asError(thrown)
  const hide = (each: unknown): unknown => {
    if (!(each instanceof Error && faults.has(each))) return each
    // With no logger the cause would be seen nowhere, so it is printed, as Express does.
    if (request.server.log.level === undefined && process.env.NODE_ENV !== 'test') console.error(each)
    return publicErrorOf(each)
  }
  if (publicErrorOf(error) === error) return error
  faults.add(error)
  return beforeDefaultErrorHandler(request, hide) ? error : asError(hide(error))
}
