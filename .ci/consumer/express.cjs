const { dateFormat, format, from } = require('argbind')
const { bind, binder } = require('argbind/express')
const express = require('express')
const { z } = require('zod')

const signature = { id: from.path(z.int().positive()), since: from.query(format(z.date(), dateFormat('dd.MM.yyyy'))) }

const app = express().use(binder())
app.get(
  '/orders/:id',
  bind(signature, (args) => args),
)
const server = app.listen(0, '127.0.0.1', () => console.log(String(server.address().port)))
