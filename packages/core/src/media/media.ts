import { parse } from 'content-type'
import { getOrCreate } from '../support/cache.js'
import { CSV } from './csv.js'
import { EVENTS } from './events.js'
import { JSON_LINES, JSON_MEDIUM } from './json.js'
import type { BodyWriter, Medium } from './medium.js'
import { XML } from './xml.js'

/** The table of media. A new one is a file in this folder, and an entry here. */
export const MEDIA = { json: JSON_MEDIUM, xml: XML, csv: CSV, jsonl: JSON_LINES, sse: EVENTS }

/** What `produces` can list. */
export type Produced = keyof typeof MEDIA | BodyWriter

const ofWriters = new WeakMap<BodyWriter, Medium>()

/** Throws unless it is a list of media. */
export function mediaOf(produces: readonly Produced[]): readonly Medium[] {
  if (!Array.isArray(produces) || produces.length === 0 || !produces.every(isProduced)) {
    const names = Object.keys(MEDIA).map((name) => `'${name}'`)
    throw new TypeError(
      `\`produces\` is a list of ${names.join(', ')} and body writers, as in produces: ['json', 'csv'].`,
    )
  }
  const media = produces.map((each: Produced) =>
    typeof each === 'string' ? MEDIA[each] : getOrCreate(ofWriters, each, mediumOfWriter),
  )
  const twin = media.find(({ type }, at) => media.findIndex((other) => other.type === type) < at)
  if (twin) throw new TypeError(`\`produces\` lists ${twin.type} twice.`)
  return media
}

function isProduced(value: Produced): boolean {
  if (typeof value === 'string') return Object.hasOwn(MEDIA, value)
  return typeof value?.write === 'function' && /^[\w.+-]+\/[\w.+-]+(?:\s*;[ -~]+)?$/.test(value.type)
}

function mediumOfWriter(writer: BodyWriter): Medium {
  const { type, parameters } = parse(writer.type)
  return {
    type,
    contentType: type.startsWith('text/') && !parameters.charset ? `${writer.type}; charset=utf-8` : writer.type,
    describes: 'value',
    encoderAt: () => (data, place) => {
      const body = writer.write(data, place.editorContext)
      // As bytes, it gets no charset from Express or Fastify.
      if (typeof body === 'string') return new TextEncoder().encode(body)
      if (body instanceof Uint8Array) return body
      throw new TypeError(`The body writer for ${type} must return text or bytes, and cannot be async.`)
    },
  }
}
