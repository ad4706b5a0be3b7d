import { cpSync, writeFileSync } from 'node:fs'
import { pathToFileURL } from 'node:url'
import { binder } from 'argbind/fetch'
import { openapi } from 'argbind/openapi'
import openapiTypes, { astToString } from 'openapi-typescript'
import t from 'tap'
import { shop } from '../../examples/orders/src/orders.js'

import { compileErrors, ROOT } from '../../test/support/compile.js'

const options = { controllers: [shop] }
// Within this package, so that the client finds openapi-fetch.
const folder = `${ROOT}checks/dist/`
const document = openapi(options, { title: 'Orders', version: '1' })
cpSync(`${ROOT}checks/consumers/orders-client.ts`, `${folder}orders-client.ts`)
writeFileSync(`${folder}orders-api.d.ts`, astToString(await openapiTypes(document, { defaultNonNullable: false })))

const settings = { noEmit: false, lib: ['lib.es2023.d.ts', 'lib.dom.d.ts'] }
t.strictSame(compileErrors([`${folder}orders-client.ts`], settings), [], 'a generated client compiles')

const { placeAndFetch } = await import(pathToFileURL(`${folder}orders-client.js`))
t.strictSame(await placeAndFetch(binder(options)), { status: 'NEW', tenant: undefined, total: 9, listed: 1 })
