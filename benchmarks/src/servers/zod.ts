import { createServer, type Server } from 'node:http'
import cookieParser from 'cookie-parser'
import express, { type RequestHandler } from 'express'
import Fastify from 'fastify'
import { serializerCompiler, validatorCompiler } from 'fastify-type-provider-zod'
import { z } from 'zod'
import { handle, SORTS, STATUSES, STORED, THEMES } from '../workloads.js'
import { cookiesOf, withPlugins } from './plugins.js'

const positive = z.coerce.number().int().min(1)
const Params = z.object({ id: positive })
const Query = z.object({
  page: positive,
  size: positive.max(100),
  sort: z.enum(SORTS),
  archived: z.stringbool(),
  status: z.array(z.enum(STATUSES)),
})
const Headers = z.object({ 'x-request-id': z.uuid() })
const Cookies = z.object({ theme: z.enum(THEMES) })
const Scalars = z.object({ params: Params, query: Query, headers: Headers, cookies: Cookies })

const orderWith = (integer: z.ZodType, price: z.ZodType, express: z.ZodType): z.ZodType =>
  z.object({
    customerId: integer,
    status: z.enum(STATUSES),
    express,
    note: z.string().max(200),
    placedAt: z.coerce.date(),
    items: z.array(z.object({ sku: z.string().min(1), name: z.string(), quantity: integer, price })),
  })
const JsonOrder = orderWith(z.int().min(1), z.number().min(0), z.boolean())
const FormOrder = orderWith(positive, z.coerce.number().min(0), z.stringbool())

function valuesOf({ params, query, headers, cookies }: z.output<typeof Scalars>): object {
  const { page, size, sort, archived, status } = query
  return { id: params.id, page, size, sort, archived, status, requestId: headers['x-request-id'], theme: cookies.theme }
}

export async function fastifyWithZod(): Promise<Server> {
  const app = Fastify().setValidatorCompiler(validatorCompiler).setSerializerCompiler(serializerCompiler)
  type Generics = {
    Params: z.output<typeof Params>
    Querystring: z.output<typeof Query>
    Headers: z.output<typeof Headers>
  }
  await withPlugins(
    app,
    (scope) => {
      for (const path of ['/scalars/:id', '/hook/:id']) {
        scope.get<Generics>(path, { schema: { params: Params, querystring: Query, headers: Headers } }, (request) =>
          handle(
            valuesOf({
              params: request.params,
              query: request.query,
              headers: request.headers,
              cookies: Cookies.parse(cookiesOf(request)),
            }),
          ),
        )
      }
    },
    (scope) => {
      scope.get('/answer', { schema: { response: { 200: JsonOrder } } }, () => STORED)
      scope.post('/json', { schema: { body: JsonOrder } }, ({ body }) => handle(body))
      scope.post('/form', { schema: { body: FormOrder } }, ({ body }) => handle(body))
    },
  )
  return app.server
}

export function expressWithZod(): Server {
  const scalars: RequestHandler = ({ params, query, headers, cookies }, res) => {
    const result = Scalars.safeParse({ params, query, headers, cookies })
    if (result.success) res.json(handle(valuesOf(result.data)))
    else res.status(400).json({ errors: result.error.issues })
  }
  const body =
    (schema: z.ZodType): RequestHandler =>
    (req, res) => {
      const result = schema.safeParse(req.body)
      if (result.success) res.json(handle(result.data))
      else res.status(400).json({ errors: result.error.issues })
    }
  const app = express()
  for (const path of ['/scalars/:id', '/hook/:id']) app.get(path, cookieParser(), scalars)
  app.post('/json', express.json(), body(JsonOrder))
  app.post('/form', express.urlencoded({ extended: true }), body(FormOrder))
  app.get('/answer', (_, res) => res.json(JsonOrder.parse(STORED)))
  return createServer(app)
}
