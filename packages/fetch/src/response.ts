import type { Readable } from 'node:stream'
import { ReadableStream, type ReadableStreamDefaultController } from 'node:stream/web'
import { JSON_TEXT, mayHaveBody, unpacked, type Reply } from '@argbind/core/host'
import { listOf } from '@argbind/core/support'

type Chunk = Uint8Array | string

/** `earlier` are headers that were set before the reply was made. */
export async function responseOf(
  reply: Reply,
  method: string,
  earlier: readonly Reply['headers'][] = [],
): Promise<Response> {
  if (reply.kind === 'web') {
    const isAsItIs =
      reply.status === undefined && !reply.headers && earlier.length === 0 && reply.body.url === '' && method !== 'HEAD'
    return isAsItIs ? reply.body : responseOf(unpacked(reply), method, earlier)
  }
  const { status = 200, type = reply.kind === 'value' ? JSON_TEXT : undefined } = reply
  const headers = new Headers()
  for (const [name, value] of [...earlier, reply.headers].flatMap((each) => Object.entries(each ?? {}))) {
    // As on Node's own response, a name that comes again takes the place of the first.
    if (!/^set-cookie$/i.test(name)) headers.delete(name)
    for (const line of listOf(value)) headers.append(name, line)
  }
  if (type !== undefined && !headers.has('content-type') && mayHaveBody(status)) headers.set('content-type', type)
  const hasBody = method !== 'HEAD' && mayHaveBody(status)
  if (!hasBody && reply.kind === 'stream') reply.body.destroy()
  return new Response(hasBody ? await bodyOf(reply) : null, { status, headers })
}

async function bodyOf(reply: Exclude<Reply, { kind: 'web' }>): Promise<ConstructorParameters<typeof Response>[0]> {
  if (reply.kind === 'value') return JSON.stringify(reply.body)
  if (reply.kind !== 'stream') return reply.body
  // One that fails before its first byte, as a missing file does, can still be answered with a 500.
  const chunks = reply.body[Symbol.asyncIterator]()
  return webStreamOf(reply.body, chunks, await chunks.next())
}

/** On Node 20, `Readable.toWeb` ends the process when its reader cancels. */
function webStreamOf(
  stream: Readable,
  chunks: AsyncIterator<Chunk>,
  first: IteratorResult<Chunk>,
): ReadableStream<Uint8Array> {
  const pass = (
    { done, value }: IteratorResult<Chunk>,
    controller: ReadableStreamDefaultController<Uint8Array>,
  ): void => (done ? controller.close() : controller.enqueue(typeof value === 'string' ? Buffer.from(value) : value))
  return new ReadableStream({
    start: (controller) => pass(first, controller),
    pull: async (controller) => pass(await chunks.next(), controller),
    cancel: () => void stream.destroy(),
  })
}
