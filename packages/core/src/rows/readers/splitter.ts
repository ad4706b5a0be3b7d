import { limitError, type Limits } from '../../errors/limits.js'
import { parseJson } from '../../input/json.js'
import { Malformed } from '../../input/sent.js'
import { isBlank } from '../../support/text.js'

/** One row as it was sent, and the line that it starts on. */
export interface SentRow {
  readonly raw: unknown
  readonly line: number
}

/** Cuts text into rows as it arrives, and keeps only the row that has not ended yet. */
export interface Splitter {
  /** The line that the next text goes on from. */
  readonly line: number
  /** The rows that this text completes. A Malformed says why there can be no more. */
  split(text: string, isLast: boolean): Iterable<SentRow | Malformed>
}

/** In a stream, `bodyBytes` holds for each row. */
export function checkRowSize(text: string, limits: Readonly<Limits>): void {
  if (text.length * 3 > limits.bodyBytes && Buffer.byteLength(text) > limits.bodyBytes) {
    throw limitError('bodyBytes', limits)
  }
}

export function lineBreaksIn(text: string): number {
  return text.match(/\r\n?|\n/g)?.length ?? 0
}

/** For JSON Lines. */
export class LineSplitter implements Splitter {
  line = 1
  #rest = ''

  constructor(private readonly limits: Readonly<Limits>) {}

  *split(text: string, isLast: boolean): Iterable<SentRow> {
    const lines = text.split('\n')
    lines[0] = this.#rest + lines[0]
    this.#rest = isLast ? '' : lines.pop()!
    for (const each of lines) {
      const line = this.line++
      checkRowSize(each, this.limits)
      if (!isBlank(each)) yield { raw: this.#parse(each), line }
    }
    // Counting its bytes at each chunk would take a time that grows with the square of its length.
    if (this.#rest.length > this.limits.bodyBytes) checkRowSize(this.#rest, this.limits)
  }

  #parse(text: string): unknown {
    const json = parseJson(text, this.limits)
    // To the parser, each row is line 1.
    return json instanceof Malformed ? new Malformed(json.message.replace(/\bline 1, /, '')) : json
  }
}
