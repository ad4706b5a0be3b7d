import { createParser } from 'eventsource-parser'
import { attempt, type Place } from '@argbind/core/client'
import { propertyOf } from '@argbind/core/support'
import type { TypeInfo } from '@argbind/core/types'
import { Misfit } from './misfit.js'
import type { CallPlan } from './plan.js'
import { readDocument } from './reading.js'
import { responseError } from './response-error.js'

/** Events come first, since they alone can say what went wrong once the first item has been sent. */
export const ACCEPT_ITEMS = 'text/event-stream, application/jsonl;q=0.9, application/json;q=0.8'

/** The JSON text of one item, or of a problem. */
interface Frame {
  readonly event?: string | undefined
  readonly data: string
}

/** Takes the next text of the body, or undefined at its end, and gives the frames that are now whole. */
type Splitter = (text: string | undefined) => Frame[]

/** The items of a `streamOf`. It reads no further ahead than the loop, and leaving the loop cancels the request. */
export function itemsOf(plan: CallPlan, response: Response, root: Place, type: TypeInfo): AsyncGenerator<unknown> {
  const items = readItems(plan, response, root, type)
  const end = items.return.bind(items)
  // A generator that has not started skips its `finally`.
  items.return = (value) => {
    if (response.body?.locked === false) response.body.cancel().catch(() => undefined)
    return end(value)
  }
  return items
}

async function* readItems(plan: CallPlan, response: Response, root: Place, type: TypeInfo): AsyncGenerator<unknown> {
  const medium = response.headers.get('content-type')?.split(';')[0]!.trim().toLowerCase() ?? ''
  const isList = medium === 'application/json'
  const split = isList ? whole() : splitterFor(medium)
  const [reader, decoder] = [response.body?.getReader(), new TextDecoder()]
  try {
    if (!split) throw new Misfit(root, `is ${medium || 'of no type'}, and not a stream of items`).toError(plan.label)
    for (let count = 0, done = !reader; !done;) {
      const chunk = await reader!.read()
      done = chunk.done
      for (const { event, data } of split(done ? undefined : decoder.decode(chunk.value, { stream: true }))) {
        const json: unknown = attempt(() => JSON.parse(data))
        if (event === 'error' && isProblem(json)) throw responseError(plan, response, json, json)
        for (const item of isList && Array.isArray(json) ? json : [json]) {
          const place = root.at(count++, type)
          const value = item instanceof Error ? new Misfit(place, 'is not JSON', item) : await readDocument(item, place)
          if (value instanceof Misfit) throw value.toError(plan.label)
          yield value
        }
      }
    }
  } finally {
    // A stream that has failed rejects again.
    await reader?.cancel().catch(() => undefined)
  }
}

/** An app may name events of its own `error` too. */
function isProblem(data: unknown): boolean {
  return typeof propertyOf(data, 'status') === 'number' && typeof propertyOf(data, 'title') === 'string'
}

function splitterFor(medium: string): Splitter | undefined {
  if (medium === 'text/event-stream') return events()
  return medium === 'application/jsonl' || medium === 'application/x-ndjson' ? lines() : undefined
}

function events(): Splitter {
  const frames: Frame[] = []
  const parser = createParser({ onEvent: (event) => frames.push(event) })
  return (text = '') => (parser.feed(text), frames.splice(0))
}

function lines(): Splitter {
  let rest = ''
  return (text = '\n') => {
    const pieces = text.split('\n')
    pieces[0] = rest + pieces[0]
    rest = pieces.pop()!
    return pieces.flatMap((data) => (data.trim() === '' ? [] : { data }))
  }
}

function whole(): Splitter {
  let data = ''
  return (text) => (text === undefined ? [{ data }] : ((data += text), []))
}
