import { z } from 'zod'
import type { Draft } from '../context/draft.js'
import { valid, type Valid } from '../context/verdict.js'
import { getOrCreate } from '../support/cache.js'
import { describe } from '../types/describe.js'
import { holdsEntity } from '../types/entities.js'
import { isContainer, partTypesOf } from '../types/navigate.js'
import { isPrimitive } from '../types/type-info.js'
import { isCallback } from '../zod/callbacks.js'
import {
  checksOf,
  classTestedBy,
  coerces,
  definitionOf,
  hasRules,
  leafOf,
  MAX_SCHEMAS,
  schemasWithin,
  unionModeOf,
  withParents,
} from '../zod/definition.js'
import { compiled } from '../zod/running.js'
import type { Schema } from '../zod/schema.js'

/** Where compiled code fails, zod lists every issue. Past this many elements, that could take long and fill the heap. */
const MANY_ELEMENTS = 1000

const { validate } = z
const made = new WeakMap<Schema, Quick | null>()

/** zod's compiled code, for a schema that calls nothing of the program's. It only ever says yes: the full check finds the faults. */
export class Quick {
  #compiled: z.ZodType | null | undefined

  private constructor(
    private readonly schema: Schema,
    /** A default may be a function, which should not be called just to see. */
    private readonly hasDefaults: boolean,
    /** No rule changes a value, as `.trim()` does. */
    readonly keepsValues: boolean,
    /** It has no rules, so whatever a reader could convert is valid. */
    private readonly isSureOnceRead: boolean,
  ) {}

  static of(schema: Schema): Quick | undefined {
    return getOrCreate(made, schema, Quick.#make) ?? undefined
  }

  static #make(this: void, schema: Schema): Quick | null {
    const parts = schemasWithin(schema)
    if (parts.length >= MAX_SCHEMAS || !parts.every(isSelfContained) || holdsEntity(schema)) return null
    const keepsValues = parts.every(keepsValue)
    return new Quick(schema, parts.some(isDefault), keepsValues, keepsValues && !hasRules(schema))
  }

  /** Compiled on first use, which keeps start-up quick. */
  get #code(): z.ZodType | null {
    return this.#compiled === undefined ? (this.#compiled = compiled(this.schema) ?? null) : this.#compiled
  }

  accepts(value: unknown): boolean {
    const code = this.#code
    return code !== null && !this.hasDefaults && validate(code, value)
  }

  /** For a single value or a list of them, which a reader has just made. */
  confirm(value: unknown): Valid | undefined {
    if (this.isSureOnceRead) return valid(value)
    const code = this.#code
    if (!this.keepsValues || !code) return this.parse(value)
    return validate(code, value) ? valid(value) : undefined
  }

  parse(value: unknown): Valid | undefined {
    const result = this.#code?.safeParse(value)
    return result?.success ? valid(result.data) : undefined
  }

  /** Undefined where the full check has to decide. */
  verdictOn(draft: Draft): Valid | undefined {
    const { visitsEveryField, rules, elements } = draft.place.context
    if (!draft.isValueOnly || visitsEveryField || rules?.validators) return undefined
    const isSmall = draft.kind === 'group' && elements <= MANY_ELEMENTS
    return isSmall || this.accepts(draft.value) ? this.parse(draft.value) : undefined
  }
}

const KEEPING_KINDS = [
  'string',
  'number',
  'bigint',
  'boolean',
  'enum',
  'literal',
  'null',
  'array',
  'optional',
  'nullable',
  'default',
]

function keepsValue(schema: Schema): boolean {
  const definition = definitionOf(schema)
  const isChanged = checksOf(definition).some(({ check, format }) => check === 'overwrite' || format === 'url')
  return (
    !isChanged && (definition.type === 'union' ? !unionModeOf(definition) : KEEPING_KINDS.includes(definition.type))
  )
}

function isDefault(schema: Schema): boolean {
  return ['default', 'prefault'].includes(definitionOf(schema).type)
}

/** Whether zod's own way with this layer is just what the full check would do, with nothing for the program to see. */
function isSelfContained(schema: Schema): boolean {
  const definition = definitionOf(schema)
  if (
    ['transform', 'catch', 'success', 'intersection', 'promise'].includes(definition.type) ||
    'transform' in definition
  ) {
    return false
  }
  // zod would hand null to the first branch that makes something of it.
  if (definition.type === 'union' && definition.options.map(leafOf).some(coerces)) return false
  // zod would read such a field from the prototype.
  if (definition.type === 'object' && Object.keys(definition.shape).some((name) => name in Object.prototype)) {
    return false
  }
  const isClassTest = withParents(schema).some(classTestedBy)
  const checks = checksOf(definition).slice(isClassTest ? 1 : 0)
  return !checks.some(({ check }) => isCallback(check)) && !(isDefault(schema) && isDeep(schema))
}

/** zod copies only the top of a default. */
function isDeep(schema: Schema): boolean {
  const type = describe(schema)
  const keepsAnything = type.shape.kind === 'record' && type.shape.loose
  return type.piped || keepsAnything || !(isContainer(type) ? partTypesOf(type) : [type]).every(isPrimitive)
}
