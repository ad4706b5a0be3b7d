import { defineFormat, type Editor, type Format } from '../types/editor.js'

/**
 * The text is a JSON document, which is then bound as a JSON body is.
 *
 * @example
 * from.query('filter', format(Filter, jsonFormat()))
 */
export function jsonFormat(): Format<unknown> {
  return defineFormat({ json: true })
}

/**
 * A list of rows as CSV text, or as an uploaded file.
 *
 * @example
 * from.form('file', format(z.array(Row), csvFormat()))
 */
export function csvFormat(): Format<Iterable<unknown>> {
  return defineFormat({ csv: true })
}

/**
 * Splits a list at another separator, or with `false` not at all.
 *
 * @example
 * format(z.array(z.string()), listFormat({ separator: '|' }))
 */
export function listFormat({ separator }: { separator: string | false }): Format<Iterable<unknown>> {
  if (separator !== false && !separator) throw new TypeError("listFormat needs a separator, such as '|', or false.")
  return defineFormat({ separator })
}

/** With `exact`, an enum takes only its values as they are declared: no other case, and no member names. */
export function enumFormat({ exact }: { exact: boolean }): Format<string | number> {
  return defineFormat({ exact })
}

const trimming: Editor<string> = { parse: (text) => text.trim() || undefined, print: (text) => text }

/**
 * Trims; blank text is no value.
 *
 * @example
 * binder.registerCustomEditor(String, trimmed())
 */
export function trimmed(): Editor<string> {
  return trimming
}
