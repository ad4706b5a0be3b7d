import { createServer, type Server } from 'node:http'
import express, { type RequestHandler } from 'express'
import Fastify, { type FastifyInstance, type FastifyRequest } from 'fastify'
import { serializerCompiler, validatorCompiler } from 'fastify-type-provider-zod'
import { z } from 'zod'
import { RESOURCES, userFor } from './resources.js'
import { WEBHOOKS, type SchemaWith } from './webhooks.js'

const DONE = { ok: true }
const Params = z.object({ id: z.coerce.number().int() })
const Paging = z.object({ page: z.coerce.number().int().min(1).default(1), q: z.string().optional() })

/** How a Fastify server is told of a schema. */
interface Dialect {
  readonly input: (schema: SchemaWith) => object
  readonly output: (schema: SchemaWith) => object
}

async function signIn({ headers }: FastifyRequest): Promise<void> {
  if (!(await userFor(headers.authorization))) throw new Error('Nobody is signed in.')
}

async function withRoutes(app: FastifyInstance, { input, output }: Dialect): Promise<Server> {
  for (const { name, schema, stored } of WEBHOOKS) {
    app.post(`/in/${name}`, { schema: { body: input(schema) } }, () => DONE)
    app.get(`/out/${name}`, { schema: { response: { 200: output(schema) } } }, () => stored)
  }
  for (const { path, fields, rule, response, find, findPage } of RESOURCES) {
    const update = { params: input(() => Params), body: input(fields), response: { 200: output(response) } }
    app.put<{ Params: { id: number } }>(
      `${path}/:id`,
      { onRequest: signIn, schema: update },
      async ({ params, body }) => rule(body) && find(params.id),
    )
    const page = { querystring: input(() => Paging), response: { 200: output((date) => z.array(response(date))) } }
    app.get(path, { onRequest: signIn, schema: page }, findPage)
  }
  await app.ready()
  return app.server
}

/** Ajv checks a date's format, and leaves it as text. */
export function fastifyWithAjv(): Promise<Server> {
  const date = z.string().meta({ format: 'date-time' })
  const asJsonSchema = (schema: SchemaWith): object =>
    z.toJSONSchema(schema(date), { target: 'openapi-3.0', io: 'input' })
  return withRoutes(Fastify(), { input: asJsonSchema, output: asJsonSchema })
}

export function fastifyWithZod(): Promise<Server> {
  const app = Fastify().setValidatorCompiler(validatorCompiler).setSerializerCompiler(serializerCompiler)
  return withRoutes(app, { input: (schema) => schema(z.coerce.date()), output: (schema) => schema(z.date()) })
}

export function expressWithZod(): Server {
  const app = express()
  const json = express.json({ limit: '1mb' })
  const signedIn: RequestHandler = async ({ headers }, res, next) =>
    (await userFor(headers.authorization)) ? next() : res.sendStatus(401)
  for (const { name, schema, stored } of WEBHOOKS) {
    const [Event, Stored] = [schema(z.coerce.date()), schema(z.date())]
    app.post(`/in/${name}`, json, ({ body }, res) => res.json(Event.parse(body) && DONE))
    app.get(`/out/${name}`, (_, res) => res.json(Stored.parse(stored)))
  }
  for (const { path, fields, rule, response, find, findPage } of RESOURCES) {
    const [Body, Row] = [fields(z.coerce.date()).refine(rule), response(z.date())]
    const Page = z.array(Row)
    app.put(`${path}/:id`, signedIn, json, async ({ params, body }, res) =>
      res.json(Body.parse(body) && Row.parse(await find(Params.parse(params).id))),
    )
    app.get(path, signedIn, async ({ query }, res) => res.json(Paging.parse(query) && Page.parse(await findPage())))
  }
  return createServer(app)
}
