import { Readable } from 'node:stream'
import t from 'tap'
import { Temporal } from 'temporal-polyfill'
import { z } from 'zod'
import {
  answer,
  converter,
  entity,
  epochFormat,
  format,
  from,
  HttpError,
  instance,
  jsonFormat,
  operation,
  route,
  trimmed,
} from '../../core/src/index.js'
import { ResponseError } from '../src/index.js'
import { answering, clientOf } from './support.js'

const DAY = new Date('2024-02-29T00:00:00Z')

class Money {
  constructor(cents) {
    this.cents = cents
  }
}
const converters = [
  converter(Money, { from: z.int(), parse: (cents) => new Money(cents), print: ({ cents }) => `${cents}` }),
]

function returning(returns, value) {
  const get = route.get('/', {}, () => value, { returns })
  return clientOf([get], { naming: 'snake_case', converters }).call(get, {})
}

for (const [title, type, value] of [
  ['text', String, '\uFEFF"a"'],
  ['empty text', String, ''],
  ['text or null', z.string().nullable(), 'a'],
  ['nothing', z.void(), undefined],
  ['nothing for an optional object', z.object({}).optional(), undefined],
  ['an epoch', format(z.date(), epochFormat('seconds')), DAY],
  ['a converter from a number', z.array(instance(Money)), [new Money(5)]],
  ['trimmed empty text', z.array(format(z.string(), trimmed())), ['']],
  ['JSON text', z.object({ inner: format(z.object({ dueAt: z.date() }), jsonFormat()) }), { inner: { dueAt: DAY } }],
  ['typed keys', z.map(z.bigint(), z.map(z.date(), z.boolean())), new Map([[1n, new Map([[DAY, false]])]])],
  ['a catchall', z.object({ userId: z.int() }).catchall(z.bigint()), { userId: 1, otherKey: 2n }],
  ['any data', z.object({ data: z.unknown(), none: z.json() }), { data: { someKey: [1] }, none: null }],
  ['a short tuple', z.tuple([z.date(), z.int().optional()]), [DAY]],
  ['a gap in a list', z.array(z.int().optional()), [undefined, 1]],
  ['a bigint literal', z.literal([1n, 'a']), 1n],
  ['a union told by its rules', z.array(z.union([z.bigint().min(10n), z.string()])), ['7', 12n]],
  [
    'a codec around a list',
    z.codec(z.array(z.int()), z.string(), {
      decode: async (all) => all.join(),
      encode: (text) => text.split(',').map(Number),
    }),
    '1,2',
  ],
  ['a value that breaks a rule', z.object({ n: z.int().min(5), mail: z.email() }), { n: 1, mail: 'x' }],
  ['bytes', Uint8Array, new Uint8Array([0, 255])],
  ['a Buffer', Buffer, Buffer.from([0, 255])],
  ['an ArrayBuffer', ArrayBuffer, new ArrayBuffer(2)],
]) {
  t.test(`${title} comes back as the handler gave it`, async (t) => t.strictSame(await returning(type, value), value))
}

t.test('a Temporal value, a file and a stream come back as such', async (t) => {
  t.equal((await returning(Temporal.PlainDate, Temporal.PlainDate.from('2024-02-29'))).dayOfYear, 60)
  t.equal(await (await returning(z.file(), new File(['a'], 'a'))).text(), 'a')
  t.equal(await new Response(await returning(ReadableStream, new Blob(['b']).stream())).text(), 'b')
  t.equal(String(await (await returning(Readable, Readable.from(['c']))).toArray()), 'c')
})

t.test('with no `returns`, the body is the JSON, the text or the bytes', async (t) => {
  for (const value of [{ userId: 1 }, 'a', undefined]) t.strictSame(await returning(undefined, value), value)
  t.equal((await returning(undefined, new Uint8Array(3))).size, 3)
})

const Order = z.object({
  id: z.bigint(),
  note: z.string().default('none'),
  items: z.array(z.object({ dueAt: z.date(), size: z.enum(['S']).optional() })),
  stock: z.partialRecord(z.enum(['S']), z.int()).optional(),
})
const getOrder = operation.get('/', {}, { returns: Order, naming: 'snake_case' })

t.test('a client lives with a server of another age', async (t) => {
  const api = answering({ id: 1, items: [], added: true, stock: { S: 1, XL: 2 } })
  t.strictSame(await api.call(getOrder, {}), { id: 1n, note: 'none', items: [], stock: { S: 1 } })
})

for (const [body, words] of [
  [{ items: [] }, 'the field "id" of the response is missing'],
  [{ id: '1', items: [{ due_at: '1' }] }, '"items[0].dueAt" of the response is this string'],
  [{ id: '1', items: [{ due_at: DAY, size: 'XL' }] }, '"items[0].size" of the response is none of S'],
  [{ id: '1', items: null }, '"items" of the response is null'],
  [[], 'the response is this list'],
  ['<html>', 'the response is not JSON'],
]) {
  t.test(`a response of another shape rejects: ${words}`, (t) =>
    t.rejects(answering(body).call(getOrder, {}), { name: 'TypeError', message: words }),
  )
}

t.test('what an editor throws names the field', (t) =>
  t.rejects(answering({ site: 'x' }).call(operation.get('/', {}, { returns: z.object({ site: instance(URL) }) }), {}), {
    message: '"site" of the response cannot be read: must be an absolute URL',
  }),
)

t.test('a `returns` that holds an entity is refused before the call', async (t) => {
  const Pet = entity({ name: 'pet', id: z.int(), find: () => ({}), idOf: () => 1 })
  await t.rejects(returning(z.object({ pet: Pet }), {}), /holds an entity.*Declare the type of its id/)
})

t.test('statuses', async (t) => {
  const Item = z.object({ unitPrice: z.int().min(1) })
  const place = route.post(
    '/',
    {
      status: from.query('s', z.int()),
      pageSize: from.query(z.int().min(1).optional()),
      order: from.body(z.object({ lineItems: z.array(Item), byKey: z.record(z.string(), Item) }).partial()),
    },
    ({ status }) => {
      if (status === 403) throw new HttpError(403, 'Not yours')
      return answer(status, { dueAt: DAY })
    },
    { returns: { 201: z.object({ dueAt: z.date() }), 400: z.object({ dueAt: z.date() }) } },
  )
  const api = clientOf([place], { naming: 'snake_case' })
  const failureOf = (promise) => promise.then(t.fail, (error) => (t.ok(error instanceof ResponseError), error))

  t.hasStrict(await api.send(place, { status: 201 }), { status: 201, ok: true, body: { dueAt: DAY } })
  t.hasStrict(await api.send(place, { status: 400 }), { status: 400, ok: false, body: { dueAt: DAY } })
  t.hasStrict(await failureOf(api.call(place, { status: 400 })), { status: 400, body: { dueAt: DAY }, errors: [] })
  t.match(await failureOf(api.send(place, { status: 403 })), {
    message: 'POST / failed with 403: Not yours',
    body: { status: 403 },
  })

  const order = { lineItems: [{ unitPrice: 0 }], byKey: { unit_price: { unitPrice: 0 } } }
  const { errors, response } = await failureOf(api.send(place, { status: 0.5, pageSize: 0, order }))
  t.equal(response.status, 400)
  t.strictSame(
    errors.map((error) => `${error.in} ${error.field}`),
    ['query status', 'query pageSize', 'body lineItems[0].unitPrice', 'body byKey[unit_price].unitPrice'],
  )
  t.hasStrict(await failureOf(answering('Bad gateway', { status: 502 }).call(getOrder, {})), {
    status: 502,
    body: 'Bad gateway',
  })
})
