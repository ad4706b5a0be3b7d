import { inspect } from 'node:util'
import t from 'tap'
import { z } from 'zod'
import {
  byteSizeFormat,
  converter,
  dateFormat,
  durationFormat,
  entity,
  format,
  instance,
  jsonFormat,
  listFormat,
} from '../../core/src/index.js'
import { Db, int, Labels, Money, of, Pool, Store, text, texts, Wait } from './schemas.js'
import { binds, dotenv, env, properties, yaml } from './support.js'

const Menu = z.object({
  name: text,
  get items() {
    return z.array(Menu).optional()
  },
})

binds(t, 'a list is read from commas, indexes or an array', [
  ...[
    { v: 'a,b' },
    { V: 'a, b' },
    { 'v[0]': 'a', 'v[1]': 'b' },
    { 'v.1': 'b', 'v.0': 'a' },
    { V_2: 'a', V_10: 'b' },
    { v: new Set(['a', 'b']) },
  ].map((source) => [inspect(source), of(texts), source, { v: ['a', 'b'] }]),
  ['an element is not split', of(texts), yaml('v: ["a,b"]'), { v: ['a,b'] }],
  ['empty text', of(texts), { V: '' }, { v: [] }],
  ['an empty array', of(texts), { v: [] }, { v: [] }],
  ['a set', of(z.set(int)), { V: '1,2,1' }, { v: new Set([1, 2]) }],
  ['a tuple', of(z.tuple([text, int])), { V_1: '2', V_0: '1' }, { v: ['1', 2] }],
  ['lists in lists', of(z.array(z.array(int))), { V_0_0: '1', V_0_1: '2', 'v[1][0]': '3' }, { v: [[1, 2], [3]] }],
  ['objects', of(z.array(Wait)), { V_0_MAX_WAIT: '1', 'v[1].max-wait': '2' }, { v: [{ maxWait: 1 }, { maxWait: 2 }] }],
  ['another separator', of(format(texts, listFormat({ separator: ':' }))), { V: 'a,b:c' }, { v: ['a,b', 'c'] }],
])

binds(t, 'records and maps take their keys from the sources', [
  [
    'keys keep their spelling',
    Labels,
    yaml('v: {Max-Wait: a, max_wait: b, a.b/c: c, "[::1]": d, "x[0]": e}'),
    { v: { 'Max-Wait': 'a', max_wait: 'b', 'a.b/c': 'c', '[::1]': 'd', 'x[0]': 'e' } },
  ],
  [
    'dotted keys',
    Labels,
    properties("v.com.Example=a\nv[x.y]=b\nv['p]q']=c"),
    { v: { 'com.Example': 'a', 'x.y': 'b', 'p]q': 'c' } },
  ],
  ['a variable keeps its spelling', Labels, { V_COST_CENTRE: 'a' }, { v: { COST_CENTRE: 'a' } }],
  [
    'a variable overrides a key',
    Labels,
    [{ v: { 'com.example': 'a' } }, { V_COM_EXAMPLE: 'b' }],
    { v: { 'com.example': 'b' } },
  ],
  [
    'objects',
    of(z.record(text, Wait)),
    { V_READ_ONLY_MAX_WAIT: 1, 'v.eu.west.maxWait': 2, 'v.eu.west2': { maxWait: 3 } },
    { v: { READ_ONLY: { maxWait: 1 }, 'eu.west': { maxWait: 2 }, 'eu.west2': { maxWait: 3 } } },
  ],
  [
    'an unknown field makes no key',
    of(z.record(text, Pool)),
    { 'v.a.colour': 1, V_B_COLOUR: 2 },
    { v: { a: { size: 1, maxSize: 9 } } },
  ],
  [
    'a known key settles a variable',
    of(z.record(text, Pool)),
    [{ 'v.a.size': 2 }, { V_A_MAX_SIZE: 3 }],
    { v: { a: { size: 2, maxSize: 3 } } },
  ],
  ['__ settles a variable', of(z.record(text, Pool)), { V_A__MAX_SIZE: 3 }, { v: { A: { size: 1, maxSize: 3 } } }],
  [
    'lists',
    of(z.record(text, texts)),
    { V_A_0: 'x', V_B_C: 'y,z', 'v.d.e[0]': 'w' },
    { v: { A: ['x'], B_C: ['y', 'z'], 'd.e': ['w'] } },
  ],
  [
    'records',
    of(z.record(text, z.record(text, int))),
    [yaml('v: {a.b: {c: 1}}'), properties('v.d.e.f=2')],
    { v: { 'a.b': { c: 1 }, d: { 'e.f': 2 } } },
  ],
  [
    'enum keys',
    of(z.record(z.enum(['readOnly']), int)),
    [{ 'v.read-only': 1 }, { V_READ_ONLY: 2 }],
    { v: { readOnly: 2 } },
  ],
  [
    'a map',
    of(z.map(int, text)),
    [{ v: new Map([[1, 'a']]) }, { V_404: 'b' }],
    {
      v: new Map([
        [1, 'a'],
        [404, 'b'],
      ]),
    },
  ],
  ['an empty one', Labels, { v: {} }, { v: {} }],
  ['the rest of an object', z.object({ a: int }).catchall(z.boolean()), { A: '1', 'x.y': 'on' }, { a: 1, 'x.y': true }],
])

binds(t, 'a missing or empty group binds as its type allows', [
  ['missing, with defaults throughout', of(of(Pool)), {}, { v: { v: { size: 1, maxSize: 9 } } }],
  ['missing and optional', of(Pool.optional()), { V_OTHER: 'x' }, {}],
  ['missing and nullable', of(Pool.nullable()), {}, { v: null }],
  ['missing and defaulted', of(Db.default({ host: 'd', port: 1 })), {}, { v: { host: 'd', port: 1 } }],
  ['optional, and all empty', of(Db.optional()), dotenv('V_HOST=\nV_PORT='), {}],
  ['optional, and named', of(Pool.optional()), yaml('v: {}'), { v: { size: 1, maxSize: 9 } }],
  [
    'recursive',
    Menu,
    { NAME: 'a', ITEMS_0_NAME: 'b', ITEMS_0_ITEMS_0_NAME: 'c' },
    { name: 'a', items: [{ name: 'b', items: [{ name: 'c' }] }] },
  ],
])

binds(t, 'a union takes the branch that fits', [
  ['text tries the branches in order', of(z.union([int, text])), { V: '007' }, { v: 7 }],
  ['a quoted scalar is text', of(z.union([int, text])), yaml('v: "007"'), { v: '007' }],
  ['a bare number is a number', of(z.union([text, int])), yaml('v: 7'), { v: 7 }],
  ['one or many', of(z.union([int, z.array(int)])), { V_0: '1' }, { v: [1] }],
  [
    'a discriminator',
    of(Store),
    { V_TYPE: 'S3', V_BUCKET: 'b', V_MAX_SIZE: '5' },
    { v: { type: 's3', bucket: 'b', maxSize: 5, cache: { size: 1, maxSize: 9 } } },
  ],
  [
    'another branch, chosen later',
    of(Store),
    [yaml('v: {type: s3, bucket: "${NONE}", max-size: 5}'), { V_TYPE: 'disk' }],
    { v: { type: 'disk', max_size: '5' } },
  ],
  [
    'objects with no discriminator',
    of(z.union([z.object({ a: int, pool: Pool }), z.strictObject({ b: int })])),
    { V_B: '1' },
    { v: { b: 1 } },
  ],
  ['an intersection', z.intersection(Wait, Db), { MAX_WAIT: '1', HOST: 'h' }, { maxWait: 1, host: 'h', port: 5432 }],
  [
    'an object and a loose record',
    of(z.object({}).and(z.looseRecord(z.templateLiteral(['db', text]), z.object({ size: int })))),
    { 'v.db1.size': '5' },
    { v: { db1: { size: 5 } } },
  ],
  [
    'two records with patterns',
    of(z.record(text.regex(/^DB/), z.object({ size: int })).and(z.record(text.regex(/^N/), int))),
    { V_DB1_SIZE: '5', V_N1: '1' },
    { v: { DB1: { size: 5 }, N1: 1 } },
  ],
  [
    'two records',
    of(z.record(text.regex(/^X/), text).and(z.record(z.enum(['mainPool']), z.object({ size: int })))),
    { V_XA: 'b', V_MAIN_POOL_SIZE: '1' },
    { v: { XA: 'b', mainPool: { size: 1 } } },
  ],
])

const Point = z.object({ x: int })
const fromParts = converter(Money, { from: z.object({ euros: int }), parse: ({ euros }) => new Money(euros * 100) })
const Owner = entity({ name: 'owner', id: int, find: (id) => ({ id }), idOf: ({ id }) => id })

binds(t, 'a setting converts to its declared type', [
  ['a boolean', of(z.boolean()), { V: 'off' }, { v: false }],
  ['an enum', of(z.enum(['read-only'])), { V: 'READ_ONLY' }, { v: 'read-only' }],
  ['a duration', of(format(z.number(), durationFormat())), { V: '1m30s' }, { v: 90_000 }],
  ['a size', of(format(int, byteSizeFormat())), yaml('v: 2KiB'), { v: 2048 }],
  ['a date', of(format(z.date(), dateFormat('dd/MM/yyyy'))), { V: '31/12/2024' }, { v: new Date('2024-12-31') }],
  ['a class', of(instance(Money)), { V: '1.50' }, { v: new Money(150) }],
  ['an instance', of(instance(Money)), { v: new Money(1) }, { v: new Money(1) }],
  ['an entity', of(Owner), yaml('v: 7'), { v: { id: 7 } }],
  [
    'a converter',
    of(z.bigint()),
    { V: 'ff' },
    { v: 255n },
    { converters: [converter(BigInt, (hex) => BigInt(`0x${hex}`))] },
  ],
  [
    'a converter for a group',
    of(Point),
    { V: 'x3' },
    { v: { x: 3 } },
    { converters: [converter(Point, (at) => ({ x: Number(at[1]) }))] },
  ],
  [
    'a converter from a group',
    of(instance(Money)),
    yaml('v: {euros: 2}'),
    { v: new Money(200) },
    { converters: [fromParts] },
  ],
  ['JSON in a variable', of(format(Db, jsonFormat())), env({ V: '{"host":"h"}' }), { v: { host: 'h', port: 5432 } }],
  ['a transform', of(int.transform((n) => n * 2)), { V: '2' }, { v: 4 }],
  [
    'unknown data',
    of(z.unknown()),
    yaml('v: {a.b: [1, "2", true, ~, 007, {}, []], 0: x}'),
    { v: { 0: 'x', 'a.b': [1, '2', true, null, '007', {}, []] } },
  ],
  [
    'unknown data from keys',
    of(z.json()),
    [properties('v.a.b=1\nv.c[0]=2'), { V_D_E: '3' }],
    { v: { a: { b: '1' }, c: ['2'], D_E: '3' } },
  ],
])
