import type { Limits } from '../errors/limits.js'
import type { MediaType } from './media-type.js'
import type { Spool } from './spool.js'

/** How a route wants the body of one request taken in. */
export interface BodyOptions {
  readonly limits: Readonly<Limits>
  /** Whether a multipart part that has no file name is a file. */
  isFile?(name: string, media: MediaType): boolean
  /** An argument takes the bytes, so a multipart body is not split as it arrives. */
  readonly keepsBytes?: boolean
  readonly spool?: Spool | undefined
}
