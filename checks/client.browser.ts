import { fileURLToPath } from 'node:url'
import t from 'tap'
import { build } from 'vite'
import { shop } from '../examples/orders/src/orders.js'
import { page as orderPage } from '../examples/orders/src/page.js'
import { HOST, serveOnExpress, serveOnFastify } from '../examples/orders/src/servers.js'
import { launchChromium } from './chromium.js'

const browser = await launchChromium(t)

/** Without tree-shaking every module is run, as under Vite's development server. */
async function bundleWithVite(treeshake) {
  const input = fileURLToPath(new URL('../examples/orders/browser/main.ts', import.meta.url))
  const { output } = await build({
    configFile: false,
    logLevel: 'warn',
    build: { write: false, rolldownOptions: { input, treeshake } },
  })
  return output[0].code
}

for (const [title, serve, script] of [
  ['esbuild, Express', serveOnExpress],
  ['Vite, Fastify', serveOnFastify, await bundleWithVite(true)],
  ['Vite with nothing dropped, Express', serveOnExpress, await bundleWithVite(false)],
]) {
  t.test(`the orders page lists and places orders through the client (${title})`, async (t) => {
    const server = await serve({ controllers: [shop, orderPage] }, 0)
    const page = await browser.newPage()
    t.teardown(() => (server.close().closeAllConnections(), page.close()))
    const [faults, posts] = [[], []]
    page.on('pageerror', (error) => faults.push(error.message))
    page.on('request', (request) => request.method() === 'POST' && posts.push(request.url()))
    if (script)
      await page.route('**/main.js', (route) => route.fulfill({ body: script, contentType: 'text/javascript' }))
    await page.goto(`http://${HOST}:${server.address().port}/`)
    t.strictSame(faults, [])
    t.match(await page.locator('#orders li').first().textContent(), /, due \d+ \w+ 2030$/)

    const submit = async (values, shown) => {
      for (const [label, value] of Object.entries(values)) await page.getByLabel(label).fill(value)
      await page.getByRole('button').click()
      await page.getByText(shown).first().waitFor()
      return page.locator('[aria-invalid=true]').evaluateAll((inputs) => inputs.map(({ name }) => name))
    }
    t.strictSame(await submit({ Quantity: 'many' }, /whole number|integer/), ['customer', 'due', 'items[0].quantity'])
    t.strictSame(posts, [], 'DataBinder has refused it in the browser')
    const order = { Customer: title, Due: '2031-03-04', Quantity: '1' }
    t.strictSame(await submit({ ...order, Product: 'NONE' }, /product/), ['items[0].product'])
    t.strictSame(await submit({ Product: 'TEA' }, `${title}, due 4 March 2031`), [])
    t.strictSame(faults, [])
  })
}
