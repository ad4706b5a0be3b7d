import { Converters } from '../conversion/converter.js'
import { remember } from '../support/cache.js'
import { isObject } from '../support/objects.js'
import { describe } from '../types/describe.js'
import { instance, type Schema } from '../types/type.js'
import type { TypeInfo } from '../types/type-info.js'
import { AnyReader } from './any.js'
import { DiscriminatedUnionReader } from './discriminated-union.js'
import { EntityReader } from './entity.js'
import { ListReader } from './list.js'
import { ObjectReader } from './object.js'
import { printScalar } from './printing.js'
import type { Reader, Readers } from './reader.js'
import { RecordReader } from './record.js'
import { ScalarReader } from './scalar.js'
import { scalarOf } from './scalar-kinds.js'
import { UnionReader } from './union.js'
import type { Walk } from './walk.js'

const shared = new WeakMap<Converters, Readers>()

/** The readers for a set of converters. Each is made once, and serves every route that has those converters. */
export function readersFor(converters: Converters): Readers {
  return remember(shared, converters, () => {
    const made = new WeakMap<Schema, Reader>()
    const make = (schema: Schema): Reader => readerOf(describe(schema), readers)
    const readers: Readers = {
      converters,
      get builtIn(): Readers {
        return readersFor(Converters.NONE)
      },
      of: (schema) => remember(made, schema, make),
      spell: (value, walk) => spell(value, readers, walk),
    }
    return readers
  })
}

function readerOf(type: TypeInfo, readers: Readers): Reader {
  const { shape } = type
  switch (shape.kind) {
    case 'object':
      return new ObjectReader(type, readers, shape)
    case 'record':
      return new RecordReader(type, readers, shape)
    case 'list':
      return new ListReader(type, readers, shape)
    case 'union':
      if (shape.discriminator === undefined) return new UnionReader(type, readers, shape)
      return new DiscriminatedUnionReader(type, readers, shape.options, shape.discriminator)
    case 'entity':
      return new EntityReader(type, readers, shape.entity)
    case 'any':
      return new AnyReader(type, readers)
    default:
      return new ScalarReader(type, readers, scalarOf(type, readers.converters))
  }
}

function spell(value: unknown, readers: Readers, walk: Walk): string | undefined {
  // Past 2^53, a number's shortest spelling is not its value.
  if (Number.isInteger(value) && !Number.isSafeInteger(value)) return String(BigInt(Number(value)))
  if (typeof value === 'number' || typeof value === 'bigint' || typeof value === 'boolean') return String(value)
  if (!isObject(value) || typeof value.constructor !== 'function' || Array.isArray(value)) return undefined
  return printScalar(readers.of(instance(value.constructor)), value, walk)
}
