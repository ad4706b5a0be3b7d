import { attempt } from '../errors/errors.js'
import { addIfNew, getOrCreate } from '../support/cache.js'
import { describe } from '../types/describe.js'
import { everyPart, partTypesOf, takesFiles } from '../types/navigate.js'
import { isRequired, isTextForBoolean, type TypeInfo } from '../types/type-info.js'
import { definitionOf, finiteValuesOf, layersOf, variantOf } from '../zod/definition.js'
import { backwards, takesKey } from '../zod/running.js'

/** A checkbox or a list, which a browser leaves out when nothing is ticked or chosen. */
export function isBox(type: TypeInfo): boolean {
  const { kind } = type.shape
  // No form may leave out a required `z.stringbool()`, so that is no box.
  if (kind === 'text') return !isRequired(type) && textForFalse(type) !== undefined
  return kind === 'boolean' || (kind === 'list' && !takesFiles(type))
}

export function holdsBox(type: TypeInfo): boolean {
  return !everyPart(type, (part) => !isBox(part))
}

/** An object, or a record with an enum's keys, of nothing but these. A form with no tick sends no key for it. */
export function isGroupOfBoxes(type: TypeInfo, met = new Set<TypeInfo>()): boolean {
  const { shape } = type
  if (!addIfNew(met, type)) return true
  const fits = (part: TypeInfo): boolean => isBox(part) || isGroupOfBoxes(part, met)
  if (shape.kind === 'object') return shape.fields.size > 0 && partTypesOf(type).every(fits)
  const hasKnownKeys = shape.kind === 'record' && !shape.map && !shape.loose && finiteValuesOf(shape.key) !== undefined
  return hasKnownKeys && fits(describe(shape.value))
}

const falseTexts = new WeakMap<TypeInfo, string | Error | null>()

/** What `z.stringbool()` reads as false; undefined for other types, and for a codec that does not readily say. */
export function textForFalse(type: TypeInfo): string | undefined {
  const text = getOrCreate(falseTexts, type, () => attempt(() => encodedFalse(type)) ?? null)
  return typeof text === 'string' ? text : undefined
}

function encodedFalse({ schema }: TypeInfo): string | undefined {
  const codec = layersOf(schema).findLast((layer) => definitionOf(layer).type === 'pipe') ?? schema
  const definition = definitionOf(codec)
  if (definition.type !== 'pipe' || !definition.reverseTransform || !isTextForBoolean(describe(codec))) return undefined
  const input = backwards(definition, false)
  if (!input.ok || typeof input.value !== 'string') return undefined
  return takesKey(variantOf(codec, { checks: [] }), input.value) ? input.value : undefined
}
