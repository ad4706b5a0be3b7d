import { isDeepStrictEqual } from 'node:util'
import type { EditorLookup } from '@argbind/core/describer'
import { definitionOf, layersOf, type TypeInfo } from '@argbind/core/types'
import type { JsonSchema } from '../model.js'

const SAMPLE_DATE = new Date(Date.UTC(2024, 11, 31, 9, 30))

/** What an editor reads. The type's own rules are about the result, so they say nothing of the text. */
export function schemaOfText(lookup: EditorLookup, type: TypeInfo, field: string): JsonSchema {
  const { editor, numeric } = lookup.editingOf(type, field) ?? {}
  if (editor?.openapi && (!lookup.isResponse || editor.openapi.type === 'string')) return editor.openapi
  const phrase = editor && lookup.phraseOf(editor)
  if (phrase === undefined) return { type: numeric ? 'number' : 'string' }
  return {
    type: numeric ? 'number' : 'string',
    format: Object.is(type.class, URL) ? 'uri' : undefined,
    description: `${phrase.charAt(0).toUpperCase()}${phrase.slice(1)}.`,
    examples: type.shape.kind === 'date' ? [lookup.spell(type, field, SAMPLE_DATE)] : undefined,
  }
}

/** The default as a client would send it. Undefined where it has no such spelling, or is not always the same. */
export function defaultOf(lookup: EditorLookup, type: TypeInfo, field: string): unknown {
  const kinds = layersOf(type.schema).map((layer) => definitionOf(layer).type)
  const isOutput = kinds.includes('default') && kinds.indexOf('default') < kinds.lastIndexOf('pipe')
  if (!type.defaultValue || isOutput) return undefined
  const [value, again] = [type.defaultValue(), type.defaultValue()]
  const isConstant = value instanceof Date ? value === again : isDeepStrictEqual(value, again)
  return isConstant ? lookup.spell(type, field, value) : undefined
}

/** A bigint is a number as far as one is exact, and its digits from there. Infinity has no spelling. */
export function jsonOf(value: unknown): unknown {
  if (typeof value === 'number' && !Number.isFinite(value)) return undefined
  if (typeof value !== 'bigint') return value
  return Number.isSafeInteger(Number(value)) ? Number(value) : String(value)
}
