import { listOf } from '../support/objects.js'
import { textEditingAt, type Framing, type Medium } from './medium.js'

export const JSON_MEDIUM: Medium = {
  type: 'application/json',
  contentType: 'application/json; charset=utf-8',
  describes: 'value',
  encoderAt: () => (data) => JSON.stringify(data),
  framingAt: () => ({ head: '[', item: (data, at) => `${at > 0 ? ',' : ''}${JSON.stringify(data)}`, tail: ']' }),
}

const LINES: Framing = { head: '', item: (data) => `${JSON.stringify(data)}\n`, tail: '', cacheControl: 'no-transform' }

export const JSON_LINES: Medium = {
  type: 'application/jsonl',
  contentType: 'application/jsonl; charset=utf-8',
  describes: 'item',
  encoderAt(place) {
    const { shape, nullable } = place.type
    if (shape.kind !== 'list' || shape.positions.length > 0 || nullable || textEditingAt(place)) return 'is not a list'
    return (items) =>
      listOf(items)
        .map((item, at) => LINES.item(item, at))
        .join('')
  },
  framingAt: () => LINES,
}
