import SwaggerClient from 'swagger-client'
import t from 'tap'
import { docs } from '../../examples/orders/src/docs.js'
import { shop } from '../../examples/orders/src/orders.js'
import { HOST, serveOnExpress, serveOnFastify } from '../../examples/orders/src/servers.js'

const ORDER = { customer: 'Zoë & Co', due: '2030-03-04T00:00:00.000Z', discount: 0.1 }
const ITEMS = [
  { product: 'TEA', quantity: 2 },
  { product: 'POT', quantity: 1 },
]
const FIELDS = {
  ...ORDER,
  due: '03/04/2030',
  'items[0].product': 'TEA',
  'items[0].quantity': 2,
  'items[1].product': 'POT',
  'items[1].quantity': 1,
}
const BODIES = {
  'application/json': { ...ORDER, items: ITEMS },
  'application/x-www-form-urlencoded': FIELDS,
}

for (const [framework, serve] of Object.entries({ express: serveOnExpress, fastify: serveOnFastify })) {
  t.test(`a client that knows only the example's document gets its values bound (${framework})`, async (t) => {
    const server = await serve({ controllers: [shop, docs] }, 0)
    t.teardown(() => server.close().closeAllConnections())
    const url = `http://${HOST}:${server.address().port}/openapi.json`
    const signIn = async (token) => (await SwaggerClient({ url, authorizations: { token } })).apis.orders
    const [orders, inAmerica] = await Promise.all(['eu-token', 'us-token'].map(signIn))

    const list = async (parameters) => (await orders.getOrders(parameters)).body.map(({ id }) => id)
    t.strictSame(await list({ status: ['NEW', 'CANCELLED'] }), [1, 3])
    t.strictSame(await list({ due: { from: '2030-04-01T00:00:00Z', to: '2030-05-01T00:00:00+02:00' } }), [2])
    t.equal((await orders.getOrdersByOrder({ order: 2 })).body.total, 72.9)

    for (const [requestContentType, requestBody] of Object.entries(BODIES)) {
      const answer = await inAmerica.postOrders({}, { requestBody, requestContentType })
      t.hasStrict(answer.body, { ...ORDER, status: 'NEW', items: ITEMS, total: 29.7 }, requestContentType)
    }
  })
}
