import type { z } from 'zod'
import { schemaOf, type Schema } from './type.js'

export type Definition = z.core.$ZodTypes['_zod']['def']

/** The parts of a check's definition that binding looks at. */
interface Check {
  readonly check?: string
  readonly format?: string
  readonly maximum?: number
  readonly fn?: unknown
}

export function definitionOf(schema: Schema): Definition {
  // schemaOf refuses a zod 3 schema inside a zod 4 one, and the cast is zod's own way to switch over its kinds.
  return (schemaOf(schema) as z.core.$ZodTypes)._zod.def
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

/** What a wrapper wraps; for a pipe, its input. */
export function wrappedBy(schema: Schema): Schema | undefined {
  const definition = definitionOf(schema)
  if (definition.type === 'lazy') return (schema as z.core.$ZodLazy)._zod.innerType // the type says so
  if (definition.type === 'pipe') return definition.in
  return 'innerType' in definition ? definition.innerType : undefined
}

/** Every schema that this one is directly made of. */
export function partsOf(schema: Schema): readonly Schema[] {
  const definition = definitionOf(schema)
  switch (definition.type) {
    case 'object':
      return [...Object.values(definition.shape), ...(definition.catchall ? [definition.catchall] : [])]
    case 'array':
      return [definition.element]
    case 'set':
      return [definition.valueType]
    case 'tuple':
      return [...definition.items, ...(definition.rest ? [definition.rest] : [])]
    case 'record':
    case 'map':
      return [definition.keyType, definition.valueType]
    case 'union':
      return definition.options
    case 'intersection':
      return [definition.left, definition.right]
    case 'pipe':
      return [definition.in, definition.out]
    default: {
      const wrapped = wrappedBy(schema)
      return wrapped ? [wrapped] : []
    }
  }
}

/** zod reports a file's type as it does an enum's value, and only the check tells them apart. */
export function isAboutFileType({ inst }: z.core.$ZodRawIssue): boolean {
  return inst !== undefined && 'check' in inst._zod.def && inst._zod.def.check === 'mime_type'
}
