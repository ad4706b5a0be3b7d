import { Converters } from '../conversion/converter.js'
import { getOrCreate } from '../support/cache.js'
import { describe } from '../types/describe.js'
import type { TypeInfo } from '../types/type-info.js'
import { DiscriminatedUnionReader } from '../unions/readers/discriminated-union.js'
import { UnionReader } from '../unions/readers/union.js'
import type { Schema } from '../zod/schema.js'
import { AnyReader } from './any.js'
import { EntityReader } from './entity.js'
import { ListReader } from './list.js'
import { ObjectReader } from './object.js'
import type { Reader, Readers } from './reader.js'
import { RecordReader } from './record.js'
import { ScalarReader } from './scalar.js'

const shared = new WeakMap<Converters, Readers>()

/** The readers for a set of converters. Each is made once, and serves every route that has those converters. */
export function readersFor(converters: Converters): Readers {
  return getOrCreate(shared, converters, () => {
    const made = new WeakMap<Schema, Reader>()
    const make = (schema: Schema): Reader => makeReader(describe(schema), readers)
    const readers: Readers = {
      converters,
      get builtIn(): Readers {
        return readersFor(Converters.NONE)
      },
      of: (schema) => getOrCreate(made, schema, make),
    }
    return readers
  })
}

function makeReader(type: TypeInfo, readers: Readers): Reader {
  const { shape } = type
  switch (shape.kind) {
    case 'object':
      return new ObjectReader(type, shape, readers)
    case 'record':
      return new RecordReader(type, shape, readers)
    case 'list':
      return new ListReader(type, shape, readers)
    case 'union':
      if (shape.discriminator === undefined) return new UnionReader(type, shape, readers)
      return new DiscriminatedUnionReader(type, { ...shape, discriminator: shape.discriminator }, readers)
    case 'entity':
      return new EntityReader(type, shape, readers)
    case 'any':
      return new AnyReader(type, shape, readers)
    default:
      return new ScalarReader(type, shape, readers)
  }
}
