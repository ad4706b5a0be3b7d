import { asError, publicErrorOf } from '../../errors/errors.js'
import type { Framing } from '../../media/medium.js'
import type { WebRequest } from '../../request/web-request.js'
import type { ChunkSource } from '../../responses/outgoing-stream.js'
import { problemOf } from '../../responses/problem.js'

/** All in milliseconds. */
const HEAD_WITHIN = 1000
const COMMENT_EVERY = 15_000
/** An iterator may be waiting for something that only `dispose` will close. */
const ITERATOR_ENDS_WITHIN = 2000

/** Promises alone never let the event loop turn, so a quick handler and a quick client would starve all other requests. */
const ITEMS_PER_TURN = 256
/** The milliseconds within which a busy handler makes that many. */
const BUSY_WITHIN = 50

/** The items of a `streamOf` as the chunks of a response. It asks for an item only when it is asked for a chunk. */
export class ItemSource implements ChunkSource {
  /** Disposes the request's arguments. It is called once: after the last item, and before the response ends. */
  onEnd: ((failed: boolean) => Promise<void>) | undefined
  isBusy = false
  #turnBegan = performance.now()
  #count = 0
  #hasBegun = false
  #isReleased = false
  /** The text that was still to come when a comment went in its place. */
  #awaited: Promise<string> | undefined
  #ending: Promise<void> | undefined
  #timer: NodeJS.Timeout | undefined

  constructor(
    private readonly items: ChunkSource,
    private readonly framing: Framing,
    private readonly textOf: (item: unknown, at: number) => string,
    private readonly request: WebRequest,
  ) {}

  async next(): Promise<{ done?: boolean; value?: string }> {
    if (this.#ending && !this.#awaited) return { done: true }
    const { head, comment } = this.framing
    const text = await (comment === undefined ? this.#nextText() : this.#nextTextOr(comment))
    const value = this.#hasBegun ? text : head + text
    this.#hasBegun = true
    return { value }
  }

  release(): Promise<void> {
    this.#isReleased = true
    clearTimeout(this.#timer)
    return this.#end(true)
  }

  #nextTextOr(comment: string): Promise<string> {
    const awaited = (this.#awaited ??= this.#nextText())
    return new Promise((resolve, reject) => {
      let isLate = false
      const timer = (this.#timer = setTimeout(
        () => ((isLate = true), resolve(comment)),
        this.#hasBegun ? COMMENT_EVERY : HEAD_WITHIN,
      ))
      const settle = (): void => {
        clearTimeout(timer)
        if (!isLate) this.#awaited = undefined
      }
      awaited.then(
        (text) => (settle(), resolve(text)),
        (error: unknown) => (settle(), reject(error)),
      )
    })
  }

  async #nextText(): Promise<string> {
    try {
      if (this.#count % ITEMS_PER_TURN === ITEMS_PER_TURN - 1) await this.#nextTurn()
      const { done, value } = this.#isReleased ? { done: true, value: undefined } : await this.items.next()
      if (this.#isReleased) return ''
      if (!done) return this.textOf(value, this.#count++)
      await this.#end(false)
      return this.framing.tail
    } catch (error) {
      // If the ending is what failed, its error is this one.
      await this.#end(true).catch(() => undefined)
      return this.#textOfFailure(error)
    }
  }

  async #nextTurn(): Promise<void> {
    this.isBusy = performance.now() - this.#turnBegan < BUSY_WITHIN
    await new Promise((resolve) => setImmediate(resolve))
    this.#turnBegan = performance.now()
  }

  /** What it throws is an ordinary error before the first chunk, and breaks the connection after it. */
  #textOfFailure(error: unknown): string {
    const { framing, request } = this
    if (request.isAbort(error) || !(this.#hasBegun || this.#isReleased)) throw error
    const breaksConnection = !framing.failure && !this.#isReleased
    request.exchange.logError(asError(error), breaksConnection)
    if (breaksConnection) throw error
    return framing.failure?.(problemOf(publicErrorOf(asError(error))).body) ?? ''
  }

  #end(isEarly: boolean): Promise<void> {
    return (this.#ending ??= (async () => {
      const releasing = isEarly ? this.#releaseItems() : undefined
      if (!this.onEnd) return
      // The handler's `finally` may still need what is about to be disposed.
      if (releasing) await settledWithin(releasing, ITERATOR_ENDS_WITHIN)
      await this.onEnd(isEarly && this.request.method !== 'HEAD')
    })())
  }

  async #releaseItems(): Promise<void> {
    try {
      await this.items.release()
    } catch (error) {
      if (!this.request.isAbort(error)) this.request.exchange.logError(asError(error), false)
    }
  }
}

function settledWithin(work: Promise<void>, milliseconds: number): Promise<void> {
  return new Promise((resolve) => {
    const timer = setTimeout(resolve, milliseconds)
    work.then(() => (clearTimeout(timer), resolve()))
  })
}
