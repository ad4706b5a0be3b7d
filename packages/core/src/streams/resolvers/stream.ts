import type { BindingResult } from '../../binding/result.js'
import type { Content } from '../../body/content.js'
import { limitError } from '../../errors/limits.js'
import type { RowText } from '../../input/sent.js'
import { acceptedBy, mediaTypesOf, rowMediumOf } from '../../resolvers/body.js'
import { refuseUnlessEmpty } from '../../resolvers/form.js'
import { resolverOf } from '../../resolvers/resolver.js'
import { chunksOf } from '../body/chunks.js'

/** The rows of a body, as they arrive. A bad one throws the usual 400 from the loop. They can be read once. */
export interface Rows<T> extends AsyncIterable<T> {
  /** The same rows, for a handler that goes on after a bad one. */
  results(): AsyncIterable<BindingResult<T>>
}

/** A body of rows, of which nothing has been read yet. */
export class RowSource {
  constructor(
    readonly medium: RowText['medium'],
    readonly charset: string | undefined,
    readonly chunks: AsyncIterable<Buffer> | Iterable<Buffer>,
  ) {}
}

const NO_ROWS = new RowSource('jsonl', undefined, [])

export const streamResolver = resolverOf('stream', (parameter, request) => {
  const { body, exchange, reading } = request
  const accepts = acceptedBy(parameter)!
  const medium = rowMediumOf(body.media, accepts)
  if (!medium) return refuseUnlessEmpty(request, accepts.flatMap(mediaTypesOf), () => NO_ROWS)
  const inflow = body.inflow('streamBytes')
  if (!inflow) return body.read((content) => readByHost(content, medium))
  if (Number(inflow.headers['content-length']) > reading.limits.streamBytes!) {
    throw limitError('streamBytes', reading.limits)
  }
  return new RowSource(medium, body.media.charset, chunksOf(inflow, exchange.ended()))
})

function readByHost({ bytes, parsed, media, isEmpty }: Content, medium: RowText['medium']): RowSource {
  if (isEmpty) return NO_ROWS
  if (bytes) return new RowSource(medium, media.charset, [bytes])
  if (typeof parsed === 'string') return new RowSource(medium, undefined, [Buffer.from(parsed)])
  throw new TypeError(
    'from.stream() found a body that another parser has made into data. Take that parser off this route.',
  )
}
