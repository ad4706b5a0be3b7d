import { Readable } from 'node:stream'
import { setImmediate as turn } from 'node:timers/promises'
import { validate } from '@readme/openapi-parser'
import { createParser } from 'eventsource-parser'
import Fastify from 'fastify'
import t from 'tap'
import { z } from 'zod'
import { answer, derive, HttpError, route, serverEvent, streamOf, withHeaders } from '../packages/core/src/index.js'
import { binder as onFastify } from '../packages/fastify/src/index.js'
import { binder } from '../packages/fetch/src/index.js'
import { openapi } from '../packages/openapi/src/index.js'
import { onEachHost } from './support/apps.js'
import { serving } from './support/shorthand.js'
import { accepting, ask, Item, ONE, returns, SSE } from './support/streams.js'
import { eventually, open } from './support/waiting.js'

/** A handler that yields these, and throws an Error among them. */
const yielding = (...items) =>
  async function* () {
    for (const item of items) {
      if (item instanceof Error) throw item
      yield item
    }
  }
const two = yielding(ONE, serverEvent({ itemId: 2n }, { id: '7', event: 'added', retry: 0 }))
const all = { returns, produces: ['json', 'csv', 'sse'] }

onEachHost(
  t,
  'media',
  serving(
    [
      route.get('/', [], two, { returns }),
      route.get('/own', [], two, all),
      route.get('/empty', [], yielding(), all),
      route.get('/node', [], () => Readable.from([ONE]), { returns }),
      route.get('/web', [], () => ReadableStream.from([ONE]), { returns }),
      route.get('/headers', [], () => answer(201, two(), { 'X-Count': 2, 'Cache-Control': 'private' }), {
        returns: { 201: withHeaders(returns, { 'X-Count': z.int() }) },
      }),
      route.get('/missing', [], () => answer(404, { why: 'gone' }), {
        returns: { 200: returns, 404: z.object({ why: z.string() }) },
      }),
    ],
    { naming: 'snake_case', produces: ['xml'] },
  ),
  async (t, send, server) => {
    const lines = '{"item_id":"1"}\n{"item_id":"2"}\n'
    for (const [url, accept, type, text] of [
      ['/', undefined, 'application/jsonl', lines],
      ['/', 'application/xml', 'application/jsonl', lines],
      ['/', SSE, SSE, 'data: {"item_id":"1"}\n\nevent: added\nid: 7\nretry: 0\ndata: {"item_id":"2"}\n\n'],
      ['/own', undefined, 'application/json', '[{"item_id":"1"},{"item_id":"2"}]'],
      ['/own', 'text/csv', 'text/csv', '\uFEFFitem_id\r\n1\r\n2\r\n'],
      ['/empty', undefined, 'application/json', '[]'],
      ['/empty', 'text/csv', 'text/csv', '\uFEFFitem_id\r\n'],
      ['/empty', SSE, SSE, ''],
      ['/node', undefined, 'application/jsonl', '{"item_id":"1"}\n'],
      ['/web', undefined, 'application/jsonl', '{"item_id":"1"}\n'],
      ['/missing', SSE, 'application/json', '{"why":"gone"}'],
    ]) {
      const response = await open(server, accepting(url, accept)).end().outcome
      const got = [response.headers['content-type'], response.text, response.headers.vary]
      t.strictSame(got, [`${type}; charset=utf-8`, text, 'Accept'], `${url} for ${accept}`)
    }
    t.equal((await send(accepting('/own', 'application/jsonl'))).status, 406)
    const live = { 'cache-control': 'no-cache, no-transform', 'x-accel-buffering': 'no' }
    t.hasStrict((await send(accepting('/', SSE))).headers, live)
    const headers = { 'x-count': '2', 'cache-control': 'private, no-transform' }
    t.hasStrict(await send(accepting('/headers', SSE)), { status: 201, headers })
  },
)

{
  let log
  const tx = (commit) =>
    derive([], () => 'tx', {
      dispose: async (_, { failed }) => (log.push(failed ? 'rollback' : 'commit'), failed || commit?.()),
    })
  const logged = (...items) =>
    async function* () {
      try {
        yield* yielding(...items)()
      } finally {
        await turn()
        log.push('finally')
      }
    }
  const failing = () => Promise.reject(new Error('secret'))
  const routes = [
    route.get('/ok', [tx()], logged(ONE), { returns }),
    route.get('/first', [tx()], logged(new HttpError(409)), { returns }),
    route.get('/unfit-first', [tx()], logged({}), { returns }),
    route.get('/later', [tx()], logged(ONE, new Error('secret')), { returns }),
    route.get('/refused', [tx()], logged(ONE, new HttpError(403, 'No more')), { returns }),
    route.get('/unfit', [tx()], logged(ONE, {}), { returns }),
    route.get('/commit', [tx(failing)], logged(ONE), { returns }),
    route.get('/list', [tx()], () => [ONE], { returns }),
  ]
  onEachHost(t, 'endings', serving(routes), async (t, send, server) => {
    const first = 'data: {"itemId":"1"}\n\n'
    const failure = (status, title, detail = title) =>
      `${first}event: error\ndata: ${JSON.stringify({ type: 'about:blank', title, status, detail, errors: [] })}\n\n`
    const fault = failure(500, 'Internal Server Error')
    for (const [url, events, lines, expected] of [
      ['/ok', first, '{"itemId":"1"}\n', ['finally', 'commit']],
      ['/first', 409, 409, ['finally', 'rollback']],
      ['/unfit-first', 500, 500, ['finally', 'rollback']],
      ['/later', fault, 'broken', ['finally', 'rollback']],
      ['/refused', failure(403, 'Forbidden', 'No more'), 'broken', ['finally', 'rollback']],
      ['/unfit', fault, 'broken', ['finally', 'rollback']],
      ['/commit', fault, 'broken', ['finally', 'commit']],
      ['/list', 500, 500, ['rollback']],
    ]) {
      for (const [accept, ending] of [
        [SSE, events],
        ['application/jsonl', lines],
      ]) {
        log = []
        const outcome = await open(server, accepting(url, accept)).end().outcome
        const got = outcome.status === 200 ? outcome.text : (outcome.status ?? outcome)
        t.strictSame([got, log], [ending, expected], `${url} as ${accept}`)
        if (outcome.status >= 400) t.notOk(outcome.headers['x-accel-buffering'])
      }
    }
    log = []
    t.hasStrict(await send({ url: '/ok', method: 'HEAD' }), { status: 200, text: '' })
    t.ok(await eventually(() => log.join() === 'commit'), 'HEAD asks for no item')
  })
}

t.test("a later error goes to Fastify's log", async (t) => {
  const lines = []
  const app = Fastify({ logger: { level: 'error', stream: { write: (line) => lines.push(JSON.parse(line).msg) } } })
  await app.register(onFastify, serving([route.get('/', [], yielding(ONE, { itemId: 'x' }), { returns })]))
  await app.inject({ url: '/', headers: { accept: SSE } })
  t.match(lines, [/^GET \/: the field "itemId" of the stream's item 1 is this string/])
})

t.test("users' text stays text for another parser of events", async (t) => {
  const texts = ['a\n\ndata: b', '\r\nevent: error', ': x', ' ', '', '\u2028\0']
  const items = texts.map((text) => serverEvent(text, { id: ' 1: é', event: ' a:b' }))
  const app = binder(serving([route.get('/', [], yielding(...items), { returns: streamOf(String) })]))
  const events = []
  createParser({ onEvent: ({ id, event, data }) => events.push([id, event, JSON.parse(data)]) }).feed(
    await (await ask(app)).text(),
  )
  t.strictSame(
    events,
    texts.map((text) => [' 1: é', ' a:b', text]),
  )
  for (const fields of [{ id: 'a\nb' }, { event: 'a\r' }, { id: '\0' }, { id: 7 }, { retry: 1.5 }]) {
    t.throws(() => serverEvent(1, fields), /of a serverEvent must be/, JSON.stringify(fields))
  }
})

t.test('start-up and the OpenAPI document', async (t) => {
  for (const [options, words] of [
    [{ returns, produces: ['xml'] }, 'cannot be written as application/xml, since it is a stream'],
    [{ returns: streamOf(z.int()), produces: ['csv'] }, 'has rows that are not all objects'],
    [{ returns: Item, produces: ['sse'] }, 'is not a streamOf()'],
    [{ returns: z.object({ a: returns }) }, 'has streamOf inside it'],
    [{ returns: streamOf(z.int().transform(String)) }, 'goes through a transform'],
  ]) {
    t.throws(() => binder(serving([route.get('/', [], two, options)])), { message: words }, words)
  }
  const named = streamOf(Item.meta({ id: 'Item' }))
  const routes = [
    route.get('/', [], two, { returns: named }),
    route.get('/own', [], two, { returns: named, produces: ['json', 'csv'] }),
  ]
  const document = openapi(serving(routes), { title: 'Streams', version: '1' })
  const schema = { $ref: '#/components/schemas/Item' }
  t.strictSame(document.paths['/'].get.responses, {
    200: { description: 'OK', content: { [SSE]: { schema }, 'application/jsonl': { schema } } },
  })
  t.strictSame(document.paths['/own'].get.responses[200].content['application/json'].schema, {
    type: 'array',
    items: schema,
  })
  t.match(await validate(document), { valid: true })
})
