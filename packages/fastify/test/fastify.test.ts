import { Readable } from 'node:stream'
import formbody from '@fastify/formbody'
import fastifyMultipart from '@fastify/multipart'
import Fastify from 'fastify'
import t from 'tap'
import { z } from 'zod'
import { controller, converter, from, route } from '../../core/src/index.js'
import { form, json, multipart, typed, xml } from '../../../test/support/table.js'
import * as onExpress from '../../express/src/index.js'
import defaultExport, { bind, binder, reply, request } from '../src/index.js'

const int = z.int()
const echo = (value) => ({ value })
const Order = z.object({ rows: z.array(z.object({ n: int })) })
const order = from.body(Order, { accepts: ['json', 'form', 'xml'] })
const ORDER = { rows: [{ n: 1 }] }
const BODIES = [
  json(ORDER),
  typed('application/a+json', JSON.stringify(ORDER)),
  form('rows[0][n]=1'),
  xml('<o><rows n="1"/></o>'),
  multipart(['name="rows[0].n"', '1']),
]
const ask = (app, url, { body = undefined, headers = {} } = {}) =>
  app.inject({ method: body === undefined ? 'GET' : 'POST', url, body, headers })

const PLUGINS = {
  'no plugin': () => {},
  'formbody and multipart': (app) =>
    app.register(formbody).register(fastifyMultipart, { attachFieldsToBody: 'keyValues' }),
  'a catch-all parser': (app) =>
    app.addContentTypeParser('*', { parseAs: 'string' }, (_request, text, done) => done(null, text)),
}

for (const [name, plug] of Object.entries(PLUGINS)) {
  for (const place of ['before', 'after']) {
    t.test(`only bound routes change with ${name}, ${place} an unawaited binder`, async (t) => {
      const [app, without] = [Fastify(), Fastify()]
      if (place === 'before') plug(app)
      app.register(binder, { controllers: [controller({ routes: [route.post('/controller', [order], echo)] })] })
      if (place === 'after') plug(app)
      plug(without)
      app.post('/bound', bind([order], echo))
      for (const each of [app, without])
        each.post('/plain', (request) => [request.body ?? null, request.headers['content-type']])
      for (const request of [...BODIES, json('{'), json('')]) {
        if (BODIES.includes(request))
          for (const url of ['/bound', '/controller'])
            t.strictSame((await ask(app, url, request)).json(), { value: ORDER })
        t.equal((await ask(app, '/plain', request)).body, (await ask(without, '/plain', request)).body)
      }
    })
  }
}

t.test("Fastify's hooks see the body and may change it", async (t) => {
  const seen = []
  const app = Fastify().addHook(
    'preValidation',
    async ({ body, headers }) => void seen.push(headers['content-type'], JSON.stringify(body)),
  )
  await app.register(binder)
  const bound = bind([order], echo)
  app.post('/', bound)
  app.post(
    '/bodiless',
    bind([request()], ({ body }) => ({ body })),
  )
  app.post('/edited', {
    preHandler: async ({ body }) => void (body.rows ? (body.rows[0].n = 2) : (body['rows[0][n]'] = '2')),
    ...bound,
  })
  app.post('/decoded', { ...bound, preParsing: async () => Readable.from(['{"rows":', '[{"n":2}]}']) })
  app.post('/limited', { ...bound, bodyLimit: 5 })

  await ask(app, '/', typed('application/json; charset=utf-8', '{"rows":[]}'))
  await ask(app, '/', form('a=1&a=2&a=3&b=%FF'))
  await ask(app, '/', { body: 'untyped' })
  t.strictSame(seen, [
    'application/json; charset=utf-8',
    '{"rows":[]}',
    'application/x-www-form-urlencoded',
    '{"a":["1","2","3"]}',
    undefined,
    undefined,
  ])
  t.strictSame((await ask(app, '/bodiless', form('_csrf=1'))).json(), { body: { _csrf: '1' } })
  t.strictSame((await ask(app, '/bodiless', typed('text/plain', 'a'))).json(), { body: 'a' })
  for (const url of ['/edited', '/decoded'])
    t.strictSame((await ask(app, url, json(ORDER))).json().value, { rows: [{ n: 2 }] })
  t.strictSame((await ask(app, '/edited', form('rows[0][n]=1'))).json().value, { rows: [{ n: 2 }] })
  t.equal((await ask(app, '/limited', json(ORDER))).statusCode, 413)
  t.match((await ask(app, '/', json(ORDER, { 'content-length': '99' }))).json().detail, /Content-Length/)
})

t.test('a hook may replace the body, or look at its media type first', async (t) => {
  const app = Fastify({ bodyLimit: 50 })
  await app.register(binder)
  app.post('/', bind([order], echo))
  app.post('/replaced', { ...bind([order], echo), preValidation: async (request) => void (request.body = ORDER) })
  app.post('/peeked', { ...bind([order], echo), onRequest: async (request) => void request.mediaType })
  for (const request of [json({}), form('a=1')])
    t.strictSame((await ask(app, '/replaced', request)).json().value, ORDER)
  t.strictSame((await ask(app, '/peeked', json(ORDER))).json().value, ORDER)
  t.match((await ask(app, '/', xml('a'.repeat(51)))).json().detail, /larger than 50 bytes/)
})

t.test('a handler that declares no body keeps @fastify/multipart', async (t) => {
  const app = Fastify()
  await app.register(fastifyMultipart).register(binder)
  app.post(
    '/',
    bind([request()], async (request) => (await request.file()).toBuffer()),
  )
  t.equal((await ask(app, '/', multipart(['name="a"; filename="a"', 'bytes']))).body, 'bytes')
})

t.test('binders and links follow encapsulation and prefixes', async (t) => {
  const ran = []
  const native = (text, more) => ({
    fastify: {
      onRequest: async ({ routeOptions }) => void ran.push(text + Object.keys(routeOptions.config).slice(0, 2)),
      config: { [text]: true },
      ...more,
    },
  })
  const schema = { response: { 200: { type: 'object', properties: { link: { type: 'string' } } } } }
  const item = route.get(
    '/items/:id',
    { id: from.path(int), tenant: from.path(String), linkTo: from.links() },
    ({ id, linkTo, tenant }) => ({ link: linkTo(item, { id: id + 1, tenant }), secret: 1 }),
    { native: native('b', { schema }) },
  )
  const name = bind([from.query('name', String)], echo)
  const prefixing = (text) => ({ converters: [converter(String, (value) => (value === 'a' ? `${text} a` : value))] })
  const app = Fastify()
  await app.register(defaultExport, prefixing('outer'))
  await app.register(
    async (child) => {
      await child.register(binder, prefixing('first')).register(binder, {
        ...prefixing('inner'),
        prefix: '/v1',
        controllers: [controller({ native: native('a'), routes: [item] })],
      })
      child.get('/name', name)
      t.equal(child.linkTo(item, { id: 1, tenant: 'x y' }), '/x%20y/v1/items/1')
    },
    { prefix: '/:tenant' },
  )
  app.get('/name', name)
  t.strictSame(
    [(await ask(app, '/name?name=a')).json().value, (await ask(app, '/x/name?name=a')).json().value],
    ['outer a', 'inner a'],
  )
  t.strictSame((await ask(app, '/x/v1/items/1')).json(), { link: '/x/v1/items/2' })
  t.strictSame(ran, ['aa,b', 'ba,b'])
  t.match((await ask(app, '/x/v1/items/x')).json().errors, [{ field: 'id' }])
})

t.test("Fastify's own objects, paths and error handling stay within reach", async (t) => {
  const app = Fastify().setErrorHandler((error, _request, reply) => reply.code(500).send({ caught: error.message }))
  app.register(async (child) => child.get('/unset', bind([], echo)))
  app.register(async (child) => {
    child.register(binder).get('/unawaited/:id', bind({ userId: from.path(int) }, echo))
    await child
    child.addHook('onRequest', async (request) => void Object.assign(request, { user: '3', session: { visits: '2' } }))
    child.get(
      '/later',
      bind([reply()], async (reply) => void setImmediate(() => reply.code(202).send('later'))),
    )
    child.get(
      '/itself',
      bind([reply()], async (reply) => reply.send(1)),
    )
    child.get(
      '/after',
      bind([reply()], async (reply) => (await reply.send(1), Promise.reject(new Error('late')))),
    )
    child.get(
      '/async',
      bind([], async () => Promise.reject(new Error('boom'))),
    )
    child.get('/attributes', bind({ user: from.attribute(int), visits: from.session(int) }, echo))
    child.get('/required/:id', bind([from.path('id', String)], echo))
    child.get('/optional/:id?', bind([from.path('id', z.string().default('none'))], echo))
    child.get('/files/*', bind([from.path('*', z.array(z.string()))], echo))
  })
  t.match(await ask(app, '/later'), { statusCode: 202, body: 'later' })
  for (const url of ['/itself', '/after']) t.match(await ask(app, url), { statusCode: 200, body: '1' })
  t.equal((await ask(app, '/async')).json().caught, 'boom')
  t.strictSame((await ask(app, '/attributes')).json().value, { user: 3, visits: 2 })
  t.equal((await ask(app, '/required/')).statusCode, 404)
  for (const url of ['/optional', '/optional/']) t.equal((await ask(app, url)).json().value, 'none')
  t.strictSame((await ask(app, '/files/a/b')).json().value, ['a', 'b'])
  t.match((await ask(app, '/unset')).json().caught, /GET \/unset.*fastify\.register\(binder\)/)
  t.match((await ask(app, '/unawaited/1')).json().caught, /"userId".*Use "id"/)

  const miswired = Fastify()
  await miswired.register(binder)
  await t.rejects(
    miswired.get('/users/:id', bind({ userId: from.path(int) }, echo)).ready(),
    /GET \/users\/:id.*Use "id"/,
  )
})

t.test('bind() goes wherever a handler goes', async (t) => {
  const app = Fastify()
  await app.register(binder)
  app.post('/third', { bodyLimit: 99 }, bind([order], echo))
  app.route({ method: 'POST', url: '/option', handler: bind([order], echo) })
  for (const url of ['/third', '/option']) t.strictSame((await ask(app, url, BODIES[2])).json().value, ORDER)
})

t.test('a fault that no logger would show is printed', async (t) => {
  const printed = t.capture(console, 'error')
  t.intercept(process, 'env', { value: {} })
  t.equal((await ask(Fastify().get('/', bind([], echo)), '/')).statusCode, 500)
  t.match(printed.args(), [[{ message: /register\(binder\)/ }]])
})

t.test("the other adapter's functions name the fix", async (t) => {
  for (const wrong of [onExpress.binder, onExpress.binder()]) t.throws(() => wrong(Fastify(), {}), /argbind\/fastify/)
  t.match((await ask(Fastify().get('/', onExpress.bind([], echo)), '/')).body, /argbind\/fastify/)
  await t.rejects(binder(), /fastify\.register\(binder, options\).*argbind\/express/)
  t.throws(() => bind([], echo)({}, {}), /argbind\/express/)
})

t.test('a query that rewriteUrl has made is read up to its fragment, and may hold any character', async (t) => {
  for (const [query, value] of [
    ['v=a#b', ['a']],
    ['v=caf\xC3\xA9', ['café']],
    ['v=a&v=b&v=c', ['a', 'b', 'c']],
  ]) {
    const app = Fastify({ rewriteUrl: () => `/?${query}` })
    await app.register(binder)
    app.get('/', bind([from.query('v', z.array(z.string()))], echo))
    t.strictSame((await app.inject('/')).json(), { value }, query)
  }
})

t.test('headers are taken when the route starts, whether or not one has been read', async (t) => {
  const app = Fastify()
  await app.register(binder)
  const before = ({ native }) => void (native.headers = { ...native.headers, 'x-user': 'late' })
  app.get('/', bind([from.header('x-user', String)], echo, { before }))
  t.strictSame((await app.inject({ url: '/', headers: { 'x-user': 'sent' } })).json(), { value: 'sent' })
})
