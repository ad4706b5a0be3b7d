import type { Place } from '../../context/place.js'
import { editingAt } from '../../editing/precedence.js'
import type { Limits } from '../../errors/limits.js'
import { Malformed } from '../../input/sent.js'
import { isBlank } from '../../support/text.js'
import { columnsAt } from '../editing/columns.js'
import { HeaderMatcher, type Layout } from './csv-header.js'
import { load as loadCsvParser } from './csv-parser.cjs'
import { CsvRow } from './csv-row.js'
import { checkRowSize, lineBreaksIn, type SentRow, type Splitter } from './splitter.js'

/** How one file is written, as its header shows. */
interface Dialect {
  readonly delimiter: string
  /** A return before a line feed is taken off each record, so one file may have both LF and CRLF. */
  readonly newline: '\n' | '\r'
  /** Each separator has a space after it, as in `name, price`. */
  readonly isSpaced?: boolean
}

interface CsvRecord {
  readonly cells: string[]
  /** As it was sent, with its line ending. */
  readonly text: string
  readonly problem: string | undefined
}

interface Header {
  readonly layout: Layout
  /** Without the empty ones at the end, which a spreadsheet adds where a row is wider. */
  readonly names: readonly string[]
}

const DELIMITERS = [',', ';', '\t']
const MOST_TITLE_LINES = 1000
const LINES_AHEAD = 20
/** A heading may have line breaks between its quotes. */
const LONGEST_HEADING = 200
const FIRST_LINE = new RegExp(`^((?:[^\\r\\n"]+|"[^"]{0,${LONGEST_HEADING}}"|")*)(\\r\\n?|\\n|$)`)
/** Past this length, an unfinished row is parsed again only once it has grown by a quarter. */
const LONG_ROW = 4096

export class CsvSplitter implements Splitter {
  readonly #matcher: HeaderMatcher
  readonly #limits: Readonly<Limits>
  #rest = ''
  #restLine = 1
  #triedLength = 0
  #dialect: Dialect | undefined
  #header: Header | undefined
  #hasTitle = false

  constructor(row: Place) {
    this.#matcher = new HeaderMatcher(columnsAt(row, editingAt), row.context.config)
    this.#limits = row.context.config.limits
  }

  get line(): number {
    return this.#restLine + lineBreaksIn(this.#rest)
  }

  *split(text: string, isLast: boolean): Iterable<SentRow | Malformed> {
    const { length } = (this.#rest += text)
    const { bodyBytes } = this.#limits
    if (!isLast && this.#triedLength > LONG_ROW && length < Math.min(this.#triedLength * 1.25, bodyBytes)) return
    const dialect = (this.#dialect ??= this.#skipTitles(isLast))
    const records = dialect ? recordsIn(this.#rest, dialect).map((record) => unspaced(record, dialect)) : []
    if (!dialect && this.#hasTitle && (isLast || this.#restLine > MOST_TITLE_LINES)) return yield this.#matcher.noHeader
    if (dialect) this.#rest = isLast ? '' : records.pop()!.text
    for (const { cells, text: sent, problem } of records) {
      const line = this.#restLine
      this.#restLine += sent.includes('"') ? lineBreaksIn(sent) : 1
      checkRowSize(sent, this.#limits)
      if (problem) return yield new Malformed(`is not valid CSV: ${problem} (line ${line})`)
      if (this.#header) {
        if (!cells.every(isBlank)) yield { raw: rowOf(cells, this.#header), line }
        continue
      }
      const layout = this.#matcher.layoutOf(cells, line)
      if (layout instanceof Malformed) return yield layout
      this.#header = { layout, names: cells.slice(0, cells.findLastIndex((cell) => !isBlank(cell)) + 1) }
    }
    this.#triedLength = this.#rest.length
    if (this.#rest.length > bodyBytes) checkRowSize(this.#rest, this.#limits)
  }

  /** Drops the lines before the first that names a column. Undefined while that has not come. */
  #skipTitles(isLast: boolean): Dialect | undefined {
    while (this.#rest !== '' && this.#restLine <= MOST_TITLE_LINES) {
      const [whole, line = '', ending] = FIRST_LINE.exec(this.#rest)!
      const following = this.#rest.length - whole.length
      const hasOpenQuote = line.split('"').length % 2 === 0 && following < LONGEST_HEADING
      if (!isLast && (ending === '' || (ending === '\r' && following === 0) || hasOpenQuote)) return undefined
      const newline = ending === '\r' ? '\r' : '\n'
      const counts = DELIMITERS.map((delimiter) => this.#columnsNamedIn(line, { delimiter, newline }))
      const most = Math.max(...counts)
      const delimiter = DELIMITERS[counts.indexOf(most)]!
      const [, ...later] = line.split(delimiter)
      // Which line is the header must not depend on how a stream was cut into chunks.
      const mayBeOutdone = !isLast && most > 0 && most < this.#matcher.columns.length && following < LONG_ROW
      if (mayBeOutdone && lineBreaksIn(this.#rest.slice(whole.length)) < LINES_AHEAD) return undefined
      if (most > 0 && !this.#isOutdone(most, whole.length, { delimiter, newline })) {
        return { delimiter, newline, isSpaced: later.length > 0 && later.every((cell) => cell[0] === ' ') }
      }
      // A quote in a title may pair with one in the header, so only the first physical line goes.
      const [title] = /^[^\r\n]*(?:\r\n?|\n|$)/.exec(this.#rest)!
      this.#hasTitle ||= !isBlank(title)
      this.#rest = this.#rest.slice(title.length)
      this.#restLine++
    }
    this.#hasTitle ||= this.#restLine > MOST_TITLE_LINES
    return undefined
  }

  #columnsNamedIn(line: string, dialect: Dialect): number {
    const [first] = recordsIn(line, dialect)
    return new Set(first!.cells.flatMap((cell) => this.#matcher.namedBy(cell).slice(0, 1))).size
  }

  /** `Customer,Acme Ltd` above the table names a column too, but the real header names more. */
  #isOutdone(named: number, start: number, dialect: Dialect): boolean {
    const lines = this.#rest.slice(start, start + LONG_ROW).split(/\r\n?|\n/, LINES_AHEAD)
    return lines.some((line) => this.#columnsNamedIn(line, dialect) > named)
  }
}

function rowOf(cells: readonly string[], { layout, names }: Header): CsvRow | Malformed {
  const width = names.length
  // Two exports that were joined into one file.
  if (width > 1 && names.every((name, at) => name.trim() === cells[at]?.trim())) {
    return new Malformed('repeats the header')
  }
  return cells.length > width && !cells.slice(width).every(isBlank)
    ? new Malformed(
        `has ${cells.length} cells, but the header has ${width}; put a cell that holds the separator in quotes`,
      )
    : new CsvRow(cells, layout)
}

function unspaced(record: CsvRecord, { delimiter, newline, isSpaced }: Dialect): CsvRecord {
  if (!isSpaced) return record
  // Behind a space, the parser has taken a quote for text.
  if (record.text.includes(`${delimiter} "`)) return recordsIn(record.text, { delimiter: `${delimiter} `, newline })[0]!
  return { ...record, cells: record.cells.map((cell, at) => (at > 0 ? cell.replace(/^ /, '') : cell)) }
}

const PROBLEMS: Readonly<Record<string, string>> = {
  MissingQuotes: 'a quote is not closed',
  InvalidQuotes: 'a quoted cell goes on after its closing quote; write a quote within it as ""',
}

/** The last one is what follows the last line ending, and may be empty. */
function recordsIn(text: string, { delimiter, newline }: Dialect): CsvRecord[] {
  const records: CsvRecord[] = []
  // The parser would take a U+FEFF off the start, which by now is a cell's own.
  const input = newline + text
  let start = 0
  loadCsvParser().parse<string[]>(input, {
    delimiter,
    newline,
    step({ data: cells, errors: [error], meta: { cursor } }) {
      const sent = input.slice(start, cursor)
      const last = cells.at(-1)!
      if (last.endsWith('\r') && !/\r"\s*$/.test(sent.slice(-8))) cells[cells.length - 1] = last.slice(0, -1)
      const isMixed = newline === '\r' && sent.startsWith('\n') && !isBlank(sent)
      const problem = isMixed ? 'its line endings are mixed' : error && (PROBLEMS[error.code] ?? error.message)
      if (start > 0) records.push({ cells, text: sent, problem })
      start = cursor
    },
  })
  return records
}
