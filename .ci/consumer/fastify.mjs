import { dateFormat, format, from } from 'argbind'
import { bind, binder } from 'argbind/fastify'
import Fastify from 'fastify'
import { z } from 'zod'

const signature = { id: from.path(z.int().positive()), since: from.query(format(z.date(), dateFormat('dd.MM.yyyy'))) }

const app = Fastify().register(binder)
app.get(
  '/orders/:id',
  bind(signature, (args) => args),
)
app.listen({ port: 0, host: '127.0.0.1' }).then((url) => console.log(new URL(url).port))
