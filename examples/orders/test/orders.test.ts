import { execFile, spawn } from 'node:child_process'
import { createRequire } from 'node:module'
import { fileURLToPath } from 'node:url'
import { promisify } from 'node:util'
import { validate } from '@readme/openapi-parser'
import t from 'tap'

const run = promisify(execFile)
const folder = fileURLToPath(new URL('..', import.meta.url))
const main = `${folder}dist/main.js`
const envWith = (ports) => ({ PATH: process.env.PATH, ORDERS_EXPRESS_PORT: '0', ORDERS_FASTIFY_PORT: '0', ...ports })

await run(process.execPath, [createRequire(import.meta.url).resolve('typescript/bin/tsc'), '-p', folder], {
  env: envWith({}),
})
const example = spawn(process.execPath, [main], { env: envWith({}), stdio: ['ignore', 'pipe', 'inherit'] })
t.teardown(() => example.kill())

let printed = ''
for await (const chunk of example.stdout) if ((printed += chunk).includes('Ctrl+C')) break
const origins = Object.fromEntries(
  ['Express', 'Fastify'].map((name) => [name, new RegExp(`${name} +(http\\S+)`).exec(printed)[1]]),
)

const idsOf = (orders) => orders.map((order) => order.id)
const faultsOf = (problem) => problem.errors.map((error) => `${error.in} ${error.field} ${error.code}`)

const PLACED = {
  customer: 'Zoë & Co',
  status: 'NEW',
  due: '2030-03-04T00:00:00.000Z',
  items: [
    { product: 'TEA', quantity: 2, link: '/products/TEA' },
    { product: 'POT', quantity: 1, link: '/products/POT' },
  ],
  discount: 0.1,
  total: 29.7,
}
const ITEMS = PLACED.items.map(({ product, quantity }) => ({ product, quantity }))
const FIELDS = {
  customer: 'Zoë & Co',
  due: '03/04/2030',
  discount: 0.1,
  'items[0].product': 'TEA',
  'items[0].quantity': 2,
  'items[1].product': 'POT',
  'items[1].quantity': 1,
}
const BODIES = {
  'application/json': JSON.stringify({ customer: 'Zoë & Co', due: '03/04/2030', discount: 0.1, items: ITEMS }),
  'application/xml': `<order customer="Zoë &amp; Co"><due>03/04/2030</due><discount>0.1</discount>
    <items><item product="TEA" quantity="2"/><item product="POT" quantity="1"/></items></order>`,
  'application/x-www-form-urlencoded': String(new URLSearchParams(FIELDS)),
}

for (const [framework, origin] of Object.entries(origins)) {
  const ask = (path, tenant, init = {}) =>
    fetch(origin + path, {
      ...init,
      headers: { ...(tenant && { authorization: `Bearer ${tenant}-token` }), ...init.headers },
    })
  const read = async (...request) => (await ask(...request)).json()

  t.test(`the printed curl lines work (${framework})`, async (t) => {
    const lines = printed.match(/curl .*/g).map((line) => line.replace(/http:\/\/[\d.:]+/, origin))
    const [good, bad] = await Promise.all(
      lines.map(async (line) => JSON.parse((await run('sh', ['-c', line], { env: envWith({}) })).stdout)),
    )
    t.strictSame(idsOf(good), [2])
    t.strictSame(faultsOf(bad), ['query status[0] typeMismatch', 'query due.from typeMismatch', 'query page too_small'])
  })

  t.test(`keeps tenants apart (${framework})`, async (t) => {
    const rows = [
      ['/orders/1', 'eu', 200],
      ['/orders/1', 'us', 403],
      ['/orders/999', 'eu', 404],
      ['/orders/one', 'eu', 400],
      ['/orders', undefined, 401],
      ['/orders/999', 'stranger', 401],
      ['/orders', "eu' OR '1'='1", 401],
      ["/products/TEA'--", undefined, 404],
    ]
    for (const [path, tenant, status] of rows) t.equal((await ask(path, tenant)).status, status, `${path} as ${tenant}`)
    t.strictSame(faultsOf(await read('/orders?due.to=03/04/2030', 'eu')), ['query due.to typeMismatch'])
  })

  t.test(`answers with links that lead on (${framework})`, async (t) => {
    const first = await ask('/orders?status=new,cancelled&due.from=01.01.2030&size=1', 'eu')
    const second = await ask(/<(.*)>; rel="next"/.exec(first.headers.get('link'))[1], 'eu')
    t.strictSame([first.headers.get('x-total-count'), second.headers.get('link')], ['2', null])
    const [order] = await first.json()
    t.strictSame([order.id, idsOf(await second.json())], [1, [3]])
    t.strictSame(await read(order.link, 'eu'), order)
    t.hasStrict(await read(order.items[0].link), { sku: 'TEA', name: 'Green tea', price: 4.5 })
  })

  t.test(`imports the CSV that it exports (${framework})`, async (t) => {
    const body = await (await ask('/orders?size=1', 'eu', { headers: { accept: 'text/csv' } })).text()
    const upload = (body) =>
      read('/orders/import', 'us', { method: 'POST', body, headers: { 'content-type': 'text/csv' } })
    t.hasStrict(await upload(body), [{ customer: 'Harbour Café', due: '2030-03-04T00:00:00.000Z', total: 33 }])
    t.strictSame(faultsOf(await upload(body.replace('""POT""', '""MUG""'))), ['body [0].items[1].product notFound'])
  })

  t.test(`imports in bulk, reports the bad rows, and feeds the good ones (${framework})`, async (t) => {
    const feed = await ask('/orders/feed', 'us', { headers: { accept: 'text/event-stream' } })
    const rowOf = (customer, product, quantity) =>
      JSON.stringify({ customer, due: '03/04/2030', items: [{ product, quantity }] })
    const body = [rowOf('A', 'MUG', 1), rowOf('B', 'POT', 999), rowOf('C', 'TEA', 1)].join('\n')
    t.match(
      await read('/orders/bulk', 'us', { method: 'POST', body, headers: { 'content-type': 'application/jsonl' } }),
      {
        placed: 1,
        refused: 2,
        errors: [
          { field: '[0].items[0].product', message: '(line 1)' },
          { field: '[1]', message: 'Teapot is out of stock.' },
        ],
      },
    )
    let text = ''
    for await (const chunk of feed.body.pipeThrough(new TextDecoderStream())) if ((text += chunk).includes('}')) break
    t.match(text, /^:\n\nid: (\d+)\ndata: \{"id":\1,"customer":"C","due":"2030-03-04T00:00:00.000Z"\}/)
  })

  t.test(`serves an invoice (${framework})`, async (t) => {
    const invoice = await ask('/orders/1/invoice', 'eu')
    t.match(invoice.headers.get('content-disposition'), "filename*=UTF-8''Invoice%201%20Harbour%20Caf%C3%A9.txt")
    t.equal(invoice.headers.get('content-type'), 'text/plain; charset=utf-8')
    t.equal(await invoice.text(), 'Harbour Café\n2 × TEA\n1 × POT\n33.00')
  })

  t.test(`takes an order as JSON, XML or a form (${framework})`, async (t) => {
    for (const [type, body] of Object.entries(BODIES)) {
      const answer = await ask('/orders', 'us', { method: 'POST', body, headers: { 'content-type': type } })
      t.equal(answer.status, 201, type)
      t.hasStrict(await read(answer.headers.get('location'), 'us'), PLACED, type)
    }
    const body = new URLSearchParams({ ...FIELDS, 'items[1].product': 'MUG', discount: '2' })
    t.strictSame(faultsOf(await read('/orders', 'us', { method: 'POST', body })).sort(), [
      'body discount too_big',
      'body items[1].product notFound',
    ])
  })

  t.test(`rolls an order back when its last item is out of stock (${framework})`, async (t) => {
    const state = () => Promise.all([read('/orders', 'us'), read('/products/TEA')])
    const before = await state()
    const body = new URLSearchParams({ ...FIELDS, 'items[1].quantity': 999 })
    const answers = await Promise.all([1, 2, 3].map(() => ask('/orders', 'us', { method: 'POST', body })))
    for (const answer of answers) t.match([answer.status, await answer.json()], [409, { product: 'POT' }])
    t.strictSame(await state(), before)
  })

  t.test(`serves a valid document (${framework})`, async (t) => {
    t.match(await validate(await read('/openapi.json')), { valid: true })
  })

  t.test(`serves all of Swagger UI itself (${framework})`, async (t) => {
    const page = await (await ask('/docs')).text()
    t.notMatch(page, /\/\//, 'the page names no other host')
    const paths = [...page.matchAll(/(?:href|src)="([^"]+)"/g)].map((match) => match[1])
    t.equal(paths.length, 3)
    for (const path of paths) {
      const answer = await ask(path)
      t.ok(answer.ok && (await answer.arrayBuffer()).byteLength > 0, path)
    }
  })

  t.test(`says so when a port is taken (${framework})`, async (t) => {
    const { port } = new URL(origin)
    const variable = `ORDERS_${framework.toUpperCase()}_PORT`
    await t.rejects(run(process.execPath, [main], { env: envWith({ [variable]: port }) }), {
      code: 1,
      stderr: `Port ${port} is taken. Set ${variable} to another one`,
    })
  })
}

t.test('binds its settings from the file and the environment', async (t) => {
  const headers = { authorization: 'Bearer eu-token', 'content-type': 'application/json' }
  const answer = await fetch(`${origins.Express}/orders`, { method: 'POST', headers, body: ' '.repeat(64 * 1024 + 1) })
  t.equal(answer.status, 413)
  await t.rejects(run(process.execPath, [main], { env: envWith({ ORDERS_BODY_LIMIT: 'plenty' }) }), {
    stderr: /orders\.bodyLimit \(ORDERS_BODY_LIMIT/,
  })
})
