import { Readable } from 'node:stream'
import t from 'tap'
import { z } from 'zod'
import { controller, from, HttpError, respond, route } from '../../core/src/index.js'
import { json } from '../../../test/support/table.js'
import { binder, request } from '../src/index.js'

const echo = (args) => args
const requestTo = (path, init = {}) => new Request(`http://localhost${path}`, { duplex: 'half', ...init })

function serve(routes, options = {}) {
  const app = binder({ controllers: [controller({ routes })], ...options })
  return Object.assign((path, init = {}) => app(requestTo(path, init)), { app })
}

const item = route.get('/items/:id', { id: from.path(z.int()) }, echo)
const place = route.post('/items', { order: from.body(z.object({ n: z.int() }).optional()) }, echo)
const failing = (error) => route.get('/', {}, () => Promise.reject(error))

t.test('a path with no route is a 404 problem, and one with a bad escape a 400', async (t) => {
  const ask = serve([item])
  const answer = await ask('/nothing')
  t.match(answer.headers.get('content-type'), 'application/problem+json')
  t.hasStrict([answer.status, await answer.json()], [404, { status: 404 }])
  t.equal((await ask('/items/%FF')).status, 400)
})

t.test('another method is a 405 that lists those allowed', async (t) => {
  const answer = await serve([item, route.delete('/items/:id', {}, echo), place])('/items/1', { method: 'PUT' })
  t.strictSame([answer.status, answer.headers.get('allow')], [405, 'GET, HEAD, DELETE'])
})

t.test('HEAD has the headers of GET and no body, unless it has a route of its own', async (t) => {
  const own = route.head('/own', {}, () => respond(undefined, { headers: { 'x-by': 'head' } }))
  const ask = serve([item, route.get('/own', {}, echo), own])
  const [head, get] = [await ask('/items/1', { method: 'HEAD' }), await ask('/items/1')]
  t.strictSame([head.status, [...head.headers], head.body], [200, [['content-length', '8'], ...get.headers], null])
  t.equal((await ask('/own', { method: 'HEAD' })).headers.get('x-by'), 'head')
  t.equal((await ask('/nothing', { method: 'HEAD' })).body, null)
})

t.test('a prefix stands before routes and links, and may have variables', async (t) => {
  const next = route.get('/next', { linkTo: from.links() }, ({ linkTo }) => linkTo(item, { id: 2 }))
  const ask = serve([item, next], { prefix: '/api' })
  t.strictSame(await (await ask('/api/items/1')).json(), { id: 1 })
  t.equal((await ask('/items/1')).status, 404)
  t.equal(await (await ask('/api/next')).text(), '/api/items/2')
  t.equal(ask.app.linkTo(item, { id: 3 }), '/api/items/3')

  const askTenant = serve([route.get('/me', { tenant: from.path(String) }, echo)], { prefix: '/:tenant' })
  t.strictSame(await (await askTenant('/eu/me')).json(), { tenant: 'eu' })
})

t.test('request() is the web request, and its properties are attributes', async (t) => {
  const sent = Object.assign(requestTo('/'), { user: '7' })
  const { app } = serve([route.get('/', [request(), from.attribute('user', z.int())], (got, id) => [got === sent, id])])
  t.strictSame(await (await app(sent)).json(), [true, 7])
})

t.test("errors: 'throw' rejects with the error itself", async (t) => {
  const error = new Error('db down')
  const ask = serve([item, failing(error)], { errors: 'throw' })
  t.equal(await ask('/').catch(echo), error)
  t.hasStrict(await ask('/items/x').catch(echo), { status: 400 })
  t.equal((await ask('/nothing')).status, 404, 'no route is still an answer')
})

t.test("a body that is used or locked is the server's fault, not an absent one", async (t) => {
  const { app } = serve([place])
  for (const take of [(sent) => sent.text(), (sent) => sent.body.getReader()]) {
    const sent = requestTo('/items', { method: 'POST', ...json({ n: 1 }) })
    await take(sent)
    t.equal((await app(sent)).status, 500)
  }
  t.strictSame(await (await app(requestTo('/items', { method: 'POST' }))).json(), {})
})

t.test('a streamed body binds, within the limit', async (t) => {
  const ask = serve([place], { limits: { bodyBytes: 10 } })
  const post = (...chunks) =>
    ask('/items', { method: 'POST', ...json(''), body: ReadableStream.from(chunks.map((each) => Buffer.from(each))) })
  t.strictSame(await (await post('{"n"', ':1}')).json(), { order: { n: 1 } })
  t.equal((await post('{"n":1}', '    ')).status, 413)
})

t.test('a returned stream becomes the body', async (t) => {
  const answerWith = (stream, init = {}) => serve([route.get('/', {}, () => stream)])('/', init)
  const unfinished = () => new Readable({ read() {} })

  t.equal(await (await answerWith(Readable.from(['a', Buffer.from('é')]))).text(), 'aé', 'is sent as bytes')
  t.equal(await (await answerWith(Readable.from([]))).text(), '', 'may be empty')
  t.equal(await (await answerWith(new Blob(['web']).stream())).text(), 'web', 'may be a web stream')

  const early = new Readable({ read: () => early.destroy(new Error('secret')) })
  t.equal((await answerWith(early)).status, 500, 'that fails before its first byte is a 500')

  const late = unfinished()
  late.push('a')
  const begun = await answerWith(late)
  late.destroy(new Error('cut'))
  await t.rejects(begun.text(), 'that fails later fails the body')

  const unread = unfinished()
  await answerWith(unread, { method: 'HEAD' })
  t.ok(unread.destroyed, 'is closed for HEAD')
})

t.test('a 500 says nothing of its cause, which is printed', async (t) => {
  const printed = t.capture(console, 'error')
  t.intercept(process, 'env', { value: { NODE_ENV: 'production' } })
  const error = new Error('secret')
  const answer = await serve([failing(error)])('/')
  t.equal(answer.status, 500)
  t.notMatch(await answer.text(), 'secret')
  await serve([failing(new HttpError(409, 'Taken'))])('/')
  t.strictSame(printed.args(), [[error]])
})

t.test('an error with a status keeps it, with its headers', async (t) => {
  const busy = Object.assign(new Error('secret'), { status: 503, headers: { 'retry-after': '9' } })
  const answer = await serve([failing(busy)])('/')
  t.strictSame([answer.status, answer.headers.get('retry-after')], [503, '9'])
  t.notMatch(await answer.text(), 'secret')
})
