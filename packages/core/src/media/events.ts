import type { Framing, Medium } from './medium.js'

const FRAMING: Framing = {
  head: '',
  item(data, _, fields) {
    // JSON has no line breaks, so it is one `data` line, whatever its texts hold.
    const last = `data: ${JSON.stringify(data)}\n\n`
    if (!fields) return last
    const lines = (['event', 'id', 'retry'] as const).map((name) =>
      fields[name] === undefined ? '' : `${name}: ${fields[name]}\n`,
    )
    return lines.join('') + last
  },
  tail: '',
  cacheControl: 'no-cache',
  comment: ':\n\n',
  failure: (problem) => `event: error\ndata: ${problem}\n\n`,
}

/** Server-sent events. */
export const EVENTS: Medium = {
  type: 'text/event-stream',
  contentType: 'text/event-stream; charset=utf-8',
  describes: 'item',
  encoderAt: () => 'is not a streamOf()',
  framingAt: () => FRAMING,
}
