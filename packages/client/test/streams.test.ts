import { once } from 'node:events'
import { setTimeout as sleep } from 'node:timers/promises'
import { setFlagsFromString } from 'node:v8'
import { runInNewContext } from 'node:vm'
import express from 'express'
import t from 'tap'
import { z } from 'zod'
import {
  answer,
  controller,
  from,
  HttpError,
  operation,
  route,
  serverEvent,
  streamOf,
  withHeaders,
} from '../../core/src/index.js'
import { binder } from '../../express/src/index.js'
import { client } from '../src/index.js'
import { answering, clientOf } from './support.js'

const Row = z.object({ dueAt: z.date(), unitCount: z.bigint().min(0n), note: z.string() })
const ROWS = [0n, 1n].map((unitCount) => ({ dueAt: new Date(0), unitCount, note: 'a\n"日本", b' }))
const naming = 'snake_case'

async function gathered(items) {
  const all = []
  for await (const item of items) all.push(item)
  return all
}

async function* later(rows) {
  yield* rows
}

for (const produces of [undefined, ['jsonl'], ['sse'], ['csv', 'json']]) {
  t.test(`items come back as they were yielded, under produces: ${produces}`, async (t) => {
    const items = () => later([ROWS[0], serverEvent(ROWS[1], { event: 'last', id: '1' })])
    const returns = withHeaders(streamOf(Row), { 'X-Count': z.int() })
    const get = route.get('/', {}, () => answer(200, items(), { 'X-Count': 2 }), { returns, produces })
    const { body, headers } = await clientOf([get], { naming }).send(get, {})
    t.strictSame([await gathered(body), headers], [ROWS, { 'X-Count': 2 }])
  })
}

t.test('lines may be cut anywhere, and an item of another shape names its field', async (t) => {
  const get = operation.get('/', {}, { returns: streamOf(z.object({ a: z.string() })) })
  const bytes = [...new TextEncoder().encode('{"a":"日"}\r\n\n{"a":"本"}')].map((byte) => Uint8Array.of(byte))
  const headers = { 'content-type': 'application/jsonl' }
  const api = client({
    baseUrl: 'http://localhost',
    fetch: async () => new Response(ReadableStream.from(bytes), { headers }),
  })
  t.strictSame(await gathered(await api.call(get, {})), [{ a: '日' }, { a: '本' }])
  await t.rejects(
    gathered(await answering('{"a":""}\n{"a":1}', { headers }).call(get, {})),
    /"\[1\].a" of the response/,
  )
  await t.rejects(gathered(await answering('{"a"', { headers }).call(get, {})), /is not JSON/)
  await t.rejects(gathered(await answering('<p>').call(get, {})), /is text\/plain, and not a stream/)
})

t.test('an error rejects the call before the first item, and throws from the loop after it', async (t) => {
  const get = route.get(
    '/',
    { count: from.query(z.int()) },
    async function* ({ count }) {
      yield* ROWS.slice(0, count)
      throw new HttpError(409, 'Gone')
    },
    { returns: streamOf(Row) },
  )
  const api = clientOf([get])
  const wanted = { name: 'ResponseError', status: 409, message: 'GET / failed with 409: Gone' }
  await t.rejects(api.call(get, { count: 0 }), wanted)
  await t.rejects(gathered(await api.call(get, { count: 1 })), wanted)
})

for (const accepts of [['jsonl'], ['csv']]) {
  t.test(`rows go out as ${accepts}, from a list or an iterable`, async (t) => {
    const put = route.put('/', { rows: from.stream(Row, { accepts }) }, ({ rows }) => gathered(rows), {
      returns: z.array(Row),
    })
    const api = clientOf([put], { naming })
    for (const rows of [ROWS, new Set(ROWS), later(ROWS)]) t.strictSame(await api.call(put, { rows }), ROWS)
    t.strictSame(await api.call(put, { rows: [] }), [])
    await t.rejects(api.call(put, { rows: [ROWS[0], { ...ROWS[0], unitCount: -1n }] }), {
      errors: [{ field: /^\[1\].unitCount$/ }],
    })
    for (const rows of [[{ dueAt: new Date(NaN) }], later([{ dueAt: new Date(NaN) }])]) {
      await t.rejects(api.call(put, { rows }), /"\[0\].dueAt" cannot be printed/)
    }
    await t.rejects(api.call(put, { rows: 'a' }), /must be a list or an iterable/)
    await t.rejects(api.call(put, {}), /"rows" is required/)
  })
}

t.test('over a socket, rows go out as they come, and leaving the loop ends the handler', async (t) => {
  let ended
  const count = route.get(
    '/',
    { signal: from.signal() },
    async function* ({ signal }) {
      ended = once(signal, 'abort')
      yield 1n
      await ended
    },
    { returns: streamOf(BigInt) },
  )
  const put = route.put('/', { rows: from.stream(Row) }, async ({ rows }) => (await gathered(rows)).length, {
    returns: Number,
  })
  const options = { controllers: [controller({ routes: [count, put] })] }
  const server = express().use('/api', binder(options)).listen(0, '127.0.0.1')
  await once(server, 'listening')
  t.teardown(() => server.close().closeAllConnections())
  const api = client({ ...options, baseUrl: `http://127.0.0.1:${server.address().port}/api` })

  t.equal(await api.call(put, { rows: later(ROWS) }), 2)
  for await (const item of await api.call(count, {})) {
    t.equal(item, 1n)
    break
  }
  await t.resolves(ended)
})

t.test('a call that fails or is aborted ends its rows, and the server takes no part for the whole', async (t) => {
  setFlagsFromString('--expose-gc')
  const collectGarbage = runInNewContext('gc')
  let hasCommitted = false
  const post = route.post('/', { rows: from.stream(z.int().min(0)) }, async ({ rows }) => {
    await gathered(rows)
    hasCommitted = true
  })
  const server = express()
    .use(binder({ controllers: [controller({ routes: [post] })] }))
    .listen(0, '127.0.0.1')
  await once(server, 'listening')
  t.teardown(() => server.close().closeAllConnections())
  const api = client({ baseUrl: `http://127.0.0.1:${server.address().port}` })

  for (const [third, expected] of [
    [-1, { status: 400 }],
    [1, { name: 'AbortError' }],
  ]) {
    const [abort, source] = [new AbortController(), new EventTarget()]
    const ended = once(source, 'end')
    async function* rows() {
      try {
        for (let at = 0; ; at++) {
          yield at === 2 ? third : at
          await sleep(5)
          if (at === 5 && third > 0) collectGarbage()
          if (at === 6 && third > 0) abort.abort()
        }
      } finally {
        source.dispatchEvent(new Event('end'))
      }
    }
    await t.rejects(api.call(post, { rows: rows() }, { signal: abort.signal }), expected)
    await ended
  }
  t.notOk(hasCommitted)
})

t.test('items that are ended before the first cancel the response', async (t) => {
  let isCancelled = false
  const body = new ReadableStream({ cancel: () => void (isCancelled = true) })
  const fetch = async () => new Response(body, { headers: { 'content-type': 'application/jsonl' } })
  const get = operation.get('/', {}, { returns: streamOf(z.int()) })
  await (await client({ baseUrl: 'http://localhost', fetch }).call(get, {}))[Symbol.asyncIterator]().return()
  t.ok(isCancelled)
})

t.test("an app's own event named error is an item", async (t) => {
  const get = route.get('/', {}, () => later([serverEvent(1, { event: 'error' }), 2]), { returns: streamOf(z.int()) })
  t.strictSame(await gathered(await clientOf([get]).call(get, {})), [1, 2])
})

t.test('a row that CSV would drop is refused', async (t) => {
  const rows = from.stream(z.object({ a: z.int().nullable(), b: z.string() }), { accepts: ['csv'] })
  const post = route.post('/', { rows }, () => {})
  await t.rejects(clientOf([post]).call(post, { rows: [{ a: null, b: '' }] }), /drop the empty row \[0\]/)
})
