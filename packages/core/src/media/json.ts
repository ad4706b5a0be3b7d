import { listOf } from '../support/objects.js'
import { textEditingAt, type Medium } from './medium.js'

export const JSON_MEDIUM: Medium = {
  type: 'application/json',
  contentType: 'application/json; charset=utf-8',
  describes: 'value',
  encoderAt: () => (data) => JSON.stringify(data),
}

export const JSON_LINES: Medium = {
  type: 'application/jsonl',
  contentType: 'application/jsonl; charset=utf-8',
  describes: 'item',
  encoderAt(place) {
    const { shape, nullable } = place.type
    if (shape.kind !== 'list' || shape.positions.length > 0 || nullable || textEditingAt(place)) return 'is not a list'
    return (items) => listOf(items).reduce((text: string, item) => `${text}${JSON.stringify(item)}\n`, '')
  },
}
