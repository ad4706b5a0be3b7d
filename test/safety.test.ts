import { execFileSync } from 'node:child_process'
import { once } from 'node:events'
import { connect } from 'node:net'
import { setImmediate as tick } from 'node:timers/promises'
import { gzipSync } from 'node:zlib'
import t from 'tap'
import { z } from 'zod'
import {
  controller,
  DataBinder,
  dateFormat,
  entity,
  format,
  from,
  HttpError,
  instance,
  jsonFormat,
  numberFormat,
  route,
} from '../packages/core/src/index.js'
import { onEachHost } from './support/apps.js'
import { bad, describeRequest, form, json, mismatch, multipart, refused, table, typed, xml } from './support/table.js'

const int = z.int()
const times = (count, make) => Array.from({ length: count }, (_, at) => make(at))
const body = (type) => from.body(type, { accepts: ['json', 'xml', 'form'] })
const anything = body(z.unknown())
const past = (status, name) => refused(status, new RegExp(`limit "${name}"`))
const limits = (limits) => ({ limits })
const file = (size) => ['name="v"; filename="a"', 'a'.repeat(size)]
const sizes = from.form(z.array(z.file().transform(({ size }) => size)))
const nested = (depth) => (depth === 1 ? [] : [nested(depth - 1)])
const framings = (request) => [request, { ...request, chunked: true }]

table(t, 'input past a limit is refused, and the limit is named', [
  ...[json('"12345678"'), xml('<a>123</a>'), form('a=12345678')].flatMap(framings).flatMap((request) => [
    [anything, request, past(413, 'bodyBytes'), limits({ bodyBytes: 9 })],
    [from.body(String), request, request.body, limits({ bodyBytes: 10 })],
  ]),
  ...framings(json(' '.repeat(2 ** 20 + 1))).map((request) => [anything, request, past(413, 'bodyBytes')]),
  [anything, json(`1${' '.repeat(2 ** 21)}`), 1, limits({ bodyBytes: 2 ** 22 })],
  [anything, json(gzipSync(Buffer.alloc(2 ** 26, ' ')), { 'content-encoding': 'gzip' }), past(413, 'bodyBytes')],
  [sizes, multipart(file(2 ** 21)), [2 ** 21]],
  [sizes, multipart(file(3), file(3)), [3, 3], limits({ fileBytes: 3, files: 2 })],
  [sizes, multipart(file(4)), past(413, 'fileBytes'), limits({ fileBytes: 3 })],
  [sizes, multipart(...times(101, () => file(1))), past(413, 'files')],
  [sizes, multipart(['name="v"; filename=""', 'a']), past(413, 'files'), limits({ files: 0 })],
  ...framings(multipart(file(999))).map((request) => [
    sizes,
    request,
    past(413, 'multipartBytes'),
    limits({ multipartBytes: 999 }),
  ]),
  [sizes, multipart(['name="a"', '123'], ['name="b"', '123']), past(413, 'bodyBytes'), limits({ bodyBytes: 7 })],
  [from.part('v', z.unknown()), multipart(file(9)), past(413, 'bodyBytes'), limits({ bodyBytes: 8 })],
  [from.query(int), '?v=1&a=1&b=1', past(400, 'fields'), limits({ fields: 2 })],
  [from.query(int), '?v=1&&a=1', 1, limits({ fields: 2 })],
  [from.matrix(int), '/a;v=1;a=1;b=1', past(400, 'fields'), { path: '/:a', limits: { fields: 2 } }],
  [from.form(int), form(times(10_000, () => 'v=1').join('&')), 1],
  [from.form(int), form(times(10_001, () => 'v=1').join('&')), past(400, 'fields')],
  [from.form(int), multipart(...times(10_001, () => ['name="v"', '1'])), past(400, 'fields')],
  [anything, json(nested(128)), nested(128)],
  [anything, json(nested(129)), past(400, 'depth')],
  [anything, json(['[{\\"'.repeat(200)]), ['[{\\"'.repeat(200)]],
  [body(z.object({})), json(`{"unknown":${'['.repeat(50_000)}`), past(400, 'depth')],
  [anything, xml('<a>'.repeat(50_000)), past(400, 'depth')],
  [anything, form(`a${'[a]'.repeat(50_000)}=1`), past(400, 'depth')],
  [anything, form(`_a${'.a'.repeat(50_000)}=1`), past(400, 'depth')],
  [from.form(format(z.unknown(), jsonFormat())), form(`v=${'['.repeat(50_000)}`), past(400, 'depth')],
  [from.part('v', z.unknown()), multipart(['name="v"', '['.repeat(50_000)]), past(400, 'depth')],
  [from.form(BigInt), form(`v=${'9'.repeat(1000)}`), 10n ** 1000n - 1n],
  ...[BigInt, Number, int].map((type) => [from.form(type), form(`v=${'9'.repeat(1e6)}`), mismatch('v', /1000 digits/)]),
  [from.form(BigInt), form('v=1e99999999'), mismatch('v', /1000 digits/)],
  [from.body(BigInt), json('1e99999999'), mismatch('', /1000 digits/)],
  [anything, json(`[${'9'.repeat(500)}.${'9'.repeat(501)}]`), past(400, 'digits')],
  [anything, json(['9'.repeat(5000)]), ['9'.repeat(5000)]],
  [from.form('v', z.array(int.optional())), form('v[1000000000]=1'), bad({ v: 'too_big' }, /auto-grow/)],
  [
    from.form('v', z.array(z.array(int.optional()))),
    form(times(11, (at) => `v[${at}][999]=1`).join('&')),
    bad({ 'v[10]': 'too_big' }, /limit "fields"/),
  ],
])

const polluting = [
  '__proto__[polluted]=1',
  '__proto__.polluted=1',
  'constructor[prototype][polluted]=1',
  'a[__proto__][polluted]=1',
  '!__proto__.polluted=1',
  '___proto__.polluted=1',
].join('&')
const POISON = '{"__proto__":{"polluted":1},"a":{"\\u005f_proto__":{"polluted":1}}}'
const Inherited = z.object({ constructor: z.string().optional(), toString: int.default(1), valueOf: int })

table(t, 'no key reaches a prototype', [
  [body(z.object({ a: z.object({}).optional() })), form(polluting), {}],
  [body(z.looseObject({})), form('__proto__[polluted]=1&a[__proto__][polluted]=1&a.b=1'), { a: { b: '1' } }],
  [anything, json(POISON), { a: {} }],
  [
    body(z.record(z.string(), z.record(z.string(), int)).transform(Object.entries)),
    xml('<r><__proto__ polluted="1"/><constructor a="1"/></r>'),
    [['constructor', { a: 1 }]],
  ],
  [body(z.map(z.string(), int)), form('__proto__=1'), new Map([['__proto__', 1]])],
  [from.cookie(z.record(z.string(), int)), { headers: { cookie: '__proto__=1; toString=2' } }, { toString: 2 }],
  ...[form('valueOf=2'), json({ valueOf: 2 }), xml('<r valueOf="2"/>')].map((request) => [
    body(Inherited),
    request,
    { toString: 1, valueOf: 2 },
  ]),
  [body(Inherited), json({ constructor: 'a', toString: '3' }), bad({ valueOf: 'required' })],
  [body(z.object({ a: int })), json({ a: '1', constructor: 1 }), { a: 1 }],
  ...['query', 'header', 'cookie', 'session', 'attribute'].map((kind) => [
    from[kind]('toString', z.string().optional()),
    '',
    undefined,
  ]),
  [from.query(z.enum(['a'])), '?v=constructor', mismatch()],
  [from.custom(() => ({}).polluted), '', undefined],
])

const Row = z.object({ name: z.string(), count: int.min(1) })
const Expression = z.lazy(() =>
  z.union([z.object({ not: Expression, a: int }), z.object({ not: Expression, b: int }), z.object({ leaf: int })]),
)
const deep = (depth, leaf) => (depth === 0 ? { leaf } : { not: deep(depth - 1, leaf), b: 1 })
const MANY_WRONG = [
  [z.object({ rows: z.array(Row) }), json({ rows: times(300_000, () => ({})) })],
  [z.object({ rows: z.array(int.min(1)) }), json({ rows: times(500_000, () => 0) })],
  [
    z.object({ rows: z.set(int.refine((n) => n < 0)) }).refine(async () => true),
    json({ rows: times(15_000, (at) => at) }),
  ],
  [z.object({ rows: z.array(int.refine(async () => false)) }), json({ rows: times(2000, () => 0) })],
  [z.object({ rows: z.union([z.array(int.min(1)), z.array(z.boolean())]) }), json({ rows: times(500_000, () => 0) })],
  [z.object({ rows: z.unknown().pipe(z.array(z.string())) }), json({ rows: times(200_000, () => 0) })],
  [z.record(z.string(), int), form(times(1000, (at) => `${'k'.repeat(1000)}${at}=x`).join('&'))],
  [z.strictObject({}), json(Object.fromEntries(times(50_000, (at) => [at, 1])))],
]

onEachHost(
  t,
  'input with very many errors gets a short answer',
  {
    controllers: [
      controller({
        routes: [
          ...MANY_WRONG.map(([type], at) => route.post(`/${at}`, [body(type)], () => 'ok')),
          route.post('/nested', [body(Expression)], () => 'ok'),
        ],
      }),
    ],
  },
  async (t, send) => {
    for (const [at, [, request]] of MANY_WRONG.entries()) {
      const { status, json, text } = await send({ url: `/${at}`, ...request })
      t.strictSame(
        [status, json.errors.length <= 100, /limit "errors"/.test(json.detail), text.length < 40_000],
        [400, true, true, true],
        `${describeRequest(request)} → 400, at most 100 errors`,
        { text: text.slice(0, 300) },
      )
    }
    // Trying each branch afresh at each level would take 2^60 steps.
    t.equal((await send({ url: '/nested', ...json(deep(60, '1')) })).status, 200)
    t.equal((await send({ url: '/nested', ...json(deep(60, 'x')) })).status, 400)
  },
)

{
  let onRequest
  const routes = [route.post('/', [anything], () => 'ok', { before: () => onRequest?.() })]
  const headOf = ({ headers, body }, length = body.length) =>
    `POST / HTTP/1.1\r\nhost: a\r\ncontent-length: ${length}\r\n${Object.entries(headers)
      .map((pair) => `${pair.join(': ')}\r\n`)
      .join('')}\r\n`
  const REQUESTS = [
    json('[1,2,3,4]'),
    xml('<a>1234</a>'),
    multipart(file(9999)),
    json(gzipSync('[1,2,3,4]'), { 'content-encoding': 'gzip' }),
  ]

  onEachHost(
    t,
    'the server outlives connections that break or stall',
    { controllers: [controller({ routes })] },
    async (t, send, server) => {
      for (const request of REQUESTS) {
        for (const leave of ['destroy', 'end', 'resetAndDestroy']) {
          const socket = connect(server.address().port, '127.0.0.1')
            .on('error', () => {})
            .resume()
          socket.write(Buffer.concat([Buffer.from(headOf(request)), Buffer.from(request.body).subarray(0, -5)]))
          const [incoming] = await once(server, 'request')
          socket[leave]()
          await new Promise((resolve) => incoming.on('close', resolve))
          t.strictSame(
            [incoming.destroyed, (await send({ url: '/', ...request })).status],
            [true, 200],
            `${request.headers['content-type']}, ${leave}`,
          )
        }
      }
      const stalled = connect(server.address().port, '127.0.0.1')
      stalled.write(headOf(json('['), 2 ** 30))
      t.match(
        String(await once(stalled, 'data')),
        /^HTTP\/1.1 413/,
        'a body that is announced too large is not waited for',
      )
      stalled.destroy()
      const short = connect(server.address().port, '127.0.0.1')
      short.write(`${headOf(json('[1,2]'), 3)}[1,2]`)
      t.match(String(await once(short, 'data')), /^HTTP\/1.1 400/, 'a Content-Length that is too short binds nothing')
      short.destroy()

      const whole = multipart(['name="a"', 'é\r\n--ed'], ['name="b"', ''])
      const dribble = connect(server.address().port, '127.0.0.1').setNoDelay()
      dribble.write(
        `POST / HTTP/1.1\r\nhost: a\r\ntransfer-encoding: chunked\r\ncontent-type: ${whole.headers['content-type']}\r\n\r\n`,
      )
      for (const byte of whole.body) dribble.write(Buffer.from([49, 13, 10, byte, 13, 10]))
      dribble.write('0\r\n\r\n')
      t.match(String(await once(dribble, 'data')), /^HTTP\/1.1 200/, 'a body may arrive byte by byte')
      dribble.destroy()

      server.prependOnceListener('request', (incoming) => {
        onRequest = () => new Promise((resolve) => incoming.on('close', resolve).destroy())
      })
      await t.rejects(send({ url: '/', ...xml('<a/>') }), 'a client may leave before the body is read')
      onRequest = () => Promise.reject(new HttpError(401))
      t.equal(
        (await send({ url: '/', ...typed('application/json', '{') })).status,
        401,
        '`before` speaks ahead of the body',
      )
      onRequest = undefined
      t.equal((await send({ url: '/', ...json('1') })).status, 200)
    },
  )
}

t.test('works where code generation is forbidden', async (t) => {
  const script = `
    import { z } from 'zod'
    import { DataBinder } from 'argbind'
    const binder = DataBinder.of(z.object({ rows: z.array(z.object({ n: z.int().min(1) })) }))
    console.log(JSON.stringify([binder.bind({ 'rows[0].n': '1' }).value, binder.bind({ 'rows[0].n': '0' }).errors[0].code]))`
  const output = execFileSync(
    process.execPath,
    ['--disallow-code-generation-from-strings', '--input-type=module', '-e', script],
    { env: {} },
  )
  t.strictSame(JSON.parse(String(output)), [{ rows: [{ n: 1 }] }, 'too_small'])
})

{
  const Owned = entity({
    name: 'thing',
    id: int,
    find: async (id, { request }) => (await tick(), { id, owner: request.header('x-n') }),
    idOf: ({ id }) => id,
  })
  const signature = {
    day: from.query(Date),
    price: from.query(format(z.number(), numberFormat())),
    seen: from.query(z.array(z.string()).default([])),
    thing: from.query(Owned),
  }
  const initBinder = async (binder, request) => {
    const isGerman = request.header('x-n') % 2 === 1
    for (let wait = request.header('x-n') % 5; wait > 0; wait--) await tick()
    if (isGerman) binder.setLocale('de-DE')
    binder.registerCustomEditor(Date, dateFormat(isGerman ? 'd/M/yyyy' : 'M/d/yyyy'))
  }
  const handler = async (args) => (args.seen.push(args.thing.owner), await tick(), args)
  onEachHost(
    t,
    'concurrent requests do not affect each other',
    { controllers: [controller({ routes: [route.get('/', signature, handler, { initBinder })] })] },
    async (t, send) => {
      const numbers = [...Array(100).keys()]
      const answers = await Promise.all(
        numbers.map((n) => send({ url: '/?day=1/2/2023&price=1.500&thing=1', headers: { 'x-n': n } })),
      )
      const expected = (n) => ({
        day: `2023-${n % 2 ? '02-01' : '01-02'}T00:00:00.000Z`,
        price: n % 2 ? 1500 : 1.5,
        seen: [`${n}`],
        thing: { id: 1, owner: `${n}` },
      })
      t.strictSame(
        answers.map(({ json }) => json),
        numbers.map(expected),
        'share no binder, locale, default or entity',
      )
    },
  )
}

{
  const Filter = z.object({
    f: z.object({ tags: z.array(z.string()) }).default({ tags: [] }),
    d: z.date().default(new Date(0)),
  })
  const change = ({ f, d }) => [f.tags.push('a'), d.setTime(d.getTime() + 1)]
  onEachHost(
    t,
    "a handler's change to a default does not reach the next request",
    { controllers: [controller({ routes: [route.get('/', [from.query(Filter)], change)] })] },
    async (t, send) => {
      for (const round of [1, 2])
        t.strictSame((await send('/')).json, [1, 1], `are fresh at every depth in request ${round}`)
    },
  )
}

const text = z.string()

t.test('requests share no default and no caught value', async (t) => {
  const Options = z.object({ tags: z.array(text) })
  const types = {
    'a default': z.object({ o: Options.default({ tags: [] }) }),
    'a prefault': z.object({ o: z.object({ tags: z.unknown() }).prefault({ tags: [] }) }),
    'a caught value': z.object({ o: Options.catch({ tags: [] }) }),
    'a default behind a preprocessor': z.preprocess((value) => value, z.object({ o: Options.default({ tags: [] }) })),
  }
  for (const [name, type] of Object.entries(types)) {
    DataBinder.of(type).bind({}).value.o.tags.push('x')
    t.strictSame(DataBinder.of(type).bind({}).value, { o: { tags: [] } }, name)
  }
  class Day extends Date {}
  const { value } = DataBinder.of(z.object({ day: instance(Day).default(() => new Day(0)) })).bind({})
  t.ok(value.day instanceof Day, 'and a default keeps its class')
})
