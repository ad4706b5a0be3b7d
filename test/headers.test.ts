import { createServer } from 'node:http'
import { gzipSync } from 'node:zlib'
import t from 'tap'
import { z } from 'zod'
import { answer, from, HttpError, respond, route } from '../packages/core/src/index.js'
import { hosts, listen, onEachHost, send, stop } from './support/apps.js'
import { serving, throwing } from './support/shorthand.js'
import { multipart } from './support/table.js'

const twice = (first, second) => () => respond(respond('x', { headers: first }), { headers: second })
const typed = (type) => () => respond('é', { headers: { 'Content-Type': type } })
const upstreamError = Object.assign(new Error('Gone'), { status: 410, headers: { 'Content-Length': '2', 'x-id': '7' } })

const rows = [
  ['a later header replaces, in any case', twice({ ETag: '"1"' }, { etag: '"2"' }), { etag: '"2"' }],
  ['Set-Cookie adds', twice({ 'set-cookie': 'a=1' }, { 'set-cookie': ['b=2'] }), { 'set-cookie': ['a=1', 'b=2'] }],
  [
    "Set-Cookie adds to a Response's",
    () => respond(new Response('x', { headers: { 'Set-Cookie': 'a=1' } }), { headers: { 'set-cookie': 'b=2' } }),
    { 'set-cookie': ['a=1', 'b=2'] },
  ],
  [
    'Vary adds each name once',
    twice({ Vary: 'Origin, Cookie' }, { vary: ['cookie', 'Accept'] }),
    { vary: 'Origin, Cookie, Accept' },
  ],
  ['Vary: * covers all', twice({ vary: '*' }, { vary: 'Accept' }), { vary: '*' }],
  ['a number is its text', () => answer(200, [], { 'x-total-count': 0 }), { 'x-total-count': '0' }],
  [
    "also in an error's",
    throwing(new HttpError(429, 'Wait', { headers: { 'retry-after': 30 } })),
    { 'retry-after': '30' },
  ],
  ['text gains its charset', typed('text/html'), { 'content-type': 'text/html; charset=utf-8' }],
  ['but only one', typed('text/csv; charset=utf-8'), { 'content-type': 'text/csv; charset=utf-8' }],
]

onEachHost(
  t,
  'response headers',
  serving([
    ...rows.map(([, handler], at) => route.get(`/${at}`, {}, handler)),
    route.get('/text', {}, () => 'héllo'),
    route.get('/upstream', {}, throwing(upstreamError)),
    route.post('/name', { file: from.form(z.file()) }, ({ file }) => file.name),
  ]),
  async (t, send) => {
    for (const [at, [title, , expected]] of rows.entries()) {
      const { headers } = await send(`/${at}`)
      t.strictSame(Object.fromEntries(Object.keys(expected).map((name) => [name, headers[name]])), expected, title)
    }
    t.equal((await send({ url: '/text', method: 'HEAD' })).headers['content-length'], '6', 'HEAD has the length of GET')
    t.match(await send('/upstream'), { status: 410, text: /Gone/ }, "an SDK's error does not lend its length")
    for (const [sent, name] of [
      ['a%0D%0Ab.txt', 'a%0D%0Ab.txt'],
      ['a.php\0.png', 'a.php%00.png'],
    ]) {
      const upload = multipart([`name="file"; filename="${sent}"`, 'x'])
      t.equal((await send({ url: '/name', ...upload })).text, name, "a file's name holds no control character")
    }
  },
)

onEachHost(
  t,
  "a handler's Vary and Set-Cookie add to those of middleware",
  serving([route.get('/', {}, () => answer(200, 'x', { Vary: 'HX-Request', 'Set-Cookie': 'b=2' }))]),
  async (t, send) => t.has((await send('/')).headers, { vary: 'Origin, HX-Request', 'set-cookie': ['a=1', 'b=2'] }),
  {
    express: (app) => app.use((_, res, next) => (res.vary('Origin').append('set-cookie', 'a=1'), next())),
    fastify: (app) =>
      app.addHook(
        'onRequest',
        async (_, reply) => void reply.header('vary', 'Origin').raw.setHeader('set-cookie', 'a=1'),
      ),
  },
)

t.test('a fetched Response keeps its Content-Encoding exactly where fetch has not decoded it', async (t) => {
  const bodies = { gzip: gzipSync('hello'), zstd: Buffer.from('28b52ffd200529000068656c6c6f', 'hex'), dcz: 'coded' }
  const upstream = await listen({
    listen: (...address) =>
      createServer(({ url }, res) => res.setHeader('content-encoding', url.slice(1)).end(bodies[url.slice(1)])).listen(
        ...address,
      ),
  })
  const relay = ({ coding }) => fetch(`http://127.0.0.1:${upstream.address().port}/${coding}`)
  const server = await hosts.fetch(serving([route.get('/:coding', { coding: from.path(z.string()) }, relay)]))
  t.teardown(() => [upstream, server].forEach(stop))
  for (const coding of Object.keys(bodies)) {
    const { text, headers } = await send(server, { url: `/${coding}` })
    t.equal(headers['content-encoding'], text === 'hello' ? undefined : coding, coding)
  }
})
