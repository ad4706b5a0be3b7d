import { validate } from '@readme/openapi-parser'
import { controller, durationFormat, format, from, jsonFormat, listFormat, route } from 'argbind'
import { openapi } from 'argbind/openapi'
import * as onExpress from 'argbind/express'
import * as onFastify from 'argbind/fastify'
import * as onFetch from 'argbind/fetch'
import express from 'express'
import Fastify from 'fastify'
import SwaggerClient from 'swagger-client'
import t from 'tap'
import { z } from 'zod'
import { listen } from './support.js'

const Person = z.object({ name: z.string(), age: z.int().optional() })
const Team = z.object({ lead: Person, tags: z.array(z.string()) })
const words = z.array(z.string())
const piped = format(words, listFormat({ separator: '|' }))
const ann = { name: 'Ann, M.', age: 30 }

/** What is declared, what a client is given, and what the handler must get. */
const CALLS = {
  'a list': [from.query(words), { parameters: { v: ['a,b', 'c d'] } }, ['a,b', 'c d']],
  'a list with a separator': [from.query(piped), { parameters: { v: ['a', 'b'] } }, ['a', 'b']],
  'a deep object': [from.query('v', Person), { parameters: { v: ann } }, ann],
  'a deep record': [from.query('v', z.record(z.string(), z.int())), { parameters: { v: { a: 1 } } }, { a: 1 }],
  'a nested object': [
    from.query('v', Team),
    { parameters: { 'v.lead': ann, 'v.tags': ['x', 'y'] } },
    { lead: ann, tags: ['x', 'y'] },
  ],
  'a list of objects': [from.query(z.array(Person)), { parameters: { 'v[0]': ann } }, [ann]],
  'the whole query': [from.query(Person), { parameters: ann }, ann],
  'the whole query as a record': [from.query(z.record(z.string(), z.int())), { parameters: { v: { a: 1 } } }, { a: 1 }],
  'JSON in the query': [from.query(format(Person, jsonFormat())), { parameters: { v: ann } }, ann],
  'a default': [from.query(format(z.number(), durationFormat()).default(90_000)), {}, 90_000],
  'a list in the path': [from.path(words), { parameters: { v: ['a,b', 'c'] } }, ['a,b', 'c'], '/:v'],
  'a wildcard': [from.path(String), { parameters: { v: 'a/b c' } }, 'a/b c', '/*v'],
  'matrix variables': [
    from.matrix(z.object({ year: z.int(), color: words.optional() })),
    { parameters: { car: 'golf', matrix: { year: 2012 }, color: ['red', 'blue'] } },
    { year: 2012, color: ['red', 'blue'] },
    '/:car/parts',
  ],
  'matrix variables left empty': [
    from.matrix(z.object({ year: z.int().optional(), color: words.default([]) })),
    { parameters: { car: 'golf', matrix: {}, color: [] } },
    { color: [] },
    '/:car',
  ],
  'a list in a header': [from.header('X-V', z.array(z.int())), { parameters: { 'X-V': [1, 2] } }, [1, 2]],
  'the Authorization header': [
    from.header('authorization', String),
    { securities: { authorized: { Authorization: 'Bearer abc' } } },
    'Bearer abc',
  ],
  'a list in a cookie': [from.cookie(z.array(z.int())), { parameters: { v: [1, 2] } }, [1, 2]],
  ...Object.fromEntries(
    Object.entries({ urlencoded: {}, multipart: { photo: z.file().optional() } }).map(([encoding, files]) => [
      `a model as ${encoding}`,
      [
        from.model(Team.extend({ id: z.int(), votes: z.record(z.string(), z.int()), ...files })),
        {
          parameters: { id: 4 },
          requestBody: { 'lead.name': ann.name, 'lead.age': 30, tags: ['a,b', 'c'], votes: { x: 1 } },
        },
        { lead: ann, tags: ['a,b', 'c'], id: 4, votes: { x: 1 } },
        '/:id',
      ],
    ]),
  ),
  'a JSON part': [from.part(Person), { requestBody: { v: ann } }, ann],
  'a file': [
    from.form(z.file().transform((file) => file.text())),
    { requestBody: { v: new File(['hi'], 'a.txt') } },
    'hi',
  ],
  'a text body': [from.body(String), { requestBody: 'a,b' }, 'a,b'],
}
const routes = Object.values(CALLS).map(([v, , , path = ''], at) =>
  route.post(`/call${at}${path}`, { v }, (args) => args),
)
const options = { controllers: [controller({ routes })] }
const document = openapi(options, { title: 'Calls', version: '1.0.0' })

t.test('the document is valid', async (t) => t.strictSame((await validate(structuredClone(document))).errors ?? [], []))

const serve = onFetch.binder(options)
const HOSTS = {
  express: async (t) => ({ url: await listen(t, express().use(onExpress.binder(options))) }),
  fastify: async (t) => ({ url: await listen(t, Fastify().register(onFastify.binder, options)) }),
  fetch: () => ({ url: 'http://localhost', userFetch: (url, init) => serve(new Request(url, init)) }),
}

for (const [host, start] of Object.entries(HOSTS)) {
  t.test(`a client that follows the document gets its values bound (${host})`, async (t) => {
    const { url, userFetch } = await start(t)
    const client = await SwaggerClient({ spec: { ...document, servers: [{ url }] } })
    const operations = Object.values(document.paths).map((item) => item.post)
    for (const [at, [title, [, call, expected]]] of Object.entries(CALLS).entries()) {
      const answer = await client
        .execute({ operationId: operations[at].operationId, userFetch, ...call })
        .catch((error) => error.response ?? error)
      t.strictSame(answer.body ?? answer, { v: expected }, title)
    }
  })
}
