import { once } from 'node:events'
import { connect } from 'node:net'
import { setImmediate as tick, setTimeout as sleep } from 'node:timers/promises'
import t from 'tap'
import { z } from 'zod'
import { binder } from '../packages/fetch/src/index.js'
import {
  argumentOf,
  derive,
  entity,
  formOf,
  from,
  HttpError,
  onto,
  route,
  withResult,
} from '../packages/core/src/index.js'
import { onEachHost } from './support/apps.js'
import { int, text } from './support/samples.js'
import { serving } from './support/shorthand.js'
import { form, json } from './support/table.js'

const echo = (args) => args
const faultsOf = ({ json }) => json.errors.map((error) => `${error.in} ${error.field} ${error.code}`)
const log = []
const logged = (name, value) => (log.push(name), value)

const page = from.query(int)
const offset = derive({ page }, async ({ page }) => logged('offset', page * 10))
const last = derive([offset, from.query('size', int)], (offset, size) => offset + size)
onEachHost(
  t,
  'an argument is made from others',
  serving([
    route.get('/', { last, offset, again: offset, page }, echo),
    route.get('/two', { from: page, to: page }, echo),
    route.get('/list', [last, offset], (...args) => args),
  ]),
  async (t, send) => {
    log.length = 0
    t.strictSame((await send('/?page=2&size=5')).json, { last: 25, offset: 20, again: 20, page: 2 })
    t.strictSame(log.splice(0), ['offset'], 'once, however many use it')
    t.strictSame(faultsOf(await send('/?page=x')), ['query page typeMismatch', 'query size required'])
    t.strictSame(log, [], 'and not at all if an input fails')
    t.strictSame((await send('/two?from=1&to=2')).json, { from: 1, to: 2 })
    t.strictSame((await send('/list?page=1&size=1')).json, [11, 10])
  },
)

const security = { name: 'token', scheme: { type: 'http', scheme: 'bearer' } }
const user = derive(
  { token: from.header('authorization', text.min(3)) },
  async ({ token }) => (await tick(), token === 'stranger' ? Promise.reject(new HttpError(401)) : { role: token }),
  { security },
)
const Owner = entity({
  name: 'owner',
  id: int,
  find: (id) => logged('find', id < 9 ? { id } : undefined),
  idOf: ({ id }) => id,
})
const owner = from.path(Owner)
const Pet = entity({
  name: 'pet',
  id: int,
  find: async (id) => ({ id, ownerId: 1 }),
  idOf: ({ id }) => id,
  authorize: async (pet, { request }) => pet.ownerId === (await argumentOf(request, owner)).id,
})
const byRole = {
  async profile(binder, request) {
    if ((await argumentOf(request, user)).role !== 'admin') binder.setDisallowedFields('role')
  },
}
const Profile = z.object({ name: text, role: text.default('user') })

onEachHost(
  t,
  'credentials come first, and later arguments may ask for earlier ones',
  serving([
    route.post(
      '/owners/:owner',
      { owner, profile: from.body(Profile), role: derive([user], ({ role }) => role) },
      echo,
      { initBinder: byRole },
    ),
    route.get(
      '/owners/:owner/pets/:pet',
      { owner, pet: from.path(Pet), n: from.query(int.default(1)) },
      ({ pet }) => pet,
    ),
  ]),
  async (t, send) => {
    const post = (id, body, authorization) =>
      send({ url: `/owners/${id}`, ...json(body, authorization && { authorization }) })
    log.length = 0
    t.equal((await post(9, '{', 'stranger')).status, 401)
    t.strictSame(faultsOf(await post(9, '{', undefined)), ['header authorization required'])
    t.strictSame(log, [], 'a stranger learns nothing of which ids exist')
    t.equal((await post(9, '{', 'user')).status, 404)
    t.equal((await post(1, { name: 'a', role: 'admin' }, 'user')).json.profile.role, 'user')
    t.equal((await post(1, { name: 'a', role: 'admin' }, 'admin')).json.profile.role, 'admin')

    t.equal((await send('/owners/1/pets/5')).status, 200)
    t.equal((await send('/owners/2/pets/5')).status, 403)
    t.equal((await send('/owners/9/pets/5')).status, 404)
    t.strictSame(faultsOf(await send('/owners/x/pets/5?n=x')), ['path owner typeMismatch', 'query n typeMismatch'])
  },
)

{
  const asking = (descriptor) => from.custom(async (request) => (await tick(), argumentOf(request, descriptor())))
  const itself = asking(() => itself)
  const loadsLate = from.query(
    entity({
      name: 'late',
      id: int,
      idOf: Number,
      find: async (_, { request }) => (await tick(), argumentOf(request, page)),
    }),
  )
  const Circular = entity({
    name: 'circular',
    id: int,
    idOf: Number,
    find: async () => ({}),
    authorize: (_, { request }) => argumentOf(request, first),
  })
  const first = from.query(Circular)
  const MISTAKES = [
    [{ a: first, page: from.query(Circular) }, /"a", which is not bound before/],
    [{ a: asking(() => page) }, /no argument of this route/],
    [{ a: asking(() => page), page }, /"page", which is not bound before/],
    [{ a: loadsLate, page }, /"page", which is not bound before/],
    [{ itself, after: derive([itself], echo) }, /not bound before/],
    [{ a: page, page, b: asking(() => page) }, /several names/],
  ]
  let seen
  const routes = MISTAKES.map(([signature], at) => route.get(`/${at}`, signature, echo))
  onEachHost(
    t,
    "asking for the wrong argument is the server's fault",
    serving(routes, { onError: (error) => void (seen = error) }),
    async (t, send) => {
      for (const [at, [, words]] of MISTAKES.entries()) {
        t.match([(await send(`/${at}?page=1&a=1`)).status, seen.message], [500, words], String(words))
      }
    },
  )
}

const resource = (name, { fails = false, delay = 0 } = {}) =>
  derive([], () => sleep(delay, name), {
    async dispose(value, { failed }) {
      log.push(`${value} ${failed ? 'rolled back' : 'committed'}`)
      if (fails) throw new HttpError(409)
    },
  })
const [a, b] = [resource('a'), resource('b')]
const refusing = from.custom(() => Promise.reject(new HttpError(403)))
const DISPOSALS = {
  'a success': [{ a, b: derive([a, b], echo) }, () => 'ok', 200, ['b committed', 'a committed']],
  'bad input': [{ a, page }, echo, 400, ['a rolled back']],
  'a handler that throws': [{ a }, () => Promise.reject(new Error()), 500, ['a rolled back']],
  'an answer that cannot be written': [{ a }, () => 'text', 500, ['a rolled back'], { returns: int }],
  'an answer that the host cannot serialise': [{ a }, () => [1n], 500, ['a rolled back']],
  'a commit that fails': [
    { a, c: resource('c', { fails: true, delay: 5 }) },
    echo,
    409,
    ['c committed', 'a rolled back'],
  ],
  'a value that is still in the making when a later argument throws': [
    { slow: resource('slow', { delay: 20 }), refusing },
    echo,
    403,
    ['slow rolled back'],
  ],
  'a value that waits for an argument that throws': [
    { first: derive([], () => Promise.reject(new HttpError(403))), a },
    echo,
    403,
    [],
  ],
  'a value that is never made': [{ refusing, a }, echo, 403, []],
}
onEachHost(
  t,
  'what was made is disposed before the answer is sent',
  serving(
    Object.values(DISPOSALS).map(([signature, handler, , , options], at) =>
      route.get(`/${at}`, signature, handler, options),
    ),
  ),
  async (t, send) => {
    for (const [at, [title, [, , status, disposals]]] of Object.entries(DISPOSALS).entries()) {
      log.length = 0
      t.strictSame([(await send(`/${at}`)).status, log], [status, disposals], title)
    }
  },
)

{
  const REQUESTS = 400
  let disposals, onDisposed
  const counted = derive([], async () => disposals.push(0) - 1, {
    async dispose(id) {
      await tick()
      disposals[id]++
      onDisposed()
    },
  })
  const handler = async ({ n }) => (await sleep(n % 7), n % 3 === 0 ? Promise.reject(new Error()) : 'ok')
  const routes = [route.post('/', { counted, n: from.form(int) }, handler)]
  onEachHost(t, 'under load, each value is disposed exactly once', serving(routes), async (t, send, server) => {
    disposals = []
    onDisposed = () => {}
    const leave = async (body) => {
      const socket = connect(server.address().port, '127.0.0.1').on('error', () => {})
      const head = 'POST / HTTP/1.1\r\nhost: a\r\ncontent-type: application/x-www-form-urlencoded\r\ncontent-length: 3'
      socket.write(`${head}\r\n\r\n${body}`)
      await once(socket, 'connect')
      await sleep(2)
      socket.destroy()
    }
    const clients = [
      (n) => send({ url: '/', ...form(`n=${n}`) }),
      () => send({ url: '/', ...form('n=x') }),
      () => leave('n=6'),
      () => leave('n'),
    ]
    await Promise.all(Array.from({ length: REQUESTS }, (_, n) => clients[n % clients.length](n)))
    while (disposals.includes(0)) await new Promise((resolve) => (onDisposed = resolve))
    t.ok(disposals.length >= REQUESTS / 2)
    t.strictSame([...new Set(disposals)], [1])
  })
}

t.test('a wiring mistake stops start-up and names the fix', async (t) => {
  const MISTAKES = [
    [() => ({ a: derive([from.query(int)], echo) }), /"query" has no name.*from\.query\('name', type\)/],
    [() => ({ a: onto(from.path(Owner), from.body(Profile)) }), /"path" has no name/],
    [() => ({ a: from.body(Profile), b: derive([from.body(Profile)], echo) }), /A request has one body/],
    [() => ({ a: onto(from.path('id', Owner), from.body(z.array(int))) }), /Use an object/],
    [() => ({ a: onto(from.path('id', int), from.body(Profile)) }), /has no fields/],
    [() => ({ a: onto(owner, withResult(from.body(Profile))) }), /withResult goes outside/],
    [() => ({ a: onto(from.path('id', Owner), from.body(Profile.transform(echo))) }), /transform around the whole/],
    [() => ({ a: onto({ user: withResult(owner) }, from.body(Profile)) }), /stored without withResult/],
    [() => ({ a: onto({ user: { name: 'Ines' } }, from.body(Profile)) }), /no bare schemas or values/],
    [() => ({ a: onto({}, from.body(Profile)) }), /no bare schemas or values/],
    [() => ({ a: formOf(int) }), /Use an object/],
    [() => ({ a: derive([from.path('nope', int)], echo) }), /"nope", which the path lacks/],
    [() => ({ a: derive({ n: int }, echo) }), /bare schema/],
    [() => ({ a: derive([], echo, { security: {} }) }), /needs a name and a scheme/],
    [() => ({ a: withResult(offset) }), /on its inputs/],
  ]
  for (const [signature, words] of MISTAKES) {
    t.throws(() => binder(serving([route.post('/:id', signature(), echo)])), words, String(words))
  }
})

t.test('a link takes the variables that no argument prints', async (t) => {
  const show = route.get('/:tenant/owners/:owner', { name: derive({ owner }, echo), page }, echo)
  const { linkTo } = binder(serving([show]))
  t.equal(linkTo(show, { page: 2 }, { tenant: 'a/b', owner: 7n }), '/a%2Fb/owners/7?page=2')
  t.throws(() => linkTo(show, { page: 2 }, { tenant: 'a', owner: 1, other: 1 }), /no variable "other"/)
})

t.test("a pattern in a route's named hook that matches no field is warned of once", async (t) => {
  const warnings = t.capture(process, 'emitWarning', () => {})
  const guard = (binder) => binder.setDisallowedFields('rol', 'role', '*.price', 'items.sku').setRequiredFields('name')
  const Order = Profile.extend({ items: z.array(z.object({ price: int })).default([]) })
  const routes = [route.get('/', { order: from.query(Order) }, echo, { initBinder: { order: guard } })]
  const app = binder(serving(routes, { initBinder: { order: (binder) => binder.setDisallowedFields('elsewhere') } }))
  for (const url of ['/?name=a', '/?name=b']) await app(new Request(`http://localhost${url}`))
  t.strictSame(
    warnings.args().map(([message]) => /pattern "(.*)"/.exec(message)[1]),
    ['rol', 'items.sku'],
  )
})
