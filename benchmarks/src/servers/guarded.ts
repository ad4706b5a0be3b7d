/** A server with a route for each way in, for the measurements of limits, scaling and the soak. */
import { createServer, type Server } from 'node:http'
import {
  controller,
  dateFormat,
  entity,
  format,
  from,
  numberFormat,
  route,
  withResult,
  type BinderOptions,
  type Descriptor,
  type Route,
} from 'argbind'
import * as onExpress from 'argbind/express'
import * as onFastify from 'argbind/fastify'
import express from 'express'
import Fastify from 'fastify'
import { z } from 'zod'
import type { Framework } from '../contenders.js'

const Row = z.object({ name: z.string(), count: z.int().min(1) })
const Rows = z.object({ rows: z.array(Row) })
const Thing = entity({ name: 'thing', id: z.int(), find: async (id) => (id % 7 ? { id } : null), idOf: ({ id }) => id })
const post = (path: string, value: Descriptor<unknown>): Route => route.post(path, [value], () => 'ok')

const options: BinderOptions = {
  locales: ['en-US', 'de-DE', 'fr-FR'],
  controllers: [
    controller({
      routes: [
        post('/rows', from.body(Rows, { accepts: ['json', 'xml', 'form'] })),
        post('/result', withResult(from.model(Rows))),
        post('/record', from.form(z.record(z.string(), z.int()))),
        post('/list', from.form('v', z.array(z.int().min(1)))),
        post('/numbers', from.body(z.array(z.int().min(1)))),
        post('/gaps', from.form('v', z.array(z.int().optional()))),
        post('/bigint', from.body(z.object({ v: z.bigint() }), { accepts: ['json', 'form'] })),
        post('/anything', from.body(z.unknown(), { accepts: ['json', 'xml', 'form'] })),
        post('/text', from.body(String)),
        post('/files', from.form('v', z.array(z.file()))),
        post('/async', from.body(z.array(z.int().refine(async (number) => number > 0)))),
        post('/piped', from.body(z.array(z.int()).pipe(z.array(z.int().refine(async (number) => number > 0))))),
        route.post('/large', [from.form('v', z.file())], () => 'ok', {
          limits: { fileBytes: 2 ** 31, multipartBytes: 2 ** 31 },
        }),
        route.post('/disk', [from.form('v', z.file().max(3000))], async (file) => (await file.text()).length, {
          limits: { fileBytes: 5000 },
        }),
        route.get(
          '/local',
          {
            day: from.query(Date),
            price: from.query(format(z.number(), numberFormat())),
            things: from.query(z.array(Thing)),
          },
          () => 'ok',
          {
            // Patterns and locales that clients choose are what could make a cache grow.
            initBinder: async (binder, request) =>
              binder
                .setLocale(request.header('x-locale') ?? request.locale)
                .registerCustomEditor(Date, dateFormat([request.header('x-pattern') ?? 'dd.MM.yyyy', 'iso'])),
          },
        ),
      ],
    }),
  ],
}

export async function guardedServer(framework: Framework, more: BinderOptions): Promise<Server> {
  if (framework === 'Express') return createServer(express().use(onExpress.binder({ ...options, ...more })))
  const app = Fastify()
  await app.register(onFastify.binder, { ...options, ...more }).ready()
  return app.server
}
