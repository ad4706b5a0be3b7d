import { Stream } from 'node:stream'
import type { WebRequest } from '../request/web-request.js'
import type { MaybePromise } from '../support/maybe-promise.js'
import { isObject } from '../support/objects.js'
import { headerIn, mergedHeaders } from './headers.js'
import { OutgoingStream } from './outgoing-stream.js'
import { discard, mayHaveBody, NO_REPLY, type Reply } from './reply.js'
import { isFetched, unpacked } from './web-response.js'

/**
 * The last step before the host has a reply. A stream is held until its first chunk, so one that fails before then
 * rejects here, while the response has none of its headers.
 */
export function deliver(made: Reply, request: WebRequest): MaybePromise<Reply> {
  const reply = made.kind === 'web' ? asHostTakesIt(made, request) : withVary(made, request)
  return reply.kind === 'stream' ? started(reply, request) : handedOver(reply, request)
}

/** For a stream that the program has returned beside a response of its own, and may be piping into that. */
export function releaseAtEnd(returned: unknown, { exchange }: WebRequest): void {
  if (returned === exchange.response || !isObject(returned)) return
  if (returned instanceof Stream) returned.on('error', () => undefined)
  exchange.ended().then(() => discard(returned))
}

function handedOver(reply: Reply, request: WebRequest): Reply {
  if (reply.kind !== 'none') request.markReplied()
  return reply
}

function asHostTakesIt(reply: Reply & { kind: 'web' }, request: WebRequest): Reply {
  const { exchange } = request
  const isUnchanged = reply.status === undefined && !reply.headers && !isFetched(reply.body)
  // Only a stream of ours tells when uploads can be removed, and whether the client has left.
  const needsEnd = request.spool !== undefined || request.hasSignal
  return exchange.takesWebResponse && isUnchanged && !needsEnd ? reply : unpacked(reply)
}

/** Tells caches that a response may differ by Accept, or, if it has used the request's locale, by Accept-Language. */
function withVary(reply: Reply, { hasNegotiated, variesByAccept, reading }: WebRequest): Reply {
  const variesByLanguage = hasNegotiated && reading.locales.length > 1
  if ((!variesByAccept && !variesByLanguage) || reply.kind === 'none') return reply
  const vary = [...(variesByAccept ? ['Accept'] : []), ...(variesByLanguage ? ['Accept-Language'] : [])]
  return { ...reply, headers: mergedHeaders(reply.headers, { vary }) }
}

async function started(reply: Reply & { kind: 'stream' }, request: WebRequest): Promise<Reply> {
  const { exchange } = request
  const { body: stream, status = exchange.status, headers } = reply
  if (exchange.method === 'HEAD' || !mayHaveBody(status)) {
    stream.destroy()
    return handedOver({ ...reply, body: OutgoingStream.empty() }, request)
  }
  // This also covers what the host does after us, such as a hook that throws or sends something else.
  exchange.ended().then(() => stream.destroy())
  const length = headerIn(headers, 'content-length') ?? exchange.responseHeader('content-length')
  try {
    await stream.start(length === undefined ? undefined : Number(length))
  } catch (error) {
    stream.destroy()
    throw error
  }
  // The first item may be what has asked for the locale.
  return stream.destroyed ? NO_REPLY : handedOver(reply.items ? withVary(reply, request) : reply, request)
}
