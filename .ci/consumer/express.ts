import type { AddressInfo } from 'node:net'
import { controller, dateFormat, format, from, route } from 'argbind'
import { bind, binder } from 'argbind/express'
import express, { type Request } from 'express'
import { z } from 'zod'

declare module 'argbind' {
  // eslint-disable-next-line @typescript-eslint/no-empty-object-type -- merged into argbind's interface
  interface NativeRequest extends Request {}
}

const signature = { id: from.path(z.int().positive()), since: from.query(format(z.date(), dateFormat('dd.MM.yyyy'))) }

const client = route.get('/client', { request: from.request() }, ({ request }) => request.native.ip, {
  native: {
    express: (_request, response, next) => {
      response.set('x-native', 'yes')
      next()
    },
  },
})

// @ts-expect-error -- the id is a number
bind(signature, ({ id }) => id.toUpperCase())
// @ts-expect-error -- only an imported adapter adds its key
controller({ routes: [], native: { fastify: {} } })

const app = express().use(binder({ controllers: [controller({ routes: [client] })] }))
app.get(
  '/orders/:id',
  bind(signature, ({ id, since }) => ({ id, since: since.toISOString() })),
)
// A server that listens on a port has an AddressInfo.
const server = app.listen(0, '127.0.0.1', () => console.log(String((server.address() as AddressInfo).port)))
