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
import { bindConfig } from '../src/index.js'
import { app, Db, int, Labels, of, Pool, Store, text, texts, Twins, Wait } from './schemas.js'
import { binds, dotenv, env, json, properties, yaml } from './support.js'

const Menu = z.object({
  name: text,
  get items() {
    return z.array(Menu).optional()
  },
})

class Money {
  constructor(readonly cents) {}
  static parse(text) {
    return new Money(Math.round(Number(text) * 100))
  }
}

binds(
  t,
  'a key finds its field in any usual spelling',
  [
    ...[
      'app.max-wait',
      'app.max_wait',
      'app.maxWait',
      'App.MaxWait',
      'app[maxWait]',
      'APP_MAX_WAIT',
      'APP_MAXWAIT',
      'APP__MAX_WAIT',
    ].map((key) => [key, Wait, { [key]: '5' }, { maxWait: 5 }]),
    ['nested', Wait, { app: { 'max-wait': 5 } }, { maxWait: 5 }],
    ['a variable in lower case', Wait, env({ app_max_wait: '5' }), { maxWait: 5 }],
    ['a field in snake case', z.object({ max_wait: int }), { 'app.maxWait': 5 }, { max_wait: 5 }],
    ['a field with a dot', z.object({ 'a.b': int, 'c.d': int }), { 'app.a.b': 1, APP_C_D: 2 }, { 'a.b': 1, 'c.d': 2 }],
    ['other prefixes', Wait, { APP_MAX_WAIT: 5, APPLE_MAX_WAIT: 6, 'other.maxWait': 7, maxWait: 8 }, { maxWait: 5 }],
    ['a longer variable', Wait, { APP_MAX_WAIT: 5, APP_MAX_WAIT_FILE: 'x' }, { maxWait: 5 }],
    [
      'a prefix of two levels',
      Wait,
      env({ MY_APP_MAIL_MAX_WAIT: '5', MY_APP: 'x' }),
      { maxWait: 5 },
      { prefix: 'my-app.mail' },
    ],
    ['a prefix written as a variable', Wait, { 'myApp.maxWait': 5 }, { maxWait: 5 }, { prefix: 'MY_APP_' }],
    ['a variable named as the prefix', Pool, env({ APP: 'shop' }), { size: 1, maxSize: 9 }],
    ['a single value as the whole', int, env({ APP: '7' }), 7],
    [
      'no prefix',
      z.strictObject({ user: Db }),
      env({ USER: 'root', PATH: '/bin', USER_HOST: 'h' }),
      { user: { host: 'h', port: 5432 } },
      { prefix: undefined },
    ],
    ['__ between levels', Twins, { APP_MAX__WAIT: 1, APP_MAXWAIT: 2 }, { maxWait: 2, max: { wait: 1 } }],
    ['the exact spelling', z.object({ a_b: int, aB: int }), { app: { a_b: 1, aB: 2 } }, { a_b: 1, aB: 2 }],
    [
      'a field before the key of a record',
      z.object({ v: z.record(text, text).optional(), vFile: text }),
      { APP_V_FILE: 'x' },
      { vFile: 'x' },
    ],
    ['a field that every object inherits', z.object({ constructor: text.default('x') }), {}, { constructor: 'x' }],
  ],
  app,
)

binds(t, 'later sources override earlier ones', [
  ['win field by field', Db, [yaml('host: a\nport: 1'), env({ PORT: '2' })], { host: 'a', port: 2 }],
  [
    'hide a bad value',
    Db,
    [
      { host: 'a', port: 'x' },
      { port: 2, host: undefined },
    ],
    { host: 'a', port: 2 },
  ],
  ['replace a list whole', of(texts), [{ v: ['a', 'b'] }, { V_0: 'c' }], { v: ['c'] }],
  [
    'replace a list of objects whole',
    of(z.array(Db)),
    [{ v: [{ host: 'a', port: 1 }] }, { V_0_HOST: 'b' }],
    { v: [{ host: 'b', port: 5432 }] },
  ],
  ['empty a list', of(texts.default(['x'])), [{ v: ['a'] }, yaml('v: []')], { v: [] }],
  ['leave a list alone with unrelated variables', of(texts), [{ v: ['a'] }, { V_FILE: 'x', V_0_X: 'y' }], { v: ['a'] }],
  ['merge records', Labels, [{ v: { a: '1', b: '2' } }, { 'v.b': '3' }], { v: { a: '1', b: '3' } }],
  ['unset with empty text', Db, [{ host: 'a', port: 1 }, env({ PORT: '' })], { host: 'a', port: 5432 }],
  ['unset a group with null', of(Db.optional()), [{ v: { host: 'a' } }, yaml('v: ~')], {}],
  [
    'start a group again after null',
    of(Db),
    [{ 'v.port': 1 }, { v: null }, { V_HOST: 'b' }],
    { v: { host: 'b', port: 5432 } },
  ],
  [
    'keep a group under an empty heading',
    of(Db),
    [{ 'v.host': 'a' }, yaml('v:\n  # host: b'), json('{"v":{}}')],
    { v: { host: 'a', port: 5432 } },
  ],
  [
    'change the form of a union',
    of(z.union([text, Db])),
    [{ v: 'x' }, { V_HOST: 'a' }],
    { v: { host: 'a', port: 5432 } },
  ],
])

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
  ['so does __', of(z.record(text, Pool)), { V_A__MAX_SIZE: 3 }, { v: { A: { size: 1, maxSize: 3 } } }],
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

const filled = (value, others = {}) => [{ v: value }, others]
binds(t, 'placeholders are filled from all sources', [
  ['a key', of(text), filled('<${db.max-wait}|${db.maxWait}>', { db: { max_wait: 5 } }), { v: '<5|5>' }],
  [
    'a key, set by a variable',
    of(text),
    [...filled('${db.host}', { 'db.host': 'a' }), { DB_HOST: 'b', DB_HOST_X: 'c' }],
    { v: 'b' },
  ],
  ['an element', of(text), filled('${hosts[1]}', { hosts: ['a', 'b'] }), { v: 'b' }],
  ['a variable named as the field', of(int), yaml('v: ${V:80}'), { v: 80 }],
  ['the exact spelling', of(text), [{ v: '${http_proxy}' }, env({ HTTP_PROXY: 'a', http_proxy: 'b' })], { v: 'b' }],
  ['a fallback with colons and braces', of(text), filled('${A:http://h:1/{id}}'), { v: 'http://h:1/{id}' }],
  ['an empty fallback', of(int.optional()), filled('${A:}'), {}],
  ['a negative fallback', of(int), filled('${A: -1}'), { v: -1 }],
  ['nested fallbacks', of(text), filled('${A:${B:${C}}}', { A: null, C: 'c' }), { v: 'c' }],
  ['an unused fallback', of(text), filled('${A:${B}}', { A: 'a' }), { v: 'a' }],
  ['a chain', of(texts), filled('${A}', { A: '${B},${B}', B: 'b' }), { v: ['b', 'b'] }],
  ['an escape', of(text), filled('$${A} $A $$ ${B}', { B: '$${C}' }), { v: '${A} $A $$ ${C}' }],
  ['single quotes in .env', of(text), dotenv("V='a${b}'"), { v: 'a${b}' }],
  [
    'typed values',
    of(text),
    filled('${A} ${B}', { A: new Date(0), B: new URL('a:b') }),
    { v: '1970-01-01T00:00:00.000Z a:b' },
  ],
  ['values that are not bound', of(text), [{ v: '${NONE}', other: '${other}' }, { v: 'x' }], { v: 'x' }],
])

t.test('the real environment is a source', async (t) => {
  process.env.ARGBIND_TEST_MAX_WAIT = '5'
  t.teardown(() => delete process.env.ARGBIND_TEST_MAX_WAIT)
  t.strictSame(bindConfig(Wait, { prefix: 'argbind-test', sources: [process.env] }), { maxWait: 5 })
})
