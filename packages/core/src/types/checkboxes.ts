import { attempt } from '../errors/errors.js'
import { remember } from '../support/cache.js'
import { definitionOf, layersOf, variantOf } from '../zod/definition.js'
import { backwards, takesKey } from '../zod/running.js'
import { describe } from './describe.js'
import { everyPart, takesFiles } from './navigate.js'
import { isRequired, isTextForBoolean, type TypeInfo } from './type-info.js'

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

const falseTexts = new WeakMap<TypeInfo, string | Error | null>()

/** What `z.stringbool()` reads as false; undefined for other types, and for a codec that does not readily say. */
export function textForFalse(type: TypeInfo): string | undefined {
  const text = remember(falseTexts, type, () => attempt(() => encodedFalse(type)) ?? null)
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
