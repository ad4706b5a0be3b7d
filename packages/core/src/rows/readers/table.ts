import type { Place } from '../../context/place.js'
import { BadBytes, fileTexts, Malformed, RowText, textOf, Tree } from '../../input/sent.js'
import { isObject } from '../../support/objects.js'
import { isBlank } from '../../support/text.js'
import type { Editing } from '../../types/editor.js'
import { partTypesOf, visitTypes } from '../../types/navigate.js'
import type { TypeInfo } from '../../types/type-info.js'
import { isRow, rowTypeOf } from '../editing/columns.js'
import { CsvSplitter } from './csv-splitter.js'
import { lineBreaksIn, LineSplitter, type Splitter } from './splitter.js'

export function splitterFor(medium: RowText['medium'], row: Place): Splitter {
  return medium === 'csv' ? new CsvSplitter(row) : new LineSplitter(row.context.config.limits)
}

/** The rows of CSV or JSON Lines that was sent for a list. Undefined for any other input. */
export function rowsIn(
  raw: unknown,
  list: Place,
  editing: Editing | undefined,
): { readonly raws: unknown[] } | Malformed | undefined {
  const sent = raw instanceof RowText ? raw : editing?.csv && csvIn(raw)
  if (!sent) return undefined
  if (sent.text instanceof Malformed) return withLine(sent.text, 1)
  // An import that replaces all rows must not take a failed export for an empty list.
  if (sent.medium === 'csv' && isBlank(sent.text)) return new Malformed('is empty, and has no header')
  const raws: unknown[] = []
  const lines: number[] = []
  for (const row of splitterFor(sent.medium, list.at(0, partTypesOf(list.type)[0]!)).split(sent.text, true)) {
    if (row instanceof Malformed) return row
    raws.push(row.raw)
    lines.push(row.line)
  }
  ;(list.context.lines ??= new Map()).set(list.field, lines)
  return { raws }
}

/** From an uploaded file, or from a field's text. */
function csvIn(raw: unknown): RowText | undefined {
  const one = raw instanceof Tree ? raw.scalar() : raw
  const fromFile = isObject(one) ? fileTexts.get(one)?.() : undefined
  if (fromFile instanceof Malformed) return new RowText('csv', fromFile)
  const text = textOf(fromFile ?? one)
  // A file input that was left alone is empty text.
  return text === undefined || one === '' ? undefined : new RowText('csv', text.replace(/^\uFEFF/, ''))
}

/** Says where the first bad byte is. `line` is the one that the bytes start on. */
export function withLine(problem: Malformed, line: number): Malformed {
  if (!(problem instanceof BadBytes)) return problem
  const { bytes } = problem
  if (bytes.toString('latin1', 0, 4) === 'PK\x03\x04') {
    return new Malformed('is a workbook or a ZIP file; save it as CSV')
  }
  const text = bytes.toString()
  return new Malformed(`${problem.message} (line ${line + lineBreaksIn(text.slice(0, text.indexOf('\uFFFD')))})`)
}

/** Why a type cannot be read from the media that a body accepts, or has a `csvFormat()` that cannot work. */
export function rowsProblemOf(
  type: TypeInfo,
  accepted: readonly unknown[] = [],
  isRowByRow: boolean,
): string | undefined {
  const { shape } = type
  if (accepted.includes('csv') && !(isRowByRow ? isRow(type) : rowTypeOf(type))) {
    return `accepts CSV, so its type must be ${isRowByRow ? 'an object: that of one row' : 'a list of objects'}`
  }
  if (accepted.includes('jsonl') && !isRowByRow && (shape.kind !== 'list' || shape.positions.length > 0)) {
    return 'accepts JSON Lines, so its type must be a list'
  }
  let problem: string | undefined
  visitTypes(type, '', (part) => {
    if (part.format?.csv && !rowTypeOf(part)) problem = 'has csvFormat() on a type that is not a list of objects'
    return true
  })
  return problem
}
