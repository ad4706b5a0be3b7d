import { HttpError } from './errors.js'

/** How much a request may hold. Past a limit the response is a 413 (bytes, files) or a 400 that names it. */
export interface Limits {
  /** Bytes of a body after inflation, of the text parts of a multipart body together, and of one row of a stream. 1 MiB unless set. */
  bodyBytes: number
  /** Bytes of one uploaded file. 20 MiB unless set. */
  fileBytes: number
  /** Bytes of a whole multipart body. 50 MiB unless set. */
  multipartBytes: number
  /** The whole body of a `from.stream`, after inflation. 100 MiB unless set. */
  streamBytes?: number
  /** Files in one request. 100 unless set. */
  files: number
  /** Fields in a query or a form, and entities loaded for one request. 10,000 unless set. */
  fields: number
  /** Levels of nesting in a key, in JSON or in XML. 128 unless set, and 500 at most. */
  depth: number
  /** Errors listed in one response. 100 unless set. */
  errors: number
}

const MiB = 2 ** 20

export const DEFAULT_LIMITS: Readonly<Limits> = {
  bodyBytes: MiB,
  fileBytes: 20 * MiB,
  multipartBytes: 50 * MiB,
  streamBytes: 100 * MiB,
  files: 100,
  fields: 10_000,
  depth: 128,
  errors: 100,
}

/** Digits in one number. It is the limit "digits" of the messages, and cannot be set. */
export const MAX_DIGITS = 1000

/** Binding and zod both recurse, so a deeper limit would let a request exhaust the stack. */
const MAX_DEPTH = 500

export function withLimits(outer: Readonly<Limits>, changes: Partial<Limits> = {}): Readonly<Limits> {
  const limits = { ...outer }
  for (const [name, value] of Object.entries(changes)) {
    if (!isLimitName(name)) {
      throw new TypeError(`There is no limit "${name}". Use one of: ${Object.keys(DEFAULT_LIMITS).join(', ')}.`)
    }
    if (value === undefined) continue
    const least = name === 'files' ? 0 : 1
    const most = name === 'depth' ? MAX_DEPTH : Number.MAX_SAFE_INTEGER
    if (!Number.isInteger(value) || value < least || value > most) {
      throw new RangeError(`limits.${name} must be a whole number from ${least} to ${most}, not ${String(value)}.`)
    }
    limits[name] = value
  }
  return limits
}

function isLimitName(name: string): name is keyof Limits {
  return Object.hasOwn(DEFAULT_LIMITS, name)
}

const BREACHES = {
  bodyBytes: [413, 'The body is larger than # bytes'],
  fileBytes: [413, 'A file is larger than # bytes'],
  multipartBytes: [413, 'The multipart body is larger than # bytes'],
  streamBytes: [413, 'The body is larger than # bytes'],
  files: [413, 'There are more than # files'],
  fields: [400, 'There are more than # fields'],
  depth: [400, 'The input is nested more than # levels deep'],
} as const

export function limitError(name: keyof typeof BREACHES, limits: Readonly<Limits>): HttpError {
  const [status, template] = BREACHES[name]
  return new HttpError(status, `${template.replace('#', String(limits[name]))} (limit "${name}")`, { limit: name })
}
