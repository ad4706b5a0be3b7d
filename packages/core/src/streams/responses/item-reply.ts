import { BindingContext, type BindingConfig } from '../../context/binding-context.js'
import { Place } from '../../context/place.js'
import type { ResponseHeaders } from '../../errors/errors.js'
import type { Framing, Medium } from '../../media/medium.js'
import { Unwritable } from '../../printing/notation.js'
import type { WebRequest } from '../../request/web-request.js'
import type { DeclaredResponse } from '../../responses/declared-response.js'
import { headerIn, mergedHeaders } from '../../responses/headers.js'
import { OutgoingStream, sourceOf, type ChunkSource } from '../../responses/outgoing-stream.js'
import type { Reply } from '../../responses/reply.js'
import { isObject } from '../../support/objects.js'
import { EventWithFields } from '../../types/responses.js'
import { ItemSource } from './item-source.js'

/** Undefined for what is no async iterable. A stream is read as one, since only so can it be ended while it waits. */
export function itemsOf(body: unknown): ChunkSource | undefined {
  const iterate = isObject(body) && Reflect.get(body, Symbol.asyncIterator)
  const source = sourceOf(body)
  if (source || typeof iterate !== 'function') return source
  const iterator: AsyncIterator<unknown> = iterate.call(body)
  return { next: () => iterator.next(), release: () => iterator.return?.() }
}

/** How one response of a `streamOf` is written. */
export interface ItemWriting {
  readonly declared: DeclaredResponse
  readonly medium: Medium
  readonly config: BindingConfig
  readonly faultOf: (unwritable: Unwritable, at: number) => Error
}

export function itemReply(
  items: ChunkSource,
  status: number | undefined,
  given: ResponseHeaders | undefined,
  { declared, medium, config, faultOf }: ItemWriting,
  request: WebRequest,
): Reply {
  const framing = declared.framings.get(medium)!
  const textOf = (item: unknown, at: number): string => {
    const event = item instanceof EventWithFields ? item : undefined
    // A context remembers what it has written, so each item has its own.
    const data = declared.write(
      event ? event.data : item,
      Place.root(new BindingContext(config, request), declared.item!),
    )
    if (data instanceof Unwritable) throw faultOf(data, at)
    return framing.item(data ?? null, at, event?.fields)
  }
  const source = new ItemSource(items, framing, textOf, request)
  const headers = liveHeadersOf(framing, given, request)
  return { kind: 'stream', body: new OutgoingStream(source), items: source, status, headers, type: medium.contentType }
}

/** `no-transform` keeps `compression` and proxies from holding items back, and the other header nginx. */
function liveHeadersOf(
  { cacheControl }: Framing,
  given: ResponseHeaders | undefined,
  { exchange }: WebRequest,
): ResponseHeaders | undefined {
  if (cacheControl === undefined) return given
  const own = String(headerIn(given, 'cache-control') ?? exchange.responseHeader('cache-control') ?? cacheControl)
  const all = /\bno-transform\b/i.test(own) ? own : `${own}, no-transform`
  return mergedHeaders(given, { 'cache-control': all, 'x-accel-buffering': 'no' })
}
