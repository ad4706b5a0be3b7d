import t from 'tap'
import { z } from 'zod'
import { bindConfig } from '../src/index.js'
import { app, Db, int, Labels, of, Pool, text, texts, Twins, Wait } from './schemas.js'
import { binds, env, json, yaml } from './support.js'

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

t.test('the real environment is a source', async (t) => {
  process.env.ARGBIND_TEST_MAX_WAIT = '5'
  t.teardown(() => delete process.env.ARGBIND_TEST_MAX_WAIT)
  t.strictSame(bindConfig(Wait, { prefix: 'argbind-test', sources: [process.env] }), { maxWait: 5 })
})
