const { readFile } = require('node:fs/promises')
const { controller, download, from, route } = require('argbind')
const Fastify = require('fastify')
const { z } = require('zod')

test('every entry point loads', () => {
  for (const host of ['express', 'fastify', 'fetch']) expect(require(`argbind/${host}`).binder).toBeDefined()
  expect(require('argbind/openapi').openapi).toBeDefined()
  expect(require('argbind/client').client).toBeDefined()
  const { bindConfig } = require('argbind/config')
  expect(bindConfig(z.object({ yaml: z.int() }), { sources: ['settings/app.yaml'] })).toEqual({ yaml: 1 })
})

test('what is loaded late for CSV, Accept and downloads loads', async () => {
  const Rows = z.array(z.object({ n: z.int() }))
  const routes = [
    route.post('/', [from.body(Rows, { accepts: ['csv'] })], (rows) => rows, {
      returns: Rows,
      produces: ['xml', 'json'],
    }),
    route.get('/', [], () => download(Buffer.from('abc'), { name: 'é' })),
  ]
  const app = require('argbind/fetch').binder({ controllers: [controller({ routes })] })
  const ask = async (init) => (await app(new Request('http://localhost/', init))).text()
  const headers = { 'content-type': 'text/csv', accept: 'application/json' }
  expect(await ask({ method: 'POST', headers, body: 'n\n5' })).toBe('[{"n":5}]')
  expect(await ask({ headers: { range: 'bytes=1-' } })).toBe('bc')
})

// jest runs tests in a realm of their own, whose Object and Error are not those of Node's modules.
test('bodies bind, and a fault of the server says nothing', async () => {
  const order = from.body(z.object({ n: z.int() }), { accepts: ['json', 'xml', 'form'] })
  const routes = [route.post('/', [order], (value) => value), route.get('/', [], () => readFile('secret'))]
  const app = Fastify().register(require('argbind/fastify').binder, { controllers: [controller({ routes })] })
  const url = await app.listen({ port: 0, host: '127.0.0.1' })
  const ask = async (init) => (await fetch(url, init)).text()
  const bodies = {
    'application/json': '{"n":5}',
    'application/xml': '<o n="5"/>',
    'application/x-www-form-urlencoded': 'n=5',
  }
  try {
    for (const [type, body] of Object.entries(bodies)) {
      expect(await ask({ method: 'POST', headers: { 'content-type': type }, body })).toBe('{"n":5}')
    }
    expect(await ask()).toMatch(/^(?!.*secret).*500/)
  } finally {
    await app.close()
  }
})
