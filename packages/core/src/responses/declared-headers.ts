import type { Place } from '../context/place.js'
import type { ResponseHeaders } from '../errors/errors.js'
import { textEditingAt } from '../media/medium.js'
import type { EditorLookup } from '../printing/editor-lookup.js'
import { RESPONSE_JSON } from '../printing/json.js'
import { Unwritable } from '../printing/notation.js'
import { printingAt } from '../printing/scalars.js'
import { writersFor } from '../printing/writers.js'
import type { HostResponse } from '../request/exchange.js'
import { listOf } from '../support/objects.js'
import { describe } from '../types/describe.js'
import { branchesOf, isContainer, partTypesOf } from '../types/navigate.js'
import { headerTypesOf } from '../types/responses.js'
import type { TypeInfo } from '../types/type-info.js'

/** One header of a `withHeaders`. */
export interface DeclaredHeader {
  readonly name: string
  readonly type: TypeInfo
  readonly isHttpDate: boolean
}

export function declaredHeadersOf(response: TypeInfo): DeclaredHeader[] {
  return Object.entries(headerTypesOf(response) ?? {}).map(([name, schema]) => {
    const type = describe(schema)
    return { name, type, isHttpDate: type.shape.kind === 'date' && !type.format && !type.piped }
  })
}

/** Why some headers cannot be written; undefined if they can. */
export function headersProblemOf(
  headers: readonly DeclaredHeader[],
  root: Place,
  lookup: EditorLookup,
): string | undefined {
  const isSingle = (type: TypeInfo): boolean =>
    textEditingAt(root.at(0, type)) !== undefined || !branchesOf(type).some(isContainer)
  const problemOf = ({ name, type }: DeclaredHeader, at: number): string | undefined => {
    if (!/^[\w!#$%&'*+.^`|~-]+$/.test(name)) return 'is no name for a header'
    if (headers.findIndex((other) => other.name.toLowerCase() === name.toLowerCase()) < at) return 'is declared twice'
    const fits = isSingle(type) || (type.shape.kind === 'list' && partTypesOf(type).every(isSingle))
    return fits ? lookup.writingProblemOf(type) : 'must be a single value or a list of them, or have a format'
  }
  const problems = headers.map(problemOf)
  const at = problems.findIndex(Boolean)
  return at < 0 ? undefined : `has the header "${headers[at]!.name}", which ${problems[at]}`
}

/** The handler's headers, with the declared ones as text. Its others stay as they are, for `checkHeaders`. */
export function printHeaders(
  declared: readonly DeclaredHeader[],
  given: ResponseHeaders | undefined,
  root: Place,
  response: HostResponse,
): ResponseHeaders | Unwritable {
  const writers = writersFor(root.context.config.converters, RESPONSE_JSON)
  const entries = new Map(Object.entries(given ?? {}).map((entry) => [entry[0].toLowerCase(), entry]))
  for (const { name, type, isHttpDate } of declared) {
    const key = name.toLowerCase()
    const value: unknown = entries.get(key)?.[1]
    entries.delete(key)
    // Middleware may have set it.
    if (value === undefined && (type.nullable || response.responseHeader(name) !== undefined)) continue
    const written = writers.of(type.schema)(value === undefined ? type.defaultValue?.() : value, root, name)
    if (written instanceof Unwritable) return written
    if (written === undefined || written === null) continue
    const date = isHttpDate ? (value ?? type.defaultValue?.()) : undefined
    const lines =
      date instanceof Date
        ? [date.toUTCString()]
        : listOf(written).flatMap((part) => (part === null ? [] : String(part)))
    const separator = printingAt(root.at(name, type))?.separator
    if (lines.length > 0) entries.set(key, [name, key === 'set-cookie' ? lines : lines.join(separator || ', ')])
  }
  return Object.fromEntries(entries.values())
}
