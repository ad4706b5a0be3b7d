import type { Place } from '../context/place.js'
import { isDeclaredAsync } from '../support/maybe-promise.js'
import { describe, hasPipedSide } from '../types/describe.js'
import type { Editing } from '../types/editor.js'
import { isContainer, visitTypes } from '../types/navigate.js'
import { isKeyed, type TypeInfo } from '../types/type-info.js'
import {
  definitionOf,
  hasTransform,
  layersOf,
  leafOf,
  schemasWithin,
  sidesOf,
  withParents,
  wrappedBy,
} from '../zod/definition.js'
import type { Schema } from '../zod/schema.js'
import { hasOwnText, printingAt } from './scalars.js'

const ONE_WAY = ['transform', 'success']
const NO_JSON = ['symbol', 'nan', 'promise', 'function']

/** Why answers of a type could not be written so that it reads them back; undefined if they can. */
export function writingProblemOf(
  root: TypeInfo,
  placeOf: (type: TypeInfo, field: string) => Place,
): string | undefined {
  let found: string | undefined
  visitTypes(root, '', (type, field) => {
    const editor = printingAt(placeOf(type, field))?.editor
    const problem = ownWritingProblemOf(type, editor)
    found ??= problem && `${field ? `has the field "${field}", which ` : ''}${problem}`
    return !editor?.print
  })
  return found
}

function ownWritingProblemOf(type: TypeInfo, editor: Editing['editor']): string | undefined {
  const { shape } = type
  if (isOneWay(type)) return 'goes through a transform, which has no way back. Use z.codec()'
  if (layersOf(type.schema).some(encodesLater)) return 'has a codec whose encode is async. An answer is written at once'
  if (shape.kind === 'object' && joinsCodec(type)) {
    return 'intersects a codec with another object. Put all fields in the codec'
  }
  if (layersOf(type.schema).some(isWidenedPipe)) {
    return 'is a pipe or a codec, and the other side of its intersection has more fields for it. Put all fields in the pipe'
  }
  if (NO_JSON.includes(type.name)) return `is of the type ${type.name}, which JSON cannot hold`
  if (shape.kind === 'record' && isContainer(describe(shape.key))) return 'has keys that are no single values'
  if (editor?.print) return undefined
  const filters = isKeyed(shape) ? (shape.keyRules ?? (shape.kind === 'record' && shape.loose ? [shape] : [])) : []
  if (filters.some(({ key }) => hasTransform(key))) {
    return 'is loose or intersected, and has keys with a transform or a codec. So there is no telling which to write'
  }
  const prototype: object | undefined = type.class?.prototype
  if (shape.kind === 'file' || prototype instanceof Uint8Array || Object.is(type.class, Uint8Array)) {
    return 'is a file or bytes, which JSON cannot hold. Answer with it alone, or give it a format that prints'
  }
  if (shape.kind === 'instance') {
    return hasOwnText(prototype!)
      ? undefined
      : `is of the class ${type.name}. Give its editor a print(), or its class a toString()`
  }
  // These go out as strings, which the editor would have to read.
  const isSpelt =
    ['date', 'bigint', 'entity'].includes(shape.kind) ||
    (shape.kind === 'choice' && shape.values.some((value) => typeof value === 'string'))
  return editor && isSpelt ? 'is read by an editor that cannot print. Give it a print()' : undefined
}

export function isOneWay({ schema, shape }: TypeInfo): boolean {
  return layersOf(schema).some((layer) => {
    const definition = definitionOf(layer)
    if (definition.type === 'intersection') return [definition.left, definition.right].map(describe).some(isOneWay)
    if (definition.type === 'union' && shape.kind === 'choice') return definition.options.map(describe).some(isOneWay)
    const within = definition.type === 'pipe' ? schemasWithin(definition.out) : [layer]
    return within.some((each) => ONE_WAY.includes(definitionOf(each).type))
  })
}

function encodesLater(layer: Schema): boolean {
  const definition = definitionOf(layer)
  return definition.type === 'pipe' && isDeclaredAsync(definition.reverseTransform)
}

/** The way back through a pipe would drop the fields that its input has gained. */
function isWidenedPipe(layer: Schema): boolean {
  return definitionOf(layer).type === 'pipe' && new Set(withParents(layer).map(wrappedBy)).size > 1
}

function joinsCodec({ schema }: TypeInfo): boolean {
  const sides = sidesOf(leafOf(schema))
  return sides[0] && sides[0] === sides[1] ? joinsCodec(describe(sides[0])) : sides.some(hasPipedSide)
}
