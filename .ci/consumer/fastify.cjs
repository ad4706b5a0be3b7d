const { dateFormat, format, from } = require('argbind')
const { bind, binder } = require('argbind/fastify')
const Fastify = require('fastify')
const { z } = require('zod')

const signature = { id: from.path(z.int().positive()), since: from.query(format(z.date(), dateFormat('dd.MM.yyyy'))) }

const app = Fastify().register(binder)
app.get(
  '/orders/:id',
  bind(signature, (args) => args),
)
app.listen({ port: 0, host: '127.0.0.1' }).then((url) => console.log(new URL(url).port))
