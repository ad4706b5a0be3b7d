import { cpSync } from 'node:fs'
import { pathToFileURL } from 'node:url'
import { createClient } from '@hey-api/openapi-ts'
import { controller, from, route } from 'argbind'
import { binder } from 'argbind/fetch'
import { openapi } from 'argbind/openapi'
import t from 'tap'
import { z } from 'zod'
import { shop } from '../../examples/orders/src/orders.js'
import { compileErrors, ROOT } from '../../test/support/compile.js'

// What the example lacks, and generators have got wrong: a bigint, a tuple, a discriminator and a form.
const Dot = z.object({ kind: z.literal('dot') }).meta({ id: 'Dot' })
const Ring = z.object({ kind: z.literal('ring'), radius: z.int() }).meta({ id: 'Ring' })
const Pin = z.object({
  id: z.int64(),
  at: z.tuple([z.number(), z.number()]),
  mark: z.discriminatedUnion('kind', [Dot, Ring]),
})
const stored = { id: 2n ** 53n + 1n, at: [1, 2], mark: { kind: 'ring', radius: 3 } }
const id = from.path(z.int64())
const routes = [
  route.get('/pins/:id', { id }, () => stored, { returns: Pin }),
  route.put('/pins/:id', { id, pin: from.body(Pin) }, ({ id, pin }) => ({ ...pin, id }), { returns: Pin }),
  route.post('/notes', { title: from.form(String) }, ({ title }) => title, { returns: String }),
]
const options = { controllers: [shop, controller({ routes })] }

const folder = `${ROOT}checks/dist/hey-api/`
await createClient({
  input: openapi(options, { title: 'Orders', version: '1' }),
  output: { path: `${folder}sdk`, module: { extension: '.js' } },
  logs: { level: 'silent', file: false },
})
cpSync(`${ROOT}checks/consumers/orders-sdk.ts`, `${folder}orders-sdk.ts`)

const settings = { noEmit: false, lib: ['lib.es2023.d.ts', 'lib.dom.d.ts', 'lib.dom.iterable.d.ts'] }
const files = ['orders-sdk.ts', 'sdk/sdk.gen.ts', 'sdk/types.gen.ts'].map((file) => folder + file)
t.strictSame(compileErrors(files, settings), [], 'the client compiles')

const { placeAndFetch, sendBack } = await import(pathToFileURL(`${folder}orders-sdk.js`))
const fetch = binder(options)
t.strictSame(
  await placeAndFetch(fetch),
  { status: 'NEW', tenant: undefined, total: 9, listed: 1, refused: 400 },
  'it calls the orders example',
)
t.strictSame(
  await sendBack(fetch),
  { id: '9007199254740993', at: [1, 2], radius: 3, note: 'Zoë & Co' },
  "it sends a response's values back",
)
