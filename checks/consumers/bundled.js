// Uses all that argbind loads late, and prints what came of it.
import { once } from 'node:events'
import { gzipSync } from 'node:zlib'
import { controller, download, from, route } from 'argbind'
import { bindConfig } from 'argbind/config'
import * as onExpress from 'argbind/express'
import * as onFastify from 'argbind/fastify'
import * as onFetch from 'argbind/fetch'
import express from 'express'
import Fastify from 'fastify'
import { z } from 'zod'

const signature = { order: from.body(z.object({ n: z.int() }), { accepts: ['xml'] }), locale: from.locale() }
const Rows = z.array(z.object({ n: z.int() }))
const routes = [
  route.post('/rows', [from.body(Rows, { accepts: ['csv'] })], (rows) => rows, {
    returns: Rows,
    produces: ['json', 'jsonl'],
  }),
  route.get('/file', {}, () => download(Buffer.from('abc'), { name: 'é' })),
  route.post('/order', signature, (args) => args),
  route.get('/broken', {}, () => Promise.reject(new Error('secret'))),
]
const options = { locales: ['en-US', 'de-DE'], controllers: [controller({ routes })] }

async function probe(origin, send = fetch) {
  const headers = { 'content-type': 'application/xml', 'content-encoding': 'gzip', 'accept-language': 'fr, de;q=0.5' }
  const order = await send(new Request(`${origin}/order`, { method: 'POST', headers, body: gzipSync('<o n="5"/>') }))
  const broken = await send(new Request(`${origin}/broken`))
  const csv = { method: 'POST', headers: { 'content-type': 'text/csv', accept: 'application/jsonl' }, body: 'n\n5' }
  const rows = await send(new Request(`${origin}/rows`, csv))
  const part = await send(new Request(`${origin}/file`, { headers: { range: 'bytes=1-' } }))
  return { order: await order.json(), broken: await broken.text(), late: [await rows.text(), await part.text()] }
}

async function main() {
  const Config = z.object({ yaml: z.int(), json: z.int(), properties: z.int(), dotenv: z.int() })
  const server = express().use(onExpress.binder(options)).listen(0, '127.0.0.1')
  await once(server, 'listening')
  const fastify = Fastify().register(onFastify.binder, options)
  const results = {
    config: bindConfig(Config, { sources: ['app.yaml', 'app.json', 'app.properties', 'app.env'] }),
    express: await probe(`http://127.0.0.1:${server.address().port}`),
    fastify: await probe(await fastify.listen({ port: 0, host: '127.0.0.1' })),
    fetch: await probe('http://localhost', onFetch.binder(options)),
  }
  console.log(JSON.stringify(results))
  server.close()
  await fastify.close()
}

main()
