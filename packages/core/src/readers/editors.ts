import { ConversionError, FormatError, HttpError } from '../errors/errors.js'
import { Mismatch } from '../formats/mismatch.js'
import { Malformed, RESET, Text, textOf, Tree } from '../input/sent.js'
import type { Editing } from '../types/editor.js'
import type { TypeInfo } from '../types/type-info.js'
import { PENDING, Thrown } from './calls.js'
import { FAILED } from './fault.js'
import { withoutRefused } from './pruning.js'
import type { Walk } from './walk.js'
import { nounFor } from './wording.js'

/** Asks an editor. `key` stands for the input from one reading to the next. */
export function runEditor(
  type: TypeInfo,
  { editor }: Editing,
  input: unknown,
  walk: Walk,
  key: unknown = input,
): unknown {
  const outcome = walk.call(editor!, key, () => editor!.parse(input, walk.editorContext(type)))
  if (outcome instanceof Thrown) return refuseThrown(type, outcome, input, walk)
  walk.meet(outcome !== undefined)
  if (outcome === PENDING) return FAILED
  if (outcome === null && !type.nullable) return undefined
  return walk.gate && type.shape.kind !== 'instance' && type.shape.kind !== 'entity'
    ? withoutRefused(outcome, walk.gate, walk)
    : outcome
}

export function refuseThrown(
  type: TypeInfo,
  { error, late }: Thrown,
  rejectedValue: unknown,
  walk: Walk,
): typeof FAILED {
  if (error instanceof HttpError || (late && !(error instanceof ConversionError))) throw error
  const fault = { code: 'typeMismatch', type, rejectedValue, cause: error }
  if (error instanceof FormatError) return walk.refuse({ ...fault, english: error.message, example: error.example })
  const message = error instanceof ConversionError && error.message ? error.message : undefined
  return walk.refuse({ ...fault, message, english: `must be ${nounFor(type.name)}` })
}

export const REPEATED = new Mismatch('must be sent once, but was sent several times with different values')
const HAS_PARTS = new Mismatch('must be a single value, with no fields or indexes under it')

/** What was sent for a single value, out of its wrapping: text as a string, a Mismatch, or any other value as it is. */
export function single(raw: unknown, walk: Walk): unknown {
  if (raw instanceof Text) return raw.text
  if (raw instanceof Tree) return single(raw.scalar() ?? HAS_PARTS, walk)
  if (!Array.isArray(raw) || walk.json) return raw === RESET ? undefined : raw
  const values = raw.map((each) => single(each, walk))
  return (
    values.find((value) => value instanceof Malformed) ??
    (values.every((value) => value === values[0]) ? values[0] : REPEATED)
  )
}

/** Everything in a raw value that was typed. */
export function textsOf(raw: unknown): string[] {
  if (raw instanceof Tree) return textsOf(raw.scalar())
  if (Array.isArray(raw)) return raw.flatMap(textsOf)
  const text = typeof raw === 'number' || typeof raw === 'boolean' ? String(raw) : textOf(raw)
  return text === undefined ? [] : [text]
}
