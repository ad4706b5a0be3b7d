import type { Editing } from '../types/editor.js'
import type { Reader } from './reader.js'

/** What one field was sent and what became of it, kept so that a form can be shown again. */
export interface Entry {
  readonly reader: Reader
  readonly editing: Editing | undefined
  readonly raw: unknown
  readonly value: unknown
}

export class Recording {
  readonly entries = new Map<string, Entry>()
  /** For each list, the indexes of its elements as they were sent. */
  readonly indexes = new Map<string, readonly number[]>()
}
