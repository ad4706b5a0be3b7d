import { createHash, randomBytes } from 'node:crypto'
import { once } from 'node:events'
import { mkdirSync, mkdtempSync, readdirSync, rmSync, statSync } from 'node:fs'
import { connect as connectHttp2 } from 'node:http2'
import { connect } from 'node:net'
import { tmpdir } from 'node:os'
import path from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { gzipSync } from 'node:zlib'
import Fastify from 'fastify'
import t from 'tap'
import { z } from 'zod'
import { binder as fastifyBinder } from '../packages/fastify/src/index.js'
import { binder } from '../packages/fetch/src/index.js'
import { controller, from, route } from '../packages/core/src/index.js'
import { hosts, listen, onEachHost, stop } from './support/apps.js'
import { multipart } from './support/table.js'

const directory = mkdtempSync(path.join(tmpdir(), 'uploads-'))
t.teardown(() => rmSync(directory, { recursive: true, force: true }))

const onDisk = () => readdirSync(directory).map((name) => statSync(path.join(directory, name)))
const digest = (bytes) => createHash('sha1').update(bytes).digest('hex')
const until = async (isDone) => {
  while (!isDone()) await sleep(2)
}
const emptied = () => until(() => readdirSync(directory).length === 0)

const LARGE = Buffer.from(randomBytes(400_000).toString('hex'))
const file = (content, name = 'files') => [`name="${name}"; filename="a.bin"\r\nContent-Type: image/png`, content]
const signature = { files: from.form(z.array(z.file())), n: from.form(z.int().default(0)) }
const describe = async ({ files }) => ({
  modes: onDisk().map(({ mode }) => (mode & 0o777).toString(8)),
  files: await Promise.all(
    files.map(async (each) => [
      each instanceof File,
      each.name,
      each.type,
      digest(Buffer.from(await each.arrayBuffer())),
    ]),
  ),
})
const routes = [
  route.post('/', signature, describe),
  route.post('/small', signature, describe, { limits: { fileBytes: LARGE.length - 1 } }),
  route.post('/raw', { ...signature, bytes: from.rawBody() }, describe),
  route.post('/throws', signature, () => Promise.reject(new Error())),
  route.post('/echo', signature, ({ files }) => files[0]),
  route.post('/web', signature, ({ files }) => new Response(files[0])),
  route.post('/part', { data: from.part(z.array(z.int())) }, ({ data }) => data.length),
]
const options = { uploads: { directory, above: 1000 }, controllers: [controller({ routes })] }

onEachHost(t, 'large files wait on disk, and none is left behind', options, async (t, send, server) => {
  const request = multipart(file(LARGE), file('small'), file(LARGE.subarray(1)))
  const files = [LARGE, 'small', LARGE.subarray(1)].map((content) => [true, 'a.bin', 'image/png', digest(content)])
  const zipped = { body: gzipSync(request.body), headers: { ...request.headers, 'content-encoding': 'gzip' } }
  const ROWS = {
    'files that only their owner can read': ['/', request, { status: 200, json: { modes: ['600', '600'], files } }],
    'a compressed body': ['/', zipped, { json: { files } }],
    'a route that takes the bytes': ['/raw', request, { text: /"modes":\[\]/, json: { files } }],
    'a file as the answer': ['/echo', request, { text: (text) => text === String(LARGE) }],
    'a file in a web Response': ['/web', request, { text: (text) => text === String(LARGE) }],
    'a part that is data': [
      '/part',
      multipart(['name="data"; filename="d"', JSON.stringify(Array(999).fill(1))]),
      { json: 999 },
    ],
    'bad input': ['/', multipart(file(LARGE), ['name="n"', 'x']), { status: 400 }],
    'a body that ends early': ['/', { ...request, body: request.body.subarray(0, -20) }, { status: 400 }],
    'a file past the limit': ['/small', request, { status: 413 }],
    'a handler that throws': ['/throws', request, { status: 500 }],
  }
  for (const [title, [url, sent, { text, ...expected }]] of Object.entries(ROWS)) {
    const answer = await send({ ...sent, url })
    const isTextRight = typeof text === 'function' ? text(answer.text) : (text?.test(answer.text) ?? true)
    t.match({ ...answer, text: isTextRight }, { ...expected, text: true }, title)
    await emptied()
  }

  for (const [url, length] of [
    ['/', 100_000],
    ['/echo', request.body.length],
  ]) {
    const socket = connect(server.address().port, '127.0.0.1').on('error', () => {})
    socket.write(
      `POST ${url} HTTP/1.1\r\nhost: a\r\ncontent-length: ${request.body.length}\r\ncontent-type: ${request.headers['content-type']}\r\n\r\n`,
    )
    socket.write(request.body.subarray(0, length))
    await (url === '/' ? until(() => readdirSync(directory).length > 0) : once(socket, 'readable'))
    socket.destroy()
    await t.resolves(emptied(), `a client that leaves ${url}`)
  }

  rmSync(directory, { recursive: true })
  const failed = await send({ ...request, url: '/' })
  mkdirSync(directory)
  t.strictSame(
    [failed.status, failed.text.includes(directory)],
    [500, false],
    "a disk that fails is the server's fault",
  )
})

const UPLOAD = multipart(file(LARGE))
const begun = () => until(() => readdirSync(directory).length > 0)

t.test('no file is left by a client that leaves after the host has answered', async (t) => {
  const timingOut = (app) => app.use((_req, res, next) => (begun().then(() => res.sendStatus(503)), next()))
  const server = await hosts.express(options, timingOut)
  t.teardown(() => stop(server))
  const socket = connect(server.address().port, '127.0.0.1')
  socket.write(
    `POST / HTTP/1.1\r\nhost: a\r\ncontent-length: ${UPLOAD.body.length}\r\ncontent-type: ${UPLOAD.headers['content-type']}\r\n\r\n`,
  )
  socket.write(UPLOAD.body.subarray(0, 9999))
  t.match(String(await once(socket, 'data')), /503/)
  socket.destroy()
  await emptied()
})

t.test('no file is left by a client that leaves over HTTP/2', async (t) => {
  const app = Fastify({ http2: true })
  await app.register(fastifyBinder, options)
  const server = await listen(app)
  t.teardown(() => app.close())
  const session = connectHttp2(`http://127.0.0.1:${server.address().port}`)
  session
    .request({ ':method': 'POST', ...UPLOAD.headers })
    .on('error', () => {})
    .write(UPLOAD.body.subarray(0, 9999))
  await begun()
  session.destroy()
  await t.resolves(emptied())
})

t.test('no file is left by a web request that is aborted', async (t) => {
  const aborting = new AbortController()
  const body = new ReadableStream({ start: (stream) => stream.enqueue(UPLOAD.body.subarray(0, 9999)) })
  const init = { method: 'POST', headers: UPLOAD.headers, body, duplex: 'half', signal: aborting.signal }
  const answered = binder(options)(new Request('http://localhost/', init))
  await begun()
  aborting.abort()
  t.equal((await answered).status, 400)
  await emptied()
})

t.test('a directory that cannot be written stops start-up', async (t) => {
  t.throws(
    () => binder({ uploads: { directory: path.join(directory, 'missing') } }),
    /cannot be written to ".*missing"/,
  )
  t.throws(() => binder({ uploads: { above: -1 } }), /a number of bytes/)
})
