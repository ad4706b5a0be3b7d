import { Text } from '../input/sent.js'
import { trim } from '../support/text.js'
import { branchesOf, isContainer } from '../types/navigate.js'
import { isUuid } from '../types/type-info.js'
import type { Reader } from './reader.js'
import type { Walk } from './walk.js'

/** Which commas separate the elements of a list: none, those sent literally, or encoded ones too. */
export type Commas = 'none' | 'literal' | 'all'

const CAUTION: readonly Commas[] = ['none', 'literal', 'all']

/** The most cautious answer among the elements. */
export function commasFor(elements: readonly Reader[], walk: Walk): Commas {
  walk.push(0)
  const answers = elements.map((element) => commasAround(element, walk))
  walk.pop()
  return CAUTION.find((commas) => answers.includes(commas)) ?? 'none'
}

function commasAround(reader: Reader, walk: Walk): Commas {
  const { shape, format } = reader.type
  const editing = reader.editingIn(walk)
  if (format?.editor || editing?.json) return 'none'
  if (editing?.editor) {
    return shape.kind === 'number' || shape.kind === 'bigint' || shape.kind === 'date' ? 'none' : 'literal'
  }
  switch (shape.kind) {
    case 'bigint':
    case 'boolean':
      return 'all'
    case 'number':
      return shape.integer ? 'all' : 'literal'
    case 'text':
      return isUuid(reader.type) ? 'all' : 'literal'
    case 'choice':
      return shape.values.some((value) => String(value).includes(',')) ? 'literal' : 'all'
    case 'entity':
      return commasAround(reader.readers.of(shape.entity.id), walk)
    case 'union': {
      const singles = branchesOf(reader.type).filter((branch) => !isContainer(branch))
      return commasFor(
        singles.map(({ schema }) => reader.readers.of(schema)),
        walk,
      )
    }
    case 'list':
    case 'object':
    case 'record':
      return 'none'
    default:
      return 'literal'
  }
}

/** Splits each text among the raw values. A `separator` from `listFormat` applies wherever the text came from. */
export function split(raws: readonly unknown[], commas: Commas, separator?: string): readonly unknown[] {
  const groups = raws.map((raw) => {
    const pieces = piecesOf(raw, commas, separator)
    if (pieces === undefined || pieces.length === 1) return [raw]
    return pieces.some((piece) => trim(piece) !== piece) ? pieces.map(trim) : pieces
  })
  return groups.length === 1 ? groups[0]! : groups.flat()
}

function piecesOf(raw: unknown, commas: Commas, separator: string | undefined): readonly string[] | undefined {
  if (typeof raw === 'string') {
    return separator !== undefined || commas !== 'none' ? raw.split(separator ?? ',') : undefined
  }
  if (!(raw instanceof Text)) return undefined
  if (separator !== undefined && (separator !== ',' || !raw.pieces)) return raw.text.split(separator)
  if (!raw.pieces || (commas === 'none' && separator === undefined)) return undefined
  return commas === 'all' ? raw.text.split(',') : raw.pieces
}
