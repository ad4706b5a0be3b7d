import type { UnderlyingSource } from 'node:stream/web'
import {
  CSV,
  everyPart,
  JSON_LINES,
  Unwritable,
  writersFor,
  type Json,
  type Place,
  type RouteParameter,
} from '@argbind/core/client'
import { isObject } from '@argbind/core/support'
import { isContainer, takesBytes } from '@argbind/core/types'
import type { Content, FormEntry } from './form.js'
import { CALL_JSON } from './notations.js'

const JSON_TYPE = 'application/json'
const LINES_TYPE = 'application/jsonl'

/** Writes bodies and parts, forms aside. */
export class ContentWriter {
  /** What the rows of a stream have thrown, which fetch would only give as the cause of its own error. */
  failure: { readonly thrown: unknown } | undefined

  /** Ends the source of a stream's rows, such as a cursor, once the call has failed. */
  abandon: (() => void) | undefined

  constructor(private readonly refuse: (problem: string | Unwritable) => never) {}

  /** Undefined where it goes as a form. */
  body(value: unknown, { info, options }: RouteParameter, place: Place): Content | undefined {
    const { accepts } = options
    if (!Array.isArray(accepts)) {
      if (isBytes(place)) return bytesContent(value)
      const isText = info.shape.kind === 'text' || takesBytes(info)
      return isText
        ? { body: String(this.#data(value, place, false)), type: 'text/plain; charset=utf-8' }
        : this.#json(value, place)
    }
    const hasFile = !everyPart(info, ({ shape }) => shape.kind !== 'file')
    if (accepts.includes('form') && (hasFile || !accepts.includes('json'))) return undefined
    if (accepts.includes('json')) return this.#json(value, place)
    const rows = isContainer(info) ? this.#data(value, place) : undefined
    if (accepts.includes('jsonl') && Array.isArray(rows)) return { body: rows.map(lineOf).join(''), type: LINES_TYPE }
    const encode = accepts.includes('csv') && rows ? CSV.encoderAt(place) : undefined
    if (typeof encode === 'function') return { body: String(encode(rows!, place)), type: CSV.contentType }
    return this.refuse("the client sends a body as JSON, a form, JSON Lines or CSV. Add 'json' to `accepts`")
  }

  /** A list is written whole, which every browser can send. Other rows are printed as the connection takes them. */
  rows(value: unknown, { info, options: { accepts } }: RouteParameter, root: Place): Content {
    if (!isObject(value) || !(Symbol.iterator in value || Symbol.asyncIterator in value)) {
      return this.refuse(`"${root.context.config.objectName}" must be a list or an iterable of rows`)
    }
    const medium = Array.isArray(accepts) && !accepts.includes('jsonl') ? CSV : JSON_LINES
    const framing = medium.framingAt!(root)
    if (typeof framing === 'string') return this.refuse(`its stream ${framing}`)
    const textOf = (row: unknown, at: number): string => {
      const text = framing.item(this.#data(row, root.at(at, info)), at, undefined)
      return medium === CSV && /^(?:[\s,]|"\s*")*$/.test(text)
        ? this.refuse(`CSV would drop the empty row [${at}]`)
        : text
    }
    if (Array.isArray(value)) return { body: framing.head + value.map(textOf).join(''), type: medium.contentType }

    const chunks = (async function* () {
      let count = 0
      if (framing.head) yield framing.head
      // The test above has found one of the two iterators.
      for await (const row of value as unknown as AsyncIterable<unknown>) yield textOf(row, count++)
    })()
    let isAbandoned = false
    const abandon = (this.abandon = () => {
      isAbandoned = true
      chunks.return().catch(() => undefined)
    })
    const source: UnderlyingSource<Uint8Array> = {
      pull: async (controller) => {
        const next = await chunks.next().catch((thrown: unknown) => Promise.reject((this.failure = { thrown }).thrown))
        // To close the body would tell the server that these were all the rows.
        if (isAbandoned) controller.error(new Error('The call has failed.'))
        else if (next.done) controller.close()
        else controller.enqueue(new TextEncoder().encode(next.value))
      },
      cancel: abandon,
    }
    return { body: new ReadableStream(source, { highWaterMark: 0 }), type: medium.contentType }
  }

  parts(value: unknown, { wireName: name }: RouteParameter, place: Place): FormEntry[] {
    if (isBytes(place)) return [{ name, content: blobOf(value) }]
    const files = Array.isArray(value) || value instanceof Set ? [...value] : [value]
    if (files.length > 0 && files.every((each) => each instanceof Blob)) {
      return files.map((content) => ({ name, content }))
    }
    return [{ name, content: this.#json(value, place).body, type: JSON_TYPE }]
  }

  #json(value: unknown, place: Place): Content & { body: string } {
    return { body: JSON.stringify(this.#data(value, place)), type: JSON_TYPE }
  }

  #data(value: unknown, place: Place, isDocument = true): Json {
    const writers = writersFor(place.context.config.converters, CALL_JSON)
    const data = (isDocument ? writers.ofDocument(place.type) : writers.of(place.type.schema))(value, place)
    return data instanceof Unwritable ? this.refuse(data) : (data ?? null)
  }
}

function lineOf(row: Json): string {
  return `${JSON.stringify(row)}\n`
}

function isBytes({ type }: Place): boolean {
  return takesBytes(type) && !type.format?.spellsBytes
}

export function bytesContent(bytes: unknown): Content {
  return { body: blobOf(bytes), type: 'application/octet-stream' }
}

function blobOf(bytes: unknown): Blob {
  return new Blob([bytes as Uint8Array<ArrayBuffer>]) // the call's types ask for bytes here
}
