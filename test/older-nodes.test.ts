import { gzipSync } from 'node:zlib'
import t from 'tap'
import { z } from 'zod'
import { controller, from, route } from '../packages/core/src/index.js'
import { onEachHost } from './support/apps.js'
import { json } from './support/table.js'

// As on Node 21 and 22.0 to 22.2.
delete process.getBuiltinModule

const echo = route.post('/', { body: from.body(z.object({ id: z.int() })) }, ({ body }) => body)
const options = { controllers: [controller({ routes: [echo] })] }
const zipped = (text) => ({ method: 'POST', url: '/', ...json(gzipSync(text), { 'content-encoding': 'gzip' }) })

onEachHost(t, 'compressed bodies and problems need no getBuiltinModule', options, async (t, send) => {
  t.strictSame((await send(zipped('{"id":1}'))).json, { id: 1 })
  t.match((await send(zipped('{"id":"x"}'))).json, { status: 400, title: 'Bad Request' })
})
