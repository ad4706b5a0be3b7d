import { segmentIn } from '../input/property-path.js'
import { isObject, isPlainObject } from '../support/objects.js'
import { inputOf } from '../types/checker.js'
import type { Editing } from '../types/editor.js'
import { partTypesOf, branchFor, childOf, entriesOf, isContainer, looksLike } from '../types/navigate.js'
import type { TypeInfo } from '../types/type-info.js'
import type { Reader } from './reader.js'
import { commasFor } from './splitting.js'
import type { Walk } from './walk.js'

/** A value with each single part as its text. Null stands for no value. */
export type Printed = string | null | PrintedList | Map<string, Printed>

export class PrintedList {
  constructor(
    readonly elements: readonly Printed[],
    /** As `listFormat` has set it. */
    readonly separator: string | false | undefined,
    readonly hasDefault: boolean,
    /** Whether its elements would be told apart again if they were joined. */
    readonly canBeJoined: boolean,
  ) {}
}

/** The text of a single value; undefined where there is no way to print it. */
export function printScalar(
  reader: Reader,
  value: unknown,
  walk: Walk,
  editing: Editing | undefined = reader.editingIn(walk),
): string | undefined {
  const { type } = reader
  if (editing?.editor?.print) return editing.editor.print(value, walk.editorContext(type))
  if (type.shape.kind === 'entity') {
    const { id, idOf, name } = type.shape.entity
    const given = idOf(value)
    if (given === undefined) throw new TypeError(`"${walk.field}" has no id. Pass the ${name} itself, not its id.`)
    return printText(reader.readers.of(id), given, walk)
  }
  if (value instanceof Date) return Number.isNaN(value.getTime()) ? undefined : value.toISOString()
  if (!isObject(value)) return Object.is(value, -0) ? '-0' : String(value)
  return typeof value.toString === 'function' && value.toString !== Object.prototype.toString
    ? String(value)
    : undefined
}

/** Prints what a handler would receive. Throws a TypeError where that cannot be done. */
export function print(reader: Reader, output: unknown, walk: Walk, isInput = false): Printed {
  if (walk.site.source !== undefined && givesWayToDefault(reader.type, output)) {
    throw new TypeError(
      `"${walk.field}" cannot be ${output === null ? 'null' : 'empty'} in a link, which would bind its default.`,
    )
  }
  if (output === undefined || output === null) return null
  const [value, nowInput] = isInput || !reader.type.piped ? [output, isInput] : backThroughPipe(reader, output, walk)
  const editing = reader.editingIn(walk)
  if (editing?.json) return JSON.stringify(jsonOf(reader, value, walk, nowInput, true))
  const branch = editing?.editor ? reader.type : branchFor(reader.type, value)
  if (branch !== reader.type) return print(reader.readers.of(branch.schema), value, walk, nowInput)
  const isData =
    branch.shape.kind === 'any' &&
    (Array.isArray(value) || value instanceof Set || value instanceof Map || isPlainObject(value))
  if (editing?.editor || !(isContainer(branch) || isData)) {
    return printScalar(reader, value, walk, editing) ?? unprintable(walk)
  }
  const parts = mapParts(reader, value, walk, (child, part) => print(child, part, walk, nowInput))
  if (!Array.isArray(value) && !(value instanceof Set)) return parts
  const elements = partTypesOf(branch).map(({ schema }) => reader.readers.of(schema))
  const canBeJoined =
    editing?.separator === undefined ? commasFor(elements, walk) !== 'none' : editing.separator !== false
  return new PrintedList([...parts.values()], editing?.separator, branch.defaultValue !== undefined, canBeJoined)
}

/** A value as one text: a list with its separator, and an object as JSON. */
export function printText(reader: Reader, value: unknown, walk: Walk): string {
  const printed = print(reader, value, walk)
  const parts = printed instanceof PrintedList ? printed.elements : [printed]
  const isFlat = parts.every((part) => part === null || typeof part === 'string')
  if (!isFlat) return JSON.stringify(jsonOf(reader, value, walk, false, false))
  return parts.join((printed instanceof PrintedList && printed.separator) || ',')
}

/** Plain data that binds back to the value by the rules for JSON. */
function jsonOf(reader: Reader, output: unknown, walk: Walk, isInput: boolean, isRoot: boolean): unknown {
  if (output === undefined || output === null) return output
  const [value, nowInput] = isInput || !reader.type.piped ? [output, isInput] : backThroughPipe(reader, output, walk)
  const editing = reader.editingIn(walk)
  const branch = branchFor(reader.type, value)
  if (editing?.editor || (editing?.json && !isRoot)) return print(reader, value, walk, nowInput)
  if (branch !== reader.type) return jsonOf(reader.readers.of(branch.schema), value, walk, nowInput, false)
  if (branch.shape.kind === 'any' && value instanceof Map) return Object.fromEntries(value)
  if (branch.shape.kind === 'any' || typeof value === 'number' || typeof value === 'boolean') return value
  if (!isContainer(branch)) return printScalar(reader, value, walk) ?? unprintable(walk)
  const parts = mapParts(reader, value, walk, (child, part) => jsonOf(child, part, walk, nowInput, false))
  return branch.shape.kind === 'list' ? [...parts.values()] : Object.fromEntries(parts)
}

function mapParts<T>(
  reader: Reader,
  value: unknown,
  walk: Walk,
  map: (child: Reader, part: unknown) => T,
): Map<string, T> {
  const { type, readers } = reader
  const parts = new Map<string, T>()
  for (const [key, part] of entriesOf(value)) {
    const child = type.shape.kind === 'any' ? type : childOf(type, key)
    if (!child) continue
    const name =
      type.shape.kind === 'record' && typeof key !== 'string'
        ? printText(readers.of(type.shape.key), key, walk)
        : String(key)
    walk.push(segmentIn(type, type.shape.kind === 'record' ? name : key))
    parts.set(name, map(readers.of(child.schema), part))
    walk.pop()
  }
  return parts
}

/** A codec goes backwards. A transform cannot, so its output is printed only where it is of the input's type. */
function backThroughPipe({ type }: Reader, output: unknown, walk: Walk): [value: unknown, isInput: boolean] {
  const input = inputOf(type, output)
  if (input !== undefined) return [input, true]
  if (looksLike(type, output) || (type.shape.kind === 'any' && !isObject(output))) return [output, false]
  throw new TypeError(`"${walk.field}" cannot be printed, since a transform has no way back. Use z.codec().`)
}

function givesWayToDefault({ defaultValue }: TypeInfo, output: unknown): boolean {
  return (output === '' || output === null) && defaultValue !== undefined && defaultValue() !== output
}

function unprintable(walk: Walk): never {
  throw new TypeError(`"${walk.field}" cannot be printed. Give its editor a print(), or its class a toString().`)
}
