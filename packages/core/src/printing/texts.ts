import { editingAt } from '../editing/precedence.js'
import { commasFor } from '../editing/splitting.js'
import { lengthOf } from '../types/type-info.js'
import { TEXT_JSON } from './json.js'
import type { Notation } from './notation.js'
import { spellingOf } from './scalars.js'

/** A value with each single part as its text. Null stands for no value. */
export type Printed = string | null | PrintedList | Map<string, Printed>

export class PrintedList {
  constructor(
    readonly elements: readonly Printed[],
    /** As `listFormat` has set it. */
    readonly separator: string | false | undefined,
    readonly hasDefault: boolean,
    /** Whether its elements would be told apart again if they were joined. */
    readonly canBeJoined: boolean,
  ) {}
}

/** For links and forms, where every single value is text. */
export const TEXTS: Notation<Printed> = {
  isStrict: false,
  json: TEXT_JSON,
  missing: null,
  null: null,
  single: spellingOf,
  bigint: String,
  list(elements, place) {
    const { shape, defaultValue } = place.type
    // Under `strict` a link has no way to say "no elements" but to say nothing.
    const isUnsayable = elements.length === 0 && place.context.config.strict
    if (isUnsayable && (defaultValue ? lengthOf(defaultValue()) === 0 : place.type.optional)) return null
    const separator = editingAt(place)?.separator
    const canBeJoined =
      separator === undefined ? shape.kind === 'any' || commasFor(place) !== 'none' : separator !== false
    return new PrintedList(elements, separator, defaultValue !== undefined, canBeJoined)
  },
  field: (fields, name, value) => (fields instanceof Map ? fields : new Map<string, Printed>()).set(name, value),
  object: (fields) => fields ?? new Map(),
}
