import { setTimeout as sleep } from 'node:timers/promises'
import t from 'tap'
import { z } from 'zod'
import {
  answer,
  argumentOf,
  controller,
  derive,
  entity,
  from,
  HttpError,
  redirect,
  respond,
  route,
  withResult,
} from '../packages/core/src/index.js'
import { binder } from '../packages/fetch/src/index.js'
import { openapi } from '../packages/openapi/src/index.js'
import { onEachHost, onFetch } from './support/apps.js'
import { serving } from './support/shorthand.js'
import { json, multipart } from './support/table.js'
import { eventually, open, warningsOf } from './support/waiting.js'

const fetched = () =>
  Object.defineProperty(new Response('audit', { status: 202 }), 'url', { value: 'http://127.0.0.1/' })

/** What a guard gives; then the status and the warning from `before`, and those from `requires`. */
const verdicts = [
  ['an HttpError', () => new HttpError(401), [401], [401]],
  ['another Error', () => new Error('secret'), [500], [500]],
  ['answer()', () => answer(403, { why: 'no' }), [403], [403]],
  ['respond()', () => respond('later', { status: 503 }), [503], [503]],
  ['redirect()', () => redirect('/login'), [303], [303]],
  ['a Response', () => new Response(null, { status: 429 }), [429], [429]],
  ['a Response from fetch', fetched, [200, /fetch/], [200, /fetch/]],
  ['false', () => false, [200, /throw or return an HttpError/], [403]],
  ['null', () => null, [200], [403]],
  ['undefined', () => undefined, [200], [403, /return a value/]],
  ['empty text', () => '', [200], [403]],
  ['0', () => 0, [200], [200]],
  ['a user', () => ({ id: 1 }), [200], [200]],
]

for (const [title, give, inBefore, inRequires] of verdicts) {
  t.test(`a guard that gives ${title}`, async (t) => {
    for (const guard of [() => give(), async () => give()]) {
      const ways = [
        ['before', { before: guard }, inBefore],
        ['derive', { requires: [derive([], guard)] }, inRequires],
        ['from.custom', { requires: [from.custom(guard)] }, inRequires],
      ]
      for (const [way, options, [status, warning]] of ways) {
        let calls = 0
        const app = binder(serving([route.get('/', {}, () => String(++calls), { returns: z.string() })], options))
        const statuses = []
        const warnings = await warningsOf(async () => {
          for (let times = 0; times < 2; times++) statuses.push((await app(new Request('http://localhost/'))).status)
        })
        t.strictSame({ statuses, calls }, { statuses: [status, status], calls: status === 200 ? 2 : 0 }, way)
        t.strictSame(
          warnings.map((each) => warning?.test(each)),
          warning ? [true] : [],
          `${way} warns once, if at all`,
        )
      }
    }
  })
}

let log = []
const noting = (name, make) => async (args) => (log.push(name), await sleep(1), log.push(`${name} done`), make(args))
const bearer = { name: 'token', scheme: { type: 'http', scheme: 'bearer' } }
const user = derive(
  { authorization: from.header(z.string().optional()) },
  noting('user', ({ authorization }) => (authorization ? { role: authorization } : new HttpError(401))),
  { security: bearer, responses: { 401: z.void() } },
)
const admin = derive(
  { user },
  noting('admin', ({ user }) => user.role === 'admin'),
  { responses: { 403: z.void() } },
)
const Order = entity({
  name: 'order',
  id: z.int(),
  find: noting('order', (id) => (id === 1 ? { id } : undefined)),
  idOf: ({ id }) => id,
  authorize: async (_, { request }) => (await argumentOf(request, user)).role === 'admin',
})
const signed = derive({ bytes: from.rawBody() }, ({ bytes }) => bytes.includes('signed'))
const visitor = derive([], () => undefined, { security: { ...bearer, optional: true } })

const show = route.get(
  '/:order',
  { order: from.path(Order), me: user, linkTo: from.links() },
  ({ order, me, linkTo }) => ({
    me,
    link: linkTo(show, { order }),
  }),
)
const guarded = {
  controllers: [
    controller({
      path: '/admin',
      before: () => void log.push('before'),
      requires: [user],
      routes: [controller({ requires: [admin, user], routes: [show] })],
    }),
    controller({
      path: '/v2',
      requires: [from.header('X-Version', z.literal(2))],
      routes: [route.get('/', { page: from.query(z.int()) }, ({ page }) => ({ page }))],
    }),
    controller({ path: '/hook', requires: [signed], routes: [route.post('/', {}, () => 'taken')] }),
    controller({ path: '/public', requires: [visitor], routes: [route.get('/', {}, () => 'welcome')] }),
  ],
}

onEachHost(t, 'requires', guarded, async (t, send) => {
  const rows = [
    [undefined, 1, 401, 'before, user, user done'],
    ['clerk', 1, 403, 'before, user, user done, admin, admin done'],
    ['clerk', 2, 403, 'before, user, user done, admin, admin done'],
    ['admin', 2, 404, 'before, user, user done, admin, admin done, order, order done'],
    ['admin', 1, 200, 'before, user, user done, admin, admin done, order, order done'],
  ]
  for (const [authorization, id, status, steps] of rows) {
    log = []
    const got = await send({ url: `/admin/${id}`, headers: authorization ? { authorization } : {} })
    t.strictSame([got.status, log.join(', ')], [status, steps], `${authorization} asks for order ${id}`)
    if (status === 200) t.strictSame(got.json, { me: { role: 'admin' }, link: '/admin/1' })
  }
  const fields = async (request) => (await send(request)).json.errors.map(({ field }) => field)
  t.strictSame(await fields('/v2?page=x'), ['X-Version'], 'its bad input is the whole response')
  t.strictSame(await fields({ url: '/v2?page=x', headers: { 'x-version': 2 } }), ['page'])
  t.match(await send({ url: '/hook', ...json('"signed"') }), { text: 'taken' }, 'it may read the body')
  t.match(await send({ url: '/hook', ...json('"forged"') }), { status: 403 })
  t.match(await send('/public'), { text: 'welcome' }, 'optional credentials may give undefined')
})

t.test('what is required is in the document', async (t) => {
  const { paths } = openapi(guarded, { title: 'Shop', version: '1' })
  t.strictSame(paths['/admin/{order}'].get.security, [{ token: [] }])
  t.hasProps(paths['/admin/{order}'].get.responses, ['401', '403'])
  t.match(paths['/v2'].get.parameters, [{ name: 'page' }, { in: 'header', name: 'X-Version', required: true }])
})

t.test('a refusal that is returned one step away from the guard still refuses', async (t) => {
  const refusing = derive([], () => redirect('/login'))
  const rows = [
    [{}, [derive({ user }, ({ user }) => user.role !== 'banned')], 401],
    [{}, [derive([refusing], () => true)], 303],
    [{}, [derive([from.custom(() => new HttpError(429))], () => true)], 429],
    [{}, [derive([derive([], () => null)], () => true)], 200],
    [{ user }, [], 401],
  ]
  for (const [signature, requires, status] of rows) {
    const app = binder(serving([route.get('/', signature, () => 'secret', { requires })]))
    t.equal((await app(new Request('http://localhost/'))).status, status)
  }
})

t.test('a guard that could not guard is refused or warned of', async (t) => {
  t.throws(() => controller({ requires: user, routes: [] }), /list of descriptors/)
  t.throws(() => controller({ requires: [() => true], routes: [] }), /list of descriptors/)
  t.throws(() => controller({ requires: [withResult(from.header('X-Key', z.uuid()))], routes: [] }), /guard nothing/)
  const native = route.get('/secret', {}, () => 'secret', { native: { express: () => {} } })
  t.match(await warningsOf(() => binder(serving([native]))), [/skips `native` on GET \/secret/])
})

const tx = derive([], () => log.push('begin'), { dispose: (_, { failed }) => log.push(failed ? 'rollback' : 'commit') })
const lateRoutes = [
  route.post('/orders/:order', { user, order: from.path(Order), tx }, () => 'ok'),
  route.post('/json', { tx, body: from.body(z.object({ a: z.int() })) }, ({ body }) => body),
  route.post('/form', { tx, a: from.form(z.int()) }, (args) => ({ a: args.a })),
  route.post('/text', { tx, a: from.body(z.string()) }, (args) => ({ a: Number(args.a) })),
  route.post('/guard', { a: from.form(z.int()) }, (args) => args, { requires: [derive({ tx }, () => true)] }),
]

onEachHost(t, 'an argument with dispose is made late', serving(lateRoutes), async (t, send, server) => {
  for (const [id, steps] of [
    [1, 'user, user done, order, order done, begin, commit'],
    [2, 'user, user done, order, order done'],
  ]) {
    log = []
    await send({ url: `/orders/${id}`, method: 'POST', headers: { authorization: 'admin' } })
    t.equal(log.join(', '), steps)
  }
  const field = multipart(['name="a"', '1'])
  const bodies = [
    ['/json', json({ a: 1 }), []],
    ['/form', field, []],
    ['/text', { headers: {}, body: '01' }, []],
    ['/guard', field, ['begin']],
  ]
  for (const [url, { headers, body }, whileItWaits] of bodies) {
    log = []
    const request = open(server, { url, method: 'POST', headers: { ...headers, 'content-length': body.length } })
    request.write(body.slice(0, 1))
    await sleep(30)
    await eventually(() => log.length >= whileItWaits.length)
    t.strictSame(log, whileItWaits, `${url}, while the body is on its way`)
    request.end(body.slice(1))
    t.match(await request.outcome, { status: 200, text: '{"a":1}' })
    t.strictSame(log, ['begin', 'commit'])
  }
})

const late = derive({ request: from.request() }, async ({ request }) => (await argumentOf(request, page)) + 1, {
  dispose() {},
})
const page = derive([], () => sleep(1, 1))
onFetch(
  t,
  'a late argument may ask for an earlier one',
  serving([route.get('/', { page, late }, (args) => args)]),
  async (t, send) => t.strictSame((await send('/')).json, { page: 1, late: 2 }),
)
