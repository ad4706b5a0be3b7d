import { Readable } from 'node:stream'
import t from 'tap'
import { z } from 'zod'
import { binder } from '../packages/fetch/src/index.js'
import {
  answer,
  converter,
  dateFormat,
  entity,
  epochFormat,
  format,
  from,
  instance,
  jsonFormat,
  numberFormat,
  redirect,
  respond,
  route,
} from '../packages/core/src/index.js'
import { onEachHost } from './support/apps.js'
import { int, text } from './support/samples.js'
import { serving } from './support/shorthand.js'
import { json } from './support/table.js'

const DAY = new Date('2024-12-31T00:00:00Z')
const JSON_TYPE = 'application/json; charset=utf-8'

class Phone {
  constructor(public digits) {}
}
class Cents {
  constructor(public count) {}
}
const converters = [
  converter(Phone, { parse: (sent) => new Phone(sent.slice(1)), print: ({ digits }) => `+${digits}` }),
  converter(Cents, { from: int, parse: (count) => new Cents(count), print: ({ count }) => String(count) }),
]
const Doc = entity({ name: 'doc', id: int, find: (id) => ({ id }), idOf: ({ id }) => id })
const User = z.object({ id: int, name: text })
const user = { hash: 'secret', name: 'Ines', id: 1, toJSON: () => 'secret' }
const USER = '{"id":1,"name":"Ines"}'
const day = format(z.date(), dateFormat('dd/MM/yyyy'))
const Packed = z.codec(text, User, { decode: (sent) => JSON.parse(sent), encode: (value) => JSON.stringify(value) })
const Switch = z.stringbool().and(z.stringbool())
const All = z.codec(z.literal('all'), z.literal(Infinity), { decode: () => Infinity, encode: () => 'all' })
const Extras = z.record(text.regex(/^x-/), text)
const Tree = z.lazy(() => z.object({ n: int, kids: z.array(Tree) }))
const Pay = z.discriminatedUnion('by', [
  z.object({ by: z.literal('cash') }),
  z.object({ by: z.literal('card'), last: text }),
])

/** A type, a value and its JSON. All of these read back. */
const WRITTEN = {
  'declared fields alone, in their order': [User, user, USER],
  'fields at every depth': [z.array(z.object({ by: User })), [{ by: user, x: 1 }], `[{"by":${USER}}]`],
  'a loose object': [z.looseObject(User.shape), user, USER],
  'a strict object': [z.strictObject(User.shape), user, USER],
  'a catchall': [z.object({ a: text }).catchall(z.bigint()), { b: 2n, a: '' }, '{"a":"","b":"2"}'],
  'a literal beside a codec that would take it too': [
    z.union([z.codec(z.literal('all'), int, { decode: () => -1, encode: () => 'all' }), z.literal(10)]),
    10,
    '10',
  ],
  'a literal with a codec, among others': [
    z.array(z.union([z.union([z.literal('one'), All]), z.literal('two')])),
    [Infinity, 'one'],
    '["all","one"]',
  ],
  'a bigint': [z.bigint(), 2n ** 64n, '"18446744073709551616"'],
  'a set': [z.set(int), new Set([2, 1]), '[2,1]'],
  'a map': [z.map(day, User), new Map([[DAY, user]]), `{"31/12/2024":${USER}}`],
  'a record with numbers as keys': [z.record(int, int), { 1: 2 }, '{"1":2}'],
  "a record with an enum's keys": [z.record(z.enum(['a']), int), { a: 1, secret: 2 }, '{"a":1}'],
  'a date': [z.date(), DAY, '"2024-12-31T00:00:00.000Z"'],
  'dates at the edges': [
    z.array(z.date()),
    ['0099-01-01T00:00:00.007Z', '9999-09-09T09:09:09.990Z'].map((iso) => new Date(iso)),
    '["0099-01-01T00:00:00.007Z","9999-09-09T09:09:09.990Z"]',
  ],
  'a key that every object inherits': [z.map(text, int), new Map([['constructor', 1]]), '{"constructor":1}'],
  'an epoch': [format(z.date(), epochFormat('seconds')), DAY, '1735603200'],
  'a number in its format': [format(z.number(), numberFormat({ style: 'decimal' })), 1234.5, '"1,234.5"'],
  'a class with a converter': [Phone, new Phone('47'), '"+47"'],
  'a class that is read from a number': [Cents, new Cents(5), '5'],
  'a URL': [URL, new URL('https://a.example/b'), '"https://a.example/b"'],
  'an entity': [z.object({ doc: Doc }), { doc: { id: 7, body: 'secret' } }, '{"doc":7}'],
  'a codec': [z.array(z.stringbool()), [true], '["true"]'],
  'a codec deep in an intersection': [z.array(Switch.and(Switch)), [true], '["true"]'],
  'a codec that would see undeclared fields': [z.array(Packed), [user], JSON.stringify([USER])],
  'JSON in a text': [z.object({ u: format(User, jsonFormat()) }), { u: user }, `{"u":${JSON.stringify(USER)}}`],
  'an enum': [z.enum(['NEW']), 'NEW', '"NEW"'],
  'null and no value': [z.object({ a: text.nullable(), b: text.optional() }), { a: null, b: undefined }, '{"a":null}'],
  'a tuple that ends early': [z.tuple([int, int.optional()]), [1], '[1]'],
  'a discriminated union': [Pay, { by: 'cash', last: 'secret' }, '{"by":"cash"}'],
  'a union that rules decide': [
    z.union([z.object({ n: int.max(1) }), z.object({ n: int, m: int })]),
    { n: 2, m: 3 },
    '{"n":2,"m":3}',
  ],
  'a union of strict objects': [
    z.union([z.strictObject({ id: int }), z.strictObject(User.shape)]),
    { id: 1, name: 'Ines' },
    USER,
  ],
  'a codec to a loose object': [
    z.array(
      z.codec(text, z.looseObject(User.shape), {
        decode: (sent) => JSON.parse(sent),
        encode: (value) => JSON.stringify(value),
      }),
    ),
    [user],
    JSON.stringify([USER]),
  ],
  'a record with a template as its key': [
    z.record(z.templateLiteral(['x-', text]), int),
    { 'x-a': 1, secret: 2 },
    '{"x-a":1}',
  ],
  'an intersection': [z.object({ id: int }).and(z.object({ name: text })), user, USER],
  'an object beside a record': [User.and(Extras), { ...user, 'x-a': 'b' }, '{"id":1,"name":"Ines","x-a":"b"}'],
  'an object beside a record of data': [
    User.and(z.record(Extras.keyType, z.unknown())),
    { ...user, 'x-a': [1] },
    '{"id":1,"name":"Ines","x-a":[1]}',
  ],
  'an array that must not be empty': [z.array(User).and(z.tuple([z.unknown()], z.unknown())), [user], `[${USER}]`],
  'a field beside a record of records': [
    z.object({ user: User }).and(z.record(text, z.record(text, z.any()))),
    { user },
    `{"user":${USER}}`,
  ],
  'an object beside a record of any key': [User.and(z.record(text.min(1), z.unknown())), user, USER],
  'a field that gains a field': [
    z.object({ a: z.object({ user: User }) }).and(z.record(text, z.object({ n: int, user: z.record(text, z.any()) }))),
    { a: { user, n: 1 } },
    `{"a":{"user":${USER},"n":1}}`,
  ],
  'a strict branch, for a value with an undeclared field': [
    z.union([z.object({ name: z.email() }), User.strict()]),
    user,
    USER,
  ],
  'a lazy branch with a rule, in a field that gains a field': [
    z
      .object({ a: z.union([z.lazy(() => User.extend({ hash: text })).refine(() => false), User]) })
      .and(z.record(text, z.object({ n: int.optional() }))),
    { a: user },
    `{"a":${USER}}`,
  ],
  'two records': [
    Extras.and(z.record(z.enum(['at']), day)),
    { hash: 'secret', at: new Date(0), 'x-a': 'b' },
    '{"at":"01/01/1970","x-a":"b"}',
  ],
  'two records of objects': [
    z.record(text, User.pick({ id: true })).and(z.record(text, User.pick({ name: true }))),
    { a: user },
    `{"a":${USER}}`,
  ],
  'a union beside an object': [z.union([z.null(), User]).and(z.object({ id: int })), user, USER],
  'a loose record of numbered keys': [z.looseRecord(int, text), { 1: 'a', hash: 'secret' }, '{"1":"a"}'],
  'a recursive type': [Tree, { n: 1, kids: [{ n: 2, kids: [], x: 1 }] }, '{"n":1,"kids":[{"n":2,"kids":[]}]}'],
  'data of no type': [z.unknown(), { a: [null, '007'] }, '{"a":[null,"007"]}'],
  'text that needs escapes': [z.array(text), ['"\\\n\u{1F600}'], '["\\"\\\\\\n\u{1F600}"]'],
  'a field that every object inherits': [z.object({ constructor: text.optional() }), {}, '{}'],
}

onEachHost(
  t,
  'an answer is written by its schema, which reads it back',
  serving(
    Object.values(WRITTEN).flatMap(([returns, value], at) => [
      route.get(`/${at}`, [], () => value, { returns }),
      route.post(`/${at}`, [from.body(returns)], async (read) => read, { returns }),
    ]),
    { converters },
  ),
  async (t, send) => {
    for (const [at, [title, [, , expected]]] of Object.entries(WRITTEN).entries()) {
      const { status, type, text } = await send(`/${at}`)
      const again = await send({ url: `/${at}`, ...json(text) })
      t.strictSame([status, type, text, again.text], [200, JSON_TYPE, expected, expected], title)
    }
  },
)

const created = { 201: User, 409: z.object({ taken: text }) }
const html = { 'Content-Type': 'text/html' }
/** `returns`, what the handler gives, and the status, content type and text of the answer. */
const SENT = {
  'the first usual status': [created, () => user, 201, JSON_TYPE, USER],
  'a declared status': [created, () => answer(409, { taken: 'a', x: 1 }), 409, JSON_TYPE, '{"taken":"a"}'],
  'respond under returns': [created, () => respond(user, { status: 201 }), 201, JSON_TYPE, USER],
  'a JSON type of its own': [
    User,
    () => answer(200, user, { 'content-type': 'application/a+json; charset=utf-8' }),
    200,
    'application/a+json; charset=utf-8',
    USER,
  ],
  'a broken rule': [int.min(5), () => 1, 200, JSON_TYPE, '1'],
  'sets and bigints in data of no type': [z.any(), () => new Set([1n]), 200, JSON_TYPE, '["1"]'],
  text: [String, () => '<b>', 200, 'text/plain; charset=utf-8', '<b>'],
  bytes: [Uint8Array, () => Buffer.from('a'), 200, 'application/octet-stream', 'a'],
  'a file': [z.file(), () => new File(['a'], 'a'), 200, 'application/octet-stream', 'a'],
  'a stream': [Readable, () => Readable.from(['a']), 200, '', 'a'],
  'no body': [{ 204: z.void() }, () => {}, 204, '', ''],
  'no body with a 202': [{ 202: z.void() }, () => answer(202), 202, '', ''],
  'a redirect': [User, () => redirect('/a'), 303, '', ''],
  'a web Response': [User, () => new Response('a', { status: 418, headers: html }), 418, 'text/html', 'a'],
  'a web Response with no body': [undefined, async () => new Response(null, { status: 202 }), 202, '', ''],
  'answer with no returns': [undefined, () => answer(201, [1]), 201, JSON_TYPE, '[1]'],
  'an object under another type': [
    undefined,
    () => respond([1], { headers: { 'content-type': 'text/x; charset=utf-8' } }),
    200,
    'text/x; charset=utf-8',
    '[1]',
  ],
}

onEachHost(
  t,
  'returns decides the status and the kind of answer',
  serving(Object.values(SENT).map(([returns, handler], at) => route.get(`/${at}`, [], handler, { returns }))),
  async (t, send) => {
    for (const [at, [title, [, , ...expected]]] of Object.entries(SENT).entries()) {
      const { status, type, text } = await send(`/${at}`)
      t.strictSame([status, type, text], expected, title)
    }
  },
)

const FAULTS = [
  [User, { id: 1 }, /field "name" of the answer is missing/],
  [z.object({ n: int.default(1) }), { n: 1.5 }, /field "n" of the answer is 1.5, which is no integer/],
  [z.array(User), [user, { id: '2', name: '' }], /field "\[1\]\.id" of the answer is this string/],
  [z.object({ n: z.number() }), { n: NaN }, /field "n" of the answer is NaN/],
  [z.object({ n: int }), { n: 1.5 }, /field "n"/],
  [z.object({ on: day }), { on: new Date(NaN) }, /field "on"/],
  [
    z.object({ a: z.object({ b: int.optional() }) }),
    { a: Promise.resolve({}) },
    /field "a" of the answer is this Promise/,
  ],
  [z.enum(['NEW']), 'OLD', /the answer is none of NEW/],
  [Pay, { by: 'card' }, /field "last"/],
  [Packed, { id: 1 }, /does not fit its codec at "name"/],
  [z.array(int), new Set([1]), /this Set/],
  [String, 5, /this number/],
  [User, undefined, /the answer is missing/],
  [z.void(), user, /this Object/],
  [User, answer(404, user), /answered with 404, but `returns` has only 200/],
  [{ 404: User }, user, /no status/],
  [User, answer(200, user, html), /content type is text\/html/],
  [undefined, { id: 1n }, /BigInt/],
  [undefined, respond('', { status: 99 }), /no status/],
  [undefined, (function* () {})(), /generator/],
  [undefined, (async function* () {})(), /generator/],
]

{
  let seen
  const routes = FAULTS.map(([returns, value], at) => route.get(`/${at}`, [], () => value, { returns }))
  const options = serving(routes, { onError: (error) => void (seen = error) })
  onEachHost(t, "a wrong answer is the server's fault, and only the server learns why", options, async (t, send) => {
    for (const [at, [, , words]] of FAULTS.entries()) {
      const { status, text } = await send(`/${at}`)
      t.match([status, words.test(text), seen.message], [500, false, words], String(words))
    }
  })
}

t.test('a type that cannot be written is refused at start-up', async (t) => {
  const REFUSED = [
    [
      z.object({ a: z.array(text.transform(Number)) }),
      /GET \/: the answer for 200 has the field "a\[\]", which goes through a transform/,
    ],
    [z.preprocess(String, text), /transform/],
    [z.union([z.literal('one'), z.literal('all').transform(() => 0)]), /transform/],
    [z.object({ scan: z.file() }), /"scan", which is a file/],
    [z.object({ phone: instance(Phone) }), /"phone", which is of the class Phone/],
    [format(z.date(), (sent) => new Date(sent)), /cannot print/],
    [z.array(z.codec(text, int, { decode: Number, encode: async (n) => String(n) })), /async/],
    [User.pipe(User).and(z.object({ n: int })), /intersects a codec/],
    [z.object({ user: User.pipe(User) }).and(z.record(text, z.object({ n: int }))), /"user", which is a pipe/],
    [
      User.pipe(User)
        .and(User)
        .and(z.object({ n: int })),
      /intersects a codec/,
    ],
    [User.and(z.record(text.regex(/^x-/).transform(String), text)), /no telling which to write/],
    [
      User.and(
        z.record(
          text.superRefine(async () => {}),
          text,
        ),
      ),
      /must not have an async rule/,
    ],
    [{ 204: User }, /204 has no body/],
    [{ id: int }, /a type for each status/],
  ]
  for (const [returns, words] of REFUSED) {
    t.throws(() => binder(serving([route.get('/', [], () => {}, { returns })])), words, String(words))
  }
})
