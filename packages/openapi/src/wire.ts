import { isDeepStrictEqual } from 'node:util'
import { trimmed, type EditorContext } from '../../core/src/index.js'
import {
  branchFor,
  childOf,
  definitionOf,
  describe,
  describedAs,
  descriptorOf,
  editingOfClass,
  entriesOf,
  isObject,
  layersOf,
  type ArgumentPlan,
  type Editing,
  type TypeInfo,
} from '../../core/src/internal.js'
import type { JsonSchema } from './model.js'

type Conversion = ReturnType<ArgumentPlan['environment']['converters']['for']>[number]

const SAMPLE_DATE = new Date(Date.UTC(2024, 11, 31, 9, 30))

/** How one argument travels: which formats and converters read its parts, and how its values are spelt. */
export class Wire {
  constructor(private readonly argument: ArgumentPlan) {}

  /** The way of reading text that wins, hooks aside. Undefined stands for the built-in one. */
  editingOf(type: TypeInfo, field: string): Editing | undefined {
    const editing =
      type.format ?? this.conversionsOf(type, field).find(({ from }) => !from)?.editing ?? editingOfClass(type)
    // Trimmed text keeps all its rules.
    return editing?.editor === trimmed() ? undefined : editing
  }

  /** Whether it is sent as one text, whatever parts it has. */
  isOneText(type: TypeInfo, field: string): boolean {
    const editing = this.editingOf(type, field)
    return editing?.editor !== undefined || editing?.json === true
  }

  conversionsOf(type: TypeInfo, field: string): Conversion[] {
    const { target } = this.#context(type, field)
    return this.argument.environment.converters.applyingTo(type, target)
  }

  /** What an editor reads. The type's own rules are about the result, so they say nothing of the text. */
  schemaOfText(type: TypeInfo, field: string, { editor, numeric }: Editing): JsonSchema {
    if (editor?.openapi) return editor.openapi
    const phrase: unknown = editor && Reflect.get(editor, describedAs)
    if (typeof phrase !== 'string') return { type: 'string' }
    return {
      type: numeric ? 'number' : 'string',
      format: Object.is(type.class, URL) ? 'uri' : undefined,
      description: `${phrase.charAt(0).toUpperCase()}${phrase.slice(1)}.`,
      examples: type.shape.kind === 'date' ? [this.spell(type, field, SAMPLE_DATE)] : undefined,
    }
  }

  /** The default as a client would send it. Undefined where it has no such spelling, or is not always the same. */
  defaultOf(type: TypeInfo, field: string): unknown {
    const kinds = layersOf(type.schema).map((layer) => definitionOf(layer).type)
    const isOutput = kinds.includes('default') && kinds.indexOf('default') < kinds.lastIndexOf('pipe')
    if (!type.defaultValue || isOutput) return undefined
    const [value, again] = [type.defaultValue(), type.defaultValue()]
    const isConstant = value instanceof Date ? value === again : isDeepStrictEqual(value, again)
    return isConstant ? this.spell(type, field, value) : undefined
  }

  /** A value as the JSON data that binds to it, or undefined where no editor prints it. */
  spell(declared: TypeInfo, field: string, value: unknown): unknown {
    if (value === null || value === undefined) return value
    const type = this.isOneText(declared, field) ? declared : branchFor(declared, value)
    const { shape } = type
    const { editor, numeric } = this.editingOf(type, field) ?? {}
    if (editor?.print) {
      const text = editor.print(value, this.#context(type, field))
      return numeric ? Number(text) : text
    }
    if (editor) return hasOwnText(value) ? String(value) : undefined
    if (shape.kind === 'entity') return this.spell(describe(shape.entity.id), field, shape.entity.idOf(value))
    if (!isObject(value) || !['list', 'object', 'record'].includes(shape.kind)) return jsonOf(value)

    const entries = [...entriesOf(value)]
      .filter(([, part]) => part !== undefined)
      .map(([key, part]) => [key, this.spell(childOf(type, key) ?? type, field, part)] as const)
    if (entries.some(([, part]) => part === undefined)) return undefined
    return shape.kind === 'list' ? entries.map(([, part]) => part) : Object.fromEntries(entries)
  }

  #context(type: TypeInfo, field: string): EditorContext {
    const { source, locale, timeZone } = this.argument.site
    return { target: descriptorOf(type, source, field), locale, timeZone, request: undefined }
  }
}

function hasOwnText(value: unknown): boolean {
  return isObject(value) && !(value instanceof Date) && value.toString !== Object.prototype.toString
}

/** A bigint is a number as far as one is exact, and its digits from there. Infinity has no spelling. */
export function jsonOf(value: unknown): unknown {
  if (typeof value === 'number' && !Number.isFinite(value)) return undefined
  if (typeof value !== 'bigint') return value
  return Number.isSafeInteger(Number(value)) ? Number(value) : String(value)
}
