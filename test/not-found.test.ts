import express from 'express'
import Fastify from 'fastify'
import t from 'tap'
import { from, respond } from '../packages/core/src/index.js'
import * as onExpress from '../packages/express/src/index.js'
import * as onFastify from '../packages/fastify/src/index.js'
import { listen, send, stop } from './support/apps.js'
import { form } from './support/table.js'

const options = { locales: ['en', 'de'], messages: { de: { lost: 'Nicht gefunden' } } }
const lost = ({ bind }) => bind({ say: from.messages() }, ({ say }) => respond(say('lost'), { status: 404 }))

const APPS = {
  express: () => express().use(onExpress.binder(options), lost(onExpress)),
  fastify: () => Fastify().register(onFastify.binder, options).setNotFoundHandler(lost(onFastify)),
}

for (const [name, make] of Object.entries(APPS)) {
  t.test(`bind() answers for paths that no route has (${name})`, async (t) => {
    const server = await listen(make())
    t.teardown(() => stop(server))
    const headers = { 'accept-language': 'de' }
    for (const request of [{ headers }, form('a=1', headers)]) {
      t.match(await send(server, { url: '/nothing', ...request }), { status: 404, text: 'Nicht gefunden' })
    }
  })
}
