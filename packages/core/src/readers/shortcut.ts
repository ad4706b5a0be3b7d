import { Quick } from '../checking/quick.js'
import { isPrimitive } from '../types/type-info.js'
import type { BinderRules } from '../walk/binder-rules.js'
import { valid, type Valid } from '../walk/verdict.js'
import { checksOf, definitionOf, schemasWithin } from '../zod/definition.js'
import type { Schema } from '../zod/schema.js'
import { ListReader, plainValuesOf } from './list.js'
import type { Reader } from './reader.js'

/**
 * Binds the commonest argument without the state of a full reading: plain text for a built-in single value, or a
 * repeated key for a list of them. The benchmark cases `scalars` and `hook` measure it.
 */
export class Shortcut {
  private constructor(
    private readonly reader: Reader,
    /** Undefined where there are no rules, so that what could be read is valid. */
    private readonly quick: Quick | undefined,
    /** Set for an array. */
    private readonly element: Reader | undefined,
  ) {}

  static of(reader: Reader): Shortcut | undefined {
    const { shape, schema } = reader.type
    const isArray = reader instanceof ListReader && shape.kind === 'list' && !shape.set && shape.positions.length === 0
    const quick = reader.editors.isPlain && (isArray || isPrimitive(reader.type)) && Quick.of(schema)
    return quick
      ? new Shortcut(reader, needsCheck(schema) ? quick : undefined, isArray ? reader.readerAt(0) : undefined)
      : undefined
  }

  /** Undefined for anything missing, unusual or wrong, which the full reading then sees to. */
  bind(raw: unknown, rules: BinderRules | undefined): Valid | undefined {
    const { reader, element } = this
    if (rules && (rules.watchesFields || rules.validators || reader.editors.areOverriddenBy(rules))) return undefined
    const value = element ? elementsOf(Array.isArray(raw) ? raw : [raw], element) : reader.plainValueOf(raw)
    if (value === undefined) return undefined
    return this.quick ? this.quick.confirm(value) : valid(value)
  }
}

const SURE_ONCE_READ = ['string', 'number', 'boolean', 'enum', 'literal', 'array', 'optional', 'nullable', 'default']

function needsCheck(schema: Schema): boolean {
  const definitions = schemasWithin(schema).map(definitionOf)
  return definitions.some((each) => !SURE_ONCE_READ.includes(each.type) || checksOf(each).some(({ check }) => check))
}

function elementsOf(raws: readonly unknown[], element: Reader): unknown[] | undefined {
  return raws.some((raw) => typeof raw !== 'string' || raw.includes(',')) ? undefined : plainValuesOf(raws, element)
}
