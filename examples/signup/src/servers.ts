import { once } from 'node:events'
import type { Server } from 'node:http'
import type { BinderOptions } from 'argbind'
import { binder as expressBinder } from 'argbind/express'
import { binder as fastifyBinder } from 'argbind/fastify'
import express from 'express'
import Fastify from 'fastify'
import type { Members } from './members.js'
import { pages } from './pages.js'
import { LOCALES, texts } from './texts.js'
import { assets } from './views.js'

const HOST = '127.0.0.1'

function optionsFor(members: Members): BinderOptions {
  return {
    locales: LOCALES,
    locale: (request) => request.path('language') ?? request.cookie('language'),
    messages: texts,
    controllers: [assets, pages(members)],
  }
}

/** The same app on each framework. Port 0 takes a free one. */
export const servers = {
  async Express(members: Members, port: number): Promise<Server> {
    const app = express().use(expressBinder(optionsFor(members)))
    const server = app.listen(port, HOST)
    await once(server, 'listening')
    return server
  },

  async Fastify(members: Members, port: number): Promise<Server> {
    const app = Fastify()
    await app.register(fastifyBinder, optionsFor(members))
    await app.listen({ port, host: HOST })
    return app.server
  },
}

export function urlOf(server: Server): string {
  const address = server.address()
  if (address === null || typeof address === 'string') throw new TypeError('The server is not listening on a port.')
  return `http://${address.address}:${address.port}`
}
