import type { Place } from '../context/place.js'
import { KeyTree } from '../input/key-tree.js'
import { RESET, type Pair } from '../input/sent.js'
import { describe } from '../types/describe.js'
import { isKeyed, isRequired, type RecordShape, type TypeInfo } from '../types/type-info.js'
import { checkboxKeysOf } from './unticked.js'

/** A record with an enum's keys, and checkboxes, lists or rows of them as its values. Browsers leave out the unticked. */
export class CheckboxRecord {
  private constructor(
    private readonly names: readonly string[],
    private readonly value: TypeInfo,
    private readonly isPartial: boolean,
    /** Whether the key's type takes a text, in any of its spellings. */
    private readonly isKey: (text: string) => boolean,
  ) {}

  /** Undefined for any other record. */
  static of(shape: RecordShape, isKey: (text: string) => boolean): CheckboxRecord | undefined {
    const names = checkboxKeysOf(shape)
    return names && new CheckboxRecord(names, describe(shape.value), shape.partial, isKey)
  }

  /** What was sent, then markers, then nothing for each box that a form must account for. The first for a key counts. */
  completed(pairs: readonly Pair[], raw: unknown, place: Place, isStored: (name: string) => boolean): Pair[] {
    const marked = pairs.map(([name]) => (raw instanceof KeyTree ? this.#markedBy(String(name), place) : undefined))
    // The marker of a box within a row is already among that row's keys.
    const resets = isKeyed(this.value.shape) ? [] : marked.filter((name) => name !== undefined)
    const areNeeded = !this.isPartial && isRequired(this.value)
    const due = place.isForm ? this.names.filter((name) => areNeeded || isStored(name)) : []
    return [
      ...pairs.filter((_, at) => marked[at] === undefined),
      ...resets.map((name): Pair => [name, RESET]),
      ...due.map((name): Pair => [name, undefined]),
    ]
  }

  /** The box that a key is the marker of. An enum is matched without its underscores, so `_write` would otherwise tick `write`. */
  #markedBy(key: string, { context }: Place): string | undefined {
    const { fieldMarker } = context.prefixes
    if (fieldMarker === '' || !key.startsWith(fieldMarker) || this.names.includes(key)) return undefined
    const name = key.slice(fieldMarker.length)
    return this.names.includes(name) || this.isKey(name) ? name : undefined
  }
}
