import { editingAt } from '../editing/precedence.js'
import { commasFor } from '../editing/splitting.js'
import { segmentIn } from '../input/property-path.js'
import { isObject, isPlainObject } from '../support/objects.js'
import { describe } from '../types/describe.js'
import { branchFor, childOf, entriesOf, isContainer, looksLike } from '../types/navigate.js'
import { instance } from '../types/type.js'
import type { TypeInfo } from '../types/type-info.js'
import type { Place } from '../walk/place.js'
import { inputOf } from '../zod/running.js'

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
export function printScalar(value: unknown, place: Place): string | undefined {
  const { shape } = place.type
  const editor = editingAt(place)?.editor
  if (editor?.print) return editor.print(value, place.editorContext)
  if (shape.kind === 'entity') {
    const { id, idOf, name } = shape.entity
    const given = idOf(value)
    if (given === undefined) throw new TypeError(`"${place.field}" has no id. Pass the ${name} itself, not its id.`)
    return printText(given, place.as(describe(id)))
  }
  if (value instanceof Date) return Number.isNaN(value.getTime()) ? undefined : value.toISOString()
  if (!isObject(value)) return Object.is(value, -0) ? '-0' : String(value)
  return typeof value.toString === 'function' && value.toString !== Object.prototype.toString
    ? String(value)
    : undefined
}

/** The text of a value by its own class, whatever the place is declared as. Undefined where it has none. */
export function ownTextOf(value: unknown, place: Place): string | undefined {
  // Past 2^53, a number's shortest spelling is not its value.
  if (Number.isInteger(value) && !Number.isSafeInteger(value)) return String(BigInt(Number(value)))
  if (typeof value === 'number' || typeof value === 'bigint' || typeof value === 'boolean') return String(value)
  if (!isObject(value) || typeof value.constructor !== 'function' || Array.isArray(value)) return undefined
  return printScalar(value, place.as(describe(instance(value.constructor))))
}

/** Prints what a handler would receive. Throws a TypeError where that cannot be done. */
export function print(output: unknown, place: Place, isInput = false): Printed {
  const { type } = place
  if (place.walk.site.source !== undefined && givesWayToDefault(type, output)) {
    throw new TypeError(
      `"${place.field}" cannot be ${output === null ? 'null' : 'empty'} in a link, which would bind its default.`,
    )
  }
  if (output === undefined || output === null) return null
  const [value, nowInput] = isInput || !type.piped ? [output, isInput] : backThroughPipe(output, place)
  const editing = editingAt(place)
  if (editing?.json) return JSON.stringify(jsonOf(value, place, nowInput, true))
  const branch = editing?.editor ? type : branchFor(type, value)
  if (branch !== type) return print(value, place.as(branch), nowInput)
  const isData =
    type.shape.kind === 'any' &&
    (Array.isArray(value) || value instanceof Set || value instanceof Map || isPlainObject(value))
  if (editing?.editor || !(isContainer(type) || isData)) return printScalar(value, place) ?? unprintable(place)
  const parts = mapParts(value, place, (part, at) => print(part, at, nowInput))
  if (!Array.isArray(value) && !(value instanceof Set)) return parts
  const canBeJoined = editing?.separator === undefined ? commasFor(place) !== 'none' : editing.separator !== false
  return new PrintedList([...parts.values()], editing?.separator, type.defaultValue !== undefined, canBeJoined)
}

/** A value as one text: a list with its separator, and an object as JSON. */
export function printText(value: unknown, place: Place): string {
  const printed = print(value, place)
  const parts = printed instanceof PrintedList ? printed.elements : [printed]
  const isFlat = parts.every((part) => part === null || typeof part === 'string')
  if (!isFlat) return JSON.stringify(jsonOf(value, place, false, false))
  return parts.join((printed instanceof PrintedList && printed.separator) || ',')
}

/** Plain data that binds back to the value by the rules for JSON. */
function jsonOf(output: unknown, place: Place, isInput: boolean, isRoot: boolean): unknown {
  const { type } = place
  if (output === undefined || output === null) return output
  const [value, nowInput] = isInput || !type.piped ? [output, isInput] : backThroughPipe(output, place)
  const editing = editingAt(place)
  const branch = branchFor(type, value)
  if (editing?.numeric) return Number(print(value, place, nowInput))
  if (type.shape.kind === 'entity' && !editing?.editor) {
    const { id, idOf } = type.shape.entity
    return jsonOf(idOf(value), place.as(describe(id)), false, false)
  }
  if (editing?.editor || (editing?.json && !isRoot)) return print(value, place, nowInput)
  if (branch !== type) return jsonOf(value, place.as(branch), nowInput, false)
  if (type.shape.kind === 'any' && value instanceof Map) return Object.fromEntries(value)
  if (type.shape.kind === 'any' || typeof value === 'number' || typeof value === 'boolean') return value
  if (typeof value === 'bigint' && Number.isSafeInteger(Number(value))) return Number(value)
  if (!isContainer(type)) return printScalar(value, place) ?? unprintable(place)
  const parts = mapParts(value, place, (part, at) => jsonOf(part, at, nowInput, false))
  return type.shape.kind === 'list' ? [...parts.values()] : Object.fromEntries(parts)
}

function mapParts<T>(value: unknown, place: Place, map: (part: unknown, at: Place) => T): Map<string, T> {
  const { type } = place
  const parts = new Map<string, T>()
  for (const [key, part] of entriesOf(value)) {
    const child = type.shape.kind === 'any' ? type : childOf(type, key)
    if (!child) continue
    const name =
      type.shape.kind === 'record' && typeof key !== 'string'
        ? printText(key, place.as(describe(type.shape.key)))
        : String(key)
    parts.set(name, map(part, place.at(segmentIn(type, type.shape.kind === 'record' ? name : key), child)))
  }
  return parts
}

/** A codec goes backwards. A transform cannot, so its output is printed only where it is of the input's type. */
function backThroughPipe(output: unknown, { type, field }: Place): [value: unknown, isInput: boolean] {
  const input = inputOf(type.unwrapped, output)
  if (input !== undefined) return [input, true]
  if (looksLike(type, output) || (type.shape.kind === 'any' && !isObject(output))) return [output, false]
  throw new TypeError(`"${field}" cannot be printed, since a transform has no way back. Use z.codec().`)
}

function givesWayToDefault({ defaultValue }: TypeInfo, output: unknown): boolean {
  return (output === '' || output === null) && defaultValue !== undefined && defaultValue() !== output
}

function unprintable({ field }: Place): never {
  throw new TypeError(`"${field}" cannot be printed. Give its editor a print(), or its class a toString().`)
}

export function spell(value: unknown, place: Place): unknown {
  try {
    return jsonOf(value, place, true, false)
  } catch {
    return undefined
  }
}
