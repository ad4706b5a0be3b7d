import { controller, dateFormat, format, from, route } from 'argbind'
import binder, { bind } from 'argbind/fastify'
import Fastify, { type FastifyRequest } from 'fastify'
import { z } from 'zod'

declare module 'argbind' {
  // eslint-disable-next-line @typescript-eslint/no-empty-object-type -- merged into argbind's interface
  interface NativeRequest extends FastifyRequest {}
}

const signature = { id: from.path(z.int().positive()), since: from.query(format(z.date(), dateFormat('dd.MM.yyyy'))) }

const client = route.get('/client', { request: from.request() }, ({ request }) => request.native.ip, {
  native: {
    fastify: {
      onRequest: async (_request, reply) => {
        reply.header('x-native', 'yes')
      },
    },
  },
})

// @ts-expect-error -- the id is a number
bind(signature, ({ id }) => id.toUpperCase())
// @ts-expect-error -- only an imported adapter adds its key
controller({ routes: [], native: { express: [] } })

const app = Fastify()
app.register(binder, { controllers: [controller({ routes: [client] })] })
app.get(
  '/orders/:id',
  bind(signature, ({ id, since }) => ({ id, since: since.toISOString() })),
)
app.listen({ port: 0, host: '127.0.0.1' }).then((url) => console.log(new URL(url).port))
