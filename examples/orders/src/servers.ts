import { once } from 'node:events'
import type { Server } from 'node:http'
import type { BinderOptions } from 'argbind'
import { binder as expressBinder } from 'argbind/express'
import { binder as fastifyBinder } from 'argbind/fastify'
import express from 'express'
import Fastify from 'fastify'

export const HOST = '127.0.0.1'

export async function serveOnExpress(options: BinderOptions, port: number): Promise<Server> {
  const server = express().use(expressBinder(options)).listen(port, HOST)
  await once(server, 'listening')
  return server
}

export async function serveOnFastify(options: BinderOptions, port: number): Promise<Server> {
  const app = Fastify()
  await app.register(fastifyBinder, options)
  await app.listen({ port, host: HOST })
  return app.server
}
