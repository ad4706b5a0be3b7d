import { dateFormat, format, from } from 'argbind'
import { bind, binder } from 'argbind/express'
import express from 'express'
import { z } from 'zod'

const signature = { id: from.path(z.int().positive()), since: from.query(format(z.date(), dateFormat('dd.MM.yyyy'))) }

const app = express().use(binder())
app.get(
  '/orders/:id',
  bind(signature, (args) => args),
)
const server = app.listen(0, '127.0.0.1', () => console.log(String(server.address().port)))
