import { headerTypesOf, headerValue, printingAt, type Place } from '@argbind/core/client'
import { describe } from '@argbind/core/types'
import { Misfit } from './misfit.js'
import { readText } from './reading.js'

/** Those of `withHeaders`, by their declared names. */
export async function readHeaders({ headers }: Response, root: Place): Promise<Record<string, unknown> | Misfit> {
  const entries: [string, unknown][] = []
  for (const [name, schema] of Object.entries(headerTypesOf(root.type) ?? {})) {
    const place = root.at(name, describe(schema))
    const value = headers.has(name) ? await readText(textsOf(headers, name, place), place) : await readAbsent(place)
    if (value instanceof Misfit) {
      // No browser shows a page its cookies.
      if (name.toLowerCase() !== 'set-cookie' || headers.has(name)) return value
    } else if (value !== undefined) entries.push([name, value])
  }
  return Object.fromEntries(entries)
}

/** The server sends no header for null, nor for an empty list. */
async function readAbsent(place: Place): Promise<unknown> {
  const { nullable, optional, shape } = place.type
  if (nullable && !optional) return null
  const value = await readText(shape.kind === 'list' && !optional ? [] : undefined, place)
  return value instanceof Misfit
    ? new Misfit(place, 'is missing. Across origins, list it in Access-Control-Expose-Headers')
    : value
}

function textsOf(headers: Headers, name: string, place: Place): string | readonly string[] {
  const text = headers.get(name)!
  const { editor, json, separator } = printingAt(place) ?? {}
  if (place.type.shape.kind !== 'list' || editor?.print || json) return text
  if (name.toLowerCase() === 'set-cookie') return headers.getSetCookie()
  if (separator) return text.split(separator)
  const value = headerValue(text)!
  return (typeof value === 'string' ? [value] : value.pieces!).map((piece) => piece.trim())
}
