import { once } from 'node:events'
import { connect } from 'node:net'
import { gzipSync } from 'node:zlib'
import t from 'tap'
import { z } from 'zod'
import { HttpError, route } from '../packages/core/src/index.js'
import { onEachHost } from './support/apps.js'
import { anyBody, serving } from './support/shorthand.js'
import { json, multipart, typed, xml } from './support/table.js'

let onRequest
const routes = [route.post('/', [anyBody(z.unknown())], () => 'ok', { before: () => onRequest?.() })]
const headOf = ({ headers, body }, length = body.length) =>
  `POST / HTTP/1.1\r\nhost: a\r\ncontent-length: ${length}\r\n${Object.entries(headers)
    .map((pair) => `${pair.join(': ')}\r\n`)
    .join('')}\r\n`
const REQUESTS = [
  json('[1,2,3,4]'),
  xml('<a>1234</a>'),
  multipart(['name="v"; filename="a"', 'a'.repeat(9999)]),
  json(gzipSync('[1,2,3,4]'), { 'content-encoding': 'gzip' }),
]

onEachHost(t, 'the server outlives connections that break or stall', serving(routes), async (t, send, server) => {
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
  t.match(String(await once(stalled, 'data')), /^HTTP\/1.1 413/, 'a body that is announced too large is not waited for')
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
})
