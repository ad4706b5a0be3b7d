import { createHmac } from 'node:crypto'
import { gzipSync } from 'node:zlib'
import express from 'express'
import t from 'tap'
import { z } from 'zod'
import { controller, derive, from, HttpError, route } from '../packages/core/src/index.js'
import { onEachHost } from './support/apps.js'
import { form, json, multipart } from './support/table.js'

const sign = (bytes) => createHmac('sha256', 'secret').update(bytes).digest('hex')
const signed = derive(
  { bytes: from.rawBody(), signature: from.header(z.string()) },
  ({ bytes, signature }) => (sign(bytes) === signature ? bytes.length : Promise.reject(new HttpError(401))),
  { security: { name: 'signature', scheme: { type: 'apiKey', in: 'header', name: 'signature' } } },
)
const event = from.body(z.object({ id: z.bigint().transform(String) }), { accepts: ['json', 'form'] })
let seen
const options = {
  onError: (error) => void (seen = error),
  controllers: [
    controller({
      routes: [route.post('/', { event, signed }, (args) => args), route.post('/alone', { signed }, (args) => args)],
    }),
  ],
}
const post = (request, bytes = request.body, url = '/') => ({
  ...request,
  url,
  headers: { ...request.headers, signature: sign(bytes) },
})
const JSON_TEXT = '{ "id" : 7,"note":"\\u00e9 é" }\n'

onEachHost(t, 'a signature is checked over the exact bytes', options, async (t, send) => {
  for (const request of [
    json(JSON_TEXT),
    form('id=%37&a=+'),
    multipart(['name="id"', '7'], ['name="f"; filename="f"', Buffer.alloc(2e6)]),
  ]) {
    const expected = { event: { id: '7' }, signed: Buffer.byteLength(request.body) }
    t.strictSame((await send(post(request))).json, expected, request.headers['content-type'])
  }
  t.equal(
    (await send(post(json(gzipSync(JSON_TEXT), { 'content-encoding': 'gzip' }), JSON_TEXT))).status,
    200,
    'after inflation',
  )
  t.strictSame((await send(post({ body: '' }, '', '/alone'))).json, { signed: 0 })
  t.equal((await send(post(json('{"id":"x"}')))).status, 400)
  t.equal((await send(post(json('{"id":"x"'), 'other'))).status, 401, 'and before any field is judged')
})

const editing = (app) => app.addHook('preHandler', async (request) => void (request.body = { id: 8 }))
const keepingCopy = (app) => app.use(express.json({ verify: (req, _, bytes) => (req.rawBody = bytes) }))
onEachHost(
  t,
  'the bytes are still there once the host has had the body',
  options,
  async (t, send) =>
    t.match(await send(post(json(JSON_TEXT))), { status: 200, json: { signed: Buffer.byteLength(JSON_TEXT) } }),
  { express: keepingCopy, fastify: editing },
)

onEachHost(
  t,
  "bytes that are gone are the server's fault",
  options,
  async (t, send) => t.match([(await send(post(json(JSON_TEXT)))).status, seen.message], [500, /rawBody|left nothing/]),
  {
    express: (app) => app.use(express.json()),
    fastify: (app) => app.addHook('onRequest', async (request) => void (await request.raw.toArray())),
  },
)
