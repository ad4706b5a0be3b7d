import type { Field } from '../types/fields.js'

/**
 * The raw values that sources hand to the binder, beside plain data. A plain string is text whose commas were sent
 * literally, and an array is a value that was sent several times.
 */

/** Text that knows better than a plain string where a list in it would be split. */
export class Text {
  constructor(
    readonly text: string,
    /** The text between its separators; undefined when it must never be split. */
    readonly pieces?: readonly string[],
  ) {}
}

/** A key of a query that has no `=`. It is true for a boolean, and empty text for all else. */
export const FLAG = new Text('')

/** The text of each uploaded file, for a field that a format reads. */
export const fileTexts = new WeakMap<object, () => unknown>()

/** Text that is one value, whatever commas it holds. */
export function verbatim(text: string): string | Text {
  return text.includes(',') ? new Text(text) : text
}

export function textOf(raw: unknown): string | undefined {
  if (typeof raw === 'string') return raw
  return raw instanceof Text ? raw.text : undefined
}

/** What stands for a raw value in an error's `rejectedValue`. */
export function rejectable(raw: unknown): unknown {
  if (raw instanceof Tree) return rejectable(raw.scalar())
  if (Array.isArray(raw) && raw.some(isWrapped)) return raw.map(rejectable)
  return isWrapped(raw) ? textOf(raw) : raw
}

function isWrapped(raw: unknown): boolean {
  return (
    raw instanceof Text || raw instanceof Tree || raw instanceof Malformed || raw instanceof RowText || raw === RESET
  )
}

/** Input that could not be read. It becomes an error on the field that it is bound to, if there is one. */
export class Malformed {
  constructor(
    readonly message: string,
    readonly cause?: unknown,
  ) {}
}

/** Bytes that are not UTF-8. They are kept, so that the message for a file of rows can name the line. */
export class BadBytes extends Malformed {
  constructor(
    message: string,
    readonly bytes: Buffer,
  ) {
    super(message)
  }
}

/** A body of CSV or JSON Lines. The reader of its list cuts it into rows, since the columns depend on its editors. */
export class RowText {
  constructor(
    readonly medium: 'csv' | 'jsonl',
    readonly text: string | Malformed,
  ) {}
}

/** What decoding makes of one value. */
export type Decoded = string | Text | Malformed

/** Stands for a field that has a marker and no value: an unticked checkbox, or a list with nothing selected. */
export const RESET = Symbol('reset')

/** A field, an element or an entry as it was sent. */
export type Pair = readonly [name: unknown, raw: unknown]

/** The elements that were sent for a list. */
export interface Items {
  /** Those with an index of their own, in its order. */
  readonly indexed: readonly (readonly [index: number, raw: unknown])[]
  /** Those without an index; each may hold several, between separators. */
  readonly loose: readonly unknown[]
  /** Those that were each marked as one element. */
  readonly appended: readonly unknown[]
}

/** Structured text, such as nested form keys or XML. Each method returns undefined if the input is not of that kind. */
export abstract class Tree {
  /** It writes a list as a repeated name, so an empty one leaves no trace. */
  get omitsEmptyLists(): boolean {
    return false
  }

  /** Its fields are cells of CSV, where an empty one is the only way to give no value, and none is a checkbox. */
  get hasCells(): boolean {
    return false
  }

  abstract scalar(): unknown
  /** Given the fields of the object that reads it, XML puts what each of them takes under its wire name. */
  abstract fields(declared?: readonly Field[]): ReadonlyMap<string, unknown> | undefined
  /** `rowFields` are those of the list's elements. `isLone` says that its name was not repeated. */
  abstract items(rowFields: readonly Field[], isLone?: boolean): Items | undefined
  /** If this key may be an instruction to the binder, the field that it would be about. */
  abstract markedBy(name: string): string | undefined
}

/** Everything in a raw value that was typed. */
export function textsOf(raw: unknown): string[] {
  if (raw instanceof Tree) return textsOf(raw.scalar())
  if (Array.isArray(raw)) return raw.flatMap(textsOf)
  const text = typeof raw === 'number' || typeof raw === 'boolean' ? String(raw) : textOf(raw)
  return text === undefined ? [] : [text]
}
