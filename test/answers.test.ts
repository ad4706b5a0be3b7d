import { Readable } from 'node:stream'
import t from 'tap'
import { z } from 'zod'
import { z as z3 } from 'zod/v3'
import {
  BindingError,
  controller,
  converter,
  DataBinder,
  dateFormat,
  entity,
  epochFormat,
  format,
  from,
  HttpError,
  jsonFormat,
  listFormat,
  numberFormat,
  parameter,
  respond,
  route,
  withResult,
} from '../packages/core/src/index.js'
import { frameworks, onEachHost } from './support/apps.js'
import { form, json, multipart } from './support/table.js'

const int = z.int()
const serving = (routes, options = {}) => ({ ...options, controllers: [controller({ routes })] })
const search = route.post(
  '/search/:id',
  {
    id: from.path(int),
    size: from.query(int.max(100)),
    token: from.header('X-Token', z.uuid()),
    body: from.body(z.object({ rows: z.array(z.object({ on: z.boolean() })) })),
  },
  () => 'ok',
)
const wrong = { url: '/search/secret?size=500', ...json({ rows: [{ on: 'secret' }] }) }

onEachHost(t, 'problem', serving([search]), async (t, send) => {
  const answer = await send(wrong)
  t.equal(answer.type, 'application/problem+json; charset=utf-8')
  t.strictSame(answer.json, {
    type: 'about:blank',
    title: 'Bad Request',
    status: 400,
    detail: 'path "id": must be an integer (and 3 more)',
    errors: [
      { in: 'path', field: 'id', code: 'typeMismatch', message: 'must be an integer' },
      { in: 'query', field: 'size', code: 'too_big', message: 'must be at most 100' },
      { in: 'header', field: 'X-Token', code: 'required', message: 'is required' },
      { in: 'body', field: 'rows[0].on', code: 'typeMismatch', message: 'must be true or false' },
    ],
  })
})

const describeError = (error) => ({
  isBinding: error instanceof BindingError,
  status: error.status,
  message: error.message,
  last: error.errors?.at(-1),
})
const thrower = (error) => async () => Promise.reject(error)
onEachHost(
  t,
  "errors: 'throw'",
  (name) =>
    serving([search, route.get('/gone', [], thrower(new HttpError(410)))], {
      errors: 'throw',
      before: ({ native }) =>
        void (name === 'express' && native.app.use((error, _req, res, _next) => res.json(describeError(error)))),
    }),
  async (t, send) => {
    const codes = [
      'typeMismatch.body.rows[0].on',
      'typeMismatch.body.rows.on',
      'typeMismatch.rows[0].on',
      'typeMismatch.rows.on',
      'typeMismatch.on',
      'typeMismatch.boolean',
      'typeMismatch',
    ]
    const last = {
      in: 'body',
      field: 'rows[0].on',
      code: 'typeMismatch',
      codes,
      message: 'must be true or false',
      rejectedValue: 'secret',
    }
    t.strictSame((await send(wrong)).json, {
      isBinding: true,
      status: 400,
      message: 'path "id": must be an integer (and 3 more)',
      last,
    })
  },
  { fastify: (app) => app.setErrorHandler((error, _request, reply) => reply.code(200).send(describeError(error))) },
)

onEachHost(t, "errors: 'throw' with no error handler", serving([search], { errors: 'throw' }), async (t, send) => {
  t.match(await send(wrong), { status: 400, text: 'must be an integer' })
})

const TEXT = 'text/plain; charset=utf-8'
const JSON_TYPE = 'application/json; charset=utf-8'
const failing = () =>
  new Readable({
    read: function () {
      this.destroy(new Error('disk'))
    },
  })
const RETURNS = [
  [() => '<b>', 200, TEXT, '<b>'],
  [() => '', 200, TEXT, ''],
  [() => undefined, 204, '', ''],
  [async () => undefined, 204, '', ''],
  [() => null, 200, JSON_TYPE, 'null'],
  [() => 0, 200, JSON_TYPE, '0'],
  [() => ({ then: (resolve) => resolve([1]) }), 200, JSON_TYPE, '[1]'],
  [() => new Uint8Array([96, 97]).subarray(1), 200, 'application/octet-stream', 'a'],
  [() => new Uint8Array([97]).buffer, 200, 'application/octet-stream', 'a'],
  [() => new File(['a'], 'a', { type: 'text/html' }), 200, 'application/octet-stream', 'a'],
  [() => respond(new Blob(['a']), { headers: { 'Content-Type': 'image/png' } }), 200, 'image/png', 'a'],
  [() => Readable.from(['a', 'b']), 200, '', 'ab'],
  [() => new Blob(['a']).stream(), 200, '', 'a'],
  [() => respond({ a: 1 }, { status: 201 }), 201, JSON_TYPE, '{"a":1}'],
  [
    () => respond('<b>', { headers: { 'Content-Type': 'text/html; charset=utf-8' } }),
    200,
    'text/html; charset=utf-8',
    '<b>',
  ],
  [() => respond(undefined, { status: 303, headers: { location: '/' } }), 303, '', ''],
  [() => respond(undefined), 204, '', ''],
]
const FAILURES = [
  () => new Error('secret'),
  thrower(new Error('secret')),
  thrower('secret'),
  thrower(undefined),
  () => respond('a', { headers: { a: 'secret\n' } }),
]

onEachHost(
  t,
  'return',
  serving([
    ...RETURNS.map(([handler], at) => route.get(`/${at}`, [], handler)),
    ...FAILURES.map((handler, at) => route.get(`/fail/${at}`, [], handler)),
    route.get('/stream', [], failing),
    route.get('/objects', [], () => Readable.from([{}])),
    route.get('/cookies', [], () => respond('a', { headers: { 'set-cookie': ['a=1', 'b=2'] } })),
    route.get(
      '/denied',
      [],
      thrower(new HttpError(401, 'Sign in', { type: 'urn:auth', headers: { 'www-authenticate': 'Basic' } })),
    ),
    route.get('/foreign', [], thrower(Object.assign(new Error('Too many'), { statusCode: 429 }))),
    route.head('/0', [], () => respond(undefined, { status: 202 })),
  ]),
  async (t, send) => {
    for (const [at, [handler, ...expected]] of RETURNS.entries()) {
      const { status, type, text } = await send(`/${at}`)
      t.strictSame([status, type, text], expected, String(handler))
    }
    for (const [at, handler] of FAILURES.entries()) {
      const { status, text } = await send(`/fail/${at}`)
      t.strictSame([status, /secret|\.ts/.test(text)], [500, false], String(handler))
    }
    for (const url of ['/stream', '/objects']) {
      const { status, text } = await send(url)
      t.strictSame([status, /disk|chunk/.test(text)], [500, false], `${url} fails before its first byte`)
    }
    t.equal((await send('/foreign')).status, 429)
    t.strictSame((await send('/cookies')).headers['set-cookie'], ['a=1', 'b=2'])
    t.match(await send('/denied'), {
      status: 401,
      headers: { 'www-authenticate': 'Basic' },
      json: { type: 'urn:auth', title: 'Unauthorized', detail: 'Sign in' },
    })
  },
)

const euros = format(z.number().max(5000), numberFormat({ style: 'currency', currency: 'EUR' }))
const Signup = z.object({
  name: z.string().min(2),
  age: z.int({ error: 'Give your age' }),
  born: format(z.date().min(new Date(0)), dateFormat({ dateStyle: 'medium' })).optional(),
  until: z.date().max(new Date(0)).optional(),
  price: euros.optional(),
  plan: z.enum(['free', 'pro']).optional(),
  rows: z.array(z.strictObject({ count: int.min(1) })).optional(),
})
const messages = {
  de: {
    'too_small.rows.count': 'Zeile: mindestens {minimum}',
    'too_big.price': '{field} höchstens {maximum} {nothing}',
    price: 'Preis',
    'too_big.date': 'bis {maximum}',
  },
  'de-DE': {
    'too_small.signup.rows[1].count': 'Zweite Zeile',
    'typeMismatch.plan': '{values}, etwa {example}',
    'typeMismatch.until': 'etwa {example}',
  },
}
const MESSAGES = [
  ['de', 'rows[0].count=0', /^Zeile: mindestens 1$/],
  ['de', 'rows[1].count=0', /^Zweite Zeile$/],
  ['de', 'price=6000', /^Preis höchstens 5\.000,00\s€ \{nothing\}$/],
  ['de', 'until=2023-01-01', /^bis 1970-01-01$/],
  ['de', 'until=x', /^etwa 2024-12-31$/],
  ['de', 'plan=x', /^free, pro, etwa free$/],
  ['de', 'age=x', /^Give your age$/],
  ['de', 'age=', /^Give your age$/],
  ['zh-TW', 'until=2023-01-01', /1970-01-01/],
  ['de', 'name=a', /^muss mindestens 2 Zeichen haben$/],
  ['de', 'born=x', /^muss ein gültiges Datum sein, zum Beispiel 31\.12\.2024$/],
  ['de', 'rows[0].count=', /^ist erforderlich$/],
  ['de', 'rows[0].count=1&rows[0].x=1', /^ist kein bekanntes Feld$/],
  ['de', 'name=%FF', /UTF-8/],
  ['zh-TW', 'plan=x', /^必須是/],
  ['it', 'born=x', /^Input non valido.*\(✓ 31 dic 2024\)$/],
  ['it', 'until=2023-01-01', /1970-01-01/],
  ['en', 'born=x', /^must be a date such as Dec 31, 2024$/],
  ['en', 'price=1.234', /^must have at most 2 decimals$/],
  ['haw', 'name=a', /^must have at least 2 characters$/],
]

onEachHost(
  t,
  'messages',
  serving([route.post('/', { signup: from.model(Signup) }, () => 'ok')], {
    locales: ['en-US', 'de-DE', 'zh-TW', 'it', 'haw'],
    messages,
  }),
  async (t, send) => {
    for (const [language, query, expected] of MESSAGES) {
      const body = ['name=Ines', 'age=30']
        .filter((pair) => !query.startsWith(pair.split('=')[0]))
        .concat(query)
        .join('&')
      const { errors } = (await send({ url: '/', ...form(body, { 'accept-language': language }) })).json
      t.match(errors.map(({ message }) => message).join('\n'), expected, `${language} ${query}`)
    }
  },
)

const Author = entity({ name: 'author', id: int, find: (id) => (id < 9 ? { key: id } : null), idOf: ({ key }) => key })
const Profile = z.object({
  age: int.min(18),
  size: int.default(10),
  price: euros,
  day: z.date(),
  news: z.boolean(),
  remember: z.boolean().default(true),
  topics: z.array(z.enum(['ART', 'MUSIC'])),
  colours: z.array(z.string()).default(['red', 'a,b']),
  author: Author.optional(),
  photo: z.file().optional(),
  packed: format(z.object({ a: int }), jsonFormat()).optional(),
  rows: z.array(z.object({ city: z.string().min(2) })),
})
const shown = ({ profile }) => ({
  ok: profile.ok,
  texts: ['age', 'size', 'price', 'day', 'topics', 'author', 'photo', 'packed', 'rows[4][city]', 'nothing'].map(
    profile.fieldText,
  ),
  colours: profile.fieldTexts('colours'),
  checked: [
    profile.isChecked('news'),
    profile.isChecked('remember'),
    profile.isChecked('topics', 'ART'),
    profile.isChecked('topics', 'MUSIC'),
  ],
  rows: profile.indexes('rows'),
  errors: ['age', 'topics', 'rows.4.city', 'rows'].map((field) =>
    profile
      .fieldErrors(field)
      .map(({ code }) => code)
      .join(),
  ),
})

onEachHost(
  t,
  'withResult',
  serving([
    route.post('/', { profile: withResult(from.model(Profile)) }, shown, {
      initBinder: (binder) => binder.registerCustomEditor(Date, dateFormat('dd.MM.yyyy')),
    }),
    route.post('/json', [withResult(from.body(Profile)), withResult(from.locale())], (body, locale) => [
      body.errors[0].code,
      locale.value,
    ]),
    route.get('/one', [withResult(from.query('n', int))], (n) => [n.value, n.fieldText('n'), n.fieldText('')]),
  ]),
  async (t, send) => {
    t.strictSame(
      (
        await send({
          url: '/',
          ...form(
            'age=017&price=1234.5&day=1.2.2023&news=on&topics=art&topics=x&author=02&packed={"a":+1}&rows[1].city=Lima&rows[4].city=X',
          ),
        })
      ).json,
      {
        ok: false,
        texts: ['017', '10', '€1,234.50', '01.02.2023', 'ART,x', '2', '', '{"a": 1}', 'X', ''],
        colours: ['red', 'a,b'],
        checked: [true, true, true, false],
        rows: [1, 4],
        errors: ['too_small', 'typeMismatch', 'too_small', ''],
      },
    )
    const parts = Object.entries({ age: '018', price: '1', day: '01.02.2023', _remember: '' }).map(([name, text]) => [
      `name="${name}"`,
      text,
    ])
    t.match((await send({ url: '/', ...multipart(...parts, ['name="photo"; filename="a"', 'a']) })).json, {
      ok: true,
      texts: ['18', '10', '€1.00', '01.02.2023', '', '', ''],
      checked: [false, false],
    })
    t.strictSame((await send({ url: '/json', ...json('{') })).json, ['malformed', 'en-US'])
    t.strictSame((await send('/one?n=07')).json, [7, '7', '7'])
  },
)

class Money {}
const ok = () => 'ok'
const one =
  (path, signature, options = undefined) =>
  () =>
    serving([route.post(path, signature, ok, options)])
const MISTAKES = [
  [
    one('/users/:id', { userId: from.path(int) }),
    /POST \/users\/:id: the argument "userId" asks for the path variable "userId".*Use "id"/,
  ],
  [one('/', { path: from.path(z.object({ id: int })) }), /Add :id to the path/],
  [one('/', { year: from.matrix(int) }), /no variable to carry it/],
  [one('/', { tenant: parameter('tenant', String) }), /"tenant".*no resolver supports. Add an ArgumentResolver/],
  [one('/', { a: from.body(int), b: from.body(int) }), /"b" reads the body, and so does "a"/],
  [one('/', { a: from.form(int), b: from.body(int) }), /one body/],
  [one('/', { a: from.query(int) }, { initBinder: { b: ok } }), /hook for "b".*Use one of: a/],
  [
    one('/', { a: from.body(z.object({ prices: z.array(z.instanceof(Money)) })) }),
    /"a" has the class Money.*converter\(Money/,
  ],
  [
    one('/', { a: from.query(Money) }, { converters: [converter(Money, { when: () => false, parse: ok })] }),
    /class Money/,
  ],
  [one('/', [from.query(int)]), /has no name.*from\.query\('name', type\)/],
  [one('/', { a: int }), /"a" is a bare schema.*from\.query\(schema\)/],
  [one('/', { a: z3.string() }), /zod 3.*Install zod@4/],
  [one('/', { a: from.request }), /no descriptor/],
  [one('/', z.object({})), /record or a list of descriptors/],
  [one('/:id?', {}), /no pattern.*\{\/:optional\}/],
  [one('/:"a b"', {}), /ASCII letters/],
  [one('/', {}, { initbinder: ok }), /no option "initbinder".*initBinder/],
  [one('/', {}, { initBinder: { a: 1 } }), /`initBinder` is a function/],
  [one('/', {}, { before: [ok] }), /`before`/],
  [one('/', {}, { converters: [ok] }), /converter\(type, editor\)/],
  [one('/', {}, { resolvers: [ok] }), /supports\(parameter\)/],
  ...[0, -1, 1.5, NaN, Infinity, '1mb'].map((bodyBytes) => [
    one('/', {}, { limits: { bodyBytes } }),
    /limits\.bodyBytes must be a whole number/,
  ]),
  [() => ({ limits: { depth: 50_000 } }), /from 1 to 500/],
  [() => ({ limits: { body: 1 } }), /no limit "body"/],
  [() => ({ locales: [] }), /`locales`/],
  [() => ({ locales: ['not one'] }), /is no locale/],
  [() => ({ timeZone: 'Mars/Olympus' }), /IANA name/],
  [() => ({ errors: 'ignore' }), /'respond' or 'throw'/],
  [() => ({ controllers: [ok] }), /neither controller\(\) nor route/],
  [() => controller({}), /needs `routes`/],
  [() => route.get({}, ok), /a path first/],
  [() => route.get('/', {}), /handler must be a function/],
  [() => from.query(z3.string()), /zod 3.*Install zod@4/],
  [one('/', { a: from.query(z.object({ a: z3.string() })) }), /zod 3/],
  [() => from.query(() => int), /Call it/],
  [() => from.query(z.int), /Call it/],
  [() => DataBinder.of(int).setDisallowedFields(['a']), /spread a list/],
  [() => from.query({ a: int }), /z\.object/],
  [() => from.query('a'), /got undefined/],
  [() => from.body(int, { accepts: ['yaml'] }), /`accepts`/],
  [() => from.custom(int), /parameter\(\)/],
  [() => withResult(int), /takes a descriptor/],
  [() => format(int, 'dd'), /Expected an editor/],
  [() => entity({ name: 'a', id: int }), /find\(id\)/],
  [() => new HttpError(302), /respond\(\)/],
  ...[
    ['YYYY-MM-dd', /Use y/],
    ['yyyy-mm-dd', /Use MM/],
    ['hh:mm', /Use HH/],
    ["yyyy'", /quote/],
    ['--', /no year/],
    ['yyyy Q', /single quotes/],
    [[], /needs a pattern/],
    [{}, /dateStyle/],
  ].map(([how, words]) => [() => dateFormat(how), words]),
  ...[
    [{ pattern: 'abc' }, /no number pattern/],
    [{ style: 'currency' }, /ISO 4217/],
    [{ style: 'unit' }, /style/],
  ].map(([how, words]) => [() => numberFormat(how), words]),
  [() => epochFormat('days'), /'seconds'/],
  [() => listFormat({ separator: '' }), /separator/],
  [() => DataBinder.of(int).setAllowedFields('a[b'), /no field pattern/],
  [() => DataBinder.of(int).setAutoGrowCollectionLimit(-1), /whole number/],
  [() => DataBinder.of(int).addValidator(ok), /a type and a function/],
]

for (const [name, serve] of Object.entries(frameworks)) {
  t.test(`wiring mistakes stop start-up and name the fix (${name})`, async (t) => {
    for (const [make, words] of MISTAKES)
      await t.rejects(async () => (await serve(make())).close(), words, String(words))
  })
}
