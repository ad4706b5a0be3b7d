import { cutOff, readInto, type Inflow, type Sink } from '../../body/stream.js'
import { propertyOf } from '../../support/objects.js'

/**
 * A body's chunks, inflated and within its limit. The client is held back until the next is asked for. `responded`
 * resolves with true once the response has been sent, after which the rest is dropped, as it is when the loop is left.
 */
export async function* chunksOf(inflow: Inflow, responded: Promise<boolean>): AsyncGenerator<Buffer> {
  const chunks: Buffer[] = []
  let outcome: true | Error | undefined
  let isAbandoned = false
  let wake: (() => void) | undefined
  let resume: (() => void) | undefined

  const abandon = (): void => {
    isAbandoned = true
    resume?.()
  }
  const refuseIfAbandoned = (): void => {
    if (isAbandoned) throw new TypeError('The rows of a from.stream must be read before the response has been sent.')
  }
  const sink: Sink<true> = {
    write(chunk) {
      refuseIfAbandoned()
      chunks.push(chunk)
      wake?.()
    },
    catchingUp: () => new Promise<void>((resolve) => (resume = resolve)),
    end() {
      refuseIfAbandoned()
      // An HTTP/2 request that was reset ends as any other does.
      if (propertyOf(inflow.stream, 'aborted') === true) throw cutOff()
      return true
    },
  }
  responded.then((isComplete) => isComplete && abandon())
  readInto(inflow, sink, (result) => ((outcome = result), wake?.()))
  try {
    while (chunks.length > 0 || outcome !== true) {
      if (chunks.length > 0) yield chunks.shift()!
      else if (outcome) throw outcome
      else await new Promise<void>((resolve) => ((wake = resolve), resume?.()))
    }
  } finally {
    abandon()
  }
}
