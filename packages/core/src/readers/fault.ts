import type { TypeInfo } from '../types/type-info.js'

/** Something wrong with the input, before it is put into words. */
export interface Fault {
  readonly field: string
  readonly code: string
  readonly type?: TypeInfo | undefined
  readonly rejectedValue?: unknown
  readonly cause?: unknown
  /** Words that the program or zod chose for this very fault. */
  readonly message?: string | undefined
  /** Our own words, used where the schema has none and the language is English. */
  readonly english?: string
  /** Shown beside the message in other languages. */
  readonly example?: string
  /** For the placeholders of a message. */
  readonly details?: object
  /** A status that wins over field errors. */
  readonly status?: number
}

/** Takes the place of a value that could not be converted, so that zod can still check all the others. */
export const FAILED = Symbol('failed')
