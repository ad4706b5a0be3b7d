import {
  attempt,
  placeOf,
  PrintedList,
  printingAt,
  TEXT_JSON,
  TEXTS,
  Unwritable,
  type BindingContext,
  type Json,
  type Notation,
  type Place,
  type Printed,
  type Write,
  type Writers,
} from '@argbind/core/client'
import { isBlank, isObject } from '@argbind/core/support'
import { branchesOf, definitionOf, describe, isContainer, layersOf, type TypeInfo } from '@argbind/core/types'
import { Misfit } from './misfit.js'
import { readText } from './reading.js'

/** A call gives an entity or its id, and for a one-way transform what goes in. All else is what a handler would get. */
function asCalled<T>(type: TypeInfo, write: Write<T>, input: Write<T>, writers: Writers<T>): Write<T> {
  const { shape } = type
  const pipes = layersOf(type.schema).flatMap((layer) => {
    const definition = definitionOf(layer)
    return definition.type === 'pipe' ? [definition] : []
  })
  const codec = layersOf(type.schema).find((layer) => 'reverseTransform' in definitionOf(layer))
  const present =
    (own: Write<T>): Write<T> =>
    (value, holder, segment) =>
      (value === undefined || value === null || value === '' ? write : own)(value, holder, segment)

  if (pipes[0] && !pipes[0].reverseTransform) {
    // A preprocessor takes anything, so the type behind it says what to send.
    const inner = type.name === 'transform' ? pipes.at(-1)!.out : codec
    if (inner) return present((value, holder, segment) => writers.of(inner)(value, holder, segment))
    if (shape.kind !== 'entity') return present(input)
  }
  if (shape.kind !== 'entity' || codec) return write
  const idType = describe(shape.entity.id)
  return present((value, holder, segment) => {
    const isId = !isObject(value) || (idType.class !== undefined && value instanceof idType.class)
    const found = isId ? undefined : attempt(() => shape.entity.idOf(value))
    const id = found === undefined || found instanceof Error ? value : found
    return writers.of(idType.schema)(id, placeOf(type, holder, segment))
  })
}

/** For a body or a part. */
export const CALL_JSON: Notation<Json> = {
  ...TEXT_JSON,
  get json() {
    return CALL_JSON
  },
  adapt: asCalled,
}

/** For a URL, a header or a form. What text cannot tell apart from another value is refused. */
export const CALL_TEXTS: Notation<Printed> = {
  ...TEXTS,
  json: CALL_JSON,
  adapt(type, layered, input, writers) {
    const write = asCalled(type, layered, input, writers)
    return (value, holder, segment) => {
      const place = placeOf(type, holder, segment)
      if (value instanceof Blob) return attach(value, place)
      if (value === null) return printNull(place)
      const printed = write(value, holder, segment)
      if (printed === undefined || printed instanceof Unwritable) return printed
      const problem = misreadingOf(value, printed, place)
      return problem ? new Unwritable(place, problem) : printed
    }
  },
}

/** The files of one argument, by the texts that stand for them until the form is written. */
export function filesIn(context: BindingContext): Map<unknown, Blob> {
  return context.cacheOf<Blob>(filesIn)
}

function attach(file: Blob, place: Place): string {
  const name = `file-${Math.random()}`
  filesIn(place.context).set(name, file)
  return name
}

function takesText(type: TypeInfo): boolean {
  return branchesOf(type).some(({ shape }) => (shape.kind === 'text' && !shape.format) || shape.kind === 'any')
}

/** No value is null where the type is nullable and no more. Elsewhere it takes the word, or under `onto` empty text. */
function printNull(place: Place): Printed | Unwritable {
  const { type, segment, context } = place
  const isWord = !context.config.strict && !takesText(type) && !branchesOf(type).some(isContainer)
  if (context.change && !takesText(type) && !isContainer(type)) return ''
  if (!type.optional && !context.change && (segment === undefined || typeof segment === 'string')) return null
  return isWord ? 'null' : new Unwritable(place, 'is null, which text cannot say for this type. Send it in JSON')
}

function misreadingOf(value: unknown, printed: Printed, place: Place): string | undefined {
  const { type, context, parent } = place
  const { strict, source, name } = context.config
  if (printed instanceof Map) {
    const isWhole = !parent && name === ''
    if (isWhole || saysSomething(printed)) return undefined
    const isMarked = printed.size === 0 && type.shape.kind === 'record' && !strict && parent?.type.shape.kind !== 'list'
    return isMarked ? undefined : 'has no field with a value, and would be read as absent. Send it in JSON'
  }
  const emptyList = 'is an empty list, which text cannot say under `strict`. Send it in JSON'
  if (printed === null && type.shape.kind === 'list' && value !== undefined && !type.defaultValue) return emptyList
  if (printed instanceof PrintedList) {
    return printed.elements.length === 0 && strict && (source !== 'form' || type.defaultValue) ? emptyList : undefined
  }
  if (printed === null || type.shape.kind !== 'union' || printingAt(place)?.json) return undefined
  const read = readText(printed, place)
  const isSame =
    read instanceof Promise || read instanceof Misfit || Object(read).constructor === Object(value).constructor
  return isSame || type.shape.options.map(describe).some((each) => each.piped || each.shape.kind === 'entity')
    ? undefined
    : 'would be read back as another branch of its union. Send it in JSON'
}

function saysSomething(printed: Printed): boolean {
  if (printed instanceof Map) return [...printed.values()].some(saysSomething)
  return printed instanceof PrintedList ? printed.elements.some(saysSomething) : !isBlank(printed ?? '')
}
