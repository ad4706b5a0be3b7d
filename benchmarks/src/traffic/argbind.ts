import { createServer, type Server } from 'node:http'
import { derive, entity, from, HttpError, type Descriptor, type RouteOptions } from 'argbind'
import * as onExpress from 'argbind/express'
import * as onFastify from 'argbind/fastify'
import express from 'express'
import Fastify from 'fastify'
import { z } from 'zod'
import { RESOURCES, userFor } from './resources.js'
import { WEBHOOKS } from './webhooks.js'

const user = derive(
  [from.header('authorization', z.string().default(''))],
  async (token) => (await userFor(token)) ?? Promise.reject(new HttpError(401)),
  { security: { name: 'bearer', scheme: { type: 'http', scheme: 'bearer' } } },
)
const query = from.query(z.object({ page: z.int().min(1).default(1), q: z.string().optional() }))

type Bind<Handler> = (
  args: Record<string, Descriptor<unknown>>,
  handler: (args: Record<string, unknown>) => unknown,
  options?: RouteOptions<z.ZodType>,
) => Handler

function routesBy<Handler>(bind: Bind<Handler>): (readonly ['get' | 'post' | 'put', string, Handler])[] {
  const webhooks = WEBHOOKS.flatMap(({ name, schema, stored }) => [
    ['post', `/in/${name}`, bind({ event: from.body(schema(z.date())) }, () => ({ ok: true }))] as const,
    ['get', `/out/${name}`, bind({}, () => stored, { returns: schema(z.date()) })] as const,
  ])
  const resources = RESOURCES.flatMap(({ path, fields, rule, response, find, findPage }) => {
    const row = from.path('id', entity({ name: 'row', id: z.int(), find, idOf: ({ id }) => id }))
    const body = from.body(fields(z.date()).refine(rule))
    return [
      [
        'put',
        `${path}/:id`,
        bind({ user, row, body }, async (args) => args.row, { returns: response(z.date()) }),
      ] as const,
      ['get', path, bind({ user, query }, findPage, { returns: z.array(response(z.date())) })] as const,
    ]
  })
  return [...webhooks, ...resources]
}

export async function fastifyWithArgbind(): Promise<Server> {
  const app = Fastify()
  await app.register(onFastify.binder)
  for (const [method, path, handler] of routesBy((args, handler, options) => onFastify.bind(args, handler, options))) {
    app[method](path, handler)
  }
  await app.ready()
  return app.server
}

export function expressWithArgbind(): Server {
  const app = express().use(onExpress.binder())
  for (const [method, path, handler] of routesBy((args, handler, options) => onExpress.bind(args, handler, options))) {
    app[method](path, handler)
  }
  return createServer(app)
}
