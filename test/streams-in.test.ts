import { deepStrictEqual } from 'node:assert'
import { once } from 'node:events'
import http2 from 'node:http2'
import { gzipSync } from 'node:zlib'
import express from 'express'
import fc from 'fast-check'
import Fastify from 'fastify'
import t from 'tap'
import { z } from 'zod'
import {
  argumentOf,
  dateFormat,
  derive,
  entity,
  from,
  onto,
  route,
  streamOf,
  withResult,
} from '../packages/core/src/index.js'
import { binder as onFastify } from '../packages/fastify/src/index.js'
import { binder } from '../packages/fetch/src/index.js'
import { openapi } from '../packages/openapi/src/index.js'
import { listen, onEachHost, onFetch } from './support/apps.js'
import { RUNS } from './support/runs.js'
import { hook, serving } from './support/shorthand.js'
import { bad, httpTable, refused, table, typed } from './support/table.js'
import { eventually, latch, open } from './support/waiting.js'

const Row = z.object({ name: z.string(), unitPrice: z.number().min(0) })
const BOTH = { accepts: ['jsonl', 'csv'] }
const JSONL = { 'content-type': 'application/jsonl' }
const jsonl = (body, headers = {}) => typed('application/jsonl', body, headers)
const csv = (body) => typed('text/csv', body)
const ROW = { name: 'Té', unitPrice: 1 }
const LINE = `${JSON.stringify(ROW)}\n`

async function listOf(rows) {
  const list = []
  for await (const row of rows) list.push(row)
  return list
}
const all = (type, options = BOTH) => derive({ rows: from.stream(type, options) }, ({ rows }) => listOf(rows))
const rows = all(Row)

httpTable(t, 'rows', [
  [rows, jsonl(`${LINE}\r\n${LINE.trim()}`), [ROW, ROW]],
  [rows, { ...typed('application/x-ndjson', LINE), chunked: true }, [ROW]],
  [rows, jsonl(gzipSync(LINE.repeat(5000)), { 'content-encoding': 'gzip' }), Array(5000).fill(ROW)],
  [rows, csv('Prices\r\nUnit Price;Name\r\n1;Té\r\n;\r\n'), [ROW]],
  [rows, jsonl(''), []],
  [rows, { ...jsonl(''), chunked: true }, []],
  [rows, { method: 'POST' }, []],
  [rows, jsonl(`${LINE}\n{"name":"a","unitPrice":-1}\n${LINE}`), bad({ '[1].unitPrice': 'too_small' }, /\(line 3\)$/)],
  [rows, jsonl(gzipSync(LINE).subarray(0, -9), { 'content-encoding': 'gzip' }), refused(400, /cut off/)],
  [rows, typed('application/json', LINE), refused(415, /application\/jsonl, application\/x-ndjson or text\/csv$/)],
  [all(Row, {}), csv('name,unitPrice\na,1'), refused(415)],
  [rows, jsonl(LINE.repeat(9)), Array(9).fill(ROW), { limits: { bodyBytes: 30 } }],
  [rows, jsonl(LINE.repeat(9)), refused(413, /limit "streamBytes"/), { limits: { streamBytes: 99 } }],
  [
    rows,
    jsonl(gzipSync(LINE.repeat(9)), { 'content-encoding': 'gzip' }),
    refused(413, /streamBytes/),
    { limits: { streamBytes: 99 } },
  ],
])

const Dated = z.object({ day: z.date(), role: z.string().optional() })
const dated = hook((binder) => binder.registerCustomEditor(Date, dateFormat('dd.MM.yyyy')).setDisallowedFields('role'))
table(t, 'each row is bound as a body is', [
  [all(Dated), jsonl('{"day":"02.01.1970","role":"admin"}'), [{ day: new Date(864e5) }], dated],
  [all(Dated), csv('day,role\n02.01.1970,admin'), [{ day: new Date(864e5) }], dated],
  [rows, jsonl('{"name":"a","unit_price":-1}'), bad({ '[0].unit_price': 'too_small' }), { naming: 'snake_case' }],
  [all(z.bigint(), {}), jsonl('9007199254740993\n"2"'), [9007199254740993n, 2n]],
  [all(z.array(z.int()), {}), jsonl('[1]\n[2,"x"]'), bad({ '[1][1]': 'typeMismatch' })],
  [rows, jsonl(`${LINE}{"name":`), bad({ '[1]': 'malformed' }, /ends too early \(line 2\)$/)],
  [rows, csv('name\na'), bad({ '': 'malformed' }, /lacks the column "unitPrice"/)],
  [rows, csv(Buffer.from('name,unitPrice\na,1\né,2', 'latin1')), bad({ '': 'malformed' }, /UTF-8.*\(line 3\)$/)],
  [rows, jsonl(Buffer.from(`${LINE}é`).subarray(0, -1)), bad({ '': 'malformed' }, /UTF-8.*\(line 2\)$/)],
  [rows, jsonl(LINE), refused(413, /limit "bodyBytes"/), { limits: { bodyBytes: LINE.length - 1 } }],
  [rows, csv(`name,unitPrice\n"${'a\n'.repeat(50)}`), refused(413, /limit "bodyBytes"/), { limits: { bodyBytes: 50 } }],
])

httpTable(
  t,
  "behind the app's own parser",
  [[rows, csv('name,unitPrice\nTé,1'), [ROW]]],
  {},
  {
    express: (app) => app.use(express.text({ type: 'text/csv' })),
    fastify: (app) => app.addContentTypeParser('text/csv', { parseAs: 'string' }, async () => 'never asked'),
  },
)

{
  const calls = { hook: 0, find: 0 }
  const owner = from.header('owner', z.int())
  const Product = entity({
    name: 'product',
    id: z.int(),
    find: async (id) => (calls.find++, id < 5 ? { id } : null),
    idOf: ({ id }) => id,
    authorize: async ({ id }, { request }) => id !== 4 || (await argumentOf(request, owner)) === 4,
  })
  const report = async ({ rows }) =>
    (await listOf(rows.results())).map((row) =>
      row.ok
        ? row.value
        : [...row.errors, ...row.fieldErrors('product')].map(
            (each) => `${each.in} ${each.field} ${each.code} ${row.fieldText('product')}`,
          ),
    )
  const shown = async (rows) =>
    (await listOf(rows.results())).map((row) => [
      row.errors,
      row.fieldErrors('a'),
      row.fieldText('a'),
      row.fieldTexts('a'),
      row.isChecked('a', '7'),
      row.indexes('a'),
    ])
  const twice = async (rows) => [await listOf(rows), await listOf(rows)]
  const routes = [
    route.post('/', { owner, rows: from.stream(z.object({ product: Product }), BOTH) }, report, {
      initBinder: { rows: () => calls.hook++ },
      limits: { fields: 2 },
    }),
    route.post('/strictly', [from.stream(Row)], listOf, { badInputStatus: 422 }),
    route.post('/shown', [from.stream(z.object({ a: z.int() }), BOTH)], shown),
    route.post('/twice', [from.stream(Row)], twice),
  ]
  onFetch(t, 'results, entities and hooks', serving(routes), async (t, send) => {
    Object.assign(calls, { hook: 0, find: 0 })
    const post = (body, owner) => send({ url: '/', ...typed('text/csv', body, { owner }) })
    const missing = 'body [1].product notFound 7'
    const found = [1, 2, 1, 4].map((id) => ({ product: { id } }))
    t.strictSame((await post('product\n1\n7\n2\n1\n4', '4')).json, found.toSpliced(1, 0, [missing, missing]))
    t.strictSame(calls, { hook: 1, find: 5 }, 'hooks run once, and no row keeps an entity for the next')
    t.equal((await post('product\n4', '1')).status, 403)
    for (const sent of [jsonl('{"a":7}'), csv('a\n7')]) {
      t.strictSame(
        (await send({ url: '/shown', ...sent })).json,
        [[[], [], '7', ['7'], true, []]],
        'a good row shows what was sent',
      )
    }
    t.equal((await send({ url: '/strictly', ...jsonl('{}') })).status, 422)
    t.equal((await send({ url: '/twice', ...jsonl(LINE) })).status, 500)
  })
}

/** Routes that are sent their rows bit by bit, and what became of them. */
function importingApp() {
  const state = { log: [], gate: undefined }
  const tx = derive([], () => state.log.push('begin'), {
    dispose: (_, { failed }) => state.log.push(`failed: ${failed}`),
  })
  const importing = async (rows) => {
    for await (const { ok } of rows.results()) {
      state.log.push(ok ? 'row' : 'bad')
      await state.gate
    }
  }
  const echo = async function* (rows) {
    yield* rows
  }
  const first = async (rows) => {
    for await (const row of rows) return row
  }
  const options = serving([
    route.post('/', [from.stream(Row), tx], importing),
    route.post('/echo', [from.stream(Row)], echo, { returns: streamOf(Row) }),
    route.post('/first', [from.stream(Row)], first),
  ])
  return Object.assign(state, { options })
}

{
  const state = importingApp()
  onEachHost(t, 'a body that arrives bit by bit', state.options, async (t, send, server) => {
    const start = (url, onData) => open(server, { url, method: 'POST', headers: JSONL }, onData)
    Object.assign(state, { log: [], gate: undefined })
    const cut = start('/')
    cut.write(LINE + LINE.trim())
    t.ok(await eventually(() => state.log.join() === 'begin,row'), 'a row is handled before the body ends')
    cut.destroy()
    t.ok(await eventually(() => state.log.join() === 'begin,row,failed: true'), 'a body that is cut off throws')

    Object.assign(state, { log: [], gate: latch() })
    const held = start('/')
    const chunk = `${JSON.stringify({ ...ROW, name: 'a'.repeat(100_000) })}\n`
    let [sent, seen] = [0, -1]
    const writing = (async () => {
      for (; sent < 400; sent++) if (!held.write(chunk)) await once(held, 'drain')
      held.end()
    })()
    await eventually(() => state.log.length > 1 && seen === (seen = sent))
    t.ok(sent < 300, `the client is held back, at ${sent} rows`)
    state.gate.open()
    await writing
    t.strictSame([(await held.outcome).status, state.log.length, state.log.at(-1)], [204, 402, 'failed: false'])

    const duplex = start('/echo', (text) => (text === LINE ? duplex.end(LINE) : undefined))
    duplex.write(LINE)
    t.equal((await duplex.outcome).text, LINE + LINE, 'rows come in while items go out')

    t.strictSame((await send({ url: '/first', ...jsonl(LINE.repeat(50_000)) })).json, ROW, 'a handler may stop early')
  })
}

t.test('HTTP/2', async (t) => {
  const state = importingApp()
  const server = await listen(Fastify({ http2: true }).register(onFastify, state.options))
  const session = http2.connect(`http://127.0.0.1:${server.address().port}`)
  t.teardown(() => (session.destroy(), server.close()))
  const start = (path, options) =>
    session.request({ ':method': 'POST', ':path': path, ...JSONL }, options).on('error', () => {})
  t.equal((await start('/echo').end(LINE).toArray()).join(''), LINE)
  const leaving = new AbortController()
  start('/', { signal: leaving.signal }).write(LINE)
  await eventually(() => state.log.length === 2)
  session.destroy()
  t.ok(await eventually(() => state.log.join() === 'begin,row,failed: true'), 'a body that is cut off throws', state)
})

t.test('however a body is cut into chunks, a stream gives what from.body gives', () => {
  const Cells = z.object({ a: z.string(), b: z.int() })
  const app = binder(
    serving([
      route.post('/stream', [from.stream(Cells, BOTH)], listOf),
      route.post('/body', [from.body(z.array(Cells), BOTH)], (list) => list),
    ]),
  )
  const text = fc
    .array(fc.constantFrom(...'"\r\n,; x\uFEFF', '€', '😀'), { maxLength: 5 })
    .map((parts) => parts.join(''))
  const file = fc.record({
    cells: fc.array(text, { minLength: 1, maxLength: 4 }),
    head: fc.constantFrom('', '\uFEFF', 'Title "a\n\n', '\uFEFFTitle\r', 'label'),
    newline: fc.constantFrom('\n', '\r\n', '\r'),
    separator: fc.constantFrom(',', ';', '\t'),
    isCsv: fc.boolean(),
    isWide: fc.boolean(),
    size: fc.integer({ min: 1, max: 9 }),
  })
  const holds = async ({ cells, head, newline, separator, isCsv, isWide, size }) => {
    const expected = cells.map((a, b) => ({ a, b }))
    const lines = expected.map(({ a, b }) => `${b}${separator}"${a.replaceAll('"', '""')}"`)
    const whole = isCsv
      ? head.replace('label', `a${separator}Acme\n`) +
        [head === 'label' ? `b${separator}a` : `"B\n"${separator}a`, ...lines].join(newline)
      : expected.map((row) => JSON.stringify(row)).join('\r\n')
    const bytes = isWide ? Buffer.from(whole.replace(/^\uFEFF?/, '\uFEFF'), 'utf16le') : Buffer.from(whole)
    for (const path of ['/stream', '/body']) {
      const chunks = Array.from({ length: Math.ceil(bytes.length / size) }, (_, at) =>
        bytes.subarray(at * size, (at + 1) * size),
      )
      const headers = isCsv ? { 'content-type': 'text/csv' } : JSONL
      const init = { method: 'POST', headers, body: ReadableStream.from(chunks), duplex: 'half' }
      deepStrictEqual(await (await app(new Request(`http://localhost${path}`, init))).json(), expected)
    }
  }
  return fc.assert(fc.asyncProperty(file, holds), { ...RUNS, includeErrorInReport: true })
})

t.test('start-up and the OpenAPI document', async (t) => {
  const stream = from.stream(Row, BOTH)
  const taking = (signature) => serving([route.post('/', signature, () => {})])
  for (const [declare, words] of [
    [() => taking({ stream, raw: from.rawBody() }), 'A request has one body'],
    [() => taking({ stream, body: from.body(Row) }), 'A request has one body'],
    [() => taking({ stream: from.stream(z.array(Row), BOTH) }), 'must be an object: that of one row'],
    [() => from.stream(Row, { accepts: ['json'] }), "is a list of 'jsonl' and 'csv'"],
    [() => withResult(stream), 'rows.results()'],
    [() => onto(from.custom(Object), stream), 'onto takes what is stored'],
  ]) {
    t.throws(() => binder(declare()), { message: words }, words)
  }
  const { requestBody, responses } = openapi(taking({ stream }), { title: 'Rows', version: '1' }).paths['/'].post
  const schema = { type: 'object', required: ['name', 'unitPrice'] }
  t.hasStrict(requestBody.content, {
    'application/jsonl': { schema },
    'text/csv': { schema: { type: 'string', contentSchema: { type: 'array', items: schema } } },
  })
  t.strictSame(Object.keys(responses), ['200', '400', '413', '415'])
})
