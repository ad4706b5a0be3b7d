import { Mismatch } from '../formats/mismatch.js'
import { isBlank } from '../support/text.js'
import type { TypeInfo } from '../types/type-info.js'
import { ListReader } from './list.js'
import type { Reader } from './reader.js'
import { scalarOf } from './scalar-kinds.js'

/**
 * Binds the commonest argument without the state of a full reading: plain text for a built-in single value, or a
 * repeated key for a list of them. It halves the cost of the benchmark's `scalars`.
 */
export interface Shortcut {
  /** The types for which a binder's editor would change the outcome. */
  readonly types: readonly TypeInfo[]
  /** The value; undefined for anything missing, unusual or wrong, which the full reading then sees to. */
  bind(raw: unknown): unknown
}

const SIMPLE_KINDS = ['text', 'number', 'bigint', 'boolean', 'choice']

export function shortcutOf(reader: Reader): Shortcut | undefined {
  const { type, checker } = reader
  if (!reader.isPlain || checker.callbacks !== 'none') return undefined
  const isArray =
    reader instanceof ListReader && type.shape.kind === 'list' && !type.shape.set && type.shape.positions.length === 0
  const single = isArray ? reader.readerAt(0) : reader
  if (!single?.isPlain || !SIMPLE_KINDS.includes(single.type.shape.kind)) return undefined
  const { parse } = scalarOf(single.type, reader.readers.converters)

  const convert = (raw: unknown): unknown => {
    const value = typeof raw === 'string' && !isBlank(raw) ? parse(raw) : undefined
    return typeof value === 'object' && value instanceof Mismatch ? undefined : value
  }
  const convertAll = (raw: unknown): unknown => {
    const values: unknown[] = []
    for (const each of Array.isArray(raw) ? raw : [raw]) {
      const value = typeof each === 'string' && each.includes(',') ? undefined : convert(each)
      if (value === undefined) return undefined
      values.push(value)
    }
    return values
  }
  return {
    types: isArray ? [type, single.type] : [type],
    bind(raw) {
      const value = isArray ? convertAll(raw) : convert(raw)
      return value === undefined ? undefined : checker.tryQuickly(value)
    },
  }
}
