import type { Server } from 'node:http'
import Fastify from 'fastify'
import { handle, SORTS, STATUSES, STORED, THEMES } from '../workloads.js'
import { cookiesOf, withPlugins } from './plugins.js'

const object = (properties: Record<string, object>): object => ({
  type: 'object',
  properties,
  required: Object.keys(properties),
})
const positive = { type: 'integer', minimum: 1 }

const scalars = {
  params: object({ id: positive }),
  querystring: object({
    page: positive,
    size: { ...positive, maximum: 100 },
    sort: { type: 'string', enum: SORTS },
    archived: { type: 'boolean' },
    status: { type: 'array', items: { type: 'string', enum: STATUSES } },
  }),
  headers: object({ 'x-request-id': { type: 'string', format: 'uuid' } }),
}

const order = object({
  customerId: positive,
  status: { type: 'string', enum: STATUSES },
  express: { type: 'boolean' },
  note: { type: 'string', maxLength: 200 },
  placedAt: { type: 'string', format: 'date-time' },
  items: {
    type: 'array',
    items: object({
      sku: { type: 'string', minLength: 1 },
      name: { type: 'string' },
      quantity: positive,
      price: { type: 'number', minimum: 0 },
    }),
  },
})

interface Scalars {
  Params: { id: number }
  Querystring: { page: number; size: number; sort: string; archived: boolean; status: string[] }
}

export async function fastifyWithAjv(): Promise<Server> {
  const app = Fastify()
  await withPlugins(
    app,
    (scope) => {
      for (const path of ['/scalars/:id', '/hook/:id']) {
        scope.get<Scalars>(path, { schema: scalars }, (request, reply) => {
          const { page, size, sort, archived, status } = request.query
          const { theme } = cookiesOf(request)
          // Fastify has no schema for cookies.
          if (!THEMES.some((each) => each === theme)) return reply.code(400).send()
          return handle({
            id: request.params.id,
            page,
            size,
            sort,
            archived,
            status,
            requestId: request.headers['x-request-id'],
            theme,
          })
        })
      }
    },
    (scope) => {
      scope.get('/answer', { schema: { response: { 200: order } } }, () => STORED)
      for (const path of ['/json', '/form']) {
        scope.post<{ Body: { placedAt: string | Date } }>(path, { schema: { body: order } }, ({ body }) => {
          body.placedAt = new Date(body.placedAt)
          return handle(body)
        })
      }
    },
  )
  return app.server
}
