import { editingAt } from '../../editing/precedence.js'
import { parseJson } from '../../input/json.js'
import { Malformed, Tree, verbatim } from '../../input/sent.js'
import { isBlank } from '../../support/text.js'
import { describe } from '../../types/describe.js'
import type { Field } from '../../types/fields.js'
import { unguarded, type Column } from '../editing/columns.js'
import type { Layout } from './csv-header.js'

/** The cells of one row, as the fields of an object. A row that ends early has empty cells for the rest. */
export class CsvRow extends Tree {
  constructor(
    private readonly cells: readonly string[],
    private readonly layout: Layout,
  ) {
    super()
  }

  override get hasCells(): boolean {
    return true
  }

  fields(declared?: readonly Field[]): ReadonlyMap<string, unknown> {
    const { cells, layout } = this
    const fields = new Map<string, unknown>()
    // The columns of a union's other branches are empty in this row, and no unknown fields.
    const isOwn = (key: string): boolean => declared?.some(({ wireName }) => wireName === key) ?? true
    for (const { key, at, column } of layout.cells) {
      if (at >= cells.length && !column) continue
      const cell = cells[at] ?? ''
      if (cell !== '' || (column && isOwn(key))) fields.set(key, rawOf(unguarded(cell), column))
    }
    for (const [key, inner] of layout.objects) {
      const isFilled = this.#isFilled(inner)
      if (isFilled || isOwn(key)) fields.set(key, isFilled || !inner.isOptional ? new CsvRow(cells, inner) : null)
    }
    return fields
  }

  #isFilled({ cells, objects }: Layout): boolean {
    return cells.some(({ at }) => this.cells[at]) || [...objects.values()].some((inner) => this.#isFilled(inner))
  }

  scalar(): undefined {
    return undefined
  }

  items(): undefined {
    return undefined
  }

  markedBy(): undefined {
    return undefined
  }
}

/** A spreadsheet saves a barcode or a long id as `4.00638E+12`, with its last digits lost. */
function isRoundedInteger(text: string, { place }: Column): boolean {
  const { shape } = place.type.shape.kind === 'entity' ? describe(place.type.shape.entity.id) : place.type
  return (shape.kind === 'bigint' || (shape.kind === 'number' && shape.integer)) && /^-?\d(?:\.\d+)?E\+\d\d$/.test(text)
}

function rawOf(text: string, column: Column | undefined): unknown {
  if (column?.holds === 'number' && isRoundedInteger(text, column)) {
    return new Malformed('may have been rounded by a spreadsheet; write all its digits')
  }
  if (!column || column.holds === 'text' || column.holds === 'number') return verbatim(text)
  const { place, holds } = column
  // Empty text would be an empty list, also where the list may be left out.
  if (isBlank(text)) return column.isRequired ? '' : null
  if (!text.startsWith('[') && editingAt(place)?.separator) return text
  const json = parseJson(text, place.context.config.limits)
  if (!(json instanceof Malformed)) return json
  if (holds === 'json or text') return verbatim(text)
  // The line within the cell would be taken for that of the file.
  return new Malformed(json.message.replace(/ \(line \d+, column \d+\)/, ''))
}
