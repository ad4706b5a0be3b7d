import t from 'tap'
import { z } from 'zod'
import { format, jsonFormat } from '../../core/src/index.js'
import { bindConfig } from '../src/index.js'
import { app, Db, int, Labels, of, Pool, Store, text, texts, Twins, Wait } from './schemas.js'
import { bind, env, errorOf, json, properties, refuses, yaml } from './support.js'

const Endless = z.object({
  get next() {
    return Endless
  },
})
const Nest = z.lazy(() => z.record(text, z.union([int, Nest])))

refuses(
  t,
  'a fault names its key and where it was set',
  [
    ['a missing group', of(Db), {}, 'app.v.host (not set; its variable is APP_V_HOST): is required'],
    ['a group that never ends', Endless, {}, 'app.next (not set'],
    ['a missing whole', int, {}, 'app (not set; its variable is APP): is required'],
    ['null', of(text), yaml('app.v: null'), 'app.v (a.yaml:1): is required'],
    ['a misspelt field of an optional group', of(Db.optional()), yaml('app.v: {hots: a}'), 'app.v.host (not set'],
    [
      'an element, by its index as written',
      of(z.array(int.min(1))),
      { APP_V_3: '0', APP_V_7: 'x' },
      ['app.v[7] (APP_V_7 in sources[0]): must be an integer', 'app.v[3] (APP_V_3 in sources[0]): must be at least 1'],
    ],
    [
      'a piece of a list',
      of(z.array(int)),
      env({ APP_V: '1,x' }),
      'app.v[1] (APP_V in the environment): must be an integer',
    ],
    [
      'an entry',
      z.record(text, int),
      properties('app.a.b=x'),
      'app[a.b] (app.a.b in a.properties:1): must be an integer',
    ],
    [
      'a rule of a group',
      Pool.refine(() => false, 'is too big'),
      [yaml('app: {size: 2, maxSize: 3}'), { APP_SIZE: 4 }],
      'app (app.size in a.yaml:1, APP_SIZE in sources[1]): is too big',
    ],
    ['a rule of an empty group', Pool.refine(() => false), {}, 'app: is not valid'],
    [
      'unknown keys of strict objects',
      z.strictObject({ v: z.strictObject({}) }),
      [yaml('app.v.x: {y: 1}'), env({ APP_PROT: '1' })],
      [
        'app.v.x (app.v.x.y in a.yaml:1): is not a known field',
        'app.PROT (APP_PROT in the environment): is not a known field',
      ],
    ],
    [
      'an ambiguous variable',
      Twins,
      { APP_MAX_WAIT: 1 },
      'app (APP_MAX_WAIT in sources[0]): could belong to app.max or app.maxWait',
    ],
    [
      'an ambiguous key of a record',
      of(z.record(text, Pool)),
      { APP_V_A_MAX_SIZE: 1 },
      'app.v (APP_V_A_MAX_SIZE in sources[0]): could belong to app.v[A] or app.v[A_MAX]',
    ],
    ['a long variable for endless records', Nest, { [`APP${'_A'.repeat(40)}`]: 1 }, 'app (APP_A_A'],
    [
      'two spellings that differ',
      Wait,
      yaml('app:\n  max-wait: 1\n  maxWait: 2'),
      'app.maxWait (app.max-wait in a.yaml:2, a.yaml:3): is set more than once',
    ],
    [
      'a list in two ways',
      of(texts),
      { APP_V: 'a', APP_V_0: 'b' },
      'app.v (APP_V in sources[0], APP_V_0 in sources[0]): is set both as a whole and by its parts',
    ],
    [
      'fields over one text',
      of(format(Db, jsonFormat())),
      [{ APP_V: '{"port":1}' }, { APP_V_HOST: 'b' }],
      'app.v (APP_V in sources[0], APP_V_HOST in sources[1]): is set both',
    ],
    ['fields under a value', of(text), { 'app.v.x': 'a' }, 'app.v (app.v.x in sources[0]): must be a single value'],
    ['a list for a value', of(text.optional()), json('{"app":{"v":[]}}'), 'app.v (a.json:1): must be a single value'],
    ['a list for a group', of(Pool), yaml('app.v: [1]'), 'app.v (app.v[0] in a.yaml:1): must be an object'],
    ['text for a group', of(Pool), env({ APP_V: 'x' }), 'app.v (APP_V in the environment): must be an object'],
    ['a bad index', of(texts), { 'app.v[-1]': 'a' }, 'app.v (app.v[-1] in sources[0]): must be a list'],
    ['no index', of(texts), { 'app.v[]': 'a' }, 'app.v (app.v[] in sources[0]): must be a list'],
    [
      'past a tuple',
      of(z.tuple([int])),
      { APP_V_0: 1, APP_V_1: 2 },
      'app.v (APP_V_0 in sources[0]): must have at most 1 element',
    ],
    ['an unknown discriminator', of(Store), { APP_V_TYPE: 'ftp' }, 'app.v.type (APP_V_TYPE in sources[0]): must be'],
    ['an unresolved discriminator', of(Store), { 'app.v.type': '${T}' }, 'app.v.type (sources[0]): refers to T'],
    [
      'each placeholder in unknown data',
      of(z.unknown()),
      { 'app.v': { a: '${A}', b: ['${B}'] } },
      ['app.v[a] (app.v.a in sources[0]): refers to A', 'app.v[b][0] (app.v.b[0] in sources[0]): refers to B'],
    ],
    [
      '__proto__',
      Labels,
      json('{"app.v":{"__proto__":"x"}}'),
      'app.v[__proto__] (app.v.__proto__ in a.json:1): cannot be a key',
    ],
    [
      'an object that holds itself',
      Pool,
      ((self) => Object.assign(self, { self }))({}),
      'sources[0]: is nested more than 128 levels deep, or contains itself',
    ],
  ],
  app,
)

t.test('one error lists every fault', async (t) => {
  const error = errorOf(
    z.object({ db: Db, maxWait: int }),
    [yaml('app:\n  db:\n    port: x'), env({ APP_MAX_WAIT: 'y' })],
    app,
  )
  t.equal(error.name, 'ConfigError')
  t.equal(
    error.message,
    `The configuration has 3 faults:
  app.db.host (not set; its variable is APP_DB_HOST): is required
  app.db.port (a.yaml:3): must be an integer
  app.maxWait (APP_MAX_WAIT in the environment): must be an integer`,
  )
  t.strictSame(error.faults[1], {
    key: 'app.db.port',
    code: 'typeMismatch',
    message: 'must be an integer',
    origins: [{ source: 'a.yaml', line: 3, name: 'app.db.port' }],
  })
  t.equal(errorOf(of(z.array(int)), { v: Array(250).fill('x') }).faults.length, 250)
})

t.test('mistakes of the program are TypeErrors', async (t) => {
  t.throws(() => bindConfig(Pool), new TypeError('bindConfig needs a list of sources'))
  for (const source of [undefined, '', [], new URL('file:///a.json'), Promise.resolve({})])
    t.throws(() => bindConfig(Pool, { sources: [source] }), new TypeError('sources[0] must be an object'))
  t.throws(() => bind(Pool, {}, { prefix: 'a..b' }), new TypeError('The prefix "a..b" is no key'))
  t.throws(
    () =>
      bind(
        Pool.refine(async () => Promise.reject(new Error())),
        {},
      ),
    new TypeError('bindConfig cannot wait'),
  )
})
