import { createServer, type Server } from 'node:http'
import { dateFormat, from, type RouteOptions } from 'argbind'
import * as onExpress from 'argbind/express'
import * as onFastify from 'argbind/fastify'
import express from 'express'
import Fastify from 'fastify'
import { z } from 'zod'
import { handle, SORTS, STATUSES, STORED, THEMES } from '../workloads.js'

const scalars = {
  id: from.path(z.int().min(1)),
  page: from.query(z.int().min(1)),
  size: from.query(z.int().min(1).max(100)),
  sort: from.query(z.enum(SORTS)),
  archived: from.query(z.boolean()),
  status: from.query(z.array(z.enum(STATUSES))),
  requestId: from.header('x-request-id', z.uuid()),
  theme: from.cookie(z.enum(THEMES)),
}

const Order = z.object({
  customerId: z.int().min(1),
  status: z.enum(STATUSES),
  express: z.boolean(),
  note: z.string().max(200),
  placedAt: z.date(),
  items: z.array(
    z.object({ sku: z.string().min(1), name: z.string(), quantity: z.int().min(1), price: z.number().min(0) }),
  ),
})

const hooked: RouteOptions = { initBinder: (binder) => binder.registerCustomEditor(Date, dateFormat('dd/MM/yyyy')) }

export async function fastifyWithArgbind(): Promise<Server> {
  const { bind, binder } = onFastify
  const app = Fastify()
  await app.register(binder)
  app.get('/scalars/:id', bind(scalars, handle))
  app.get('/hook/:id', bind(scalars, handle, hooked))
  app.post('/json', bind([from.body(Order)], handle))
  app.post('/form', bind([from.form(Order)], handle))
  app.get(
    '/answer',
    bind([], () => STORED, { returns: Order }),
  )
  await app.ready()
  return app.server
}

export function expressWithArgbind(): Server {
  const { bind, binder } = onExpress
  const app = express().use(binder())
  app.get('/scalars/:id', bind(scalars, handle))
  app.get('/hook/:id', bind(scalars, handle, hooked))
  app.post('/json', bind([from.body(Order)], handle))
  app.post('/form', bind([from.form(Order)], handle))
  app.get(
    '/answer',
    bind([], () => STORED, { returns: Order }),
  )
  return createServer(app)
}
