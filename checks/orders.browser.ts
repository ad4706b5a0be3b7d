import t from 'tap'
import { docs } from '../examples/orders/src/docs.js'
import { shop } from '../examples/orders/src/orders.js'
import { HOST, serveOnExpress, serveOnFastify } from '../examples/orders/src/servers.js'
import { launchChromium } from './chromium.js'

const browser = await launchChromium(t)
const authorization = 'Bearer us-token'

for (const [framework, serve] of Object.entries({ express: serveOnExpress, fastify: serveOnFastify })) {
  t.test(`an EventSource reads the feed, and misses nothing when it reconnects (${framework})`, async (t) => {
    const server = await serve({ controllers: [shop, docs] }, 0)
    t.teardown(() => server.close().closeAllConnections())
    const origin = `http://${HOST}:${server.address().port}`
    const page = await browser.newPage({ extraHTTPHeaders: { authorization } })
    t.teardown(() => page.close())
    const place = (customer) =>
      fetch(`${origin}/orders`, {
        method: 'POST',
        headers: { authorization, 'content-type': 'application/json' },
        body: JSON.stringify({ customer, due: '2030-03-04', items: [{ product: 'TEA', quantity: 1 }] }),
      })
    let feed
    server.prependListener('request', (request) => request.url === '/orders/feed' && (feed = request.socket))

    await page.goto(`${origin}/openapi.json`)
    await page.evaluate(`new Promise((resolve) => {
      window.customers = []
      const source = new EventSource('/orders/feed')
      source.onmessage = ({ data }) => customers.push(JSON.parse(data).customer)
      source.onopen = () => resolve()
    })`)
    await place('Zoë\n\ndata: 1')
    await page.waitForFunction('customers.length === 1')
    feed.destroy()
    await place('Missed')
    await page.waitForFunction('customers.length === 2')
    t.strictSame(await page.evaluate('customers'), ['Zoë\n\ndata: 1', 'Missed'])
  })
}
