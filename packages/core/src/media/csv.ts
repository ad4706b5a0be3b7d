import type { Place } from '../context/place.js'
import { attempt } from '../errors/errors.js'
import { columnsAt, guarded, isRow, keepsOtherKeys, rowTypeOf, type Column } from '../rows/editing/columns.js'
import { listOf, propertyOf } from '../support/objects.js'
import { isBlank } from '../support/text.js'
import { branchesOf } from '../types/navigate.js'
import { isRequired } from '../types/type-info.js'
import { textEditingAt, type Framing, type Medium } from './medium.js'

/** Without it, Excel reads UTF-8 in the system's code page. */
const BYTE_ORDER_MARK = '\uFEFF'

export const CSV: Medium = {
  type: 'text/csv',
  contentType: 'text/csv; charset=utf-8',
  describes: 'text',
  encoderAt(place) {
    const row = place.type.nullable || textEditingAt(place) ? undefined : rowTypeOf(place.type)
    const table = row ? tableAt(place.at(0, row)) : 'is not a list of objects'
    if (typeof table === 'string') return table
    return (rows) =>
      table.head +
      listOf(rows)
        .map((data, at) => table.item(data, at))
        .join('')
  },
  framingAt: tableAt,
}

function tableAt(row: Place): Framing | string {
  if (!isRow(row.type) || !isRequired(row.type) || textEditingAt(row)) return 'has rows that are not all objects'
  if (branchesOf(row.type).some(keepsOtherKeys)) return 'has rows with a catchall, whose columns are not known'
  const columns = columnsAt(row, textEditingAt)
  const names = columns.map(({ name }) => name)
  const twin = names.find((name, at) => names.indexOf(name) < at)
  if (twin !== undefined) return `has two columns named "${twin}". Give one another name with named()`
  if (names.length === 0) return 'has rows with no fields'
  return {
    head: BYTE_ORDER_MARK + lineOf(names.map(guarded)),
    item: (data) => lineOf(columns.map((column) => cellOf(column.path.reduce<unknown>(propertyOf, data), column))),
    tail: '',
  }
}

function cellOf(value: unknown, { holds }: Column): string {
  if (value === undefined || value === null) return ''
  if (typeof value !== 'string') return JSON.stringify(value)
  // Beside lists, the text "[1]" must not pass for one.
  const isQuoted = holds === 'json or text' && (isBlank(value) || !(attempt(() => JSON.parse(value)) instanceof Error))
  if (isQuoted) return JSON.stringify(value)
  // A bigint and a number with a format are printed as text.
  return holds === 'number' ? value : guarded(value)
}

/** Where the list separator is a semicolon, a spreadsheet would cut `a;=1+1` in two and run the second half. */
const NEEDS_QUOTES = /[",;\t\r\n]/

function lineOf(cells: readonly string[]): string {
  const line = cells.map((cell) => (NEEDS_QUOTES.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell)).join(',')
  return `${line || '""'}\r\n`
}
