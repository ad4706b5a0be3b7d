import type { Place } from '../context/place.js'
import { Text } from '../input/sent.js'
import { trim } from '../support/text.js'
import { describe } from '../types/describe.js'
import { branchesOf, isContainer, partTypesOf } from '../types/navigate.js'
import { isUuid } from '../types/type-info.js'
import { editingAt } from './precedence.js'

/** Which commas separate the elements of a list: none, those sent literally, or encoded ones too. */
export type Commas = 'none' | 'literal' | 'all'

const CAUTION: readonly Commas[] = ['none', 'literal', 'all']

export function commasFor(list: Place): Commas {
  return mostCautious(partTypesOf(list.type).map((type) => list.at(0, type)))
}

function mostCautious(elements: readonly Place[]): Commas {
  const answers = elements.map(commasAround)
  return CAUTION.find((commas) => answers.includes(commas)) ?? 'none'
}

function commasAround(element: Place): Commas {
  const { type } = element
  const { shape, format } = type
  const editing = editingAt(element)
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
      return isUuid(type) ? 'all' : 'literal'
    case 'choice':
      return shape.values.some((value) => String(value).includes(',')) ? 'literal' : 'all'
    case 'entity':
      return commasAround(element.as(describe(shape.entity.id)))
    case 'union':
      return mostCautious(branchesOf(type).flatMap((each) => (isContainer(each) ? [] : element.as(each))))
    default:
      return isContainer(type) ? 'none' : 'literal'
  }
}

/** Splits each text among the raw values. A `separator` from `listFormat` applies wherever the text came from. */
export function split(raws: readonly unknown[], commas: Commas, separator?: string, trims = true): readonly unknown[] {
  const groups = raws.map((raw) => {
    const pieces = piecesOf(raw, commas, separator)
    if (pieces === undefined || pieces.length === 1) return [raw]
    return trims && pieces.some((piece) => trim(piece) !== piece) ? pieces.map(trim) : pieces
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
