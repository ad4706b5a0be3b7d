import { z } from 'zod'
import { remember } from '../support/cache.js'
import { deepCopy } from '../support/objects.js'
import { describe } from './describe.js'
import { holdsEntity } from './navigate.js'
import type { Schema } from './type.js'
import { definitionOf, partsOf, wrappedBy } from './zod.js'

/** A value for one branch of a union, where zod, left to itself, would give it to an earlier one. */
export class Chosen {
  constructor(
    readonly branch: number,
    readonly value: unknown,
  ) {}
}

type Changes = Record<string, unknown>

/** Makes copies of schemas, with some kinds of part changed at every depth. The program's own stay as they are. */
function rewriter(
  changesTo: (schema: Schema, rewrite: (part: Schema) => Schema) => Changes | undefined,
): (schema: Schema) => Schema {
  const copies = new WeakMap<Schema, Schema>()
  const rewrite = (schema: Schema): Schema =>
    remember(copies, schema, () => {
      if (partsOf(schema).length === 0) return schema
      const changes = changesTo(schema, rewrite)
      return z.core.clone(
        schema,
        z.core.util.mergeDefs(schema._zod.def, rewrittenParts(schema, rewrite), changes ?? {}),
      )
    })
  return rewrite
}

/** Shapes and lazy schemas are rewritten when they are first used, since they may lead back here. */
function rewrittenParts(schema: Schema, rewrite: (part: Schema) => Schema): Changes {
  const definition = definitionOf(schema)
  if (definition.type === 'lazy') return { getter: () => rewrite(wrappedBy(schema)!), _cachedInner: undefined }
  const parts: Changes = {}
  for (const key of [
    'element',
    'valueType',
    'rest',
    'catchall',
    'innerType',
    'in',
    'left',
    'right',
    'items',
    'options',
  ]) {
    const part: Schema | Schema[] | undefined = Reflect.get(definition, key)
    if (part) parts[key] = Array.isArray(part) ? part.map(rewrite) : rewrite(part)
  }
  if (definition.type === 'object') {
    const getters = Object.entries(definition.shape).map(([name, field]) => [
      name,
      { enumerable: true, get: () => rewrite(field) },
    ])
    parts.shape = Object.defineProperties({}, Object.fromEntries(getters))
  }
  return parts
}

function freshDefault(schema: Schema): Changes | undefined {
  const definition = definitionOf(schema)
  if (definition.type !== 'default' && definition.type !== 'prefault') return undefined
  // An entity is known by its identity.
  if (holdsEntity(describe(schema))) return undefined
  return {
    get defaultValue(): unknown {
      return deepCopy(definition.defaultValue)
    },
  }
}

/** zod copies only the top of a default, so requests would share a date or a list inside one. */
export const withFreshDefaults = rewriter(freshDefault)

/** Also honours what the readers have decided: which branch a value is for, and that a value failed to convert. */
export const withVerdicts = rewriter((schema, rewrite) => {
  const definition = definitionOf(schema)
  if (definition.type === 'catch') {
    return {
      innerType: z.pipe(
        z.custom((value) => typeof value !== 'symbol'),
        rewrite(definition.innerType),
      ),
    }
  }
  if (definition.type !== 'union' || !isPlainUnion(schema)) return freshDefault(schema)
  const options = definition.options.map(rewrite)
  const chosen = options.map((option, at) =>
    z
      .custom<Chosen>((value) => value instanceof Chosen && value.branch === at)
      .transform(({ value }) => value)
      .pipe(option),
  )
  return { options: [...chosen, ...options] }
})

/** One that takes its first fitting branch, unlike `z.xor` and a discriminated union. */
export function isPlainUnion(schema: Schema): boolean {
  const definition = definitionOf(schema)
  return definition.type === 'union' && definition.inclusive !== false
}
