import type { Conversion } from '../conversion/converter.js'
import { textOf, Tree } from '../input/sent.js'
import { Invalid } from '../types/checker.js'
import { isContainer, looksLike } from '../types/navigate.js'
import { adopt, attempt, hasConverted } from './attempt.js'
import { runEditor } from './editors.js'
import { FAILED } from './fault.js'
import type { Reader } from './reader.js'
import type { Walk } from './walk.js'

/** None of the converters takes this input. */
export const UNCONVERTED = Symbol('unconverted')

/** Gives the input to the first converter whose `from` type it is, or as sent text can be read as. */
export function convertFromSource(
  reader: Reader,
  conversions: readonly Conversion[],
  raw: unknown,
  walk: Walk,
): unknown {
  for (const { from, editing } of conversions) {
    const isSent = raw instanceof Tree || (!walk.json && textOf(raw) !== undefined)
    if (isSent ? from!.shape.kind === 'instance' : !looksLike(from!, raw)) continue
    // Readers with no converters, since one converter's source may be another's result.
    const source = reader.readers.builtIn.of(from!.schema)
    const tried = attempt(walk, () => source.read(raw, walk, 'element'))
    if (tried.faults.length === 0 && (tried.value === undefined || tried.value === '')) return void adopt(tried, walk)
    // Within an object that was plainly meant, the faults of its fields say more than a refusal of the whole.
    if (tried.faults.length > 0 && raw instanceof Tree && isContainer(from!) && conversions.length === 1) {
      return adopt({ ...tried, value: FAILED }, walk)
    }
    const value = hasConverted(tried)
      ? source.checker.check(tried.value, { ...QUIET, hasVerdicts: walk.hasVerdicts })
      : undefined
    if (value !== undefined && !(value instanceof Invalid)) return runEditor(reader.type, editing, value, walk, raw)
  }
  return UNCONVERTED
}

const QUIET = { async: false, limits: { errors: 0 }, word: () => '' }
