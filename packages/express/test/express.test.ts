import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import express from 'express'
import multer from 'multer'
import t from 'tap'
import { z } from 'zod'
import { controller, converter, from, route } from '../../core/src/index.js'
import { listen, send, stop } from '../../../test/support/apps.js'
import { form, json, multipart, typed, xml } from '../../../test/support/table.js'
import { reply } from '../../fastify/src/index.js'
import { bind, binder, request, response } from '../src/index.js'

const int = z.int()
const echo = (value) => ({ value })
const Order = z.object({
  tags: z.array(z.string()),
  rows: z.array(z.object({ n: int })),
  on: z.boolean().default(true),
})
const order = from.body(Order, { accepts: ['json', 'form', 'xml'] })
const ORDER = { tags: ['a'], rows: [{ n: 1 }], on: false }

async function serve(t, setUp) {
  const app = express().set('env', 'test')
  setUp(app)
  app.use((error, _req, res, _next) => res.status(error.status ?? 500).json({ caught: error.message }))
  const server = await listen(app)
  t.teardown(() => stop(server))
  return (url, request = {}) => send(server, { url, ...request })
}

const PARSERS = {
  'no parser': [],
  'json and flat urlencoded': [express.json(), express.urlencoded({ extended: false })],
  'json and nested urlencoded': [express.json(), express.urlencoded({ extended: true })],
  raw: [express.raw({ type: '*/*' })],
}

for (const [name, parsers] of Object.entries(PARSERS)) {
  for (const place of ['before', 'after']) {
    t.test(`bodies bind and plain routes are unchanged with ${name}, ${place} the binder`, async (t) => {
      const plain = (req, res) => res.json([req.body ?? null, req.query, req.url])
      const ours = binder({ controllers: [controller({ routes: [route.post('/controller', [order], echo)] })] })
      const ask = await serve(t, (app) =>
        app
          .use(place === 'before' ? [...parsers, ours] : [ours, ...parsers])
          .post('/bound', bind([order], echo))
          .post('/plain', plain),
      )
      const askWithout = await serve(t, (app) =>
        app.use([(_req, _res, next) => next(), ...parsers]).post('/plain', plain),
      )
      for (const request of [
        json(ORDER),
        form('tags=a&rows[0][n]=1&_on=1'),
        xml('<o on="no"><tags>a</tags><rows n="1"/></o>'),
      ]) {
        for (const url of ['/bound', '/controller']) t.strictSame((await ask(url, request)).json, { value: ORDER })
        t.equal((await ask('/plain?a[b]=1', request)).text, (await askWithout('/plain?a[b]=1', request)).text)
      }
      t.match((await ask('/bound', json(''))).json, { errors: [{ field: '', code: 'required' }] })
    })
  }
}

t.test('a body that another parser has read binds, within the limits', async (t) => {
  const lines = { type: 'text/x-lines', read: (bytes) => String(bytes).split('\n') }
  const ask = await serve(t, (app) => {
    app.use(binder({ limits: { depth: 3, fields: 3 } }))
    app.post(
      '/text',
      express.text({ type: '*/*' }),
      bind([from.body(z.unknown(), { accepts: ['xml', 'form', lines] })], echo),
    )
    app.post('/string', express.text(), bind([from.body(String)], echo))
    app.post(
      '/bytes',
      express.text(),
      bind([from.body(Uint8Array)], (bytes) => bytes),
    )
    app.post('/raw', express.raw({ type: '*/*' }), bind([from.form(z.object({ a: z.string() }))], echo))
    app.use(express.json(), express.urlencoded({ extended: true }))
    app.post('/big', bind([from.body(z.array(z.bigint()))], String))
    app.post('/any', bind([from.body(z.unknown(), { accepts: ['json', 'form'] })], echo))
    app.post('/list', bind([from.form('v', z.array(z.string()))], echo))
  })
  t.equal((await ask('/big', json('[1,"9007199254740993"]'))).text, '1,9007199254740993')
  t.match((await ask('/big', json('[9007199254740993]'))).json.detail, /may have been rounded/)
  t.strictSame((await ask('/list', form('v=a%2Cb'))).json.value, ['a,b'])
  t.match((await ask('/any', json('[[[[]]]]'))).json.detail, /limit "depth"/)
  t.match((await ask('/any', form('a[a][a][a]=1'))).json.detail, /limit "depth"/)
  t.match((await ask('/any', form('a=1&a=2&b=3&c=4'))).json.detail, /limit "fields"/)
  t.strictSame((await ask('/text', xml('<a b="é"/>'))).json.value, { b: 'é' })
  t.strictSame((await ask('/text', form('b=é'))).json.value, { b: 'é' })
  t.strictSame((await ask('/text', typed('text/x-lines', 'a\nb'))).json.value, ['a', 'b'])
  t.equal((await ask('/string', typed('text/plain', 'a,b'))).json.value, 'a,b')
  t.equal((await ask('/bytes', typed('text/plain', 'é'))).text, 'é')
  t.strictSame((await ask('/raw', multipart(['name="a"', '1']))).json.value, { a: '1' })
})

t.test('uploads bind with or without multer', async (t) => {
  const dest = mkdtempSync(join(tmpdir(), 'uploads-'))
  t.teardown(() => rmSync(dest, { recursive: true }))
  const signature = [from.form('photo', z.file()), from.form('n', int), from.part('meta', z.object({ a: int }))]
  const handler = async (photo, n, meta) => [photo.name, await photo.text(), n, meta]
  const nowhere = {
    _handleFile: (_req, file, done) => file.stream.resume().on('end', () => done(null, {})),
    _removeFile() {},
  }
  const uploads = {
    none: [],
    single: multer().single('photo'),
    any: multer({ dest }).any(),
    fields: multer().fields([{ name: 'photo' }]),
  }
  const ask = await serve(t, (app) => {
    app.use(binder())
    for (const [name, middleware] of Object.entries(uploads)) app.post(`/${name}`, middleware, bind(signature, handler))
    app.post('/small', multer().any(), bind(signature, handler, { limits: { fileBytes: 1 } }))
    app.post('/few', multer().any(), bind(signature, handler, { limits: { files: 0 } }))
    app.post('/nowhere', multer({ storage: nowhere }).any(), bind(signature, handler))
    app.post('/plain', multer().single('photo'), (req, res) => res.json(req.file.size))
  })
  const request = multipart(['name="photo"; filename="é.txt"', 'ab'], ['name="n"', '1'], ['name="meta"', '{"a":2}'])
  for (const name in uploads) t.strictSame((await ask(`/${name}`, request)).json, ['é.txt', 'ab', 1, { a: 2 }], name)
  for (const url of ['/small', '/few']) t.equal((await ask(url, request)).status, 413)
  t.match((await ask('/nowhere', request)).json.caught, /memory or disk storage/)
  t.equal((await ask('/plain', request)).json, 2)
})

t.test('sessions and attributes bind from the request', async (t) => {
  const User = z.object({ id: int })
  const ask = await serve(t, (app) => {
    // Shaped as express-session's, which checks/ tries.
    const session = Object.defineProperty({ cookie: {} }, 'id', { value: 'abc' })
    app.use(binder(), (req, _res, next) => (Object.assign(req, { session }), next()))
    app.get(
      '/in',
      bind([request()], (req) => void Object.assign(req.session, { user: { id: 1 }, visits: '2' })),
    )
    app.get(
      '/me',
      bind(
        {
          user: from.session(User),
          visits: from.session(int),
          both: from.session(z.object({ visits: int })),
          all: from.session(z.record(z.string(), z.unknown())),
        },
        echo,
      ),
    )
    app.use((req, res, next) => (Object.assign(req, { user: { id: '3' } }), (res.locals.since = '2023-04-09'), next()))
    app.get(
      '/attributes',
      bind({ user: from.attribute(User), since: from.attribute(Date), none: from.attribute(User.optional()) }, echo),
    )
  })
  t.match((await ask('/me')).json.errors, [{ in: 'session', code: 'required' }])
  await ask('/in')
  t.strictSame((await ask('/me')).json.value, {
    user: { id: 1 },
    visits: 2,
    both: { visits: 2 },
    all: { user: { id: 1 }, visits: '2' },
  })
  t.strictSame((await ask('/attributes')).json.value, { user: { id: 3 }, since: '2023-04-09T00:00:00.000Z' })
})

t.test('binders and links follow scopes and mounts', async (t) => {
  const mark = (text) => (_req, res, next) => (res.append('x-ran', text), next())
  const item = route.get(
    '/items/:id',
    { id: from.path(int), linkTo: from.links(), name: from.query(z.string().optional()) },
    ({ id, linkTo, name }) => [linkTo(item, { id: id + 1 }), name],
    { native: { express: [mark('route')] } },
  )
  const options = { controllers: [controller({ native: { express: mark('controller') }, routes: [item] })] }
  const api = binder(options)
  const name = bind([from.query('name', String)], echo)
  const ask = await serve(t, (app) => {
    app.use(binder({ converters: [converter(String, (text) => `outer ${text}`)] })).get('/early', name)
    app.use('/v1', express().use('/api/', api))
    app.use('/tenants/:tenant', express.Router().use(binder(options)))
    app.use(binder({ converters: [converter(String, (text) => `inner ${text}`)] })).get('/late', name)
    app.get(
      '/v1/api/next',
      bind([from.links()], (linkTo) => linkTo(item, { id: 1 })),
    )
  })
  t.equal(api.linkTo(item, { id: 1 }), '/v1/api/items/1')
  t.match(await ask('/v1/api/items/1?name=a'), {
    json: ['/v1/api/items/2', 'outer a'],
    headers: { 'x-ran': 'controller, route' },
  })
  t.equal((await ask('/tenants/a%20b/items/1')).json[0], '/tenants/a%20b/items/2')
  t.equal((await ask('/v1/api/next')).text, '/v1/api/items/1')
  for (const round of [1, 2])
    t.strictSame(
      [(await ask('/early?name=a')).json.value, (await ask('/late?name=a')).json.value],
      ['outer a', 'inner a'],
      `round ${round}`,
    )
})

t.test("Express's own objects and error handling stay within reach", async (t) => {
  const ask = await serve(t, (app) => {
    app.get('/unset', bind([], echo))
    app.use(binder())
    app.use((req, _res, next) => ((req.url = req.url.replace('/old', '/new?n=1')), next()))
    app.get('/new', bind([from.query('n', int)], echo))
    app.get(
      '/later',
      bind([response()], async (res) => void setImmediate(() => res.status(202).send('later'))),
    )
    app.get(
      '/itself',
      bind([response()], (res) => res.json(1)),
    )
    app.get(
      '/status',
      bind([response()], (res) => (res.status(201), 'made')),
    )
    app.get(
      '/async',
      bind([], async () => Promise.reject(new Error('boom'))),
    )
    app.get(
      '/route',
      bind([], async () => Promise.reject('route')),
    )
    app.get('/misspelt/:id', bind({ userId: from.path(int) }, echo))
    app.get('/foreign', bind([reply()], echo))
  })
  t.equal((await ask('/old')).json.value, 1)
  t.match(await ask('/later'), { status: 202, text: 'later' })
  t.match(await ask('/itself'), { status: 200, text: '1' })
  t.match(await ask('/status'), { status: 201, text: 'made' })
  t.equal((await ask('/async')).json.caught, 'boom')
  t.match((await ask('/route')).json.caught, /no Error/)
  t.match((await ask('/unset')).json.caught, /GET \/unset.*app\.use\(binder\(\)\)/)
  t.match((await ask('/misspelt/1')).json.caught, /GET \/misspelt\/:id.*"userId".*Use "id"/)
  t.match((await ask('/foreign')).json.caught, /Import it from argbind\/express/)
  t.match((await (await serve(t, (app) => app.use(binder)))('/')).json.caught, /not app\.use\(binder\)/)
})
