import type { BinderRules } from './binder-rules.js'
import { ListReader } from './list.js'
import type { Reader } from './reader.js'

/**
 * Binds the commonest argument without the state of a full reading: plain text for a built-in single value, or a
 * repeated key for a list of them. It serves the benchmark's `scalars` and `hook`.
 */
export class Shortcut {
  private constructor(
    private readonly reader: Reader,
    /** Set for an array. */
    private readonly element: Reader | undefined,
  ) {}

  static of(reader: Reader): Shortcut | undefined {
    const { shape } = reader.type
    if (!reader.isPlain || reader.checker.callbacks !== 'none') return undefined
    const isArray = reader instanceof ListReader && shape.kind === 'list' && !shape.set && shape.positions.length === 0
    return new Shortcut(reader, isArray ? reader.readerAt(0) : undefined)
  }

  /** The value; undefined for anything missing, unusual or wrong, which the full reading then sees to. */
  bind(raw: unknown, rules: BinderRules | undefined): unknown {
    const { reader, element } = this
    if (rules && (rules.required || rules.validators || rules.disallowed || rules.edits(reader.type))) return undefined
    let value: unknown
    if (!element) value = typeof raw === 'string' ? reader.fromPlainText(raw) : undefined
    else if (!rules?.edits(element.type)) value = elementsOf(Array.isArray(raw) ? raw : [raw], element)
    return value === undefined ? undefined : reader.checker.tryQuickly(value)
  }
}

function elementsOf(raws: readonly unknown[], element: Reader): unknown[] | undefined {
  const values: unknown[] = []
  for (const raw of raws) {
    const value = typeof raw === 'string' && !raw.includes(',') ? element.fromPlainText(raw) : undefined
    if (value === undefined) return undefined
    values.push(value)
  }
  return values
}
