import type { BinderRules } from '../context/binder-rules.js'
import { distance, type Converters } from '../conversion/converter.js'
import { FieldGate } from '../conversion/field-patterns.js'
import { Editors } from '../editing/precedence.js'
import { getOrCreate } from '../support/cache.js'
import { describe } from '../types/describe.js'
import { branchesOf, childOf, everyPart, partTypesOf } from '../types/navigate.js'
import { isPrimitive, type ListShape, type RecordShape, type TypeInfo, type UnionShape } from '../types/type-info.js'
import {
  coerces,
  definitionOf,
  isExactOptional,
  layersOf,
  leafOf,
  mayBeResized,
  schemasWithin,
  sidesOf,
} from '../zod/definition.js'
import type { Schema } from '../zod/schema.js'
import { hasOwnCallback } from './leaves.js'
import { taggedBy } from './tags.js'

/** The wrappers that generated code applies by itself. */
const SIMPLE_WRAPPERS = ['optional', 'nullable', 'default', 'lazy']

/** How generated code reads a type, or `'in full'` for one that it hands to the full path. */
export type Way = 'single' | 'singles' | 'object' | 'list' | 'record' | 'tagged' | 'in full'

/** Says which parts of one argument generated code reads, under one binder's settings. */
export class Coverage {
  readonly #ways = new Map<TypeInfo, Way>()

  constructor(
    private readonly converters: Converters,
    private readonly rules: BinderRules | undefined,
  ) {}

  /** `gate` is undefined where the binder has no field patterns. */
  wayOf(type: TypeInfo, gate: FieldGate | undefined): Way {
    const way = getOrCreate(this.#ways, type, () => this.#wayWithoutPatterns(type))
    if (!gate || gate === FieldGate.OPEN || gate === FieldGate.CLOSED) return way
    const { shape } = type
    // A pattern may be about any key or position that a client sends.
    const hasOpenKeys = shape.kind === 'any' || shape.kind === 'record' || (shape.kind === 'object' && shape.rest)
    const isClosedInside = shape.kind === 'list' && (gate.hasDigits || gate.enter(0) === FieldGate.CLOSED)
    const hasBranchInFull =
      way === 'tagged' && branchesOf(type).some((branch) => this.wayOf(branch, gate) === 'in full')
    const isUnsure = hasOpenKeys || isClosedInside || hasBranchInFull || gate.allowsOnlyChildren
    return isUnsure || (shape.kind === 'list' && shape.set) ? 'in full' : way
  }

  isValidated(type: TypeInfo): boolean {
    return this.rules?.validators?.some((validator) => distance(validator.type, type) < Infinity) === true
  }

  /** Whether anything within a type needs to know its path. Making places costs more than reading does. */
  needsPlaces(root: TypeInfo, gate: FieldGate | undefined): boolean {
    if (gate && gate !== FieldGate.OPEN) return true
    return !everyPart(root, (type) => this.wayOf(type, undefined) !== 'in full' && !this.isValidated(type))
  }

  #hasEditor(type: TypeInfo): boolean {
    for (let editor = this.rules?.editors; editor; editor = editor.previous) {
      if (distance(editor.type, type) < Infinity) return true
    }
    return !Editors.of(type, this.converters).isBuiltIn
  }

  #wayWithoutPatterns(type: TypeInfo): Way {
    const { shape, schema } = type
    const leaf = leafOf(schema)
    const definition = definitionOf(leaf)
    if (!this.#hasSimpleWrappers(type) || this.#hasEditor(type)) return 'in full'
    if (definition.type === 'intersection') return isDisjointIntersection(leaf) ? this.#objectWay(type) : 'in full'
    switch (shape.kind) {
      case 'object':
        return mayBeResized(definition) ? 'in full' : 'object'
      case 'list':
        return this.#isSimpleList(type, shape) && !mayBeResized(definition) ? 'list' : 'in full'
      case 'record':
        return this.#isSimpleRecord(shape) && !mayBeResized(definition) ? 'record' : 'in full'
      case 'union':
        return definition.checks?.length ? 'in full' : this.#unionWay(type, shape)
      default: {
        const isBuiltIn = shape.kind !== 'instance' && shape.kind !== 'file' && shape.kind !== 'entity'
        return isBuiltIn && schemasWithin(leaf).every(isWithoutCallbacks) ? 'single' : 'in full'
      }
    }
  }

  #hasSimpleWrappers(type: TypeInfo): boolean {
    const wrappers = layersOf(type.schema).slice(0, -1)
    const isSimple = (layer: Schema): boolean => {
      const { type: kind, checks } = definitionOf(layer)
      return SIMPLE_WRAPPERS.includes(kind) && !checks?.length && !isExactOptional(layer)
    }
    // A default's own parts are validated too.
    const isValidatedDefault = type.defaultValue && !everyPart(type, (part) => !this.isValidated(part))
    // As z.undefined() or a default within a union is, it may be optional with no wrapper that says so.
    const isOptionalWithin = describe(leafOf(type.schema)).optional
    return wrappers.every(isSimple) && !isValidatedDefault && !isOptionalWithin
  }

  /** The sides of an intersection are checked apart, so a validator for one sees only that. */
  #objectWay({ schema }: TypeInfo): Way {
    return schemasWithin(leafOf(schema)).some((part) => this.isValidated(describe(part))) ? 'in full' : 'object'
  }

  #isSimpleList(type: TypeInfo, { set, positions }: ListShape): boolean {
    return set
      ? this.#isKnownAtOnce(partTypesOf(type)[0]!)
      : positions.every((position) => !describe(position).optional)
  }

  /** A set or a map cannot take a member in later. One that holds another is not looked into, as it may be itself. */
  #isKnownAtOnce(member: TypeInfo): boolean {
    const { shape } = member
    const isCollection =
      (shape.kind === 'list' && shape.set) || (shape.kind === 'record' && shape.map) || shape.kind === 'union'
    return !isCollection && this.wayOf(member, undefined) !== 'in full'
  }

  #isSimpleRecord({ key, value, map, loose, keyRules }: RecordShape): boolean {
    const keyType = describe(key)
    const isTextKey = definitionOf(key).type === 'string' && this.wayOf(keyType, undefined) === 'single'
    return isTextKey && !loose && !keyRules && !(map && !this.#isKnownAtOnce(describe(value)))
  }

  #unionWay(type: TypeInfo, shape: UnionShape): Way {
    const options = shape.options.map(describe)
    const isAsItIs = (option: TypeInfo): boolean =>
      isPrimitive(option) && option.shape.kind !== 'bigint' && !coerces(leafOf(option.schema)) && !option.defaultValue
    if (shape.mode || options.some((option) => this.wayOf(option, undefined) === 'in full')) return 'in full'
    if (options.every((option) => isAsItIs(option) && !this.isValidated(option))) return 'singles'
    const tagged = taggedBy(shape)
    const hasPlainTags = tagged?.branches.every((branch) => !this.#hasEditor(childOf(branch.type, tagged.name)!))
    return hasPlainTags && !(this.isValidated(type) && options.some((option) => this.isValidated(option)))
      ? 'tagged'
      : 'in full'
  }
}

function isWithoutCallbacks(schema: Schema): boolean {
  const { type } = definitionOf(schema)
  return (
    !hasOwnCallback(schema) &&
    !['pipe', 'transform', 'custom', 'catch', 'default', 'prefault', 'promise', 'success'].includes(type)
  )
}

/** Two plain objects with no field in common are just one object. */
function isDisjointIntersection(schema: Schema): boolean {
  const names = fieldNamesOfSides(schema)
  return names !== undefined && new Set(names).size === names.length
}

function fieldNamesOfSides(schema: Schema): string[] | undefined {
  const definition = definitionOf(schema)
  if (definition.checks?.length) return undefined
  if (definition.type === 'object') return definition.catchall ? undefined : Object.keys(definition.shape)
  const sides = sidesOf(schema).map(fieldNamesOfSides)
  return sides.length > 0 && sides.every((side) => side !== undefined) ? sides.flat() : undefined
}
