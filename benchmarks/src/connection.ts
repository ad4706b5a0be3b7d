import type { Server } from 'node:http'
import { Duplex } from 'node:stream'

/** A keep-alive connection with no socket under it, so that the kernel's noise stays out of the measurement. */
class MemorySocket extends Duplex {
  constructor(private readonly onWrite: (chunk: Buffer | string) => void) {
    super({ decodeStrings: false })
  }

  override _read(): void {}

  override _write(chunk: Buffer | string, _encoding: string, done: () => void): void {
    this.onWrite(chunk)
    done()
  }
}

/** A turn of the event loop costs a system call, which would pad every time and flatter every ratio. So requests share one. */
const SOCKETS = 50

export class MemoryConnection {
  /** The start of the latest answer. */
  answer = ''
  #latest: Buffer | string = ''
  readonly #sockets: readonly MemorySocket[]
  #onAnswer: () => void = () => undefined

  constructor(server: Server) {
    const onWrite = (chunk: Buffer | string): void => {
      if (chunk.length > 0) this.#latest = chunk
      if (typeof chunk !== 'string' || !chunk.startsWith('HTTP/1.1 ')) return
      this.answer = chunk
      this.#onAnswer()
    }
    this.#sockets = Array.from({ length: SOCKETS }, () => new MemorySocket(onWrite))
    for (const socket of this.#sockets) server.emit('connection', socket)
  }

  get body(): unknown {
    return JSON.parse(String(this.#latest).split('\r\n\r\n').at(-1)!)
  }

  get status(): number {
    return Number(this.answer.slice(9, 12))
  }

  /** Sends a request some times, and gives the microseconds that one took. */
  time(request: Buffer, count: number): Promise<number> {
    return this.timeEach(Array<Buffer>(count).fill(request))
  }

  async timeEach(requests: readonly Buffer[]): Promise<number> {
    const start = performance.now()
    for (let at = 0; at < requests.length; at += SOCKETS) await this.#sendAtOnce(requests.slice(at, at + SOCKETS))
    return ((performance.now() - start) * 1000) / requests.length
  }

  #sendAtOnce(requests: readonly Buffer[]): Promise<void> {
    return new Promise((resolve) => {
      let open = requests.length
      this.#onAnswer = () => void (--open === 0 && setImmediate(resolve))
      requests.forEach((request, at) => this.#sockets[at]!.push(request))
    })
  }
}
