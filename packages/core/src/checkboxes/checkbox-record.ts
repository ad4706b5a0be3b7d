import { DEFAULT_PREFIXES, KeyTree } from '../input/key-tree.js'
import { RESET } from '../input/sent.js'
import { propertyOf, type Data } from '../support/objects.js'
import { holdsBox, isBox } from './checkboxes.js'
import { childOf, declaredKeysOf, mayBeLeftOut } from '../types/navigate.js'
import { isKeyed, isRequired, isTextForBoolean, type RecordShape } from '../types/type-info.js'
import type { Place } from '../context/place.js'
import { finiteValuesOf } from '../zod/definition.js'
import type { Pair } from '../readers/raw.js'
import type { Reader, Readers } from '../readers/reader.js'

/** The entries of a record that has an enum's keys, and checkboxes, lists or rows of them as its values. Browsers leave out the unticked. */
export class Boxes {
  private constructor(
    private readonly key: Reader,
    private readonly value: Reader,
    private readonly names: readonly string[],
    private readonly isPartial: boolean,
  ) {}

  /** Undefined for any other record. */
  static of({ key, value, map, partial }: RecordShape, readers: Readers): Boxes | undefined {
    const [names, reader] = [finiteValuesOf(key), readers.of(value)]
    if (map || !names) return undefined
    const { type } = reader
    const hasBoxes = isKeyed(type.shape) ? holdsBox(type) : reader.unticked() !== undefined || isTextForBoolean(type)
    return hasBoxes ? new Boxes(readers.of(key), reader, [...names].map(String), partial) : undefined
  }

  /** The entries where none is ticked; undefined where the record can do without them. */
  unticked(): Map<unknown, unknown> | undefined {
    if (this.isPartial || mayBeLeftOut(this.value.type)) return undefined
    return new Map(this.names.map((name) => [name, this.value.unticked()]))
  }

  /** What was sent, then markers, then nothing for each box that a form must account for. The first for a key counts. */
  completed(pairs: readonly Pair[], raw: unknown, place: Place): Pair[] {
    const marked = pairs.map(([name]) => (raw instanceof KeyTree ? this.#markedBy(String(name), place) : undefined))
    // The marker of a box within a row is already among that row's keys.
    const resets = isKeyed(this.value.type.shape) ? [] : marked.filter((name) => name !== undefined)
    const areNeeded = !this.isPartial && isRequired(this.value.type)
    const isDue = (name: string): boolean => areNeeded || propertyOf(place.storedFields, name) !== undefined
    return [
      ...pairs.filter((_, at) => marked[at] === undefined),
      ...resets.map((name): Pair => [name, RESET]),
      ...(place.isForm ? this.names : []).filter(isDue).map((name): Pair => [name, undefined]),
    ]
  }

  /** The box that a key is the marker of. An enum is matched without its underscores, so `_write` would otherwise tick `write`. */
  #markedBy(key: string, { walk }: Place): string | undefined {
    const { fieldMarker } = walk.rules?.prefixes ?? DEFAULT_PREFIXES
    if (fieldMarker === '' || !key.startsWith(fieldMarker) || this.names.includes(key)) return undefined
    const name = key.slice(fieldMarker.length)
    return this.names.includes(name) || this.key.plainValueOf(name) !== undefined ? name : undefined
  }
}

/**
 * What a form with no tick makes of a group of nothing but checkboxes and lists. As when one is ticked, a part that can
 * do without a value gets none; but no default ticks a box.
 */
export function noneTicked({ type, readers }: Reader): Data {
  const { shape } = type
  if (shape.kind === 'record' && shape.partial) return {}
  const parts = declaredKeysOf(type).flatMap((name): Pair[] => {
    const reader = readers.of(childOf(type, name)!.schema)
    const part = reader.type
    if (isBox(part) && (isRequired(part) || part.defaultValue)) return [[name, reader.emptied()]]
    if (isRequired(part)) return [[name, noneTicked(reader)]]
    return part.optional ? [] : [[name, null]]
  })
  return Object.fromEntries(parts)
}
