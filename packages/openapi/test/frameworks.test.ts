import { execFile } from 'node:child_process'
import { fileURLToPath } from 'node:url'
import { promisify } from 'node:util'
import swagger from '@fastify/swagger'
import express from 'express'
import Fastify from 'fastify'
import t from 'tap'
import { z } from 'zod'
import { converter, dateFormat, from, route } from '../../core/src/index.js'
import * as onExpress from '../../express/src/index.js'
import * as onFastify from '../../fastify/src/index.js'
import { expressOpenapi, openapi, swaggerOptions } from '../src/index.js'
import { Book, checked, DAY, echo, INFO, INTEGER, optionsOf, routesIn, STRING } from './support/documents.js'

// The suite also runs on Express 4, whose routers cannot be documented.
const isExpress4 = 'param' in express.request
const onExpress5 = (message) => (isExpress4 ? /needs Express 5/ : message)

t.test('names the cause of a mistake', async (t) => {
  const endless = () => z.object({ next: z.lazy(endless).optional() })
  const bound = onExpress.bind({}, echo)
  const rows = [
    [() => openapi({}, { title: 'Shop' }), /needs a title and a version/],
    [() => openapi(optionsOf(route.get('/', { id: from.path(z.int()) }, echo)), INFO), /GET \/: the argument "id"/],
    [() => openapi(optionsOf(route.post('/', { v: from.body(endless()) }, echo)), INFO), /POST \/: a schema is nested/],
    [() => expressOpenapi({ controllers: [] }, INFO), /takes an Express app/],
    [() => expressOpenapi(express().get('/a', bound), INFO), onExpress5(/GET \/a: bind\(\) found no binder/)],
    [() => expressOpenapi(express(), INFO, { subApps: [express()] }), onExpress5(/not mounted/)],
    // Express 4's app is known by this method.
    [
      () =>
        expressOpenapi(
          Object.assign(() => {}, { lazyrouter: echo }),
          INFO,
        ),
      /needs Express 5/,
    ],
  ]
  for (const [make, message] of rows) t.throws(make, message, String(message))
})

const since = { since: from.query(Date) }
const days = { converters: [converter(Date, dateFormat('dd/MM/yyyy'))] }
const books = optionsOf(route.get('/books/:book{/*page}', { book: from.path(Book) }, echo))
const readsDays = ({ paths }, path) => paths[path].get.parameters.at(-1).description === DAY.description

t.test('finds the routes of an Express app at their full paths', async (t) => {
  if (isExpress4) return void t.throws(() => expressOpenapi(express(), INFO), /needs Express 5/)
  const { bind, binder } = onExpress
  const inner = express.Router({ mergeParams: true }).get('/before', bind(since, echo))
  inner.use(binder(days)).get(['/', '/after'], bind(since, echo))
  const admin = express().get('/users', bind(since, echo))
  const app = express()
    .use(binder())
    .use('/v1', express.Router().use('/shops/:shop', inner).use('/lib', binder(books)))
    .use('/v2', binder(books))
    .use('/admin', admin)
    .get('/v1/shops/:id/later', bind(since, echo))
    .get('/outside', bind(since, echo))
    .get('/own', binder(days), bind(since, echo))
    .get('/unbound', echo)

  const document = await checked(t, expressOpenapi(app, INFO, { subApps: [admin] }))
  t.strictSame(Object.fromEntries(Object.keys(document.paths).map((path) => [path, readsDays(document, path)])), {
    '/v1/shops/{shop}/before': false,
    '/v1/shops/{shop}': true,
    '/v1/shops/{shop}/after': true,
    '/v1/lib/books/{book}/{page}': false,
    '/v1/lib/books/{book}': false,
    '/v2/books/{book}/{page}': false,
    '/v2/books/{book}': false,
    '/admin/users': false,
    '/v1/shops/{id}/later': true,
    '/outside': false,
    '/own': true,
  })

  const warnings = t.capture(process, 'emitWarning')
  t.strictSame(expressOpenapi(express().use(binder()).get(/a+/, bind({}, echo)), INFO).paths, {})
  t.match(warnings(), [{ args: [/regular expression/] }])
})

t.test("adds bound routes to @fastify/swagger's document", async (t) => {
  const { bind, binder } = onFastify
  const options = swaggerOptions(INFO)
  const app = Fastify()
  await app.register(swagger, { ...options, openapi: { ...options.openapi, servers: [{ url: '/api' }] } })
  await app.register(binder, { ...books, prefix: '/api/lib' })
  app.get('/api/plain', { schema: { querystring: { type: 'object', properties: { q: STRING } } } }, echo)
  app.get('/api/hidden', { schema: { hide: true }, ...bind({}, echo) })
  const schema = {
    operationId: 'find',
    description: 'Finds.',
    response: { 200: { type: 'object', description: 'Found.' } },
  }
  app.get('/api/a::b/:id(^\\d+)', { schema, ...bind({ id: from.path(z.int()), ...since }, echo) })
  app.register(
    async (shop) => {
      await shop.register(binder, days)
      shop.get('/sales/:year?', bind(since, echo))
      shop.route({ method: ['PUT', 'DELETE'], url: '/files/*', ...bind({ path: from.path('*', String) }, echo) })
    },
    { prefix: '/api/shops/:shop' },
  )
  await app.ready()

  const document = await checked(t, app.swagger())
  t.strictSame(routesIn(document), [
    'get /plain',
    'get /lib/books/{book}/{page}',
    'get /lib/books/{book}',
    'get /a:b/{id}',
    'get /shops/{shop}/sales/{year}',
    'get /shops/{shop}/sales',
    'put /shops/{shop}/files/{*}',
    'delete /shops/{shop}/files/{*}',
  ])
  t.hasStrict(document.paths['/plain'].get.parameters, [{ name: 'q', in: 'query' }])
  t.hasStrict(document.paths['/a:b/{id}'].get, {
    operationId: 'find',
    description: 'Finds.',
    parameters: [{ name: 'id', schema: INTEGER }, { name: 'since' }],
    responses: { 200: { description: 'Found.' }, 400: { description: 'A value is missing or wrong.' } },
  })
  t.strictSame([readsDays(document, '/shops/{shop}/sales'), readsDays(document, '/a:b/{id}')], [true, false])
  t.match(app.swagger({ yaml: true }), '/shops/{shop}/sales:')
})

async function swaggerOf(addRoutes, options = {}) {
  const app = Fastify()
  await app.register(swagger, { ...options, ...swaggerOptions(INFO) })
  await app.register(onFastify.binder)
  addRoutes(app)
  await app.ready()
  return app.swagger()
}

t.test("@fastify/swagger's hideUntagged and hiddenTag see the tags of bound routes", async (t) => {
  const tagged = (...tags) => onFastify.bind({}, echo, { tags })
  const addRoutes = (app) =>
    app
      .get('/own', tagged('a'))
      .get('/schema', { schema: { tags: ['a'] }, ...tagged() })
      .get('/untagged', tagged())
      .get('/hidden', tagged('X-HIDDEN'))
      .get('/hidden-by-schema', { schema: { tags: ['X-HIDDEN'] }, ...tagged('a') })
      .register(async (inner) =>
        inner.register(onFastify.binder, { ...optionsOf(route.get('/inherited', {}, echo)), tags: ['a'] }),
      )
  t.strictSame(routesIn(await swaggerOf(addRoutes, { hideUntagged: true })), [
    'get /own',
    'get /schema',
    'get /inherited',
  ])
})

t.test('warns of each route that it cannot show', async (t) => {
  const bound = () => onFastify.bind({}, echo)
  const version = (version) => ({ constraints: { version }, ...bound() })
  const documentOf = (...paths) => openapi(optionsOf(...paths.map((path) => route.get(path, {}, echo))), INFO)
  const rows = {
    'two versions': [
      () => swaggerOf((app) => app.get('/a', version('1.0.0')).get('/a', version('2.0.0'))),
      /second route for GET \/a is left out/,
    ],
    'a path of a plain route': [
      () => swaggerOf((app) => app.get('/:name', echo).get('/:id(^\\d+)', bound())),
      /GET \/\{id\} is left out .* already has a GET for \/\{name\}/,
    ],
    'a method that OpenAPI lacks': [
      () => swaggerOf((app) => app.addHttpMethod('SEARCH').route({ method: 'SEARCH', url: '/a', ...bound() })),
      /SEARCH \/a is left out .* method/,
    ],
    'such a method beside others': [() => swaggerOf((app) => app.addHttpMethod('SEARCH').all('/a', bound()))],
    'one route that has a path twice': [() => documentOf('/a{/:x}{/:y}')],
  }
  const warnings = t.capture(process, 'emitWarning')
  for (const [title, [make, message]] of Object.entries(rows)) {
    await make()
    const texts = warnings().map(({ args }) => args[0])
    t.equal(texts.length, message ? 1 : 0, title)
    if (message) t.match(texts[0], message, title)
  }
})

t.test('a program that only binds loads no documents, configuration or their parsers', async (t) => {
  const program = fileURLToPath(new URL('support/loaded-modules.js', import.meta.url))
  const loadedBy = async (...names) =>
    (await promisify(execFile)(process.execPath, [program, ...names], { env: {} })).stdout.split('\n')
  const isExtra = (url) =>
    /\/dist\/esm\/(?:openapi|config)\.js|\/node_modules\/(?:yaml|saxes|dotenv|dot-properties)\//.test(url)
  for (const adapter of ['express', 'fastify']) {
    const loaded = await loadedBy('argbind', `argbind/${adapter}`)
    t.ok(loaded.some((url) => url.includes(`/dist/esm/${adapter}.js`)))
    t.strictSame(loaded.filter(isExtra), [], adapter)
  }
  const loaded = await loadedBy('argbind/openapi')
  t.ok(loaded.some(isExtra))
  t.strictSame(
    loaded.filter((url) => /\/node_modules\/(?:express|fastify)\//.test(url)),
    [],
    'nor a framework for documents',
  )
})
