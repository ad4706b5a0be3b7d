import type { Place } from '../context/place.js'
import type { Json } from '../printing/notation.js'
import { printingAt } from '../printing/scalars.js'
import type { Editing, EditorContext } from '../types/editor.js'
import type { EventFields } from '../types/responses.js'

/**
 * Adds a media type to `produces`, as a BodyReader does to `accepts`.
 *
 * @example
 * const yaml: BodyWriter = { type: 'application/yaml', write: (data) => stringify(data) }
 */
export interface BodyWriter {
  /** The media type that it writes. Text is sent as UTF-8. */
  readonly type: string
  /** `data` is what would have been sent as JSON. */
  write(data: unknown, context: EditorContext): string | Uint8Array
}

/** Turns the printer's data into a body. */
export type Encode = (data: Json, place: Place) => string | Uint8Array

/** How the items of a stream are put together. */
export interface Framing {
  readonly head: string
  item(data: Json, at: number, fields?: EventFields): string
  readonly tail: string
  /** Set where a client acts on each item as it comes, so that nothing may hold one back. */
  readonly cacheControl?: string
  /** What a client ignores, and can be sent to keep an idle connection open. */
  readonly comment?: string
  /** Tells of an error, given its problem as JSON. Without it, the connection breaks. */
  failure?(problem: string): string
}

/** One entry of the table of media. */
export interface Medium {
  /** Without parameters, as the OpenAPI document lists it. */
  readonly type: string
  readonly contentType: string
  /** What the schema in the OpenAPI document is of: the whole value, the whole as one text, or each item. */
  readonly describes: 'value' | 'xml' | 'text' | 'item'
  /** For the type at this place; or, as the rest of a sentence about it, why it cannot be written. */
  encoderAt(place: Place): Encode | string
  /** The same for a stream of the type at this place, if it can be written item by item. */
  framingAt?(item: Place): Framing | string
}

/** Thrown by an encoder, with the rest of a sentence about the response. */
export class Unencodable extends Error {}

/** The editing that prints one text of whatever stands at a place, if there is one. */
export function textEditingAt(place: Place): Editing | undefined {
  const editing = printingAt(place)
  // At the top, `jsonFormat()` makes no text of a document.
  return editing?.editor?.print || (editing?.json && place.depth > 0) ? editing : undefined
}
