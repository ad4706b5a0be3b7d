import type { MaybePromise } from '../support/maybe-promise.js'
import type { TypeDescriptor } from './type.js'

/**
 * The framework's own request. It is empty, for programs to augment.
 *
 * @example
 * declare module 'argbind' { interface NativeRequest extends FastifyRequest {} }
 */
// eslint-disable-next-line @typescript-eslint/no-empty-object-type -- filled by declaration merging
export interface NativeRequest {}

/** One object per request: resolvers, hooks, editors and `from.request()` all get the same. */
export interface BindRequest {
  /** 'GET', 'POST'… */
  readonly method: string
  /** The path and query as they were sent. */
  readonly url: string
  /** One of the binder's `locales`: by its `locale`, or else by `Accept-Language`. */
  readonly locale: string
  /** A path variable, decoded. */
  path(name: string): string | undefined
  /** The decoded text of a query key; a list when the key was sent several times. */
  query(name: string): string | readonly string[] | undefined
  /** A header, by its name in any case. */
  header(name: string): string | undefined
  /** The first cookie of this name, decoded. */
  cookie(name: string): string | undefined
  /** The framework's own request. */
  readonly native: NativeRequest
}

/** The language and the clock that formats follow. */
export interface Regional {
  /** A language tag such as 'de-DE'. */
  locale?: string
  /** An IANA name such as 'Europe/Berlin'. */
  timeZone?: string
}

/** What an editor is told about the value it works on. */
export interface EditorContext {
  /** The place that the value is for. */
  readonly target: TypeDescriptor
  /** The binder's locale. */
  readonly locale: string
  /** The binder's time zone. */
  readonly timeZone: string
  /** Undefined outside a request. */
  readonly request: BindRequest | undefined
}

/** Turns text into a value. Return `undefined` for no value, and throw a ConversionError to refuse. */
export type Parse<T, S = string> = (value: S, context: EditorContext) => MaybePromise<T | undefined>

/** A conversion in both directions. */
export interface Editor<T, S = string> {
  /** `undefined` means that there is no value. */
  parse: Parse<T, S>
  /** Gives text that `parse` reads back, for links and forms. */
  print?(value: T, context: EditorContext): string
}

declare const reads: unique symbol

/** A built-in way of reading that needs more than text in and a value out. It goes wherever an editor goes. */
export interface Format<T> {
  /** Only carries the type. */
  readonly [reads]: (value: T) => void
}

/** Any way of reading a value: an editor, its `parse` alone, or a format. */
export type Reading<T> = Editor<T> | Parse<T> | Format<T>

/** Every kind of Reading in the one shape that the binder works with. */
export interface Editing {
  readonly editor?: Editor<unknown, unknown>
  /** JSON numbers go to the editor as text. */
  readonly numeric?: boolean
  /** The text is a JSON document. */
  readonly json?: boolean
  /** The text, or the uploaded file, is a list of rows as CSV. */
  readonly csv?: boolean
  /** The editor reads bytes from text, so a body or a part is not taken as it came. */
  readonly spellsBytes?: boolean
  /** What separates the elements of a list. */
  readonly separator?: string | false
  /** Whether an enum takes its exact values only. */
  readonly exact?: boolean
}

/** Under this key a built-in editor says, for documents, what text it reads. */
export const describedAs = Symbol('describedAs')

const formats = new WeakSet<object>()

export function defineFormat<T>(editing: Editing): Format<T> {
  formats.add(editing)
  return editing as Format<T> // the brand exists in types alone
}

export function editingOf(reading: unknown): Editing {
  // The public signatures have matched an editor's type with its target, so both casts may forget it.
  if (typeof reading === 'function') return { editor: { parse: reading as Parse<unknown, unknown> } }
  if (typeof reading === 'object' && reading !== null) {
    if ('parse' in reading && typeof reading.parse === 'function') {
      return { editor: reading as Editor<unknown, unknown> }
    }
    if (formats.has(reading)) return reading
  }
  throw new TypeError('Expected an editor: a function, an object with parse(), or a format such as dateFormat(…).')
}
