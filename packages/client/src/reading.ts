/** The printers' way back. It takes the one spelling that they give, runs no rule and drops what is not declared. */
import {
  after,
  asError,
  attempt,
  editingAt,
  Editors,
  firstOf,
  forwards,
  hasRules,
  keepsRules,
  mapAll,
  printingAt,
  type MaybePromise,
  type Place,
} from '@argbind/core/client'
import { isPlainObject, isThenable, propertyOf } from '@argbind/core/support'
import {
  definitionOf,
  describe,
  fieldsOf,
  isContainer,
  isLoose,
  layersOf,
  undeclaredIn,
  type ListShape,
  type ObjectShape,
  type RecordShape,
  type Schema,
} from '@argbind/core/types'
import { Misfit } from './misfit.js'
import { scalarOf } from './scalars.js'

/** A value or a Misfit. An editor or a codec may make it a promise. */
type Read = MaybePromise<unknown>

/** `text` is a header or a key, in which a number is text too. A `document` is not JSON text once more by `jsonFormat()`. */
type Form = 'json' | 'document' | 'text'

export function readDocument(data: unknown, place: Place): Read {
  return read(data, place, 'document')
}

export function readText(text: string | readonly string[] | undefined, place: Place): Read {
  return read(text, place, 'text')
}

function read(data: unknown, place: Place, form: Form, layers = layersOf(place.type.schema), at = 0): Read {
  const { type } = place
  const layer = layers[at] && definitionOf(layers[at])
  if (!layer) {
    const takesAnything = type.shape.kind === 'any' || type.shape.kind === 'union'
    if (data !== undefined && data !== null) return readInput(data, place, form)
    if (data === null ? type.nullable : type.optional && !type.catches) return data
    return takesAnything ? readInput(data, place, form) : Misfit.of(data, place)
  }
  if (data === undefined && layer.type === 'default') return layer.defaultValue
  if (data === undefined && layer.type === 'optional' && !type.defaultValue) return undefined
  if (data === null && layer.type === 'nullable') return null
  const isPrefaulted = data === undefined && layer.type === 'prefault'
  if (isPrefaulted) return type.piped ? Misfit.of(data, place) : layer.defaultValue
  const inner = read(data, place, form, layers, at + 1)
  if (layer.type !== 'pipe') return inner
  return andThen(inner, (input) =>
    guarded(place, () =>
      after(forwards(layer, input), ({ value, issues }) =>
        issues.length > 0 ? new Misfit(place, 'does not fit its codec') : value,
      ),
    ),
  )
}

function readInput(data: unknown, place: Place, form: Form): Read {
  const { type, context } = place
  const { shape } = type
  const { editor, json, numeric } = printingAt(place) ?? {}
  if (json && form !== 'document') {
    const document = typeof data === 'string' ? attempt(() => JSON.parse(data)) : new Error()
    return document instanceof Error ? new Misfit(place, 'is no JSON text') : readInput(document, place, 'document')
  }
  if (editor && (editor.print || shape.kind === 'instance')) {
    if (typeof data !== 'string' && !(numeric && typeof data === 'number')) return Misfit.of(data, place)
    const parse = (input: unknown): Read =>
      // An editor such as `trimmed()` makes no value of empty text.
      after(
        guarded(place, () => editor.parse(input, place.editorContext)),
        (value) => value ?? (shape.kind === 'text' ? data : Misfit.of(undefined, place)),
      )
    const conversions = editingAt(place)
      ? []
      : Editors.of(type, context.config.converters).fromOtherTypes(place, undefined)
    const source = conversions.find(({ editing }) => editing.editor === editor)?.from
    return source ? andThen(readText(String(data), place.as(source)), parse) : parse(String(data))
  }
  if (shape.kind === 'union') return readUnion(data, place, form, shape.options)
  if (shape.kind === 'any') return data
  if (!isContainer(type)) return scalarOf(data, shape, form === 'text') ?? Misfit.of(data, place)
  if (shape.kind === 'list' && Array.isArray(data)) return readList(data, place, form === 'text' ? form : 'json', shape)
  if (shape.kind === 'object' && isPlainObject(data)) return readObject(data, place, shape)
  return shape.kind === 'record' && isPlainObject(data) ? readRecord(data, place, shape) : Misfit.of(data, place)
}

function readList(data: readonly unknown[], place: Place, form: Form, { positions, element, set }: ListShape): Read {
  const length = element ? Math.max(data.length, positions.length) : positions.length
  const elementAt = (at: number): Read => {
    const type = describe(positions[at] ?? element!)
    // JSON has null for an element that is undefined.
    const part = data[at] === null && type.optional && !type.nullable ? undefined : data[at]
    return read(part, place.at(at, type), form)
  }
  return allOf([...Array(length).keys()], elementAt, (elements) => {
    while (elements.length > data.length && elements.at(-1) === undefined) elements.pop()
    return set ? new Set(elements) : elements
  })
}

function readObject(data: Record<string, unknown>, place: Place, shape: ObjectShape): Read {
  const declared = fieldsOf(shape, place.context.config.naming)
  const others = (shape.rest ? Object.keys(data) : []).flatMap((name) => {
    const schema = undeclaredIn(shape, name)
    const isDeclared = declared.some((field) => field.name === name || field.wireName === name)
    return schema && !isLoose(schema) && !isDeclared ? [{ name, wireName: name, schema }] : []
  })
  const fields = [...declared, ...others]
  return allOf(
    fields,
    ({ name, wireName, schema }) => read(propertyOf(data, wireName), place.at(name, describe(schema)), 'json'),
    (values) =>
      Object.fromEntries(fields.flatMap(({ name }, at) => (values[at] === undefined ? [] : [[name, values[at]]]))),
  )
}

function readRecord(data: Record<string, unknown>, place: Place, shape: RecordShape): Read {
  const keyType = describe(shape.key)
  const entryOf = (text: string): Read =>
    after(readText(text, place.at({ key: text }, keyType)), (key) => {
      // A newer server may know more of an enum's keys.
      if (key instanceof Misfit) return keyType.shape.kind === 'choice' ? [] : key
      const type = describe(undeclaredIn(shape, text) ?? shape.value)
      return andThen(read(data[text], place.at({ key: text }, type), 'json'), (value) => [[key, value]])
    })
  return allOf(Object.keys(data), entryOf, (found) => {
    const entries = found.flat() as [PropertyKey, unknown][] // each is a list of one entry or none
    return shape.map ? new Map(entries) : Object.fromEntries(entries)
  })
}

/** The first branch that fits. As in printing, rules are run only to choose among several that do. */
function readUnion(data: unknown, place: Place, form: Form, options: readonly Schema[]): Read {
  const tagged = options.filter((option) => tagsAgree(data, place.as(describe(option))))
  const candidates = tagged.length > 0 ? tagged : options
  if (candidates.length === 1) return read(data, place.as(describe(candidates[0]!)), form)
  const fitting: unknown[] = []
  let furthest = Misfit.of(data, place)
  const chosen = firstOf(candidates, (option) =>
    after(read(data, place.as(describe(option)), form), (value) => {
      if (!(value instanceof Misfit)) {
        return fitting.push(value) && (!hasRules(option) || keepsRules(option, value)) ? { value } : undefined
      }
      if (value.place.depth > furthest.place.depth) furthest = value
      return undefined
    }),
  )
  return after(chosen, (best) => (best ? best.value : [...fitting, furthest][0]))
}

/** Looking at the literals first keeps a recursive union from reading all under it once for each branch. */
function tagsAgree(data: unknown, { type: { shape }, context }: Place): boolean {
  if (shape.kind !== 'object') return true
  return fieldsOf(shape, context.config.naming).every(({ schema, wireName }) => {
    const [type, tag] = [describe(schema), propertyOf(data, wireName)]
    if (type.name !== 'literal' || type.format || tag === undefined || tag === null) return true
    return scalarOf(tag, type.shape, false) !== undefined
  })
}

function andThen(result: Read, next: (value: unknown) => Read): Read {
  return after(result, (value) => (value instanceof Misfit ? value : next(value)))
}

function allOf<T>(parts: readonly T[], readPart: (part: T) => Read, join: (values: unknown[]) => unknown): Read {
  return after(mapAll(parts, readPart), (values) => values.find((value) => value instanceof Misfit) ?? join(values))
}

/** Runs a callback of the program's. What it throws says that the data is of another shape. */
function guarded(place: Place, callback: () => unknown): Read {
  const refused = (cause: unknown): Misfit => new Misfit(place, `cannot be read: ${asError(cause).message}`, cause)
  try {
    const result = callback()
    return isThenable(result) ? Promise.resolve(result).catch(refused) : result
  } catch (thrown) {
    return refused(thrown)
  }
}
