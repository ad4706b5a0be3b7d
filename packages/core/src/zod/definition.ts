import { z } from 'zod'
import { getOrCreate } from '../support/cache.js'
import { isDeclaredAsync } from '../support/maybe-promise.js'
import { isSchema, notAType, type Schema } from './schema.js'

export type Definition = z.core.$ZodTypes['_zod']['def']

/** The parts of a check's definition that binding looks at. */
interface Check {
  readonly check?: string
  readonly format?: string
  readonly minimum?: number
  readonly maximum?: number
  readonly length?: number
  readonly size?: number
  readonly value?: unknown
  readonly pattern?: RegExp
  readonly fn?: unknown
  readonly transform?: unknown
}

export function definitionOf(schema: Schema): Definition {
  if (!isSchema(schema)) throw new TypeError(notAType(schema))
  return (schema as z.core.$ZodTypes)._zod.def // zod's own way to switch over its kinds
}

/** A format such as `z.int()` is a schema and its own first check at once. */
export function checksOf(definition: Definition): Check[] {
  // Every member of Check is optional, so any definition is one.
  return [definition, ...(definition.checks ?? []).map((check) => check._zod.def)] as Check[]
}

/** `.min()`, `.refine()` and `.meta()` make clones, which know their original as their parent. */
export function withParents(schema: Schema): Schema[] {
  return schema._zod.parent ? [schema, ...withParents(schema._zod.parent)] : [schema]
}

/** A clone with other parts. It keeps the format and the notes of its parent, but not its id. */
export function variantOf(schema: Schema, parts: object): Schema {
  return z.clone(schema, z.core.util.mergeDefs(definitionOf(schema), parts), { parent: true })
}

/** A variant of a wrapper, or of a pipe, around another schema. */
export function rewrapped(wrapper: Schema, inner: Schema): Schema {
  const { type, checks, error } = definitionOf(wrapper)
  if (type !== 'lazy') return variantOf(wrapper, type === 'pipe' ? { in: inner } : { innerType: inner })
  // zod keeps what the getter gave on the definition, so that must be a new one.
  return z.clone(wrapper, { ...definitionOf(z.lazy(() => inner)), checks, error }, { parent: true })
}

/** The class that this very schema was made for by `z.instanceof`. Its clones do not know it. */
export function classTestedBy(schema: Schema): unknown {
  return schema._zod.bag.Class
}

/** What a wrapper wraps; for a pipe, its input. */
export function wrappedBy(schema: Schema): Schema | undefined {
  const definition = definitionOf(schema)
  if (definition.type === 'lazy') return (schema as z.core.$ZodLazy)._zod.innerType // the type says so
  if (definition.type === 'pipe') return definition.in
  return 'innerType' in definition ? definition.innerType : undefined
}

/** A schema and all that it wraps, down to the one that first meets the input. */
export function layersOf(schema: Schema): Schema[] {
  const wrapped = wrappedBy(schema)
  return wrapped ? [schema, ...layersOf(wrapped)] : [schema]
}

/** The innermost of its layers, which first meets the input. */
export function leafOf(schema: Schema): Schema {
  return layersOf(schema).at(-1)!
}

/** The two sides of an intersection; none for any other schema. */
export function sidesOf(schema: Schema): Schema[] {
  const definition = definitionOf(schema)
  return definition.type === 'intersection' ? [definition.left, definition.right] : []
}

/** A function that builds a new schema at each level of its recursion never repeats one, so walks need an end. */
export const MAX_SCHEMAS = 5000

/** A schema and every other that it is made of, on both sides of its pipes. */
export function schemasWithin(root: Schema): Schema[] {
  const schemas = new Set([root])
  for (const schema of schemas) {
    if (schemas.size < MAX_SCHEMAS) for (const part of subschemasOf(schema)) if (part) schemas.add(part)
  }
  return [...schemas]
}

function subschemasOf(schema: Schema): readonly (Schema | null | undefined)[] {
  const definition = definitionOf(schema)
  switch (definition.type) {
    case 'object':
      return [...Object.values(definition.shape), definition.catchall]
    case 'array':
      return [definition.element]
    case 'set':
      return [definition.valueType]
    case 'tuple':
      return [...definition.items, definition.rest]
    case 'record':
    case 'map':
      return [definition.keyType, definition.valueType]
    case 'union':
      return definition.options
    case 'intersection':
      return [definition.left, definition.right]
    case 'pipe':
      return [definition.in, definition.out]
    default:
      return [wrappedBy(schema)]
  }
}

/** Whether a refinement or a transform within a schema is declared `async`. */
export function hasAsyncCallback(root: Schema): boolean {
  const callbacks = schemasWithin(root)
    .map(definitionOf)
    .flatMap(checksOf)
    .flatMap(({ fn, transform }) => [fn, transform])
  return callbacks.some(isDeclaredAsync)
}

/** Whether anything within a schema asks more of a value than its type. */
export function hasRules(root: Schema): boolean {
  const definitions = schemasWithin(root).map(definitionOf)
  return definitions.some(
    (each) => each.type === 'template_literal' || each.type === 'never' || checksOf(each).some(({ check }) => check),
  )
}

/** `.overwrite()` may give a list or a record another size before the rules of size see it. */
export function mayBeResized(definition: Definition): boolean {
  return checksOf(definition).some(({ check }) => check === 'overwrite')
}

/** Whether a transform or a codec lies within a schema. */
export function hasTransform(root: Schema): boolean {
  return schemasWithin(root)
    .map(definitionOf)
    .some((each) => 'transform' in each)
}

const intersecting = new WeakMap<Schema, boolean>()

/** Whether a schema has both an intersection and a type for keys, which may then be on one of its sides. */
export function intersectsKeys(root: Schema): boolean {
  return getOrCreate(intersecting, root, () => {
    const parts = schemasWithin(root).map(definitionOf)
    return parts.some(({ type }) => type === 'intersection') && parts.some((part) => 'keyType' in part)
  })
}

/** A strict object is one whose undeclared keys must be of the type `never`. */
export function isStrictObject({ catchall }: z.core.$ZodObjectDef): boolean {
  return catchall !== undefined && definitionOf(catchall).type === 'never'
}

/** A record whose keys are an enum's must have them all, unless it is partial. */
export function isPartialRecord(definition: Definition | z.core.$ZodRecordDef): boolean {
  return 'partial' in definition && definition.partial === true
}

/** What zod makes of a missing field or position: it may be left out, it gets a default, or it is required. */
export function whenMissing(schema: Schema): 'optional' | 'defaulted' | undefined {
  return schema._zod.optin
}

export function mayBeMissingInOutput(schema: Schema): boolean {
  return schema._zod.optout === 'optional'
}

/** All the values of a schema that has few, as an enum does. */
export function finiteValuesOf(schema: Schema): ReadonlySet<unknown> | undefined {
  return schema._zod.values
}

/** The values of a discriminator that name this branch. */
export function tagsOf(branch: Schema, discriminator: string): ReadonlySet<unknown> | undefined {
  return branch._zod.propValues?.[discriminator]
}

/** What a union does beside trying its branches: `z.xor` takes only one, and `unionFallback` may do without a known tag. */
export type UnionMode = 'exclusive' | 'fallback'

export function unionModeOf(definition: z.core.$ZodUnionDef): UnionMode | undefined {
  if (!('discriminator' in definition)) return definition.inclusive === false ? 'exclusive' : undefined
  return 'unionFallback' in definition && definition.unionFallback ? 'fallback' : undefined
}

export function coerces(schema: Schema): boolean {
  const definition = definitionOf(schema)
  return 'coerce' in definition && definition.coerce === true
}

export function isExactOptional(schema: Schema): boolean {
  return schema instanceof z.core.$ZodExactOptional
}

/** zod reports a file's type as it does an enum's value, and only the check tells them apart. */
export function isAboutFileType({ inst }: z.core.$ZodRawIssue): boolean {
  return inst !== undefined && 'check' in inst._zod.def && inst._zod.def.check === 'mime_type'
}
