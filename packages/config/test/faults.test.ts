import { inspect } from 'node:util'
import t from 'tap'
import { z } from 'zod'
import { ConversionError, durationFormat, format, HttpError, instance, jsonFormat } from '../../core/src/index.js'
import { bindConfig } from '../src/index.js'
import { app, Db, int, Labels, of, Pool, Store, text, texts, Twins, Wait } from './schemas.js'
import { bind, dotenv, env, errorOf, json, properties, refuses, yaml } from './support.js'

const Endless = z.object({
  get next() {
    return Endless
  },
})
const Nest = z.lazy(() => z.record(text, z.union([int, Nest])))

class Money {
  constructor(readonly cents) {}
  static parse(text) {
    return new Money(Math.round(Number(text) * 100))
  }
}

const filled = (value, others = {}) => [{ v: value }, others]

const chain = (length, link) =>
  Object.fromEntries(Array.from({ length }, (_, at) => [`K${at}`, link(`\${K${at + 1}:x}`)]))
refuses(
  t,
  'a placeholder that cannot be filled says why',
  [
    ['unresolved', filled('${A}', { A: '${b.c}' }), 'refers to A → b.c, which no source sets'],
    ['circular', filled('${A}', { A: '${B}', B: '${A:x}' }), 'has placeholders in a circle: A → B → A'],
    ['not closed', filled('${A'), 'has a placeholder that is not closed; write $${ for a plain ${'],
    ['with no name', filled('${a b}'), 'has a placeholder that names no key'],
    ['in the style of a shell', filled('${A:-1}'), "has a shell's :- or :? after A"],
    ['a group', filled('${a:x}', { a: { b: 1 } }), 'refers to a, which is not a single value'],
    ['an empty list', filled('${a}', { a: [] }), 'refers to a, which is not a single value'],
    ['an object with no text', filled('${a}', { a: new Money(1) }), 'refers to a, which is not a single value'],
    ['a value set twice', filled('${A}', dotenv('A=1\nA=2')), 'refers to A, which .env sets twice'],
    ['a flawed value', filled('${A}', dotenv('A=a#b')), 'refers to A, which in .env has a #'],
    [
      'too deep',
      filled(
        '${K0}',
        chain(200, (next) => next),
      ),
      'has placeholders that go more than 128 levels deep',
    ],
    [
      'too long',
      filled(
        '${K0}',
        chain(40, (next) => next + next),
      ),
      'has placeholders that give over 1048576 characters',
    ],
  ].map(([name, sources, message]) => [name, of(text), sources, `v (sources[0]): ${message}`]),
)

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

const SECRET = 'hunter2Zq'
const throwing = (make) => (value) => {
  throw make(value)
}
const quoting = (quote) =>
  format(
    text,
    throwing((value) => new ConversionError(`bad: ${quote(value)}`)),
  )

t.test('no part of the error holds a value', async (t) => {
  const rows = [
    ['a built-in conversion', of(int)],
    ['a format', of(format(z.number(), durationFormat()))],
    ['an editor', of(quoting(String))],
    ['an editor that changes the case', of(quoting((value) => value.toUpperCase()))],
    ['an editor that quotes a piece', of(quoting((value) => value.slice(0, 4)))],
    ['an editor in a list', of(z.array(quoting(String)))],
    ['an editor in a union', of(z.union([int, quoting(String)]))],
    [
      'the cause from an editor',
      of(
        format(
          text,
          throwing((value) => new Error(value)),
        ),
      ),
    ],
    [
      'an HttpError',
      of(
        format(
          text,
          throwing((value) => new HttpError(400, value)),
        ),
      ),
    ],
    ['a refinement', of(text.refine(() => false, { error: ({ input }) => `bad ${input}` }))],
    ["a schema's message", of(z.int({ error: ({ input }) => `bad ${input}` }))],
    [
      'a message about a URL',
      of(instance(URL).refine(() => false, { error: ({ input }) => input.host })),
      { v: new URL(`a://${SECRET}`) },
    ],
    [
      'a message on another field',
      z
        .object({ v: text, w: text })
        .superRefine(({ v }, context) => context.addIssue({ code: 'custom', path: ['w'], message: v })),
      { v: SECRET, w: 'x' },
    ],
    ['a transform that throws', of(text.transform((value) => new URL(value)))],
    ['a thrown text', of(text.transform(throwing(String)))],
    ['JSON in a value', of(format(Db, jsonFormat()))],
    ['an unknown key', z.strictObject({})],
    ['a fallback', of(int), { v: `\${A:${SECRET}}` }],
    ['text around a placeholder', of(text), { v: `${SECRET}\${A:${SECRET}\${B}}` }],
    ['an open placeholder', of(text), { v: `\${${SECRET}` }],
    ['JSON', of(text), json(`{"v": ${SECRET}}`)],
    ['YAML', of(text), yaml(`v: "${SECRET}\\q`)],
    ['a YAML alias', of(text), yaml(`v: *${SECRET}`)],
    ['a YAML tag', of(text), yaml(`v: !${SECRET}`)],
    ['a line of .env', of(text), dotenv(SECRET)],
  ]
  for (const [name, type, source = { v: SECRET }] of rows) {
    const error = errorOf(type, source)
    t.equal(error.name, 'ConfigError', name)
    t.notMatch(inspect(error, { depth: null, showHidden: true }), /hunt|er2zq/i, name)
  }
})

const LEFT_OUT = '(its own message is left out, as it may quote a value)'
const echo = { error: ({ input }) => `not ${input instanceof Date ? input.toISOString() : input}` }
refuses(t, "the program's own messages are shown unless they may quote a value", [
  [
    'stay if they quote nothing',
    of(int.refine(() => false, 'must be even')),
    { v: '7' },
    'v (sources[0]): must be even',
  ],
  [
    'stay if a short value is only part of a word',
    of(quoting(() => 'no flag')),
    { v: 'a' },
    'v (sources[0]): bad: no flag',
  ],
  [
    'give way to the built-in one',
    of(int.min(10, echo)),
    { v: '007' },
    `v (sources[0]): must be at least 10 ${LEFT_OUT}`,
  ],
  [
    'go if they quote a date',
    of(z.date().refine(() => false, echo)),
    { v: '2024/1/2' },
    `v (sources[0]): is not valid ${LEFT_OUT}`,
  ],
  [
    'a throw is located, beside other faults',
    z.object({ v: text.transform(JSON.parse), w: int.min(1) }),
    { v: '{', w: 0 },
    [
      'v (sources[0]): made a transform, a refinement or a converter throw SyntaxError',
      'w (sources[0]): must be at least 1',
    ],
  ],
  [
    'a throw with no setting',
    Pool.transform(throwing(() => new RangeError())),
    {},
    'the configuration: made a transform, a refinement or a converter throw RangeError',
  ],
])

t.test('a global error map cannot quote a value either', async (t) => {
  z.config({ customError: ({ input }) => `bad ${input}` })
  t.teardown(() => z.config({ customError: undefined }))
  t.notMatch(errorOf(z.object({ v: int, w: z.email() }), { v: SECRET, w: SECRET }).message, SECRET)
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
