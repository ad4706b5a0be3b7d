import { z } from 'zod'
import { synthesize, syntheticIntersections } from '../intersections/types/joined-schemas.js'
import { joinKeyed, joinLists } from '../intersections/types/joined-shapes.js'
import { getOrCreate } from '../support/cache.js'
import {
  checksOf,
  classTestedBy,
  definitionOf,
  isPartialRecord,
  isStrictObject,
  layersOf,
  leafOf,
  mayBeResized,
  sidesOf,
  unionModeOf,
  withParents,
  type Definition,
} from '../zod/definition.js'
import type { Schema } from '../zod/schema.js'
import { requireKnownZod } from '../zod/self-test.js'
import { entityBehind, formatOf, wireNames } from './annotations.js'
import { schemaOf, type Class, type Type, type TypeDescriptor } from './type.js'
import {
  commonLengths,
  isKeyed,
  isRequired,
  type Lengths,
  type ListShape,
  type Literal,
  type Shape,
  type TypeInfo,
  type UnionShape,
} from './type-info.js'

const described = new WeakMap<Schema, TypeInfo>()

export function describe(type: Type): TypeInfo {
  return getOrCreate(described, schemaOf(type), analyse)
}

function analyse(schema: Schema): TypeInfo {
  requireKnownZod()
  const layers = layersOf(schema)
  const definitions = layers.map(definitionOf)
  const innermost = definitions.at(-1)!
  const lineage = [...layers.flatMap(withParents), ...sharedLineage(innermost)]
  const entity = lineage.map(entityBehind).find(Boolean)
  const declaredClass = lineage.map(classTestedBy).find((value) => typeof value === 'function')
  const shape: Shape = entity ? { kind: 'entity', entity } : shapeOf(innermost, declaredClass)
  const type = classOf(shape, declaredClass)
  const sides = sidesOf(layers.at(-1)!).map(describe)
  const fallback = definitions.find((layer) => layer.type === 'default' || layer.type === 'prefault')
  return {
    schema,
    unwrapped: layers.find((layer) => definitionOf(layer).type === 'pipe') ?? layers.at(-1)!,
    lineage,
    shape,
    class: type,
    name: entity?.name ?? (shape.kind === 'instance' ? type!.name : innermost.type),
    meta: Object.assign({}, ...layers.map((layer) => z.globalRegistry.get(layer)).reverse()),
    format: lineage.map((layer) => formatOf.get(layer)).find(Boolean),
    wireName: [
      ...[...lineage, ...lineageOfOptions(innermost)].map((layer) => wireNames.get(layer)),
      ...sides.map((side) => side.wireName),
    ].find(Boolean),
    errorMaps: lineage.flatMap((layer) => definitionOf(layer).error ?? []),
    optional: isOptional(definitions),
    nullable: definitions.some((layer) => layer.type === 'nullable') || admits(innermost, null),
    defaultValue: fallback && (() => fallback.defaultValue),
    catches: definitions.some((layer) => layer.type === 'catch') || bothSidesCatch(innermost),
    piped: definitions.some((layer) => layer.type === 'pipe' || layer.type === 'transform'),
  }
}

/** `named('EMail', z.email()).or(z.literal(''))` keeps its name. */
function lineageOfOptions(definition: Definition): Schema[] {
  return definition.type === 'union' ? definition.options.flatMap(layersOf).flatMap(withParents) : []
}

/** A single value that two schemas describe has the format, the class and the converters of either. */
function sharedLineage(definition: Definition): Schema[] {
  if (definition.type !== 'intersection') return []
  const sides = [describe(definition.left), describe(definition.right)]
  if (sides.some(({ shape }) => shape.kind === 'union')) return []
  const has = (kind: Shape['kind']): boolean => sides.some(({ shape }) => shape.kind === kind)
  // In `instance(Money).and(z.object({ cents }))` the converters are Money's. Beside an entity, only the entity's
  // count.
  const hasSay = ({ shape }: TypeInfo): boolean =>
    isOpaque(shape) || (!has('object') && (!has('entity') || shape.kind === 'any'))
  return sides.filter(hasSay).flatMap(({ lineage }) => lineage)
}

function bothSidesCatch(definition: Definition): boolean {
  return definition.type === 'intersection' && describe(definition.left).catches && describe(definition.right).catches
}

/** Whether it is piped itself, or is an intersection with such a side at any depth. */
export function hasPipedSide(schema: Schema): boolean {
  return describe(schema).piped || sidesOf(leafOf(schema)).some(hasPipedSide)
}

function isOpaque({ kind }: Shape): boolean {
  return kind === 'instance' || kind === 'entity'
}

function isOptional(definitions: readonly Definition[]): boolean {
  for (const { type } of definitions) {
    if (type === 'nonoptional') return false
    if (type === 'optional' || type === 'default' || type === 'prefault' || type === 'catch') return true
  }
  const innermost = definitions.at(-1)!
  // A preprocessor may make a value out of nothing, so it is asked.
  return innermost.type === 'transform' || admits(innermost, undefined)
}

function admits(definition: Definition, nothing: null | undefined): boolean {
  const takesIt = (part: Schema): boolean => (nothing === null ? describe(part).nullable : describe(part).optional)
  if (definition.type === 'literal') return definition.values.includes(nothing)
  if (definition.type === 'union') return definition.options.some(takesIt)
  if (definition.type === 'intersection') {
    // z.unknown() and z.any() take null without being nullable.
    const isOpen = (side: Schema): boolean => nothing === null && ['unknown', 'any'].includes(definitionOf(side).type)
    const sides = [definition.left, definition.right]
    return sides.some(takesIt) && sides.every((side) => takesIt(side) || isOpen(side))
  }
  return nothing === null ? definition.type === 'null' : definition.type === 'undefined' || definition.type === 'void'
}

function classOf(shape: Shape, declared: Class | undefined): TypeDescriptor['class'] {
  const builtIn: Partial<Record<Shape['kind'], Class>> = {
    text: String,
    number: Number,
    bigint: BigInt,
    boolean: Boolean,
    date: Date,
    file: File,
  }
  return (declared ?? builtIn[shape.kind]) as TypeDescriptor['class'] // a Class is a constructor, whatever its visibility
}

const NO_NAMES: ReadonlyMap<string, Literal> = new Map()

function shapeOf(definition: Definition, declaredClass: Class | undefined): Shape {
  switch (definition.type) {
    case 'string':
      return { kind: 'text', format: textFormatOf(definition) }
    case 'template_literal':
      return { kind: 'text', format: undefined }
    case 'number':
      return { kind: 'number', integer: checksOf(definition).some((check) => check.format?.includes('int')) }
    case 'bigint':
    case 'boolean':
    case 'date':
    case 'file':
      return { kind: definition.type }
    case 'enum': {
      const values = z.core.util.getEnumValues(definition.entries)
      // A numeric TypeScript enum also maps each number back to its name.
      const members = Object.entries(definition.entries).filter(([, value]) => values.includes(value))
      return { kind: 'choice', values, names: new Map(members) }
    }
    case 'literal':
      return {
        kind: 'choice',
        values: definition.values.filter((value) => value !== null && value !== undefined),
        names: NO_NAMES,
      }
    case 'null':
    case 'undefined':
    case 'void':
    case 'never':
      return { kind: 'choice', values: [], names: NO_NAMES }
    case 'array':
      return listShapeOf(definition, [], definition.element)
    case 'set':
      return listShapeOf(definition, [], definition.valueType)
    case 'tuple':
      return listShapeOf(definition, definition.items, definition.rest ?? undefined)
    case 'object': {
      const strict = isStrictObject(definition)
      const fields = new Map(Object.entries(definition.shape).filter(([name]) => name !== '__proto__'))
      return { kind: 'object', fields, strict, rest: strict ? undefined : definition.catchall }
    }
    case 'record':
    case 'map': {
      const loose = definition.type === 'record' && definition.mode === 'loose'
      return {
        kind: 'record',
        map: definition.type === 'map',
        key: definition.keyType,
        value: definition.valueType,
        loose,
        partial: isPartialRecord(definition),
        lengths: lengthsIn(definition),
      }
    }
    case 'union':
      return unionOf(definition)
    case 'intersection':
      return intersectionOf(definition.left, definition.right, syntheticIntersections.get(definition)?.isInner === true)
    default:
      if (declaredClass === Date) return { kind: 'date' }
      if (declaredClass === File || declaredClass === Blob) return { kind: 'file' }
      return { kind: declaredClass ? 'instance' : 'any' }
  }
}

/** These constrain plain text, where a true format says what the text is. */
const PLAIN_TEXT_CHECKS = new Set(['regex', 'starts_with', 'ends_with', 'includes', 'lowercase', 'uppercase'])

function textFormatOf(definition: Definition): string | undefined {
  return checksOf(definition).find(({ format }) => format !== undefined && !PLAIN_TEXT_CHECKS.has(format))?.format
}

function listShapeOf(definition: Definition, positions: readonly Schema[], element: Schema | undefined): ListShape {
  return { kind: 'list', set: definition.type === 'set', positions, element, lengths: lengthsIn(definition) }
}

function lengthsIn(definition: Definition): Lengths {
  const checks = mayBeResized(definition) ? [] : checksOf(definition)
  return commonLengths(
    ...checks.map(({ size, length = size, minimum = length, maximum = length }): Lengths => [
      minimum ?? 0,
      maximum ?? Infinity,
    ]),
  )
}

function unionOf(definition: z.core.$ZodUnionDef): Shape {
  const { options } = definition
  const discriminator = 'discriminator' in definition ? String(definition.discriminator) : undefined
  if (isJsonUnion(definition)) return { kind: 'any' }
  const types = options.map(describe)
  // Literals become one enum, so that an exact match in a late branch beats a lenient one in an early branch.
  const choices = types.flatMap(({ shape, format, name }) =>
    shape.kind === 'choice' && name !== 'enum' && !format ? [shape] : [],
  )
  if (choices.length < types.length) return { kind: 'union', options, discriminator, mode: unionModeOf(definition) }
  const names = new Map(choices.flatMap((choice) => [...choice.names]))
  return { kind: 'choice', values: [...new Set(choices.flatMap((choice) => choice.values))], names }
}

/** `z.json()` has no type of its own: it is this union, whose list and record hold the union again. */
function isJsonUnion(union: Definition, around: readonly Definition[] = []): boolean {
  if (around.includes(union)) return true
  const options = union.type === 'union' && around.length < 3 ? union.options.map(leafOf).map(definitionOf) : []
  if (options.map(({ type }) => type).join() !== 'string,number,boolean,null,array,record') return false
  const [list, record] = options.slice(-2)
  const parts = list?.type === 'array' && record?.type === 'record' ? [list.element, record.valueType] : []
  return parts.every((part) => isJsonUnion(definitionOf(leafOf(part)), [...around, union]))
}

function intersectionOf(left: Schema, right: Schema, isInner: boolean): Shape {
  const [a, b] = [describe(left).shape, describe(right).shape]
  if (leafOf(left) === leafOf(right)) return a
  if (a.kind === 'union') {
    const traits = { isInner, lacksPipe: hasPipedSide(left) }
    return distributed(a, b, (option) => synthesize(option, right, { ...traits, branch: option }))
  }
  if (b.kind === 'union') {
    const traits = { isInner, lacksPipe: hasPipedSide(right) }
    return distributed(b, a, (option) => synthesize(left, option, { ...traits, branch: option }))
  }
  if (isKeyed(a) && isKeyed(b)) return joinKeyed(a, b, isInner)
  if (a.kind === 'list' && b.kind === 'list') return joinLists(a, b)
  if (a.kind === 'choice' && b.kind === 'choice') {
    return { ...a, values: a.values.filter((each) => b.values.includes(each)) }
  }
  return a.kind === 'any' || (a.kind === 'object' && isOpaque(b)) ? b : a
}

/** Each branch takes the other side in. The discriminator is of use only if they all stay objects. */
function distributed(
  { options, discriminator, mode }: UnionShape,
  other: Shape,
  join: (option: Schema) => Schema,
): Shape {
  const possible = options.filter((option) => {
    const { shape } = describe(option)
    return mayMeet(shape, other) && (discriminator === undefined || mayShareTag(shape, other, discriminator))
  })
  const joined = (possible.length > 0 ? possible : options).map(join)
  const staysObject = isKeyed(other) || other.kind === 'any'
  // In an intersection a strict branch no longer refuses unknown keys. It would take another branch's input and drop
  // its fields, so the branches are read as `z.xor`'s are.
  const isStrict = ({ shape }: TypeInfo): boolean => shape.kind === 'object' && shape.strict
  const areRivals = discriminator === undefined && options.map(describe).every(isStrict)
  return {
    kind: 'union',
    options: joined,
    discriminator: staysObject ? discriminator : undefined,
    mode: areRivals ? 'exclusive' : mode,
  }
}

/** No value is two of these at once: an object, a list and a single value. */
function mayMeet(a: Shape, b: Shape): boolean {
  if ([a, b].some((each) => isOpaque(each) || each.kind === 'any' || each.kind === 'union')) return true
  return isKeyed(a) === isKeyed(b) && (a.kind === 'list') === (b.kind === 'list')
}

/** Pairs of branches that no value fits would multiply at each level of a recursive type. */
function mayShareTag(a: Shape, b: Shape, discriminator: string): boolean {
  const [own, other] = [a, b].map((shape) => {
    const field = shape.kind === 'object' ? shape.fields.get(discriminator) : undefined
    const tag = field && describe(field)
    return tag && isRequired(tag) && tag.shape.kind === 'choice' ? tag.shape.values : undefined
  })
  return !own || !other || own.some((value) => other.includes(value))
}
