import type { Readable } from 'node:stream'
import { ReadableStream } from 'node:stream/web'
import { JSON_TEXT, mayHaveBody, setHead, type HostResponse, type Reply } from '@argbind/core/host'
import { listOf } from '@argbind/core/support'

/** What nginx logs for a client that has left. Nobody receives it. */
const CLIENT_CLOSED_REQUEST = 499

/** Makes the Response to one request, and knows when that has been read. */
export class Responder implements HostResponse {
  #headers: Map<string, string | string[]> | undefined
  #ending: Promise<boolean> | undefined
  #end: ((isComplete: boolean) => void) | undefined

  constructor(readonly request: Request) {}

  get takesWebResponse(): boolean {
    return !this.#headers && this.request.method !== 'HEAD' && !this.request.signal.aborted
  }

  responseHeader(name: string): unknown {
    return this.#headers?.get(name.toLowerCase())
  }

  setResponseHeader(name: string, value: string | string[]): void {
    ;(this.#headers ??= new Map()).set(name.toLowerCase(), value)
  }

  ended(): Promise<boolean> {
    return (this.#ending ??= new Promise((resolve) => {
      const { signal } = this.request
      const leave = (): void => resolve(false)
      signal.addEventListener('abort', leave, { once: true })
      if (signal.aborted) leave()
      this.#end = (isComplete) => {
        signal.removeEventListener('abort', leave)
        resolve(isComplete)
      }
    }))
  }

  /** For an error that goes to the host, which will answer it. */
  handOver(): void {
    this.#end?.(true)
  }

  responseTo(reply: Reply): Response {
    if (reply.kind === 'web') return reply.body
    const status = reply.kind === 'none' ? CLIENT_CLOSED_REQUEST : (reply.status ?? 200)
    const type = reply.kind === 'value' ? JSON_TEXT : reply.type
    const content = reply.kind === 'value' ? JSON.stringify(reply.body) : reply.body
    // The constructor is the last to refuse a status, and by then the headers would be set.
    if (status < 200 || status > 599) throw new RangeError(`A web Response cannot have the status ${status}.`)
    setHead({ ...reply, type: mayHaveBody(status) ? type : undefined }, this)
    const hasBody = this.request.method !== 'HEAD' && mayHaveBody(status)
    const isWhole = typeof content === 'string' || content instanceof Uint8Array
    // A host can measure only a body that it gets.
    if (isWhole && mayHaveBody(status) && (!hasBody || this.responseHeader('content-length') !== undefined)) {
      this.setResponseHeader('content-length', String(Buffer.byteLength(content)))
    }
    const headers = [...(this.#headers ?? [])].flatMap(([name, value]) =>
      listOf(value).map((line): [string, string] => [name, line]),
    )
    if (hasBody && reply.kind === 'stream') return new Response(this.#webStreamOf(reply.body), { status, headers })
    this.handOver()
    return new Response(hasBody && isWhole ? content : null, { status, headers })
  }

  /** On Node 20, `Readable.toWeb` ends the process when its reader cancels. */
  #webStreamOf(stream: Readable): ReadableStream<Uint8Array> {
    const chunks: AsyncIterator<Uint8Array> = stream[Symbol.asyncIterator]()
    stream.once('close', () => this.#end?.(stream.readableEnded))
    return new ReadableStream(
      {
        async pull(controller) {
          const { done, value } = await chunks.next()
          if (done) controller.close()
          else controller.enqueue(value)
        },
        cancel: () => void stream.destroy(),
      },
      { highWaterMark: 0 },
    )
  }
}
