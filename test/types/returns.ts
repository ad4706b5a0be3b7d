// Never run: types.test.ts hands this file to the compiler. A comment at the end of a line is the error that it must give.
import { z } from 'zod'
import * as onExpress from '../../packages/express/src/index.js'
import * as onFastify from '../../packages/fastify/src/index.js'
import {
  answer,
  download,
  from,
  redirect,
  respond,
  route,
  serverEvent,
  streamOf,
  withHeaders,
  type Answer,
  type Handler,
  type RouteOptions,
} from '../../packages/core/src/index.js'

const Order = z.object({ id: z.bigint(), status: z.enum(['NEW', 'PAID']), tags: z.set(z.string()).optional() })
const placed = { 201: Order, 409: z.object({ taken: z.string() }) }
const signature = { id: from.path(z.bigint()) }

route.get('/:id', signature, ({ id }) => ({ id, status: 'NEW' }), { returns: Order })
route.get('/:id', signature, async ({ id }) => [{ id, status: 'NEW', hash: '' }], { returns: z.array(Order) })
route.post('/:id', signature, ({ id }) => (id ? { id, status: 'NEW' } : answer(409, { taken: '' })), {
  returns: placed,
})
route.post('/', [], () => redirect('/'), { returns: placed })
route.post('/', [], () => new Response(), { returns: Order })
route.delete('/', [], () => {}, { returns: { 204: z.void() } })
route.delete('/', [], () => answer(204), { returns: { 204: z.void() } })
route.get('/', [], () => 'text', { returns: String })
onExpress.bind(signature, ({ id }) => answer(201, { id, status: 'PAID' }), { returns: placed })
onFastify.bind(signature, ({ id }) => ({ id, status: 'PAID' }), { returns: Order })

declare const untyped: Handler<typeof signature>
declare const options: RouteOptions
route.get<typeof signature>('/:id', signature, untyped, options)
onExpress.bind(signature, untyped, options)

route.get('/', [], () => ({ id: 1n }), { returns: Order }) // Property 'status' is missing
route.get('/', [], () => ({ id: 1, status: 'NEW' }), { returns: Order }) // 'id'
route.get('/', [], async () => ({ id: 1n, status: 'OLD' }), { returns: Order }) // 'status'
route.get('/', [], () => answer(409, { taken: 1 }), { returns: placed }) // property 'taken'
route.get('/', [], () => answer(404, { taken: '' }), { returns: placed }) // 404
route.get('/', [], () => respond({}), { returns: Order }) // 'unknown'
onExpress.bind([], () => ({ id: 1n }), { returns: Order }) // Property 'status' is missing
onFastify.bind([], () => ({ id: 1n }), { returns: Order }) // Property 'status' is missing

const Orders = z.array(Order)
declare const rows: { id: number; status: 'NEW' }[]
route.get('/', [], () => answer(200, rows), { returns: Orders }) // Checked<"wrong field: [].id"
route.get('/', [], async () => answer(409, { taken: 1 }), { returns: placed }) // Checked<"wrong field: taken"
const page = { all: rows }
onExpress.bind([], () => page, { returns: z.object({ all: Orders }) }) // Checked<"wrong field: all[].id"

const Page = withHeaders(Orders, { 'X-Total-Count': z.int(), Expires: z.date().optional() })
const Dated = withHeaders(Order, { Expires: z.date().optional() })
const order = { id: 1n, status: 'NEW' } as const
declare const texts: Record<string, string> | undefined
export const released: Answer<typeof order, 200> = answer<200, typeof order>(200, order, texts)
route.get('/', [], () => answer(200, [order], { 'X-Total-Count': 1, Expires: new Date(), a: 'b' }), { returns: Page })
route.get('/', [], () => order, { returns: Dated, produces: ['json', 'xml'] })
route.get('/', [], () => answer(200, order), { returns: Dated })
route.get('/', [], () => answer(200, order, { location: '/' }), { returns: Dated })
route.get('/', [], () => answer(200, order, { vary: ['a', 'b'], age: 1 }), { returns: Order })
route.get('/', [], () => download(new File([], 'a')), { returns: z.file().mime('image/png') })
route.get('/', [], () => download(Buffer.alloc(0), { name: 'a' }), { returns: z.instanceof(Uint8Array) })
route.get('/', [], () => [order], { returns: Page }) // not assignable
route.get('/', [], () => answer(200, [order]), { returns: Page }) // X-Total-Count
route.get('/', [], () => answer(200, [order], { 'X-Total-Count': '1' }), { returns: Page }) // X-Total-Count
route.get('/', [], () => answer(200, order, { Expires: new Date() }), { returns: Order }) // Expires
route.get('/', [], () => download(new Blob([])), { returns: Order }) // Blob

const feed = { returns: streamOf(z.object({ type: z.enum(['a', 'b']), n: z.literal(1), deep: z.array(Order) })) }
const imported = { rows: from.stream(Order, { accepts: ['csv'] }) }
async function* wrong() {
  yield { type: 'c' as const, n: 1 as const, deep: [] }
}
route.get(
  '/',
  [],
  async function* () {
    yield { type: 'a', n: 1, deep: [{ id: 1n, status: 'NEW' }] }
    yield serverEvent({ type: 'b', n: 1, deep: [] }, { id: '1' })
  },
  feed,
)
onFastify.bind(
  imported,
  async function* ({ rows }) {
    for await (const row of rows.results()) yield row.ok ? row.value.status : 'BAD'
  },
  { returns: streamOf(z.enum(['NEW', 'PAID', 'BAD'])) },
)
route.post('/', imported, ({ rows }) => answer(200, rows, { n: 1 }), {
  returns: withHeaders(streamOf(Order), { n: z.int() }),
})
route.get('/', [], wrong, feed) // "wrong field: type"
route.get('/', [], () => [], feed) // not assignable
route.get('/', [], wrong, { returns: Orders }) // not assignable
