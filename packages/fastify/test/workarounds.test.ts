import fastifyMultipart from '@fastify/multipart'
import Fastify from 'fastify'
import t from 'tap'
import { z } from 'zod'
import { from } from '../../core/src/index.js'
import { FORM } from '../../../test/support/apps.js'
import { form, json, multipart, typed } from '../../../test/support/table.js'
import { bind, binder } from '../src/index.js'
import {
  addFirstRouteHook,
  beforeDefaultErrorHandler,
  routeOf,
  takeOverParsing,
  watchBody,
} from '../src/workarounds.js'

const post = (app, url, request = {}) => app.inject({ method: 'POST', url, ...request })
const bodyOf = async ({ body }) => ({ body })

t.test('a value is not tried on the serialiser where a hook may still change it', async (t) => {
  const app = Fastify()
  await app.register(binder, { onError: () => 'caught' })
  app.get(
    '/',
    bind([], () => [1n]),
  )
  app.get(
    '/hooked',
    { preSerialization: async (_request, _reply, list) => list.map(String) },
    bind([], () => [1n]),
  )
  t.strictSame([(await app.inject('/')).body, (await app.inject('/hooked')).body], ['caught', '["1"]'])
})

t.test("routeOf gives Fastify's own object for each route", async (t) => {
  const routes = []
  const note = async (request) => {
    t.not(routeOf(request), request.routeOptions.config, 'it needs no fallback')
    return routes.push(routeOf(request))
  }
  const app = Fastify().post('/a', note).post('/b', note)
  for (const url of ['/a', '/a', '/b']) await post(app, url)
  t.strictSame(
    routes.map((each) => routes.indexOf(each)),
    [0, 0, 2],
  )
})

t.test('addFirstRouteHook runs before earlier hooks, in its own context only', async (t) => {
  const ran = []
  const app = Fastify().addHook('onRoute', ({ url }) => void ran.push(`theirs ${url}`))
  await app.register(async (child) => {
    addFirstRouteHook(child, ({ url }) => void ran.push(`ours ${url}`))
    child.post('/in', bodyOf)
  })
  app.post('/out', bodyOf)
  t.strictSame(ran, ['ours /in', 'theirs /in', 'theirs /out'])
})

t.test("takeOverParsing gives one route a parser of ours, which is told of the app's", async (t) => {
  const app = Fastify().post('/ours', bodyOf).post('/theirs', bodyOf)
  app.addContentTypeParser('text/csv', { parseAs: 'string' }, async () => 'csv')
  app.addContentTypeParser('*', async () => 'any')
  const choose = (found) => ({
    asString: false,
    asBuffer: false,
    fn: async (request) => (found ? [await found.parser.fn(request), found.parser.asString, found.isCatchAll] : 'none'),
  })
  takeOverParsing(app, ({ url }) => (url === '/ours' ? choose : undefined))
  const rows = {
    'application/json': 'none',
    'text/plain': 'none',
    'text/csv; charset=utf-8': ['csv', true, false],
    'image/png': ['any', false, true],
  }
  for (const [type, body] of Object.entries(rows))
    t.strictSame((await post(app, '/ours', typed(type, '1'))).json(), { body }, type)
  t.strictSame((await post(app, '/theirs', json('1'))).json(), { body: 1 })
  t.equal((await post(app, '/theirs', typed('nonsense', '1'))).statusCode, 415)
})

t.test('takeOverParsing leaves the Content-Type to later hooks and to Fastify', async (t) => {
  const preParsing = async ({ headers }) =>
    void (headers['content-type'] = headers['content-type'].replace('text/plain', 'application/json'))
  const preHandler = async ({ mediaType }) => void t.equal(mediaType, 'application/json')
  const ask = await echoing(from.body(z.int()), undefined, { preParsing, preHandler })
  t.strictSame((await ask(typed('text/plain', '1'))).json(), { value: 1 })
  t.equal((await ask(typed('application/json; broken', '1'))).statusCode, 415)
})

t.test("beforeDefaultErrorHandler stands between the onError hooks and Fastify's own handler", async (t) => {
  const seen = []
  const handler = async (request) => {
    t.ok(beforeDefaultErrorHandler(request, (error) => new Error(`replaced ${error.message}`)))
    throw new Error('cause')
  }
  const app = Fastify().addHook('onError', async (_request, _reply, error) => void seen.push(error.message))
  app.post('/default', handler).post('/handled', { errorHandler: async ({ message }) => ({ message }) }, handler)
  for (const time of ['first', 'second']) t.equal((await post(app, '/default')).json().message, 'replaced cause', time)
  t.equal((await post(app, '/handled')).json().message, 'cause')
  t.strictSame(seen, ['cause', 'cause', 'cause'])
})

t.test('watchBody sees Fastify and hooks set the body, and Fastify does not read it unasked', async (t) => {
  const uses = []
  const app = Fastify()
  app.addContentTypeParser(FORM, { parseAs: 'string' }, async (request) => {
    watchBody(request, { read: () => (uses.push('read'), 'watched'), write: (body) => uses.push(body) })
    return 'parsed'
  })
  app.post('/', { preHandler: async (request) => void (request.body = 'edited') }, bodyOf)
  t.strictSame((await post(app, '/', form('a=1'))).json(), { body: 'watched' })
  t.strictSame(uses, ['parsed', 'edited', 'read'])
})

/** An app whose one route answers with its argument. */
async function echoing(descriptor, setUp, options = {}) {
  const app = Fastify()
  await setUp?.(app)
  await app.register(binder)
  app.post('/', { ...options, ...bind({ value: descriptor }, (args) => args) })
  return (request) => post(app, '/', request)
}

const withUploads = (options) => (app) => app.register(fastifyMultipart, options)
const Upload = z.file().transform(async (file) => `${file.name} ${file.type} ${await file.text()}`)
const png = (name, content) => [`name="${name}"; filename="é.png"\r\nContent-Type: image/png`, content]
const jsonPart = (name, value) => [`name="${name}"\r\nContent-Type: application/json`, JSON.stringify(value)]

for (const attachFieldsToBody of [false, true, 'keyValues']) {
  const mode = `attachFieldsToBody: ${attachFieldsToBody}`

  t.test(`what @fastify/multipart has left binds as the bytes would have (${mode})`, async (t) => {
    const Form = z.object({
      type: z.string(),
      tags: z.array(z.string()),
      photos: z.array(Upload),
      none: Upload.optional(),
    })
    const ask = await echoing(from.form(Form), withUploads({ attachFieldsToBody }))
    const request = multipart(
      ['name="type"', 'field'],
      ['name="tags"', 'a,b'],
      ['name="tags"', 'c'],
      png('photos', '1'),
      png('photos', ''),
      ['name="none"; filename=""\r\nContent-Type: application/octet-stream', ''],
    )
    t.strictSame((await ask(request)).json().value, {
      type: 'field',
      tags: ['a,b', 'c'],
      photos: ['é.png image/png 1', 'é.png image/png '],
    })

    const askPart = await echoing(from.part(z.object({ n: z.int() })), withUploads({ attachFieldsToBody }))
    t.strictSame((await askPart(multipart(jsonPart('value', { n: 1 })))).json(), { value: { n: 1 } })
  })
}

t.test("an upload that a hook has taken for itself is the server's fault", async (t) => {
  const preHandler = async (request) => void (await (await request.file()).toBuffer())
  const ask = await echoing(from.form(Upload.optional()), withUploads({}), { preHandler })
  t.equal((await ask(multipart(png('value', '1')))).statusCode, 500)
})

t.test('what hooks make of a body is what binds', async (t) => {
  const Order = z.object({ tags: z.array(z.string()), n: z.int().optional() })
  const order = from.body(Order, { accepts: ['json', 'form'] })
  const rows = {
    'a look': [({ body }) => body.n, { tags: ['a', 'b'], n: 1 }],
    'a changed value': [({ body }) => (body.n = '2'), { tags: ['a', 'b'], n: 2 }],
    'a deleted key': [({ body }) => delete body.n, { tags: ['a', 'b'] }],
    'a longer list': [({ body }) => body.tags.push('c'), { tags: ['a', 'b', 'c'], n: 1 }],
    'another body': [(request) => (request.body = { tags: ['z'] }), { tags: ['z'] }],
  }
  for (const [name, [edit, value]] of Object.entries(rows)) {
    const ask = await echoing(order, undefined, { preHandler: async (request) => void edit(request) })
    for (const request of [json({ tags: ['a', 'b'], n: 1 }), form('tags=a&tags=b&n=1')]) {
      t.strictSame((await ask(request)).json(), { value }, `${name} in ${request.body}`)
    }
  }
})

t.test('a body that hooks have only looked at is bound from its bytes', async (t) => {
  const options = { preHandler: async ({ body }) => void t.ok(body) }
  const askList = await echoing(from.form(z.array(z.string())), undefined, options)
  t.strictSame((await askList(form('value=a,b%2Cc'))).json().value, ['a', 'b,c'])
  const askBig = await echoing(from.body(z.array(z.bigint().transform(String))), undefined, options)
  t.strictSame((await askBig(json('[9007199254740993]'))).json().value, ['9007199254740993'])
})

t.test("the app's own JSON parser has its say, but malformed JSON gets our words", async (t) => {
  const unwrap = async (_request, text) =>
    JSON.parse(text).data ?? Promise.reject(Object.assign(new Error('No data'), { statusCode: 422 }))
  const ask = await echoing(from.body(z.object({ n: z.int() })), (app) =>
    app.addContentTypeParser('application/json', { parseAs: 'string' }, unwrap),
  )
  t.strictSame((await ask(json({ data: { n: 1 } }))).json(), { value: { n: 1 } })
  t.equal((await ask(json({ n: 1 }))).statusCode, 422)
  for (const text of ['{', '']) t.hasStrict((await ask(json(text))).json(), { status: 400 })
})

t.test("a hook that copies the body keeps the uploads' names", async (t) => {
  const preHandler = async (request) => void (request.body = { ...request.body })
  for (const attachFieldsToBody of [true, 'keyValues']) {
    const ask = await echoing(from.form(Upload), withUploads({ attachFieldsToBody }), { preHandler })
    t.strictSame((await ask(multipart(png('value', '1')))).json(), { value: 'é.png image/png 1' })
  }
})

t.test("a client's JSON is never taken for a plugin's note of a file on disk", async (t) => {
  const path = `${t.testdir({ 'private.txt': 'secret' })}/private.txt`
  const preHandler = async (request) => void (request.body = { ...request.body })
  for (const attachFieldsToBody of [true, 'keyValues']) {
    const ask = await echoing(from.form(Upload.optional()), withUploads({ attachFieldsToBody }), { preHandler })
    for (const name of ['value', 'other']) {
      const answer = await ask(
        multipart(jsonPart(name, { type: 'file', fieldname: 'value', mimetype: 'text/plain', filename: 'a', path })),
      )
      t.notMatch(answer.body, 'secret', `${attachFieldsToBody}: ${name}`)
    }
  }
})

t.test('a field or a file that @fastify/multipart has cut short is a 413', async (t) => {
  const limits = { fieldSize: 2, fileSize: 2 }
  for (const attachFieldsToBody of [true, 'keyValues']) {
    const ask = await echoing(
      from.form(z.unknown()),
      withUploads({ attachFieldsToBody, limits, throwFileSizeLimit: false }),
    )
    for (const part of [['name="value"', 'long'], png('value', 'long')]) {
      t.equal((await ask(multipart(part))).statusCode, 413, `${attachFieldsToBody}: ${part[0].slice(0, 20)}`)
    }
  }
})

t.test("our hook leaves a route after its first request, and the app's own stay", async (t) => {
  const app = Fastify()
  await app.register(binder)
  let calls = 0
  const preParsing = async () => void calls++
  const hooksOf = (request) => {
    const key = Object.getOwnPropertySymbols(request).find(({ description }) => description === 'fastify.context')
    return [request[key].preParsing?.length ?? null]
  }
  app.get('/plain', hooksOf)
  app.get('/hooked', { preParsing }, hooksOf)
  app.route({ method: ['GET', 'POST'], url: '/both', ...bind([from.form('v', z.int().default(0))], (v) => [v]) })
  for (const time of ['first', 'second']) {
    const answers = [await app.inject('/plain'), await app.inject('/hooked'), await app.inject('/both')]
    answers.push(await app.inject({ method: 'POST', url: '/both', ...form('v=7') }))
    t.strictSame(
      answers.flatMap((answer) => answer.json()),
      [null, 1, 0, 7],
      time,
    )
  }
  t.equal(calls, 2)
})
