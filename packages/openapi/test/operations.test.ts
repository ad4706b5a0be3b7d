import { validate } from '@readme/openapi-parser'
import t from 'tap'
import { z } from 'zod'
import * as mini from 'zod/mini'
import { answer, controller, dateFormat, derive, entity, format, from, onto, route } from '../../core/src/index.js'
import { binder } from '../../fetch/src/index.js'
import { openapi } from '../src/index.js'

const text = z.string()
const none = () => {}
async function describing(t, routes, options = {}, group = {}) {
  const document = openapi(
    { ...options, controllers: [controller({ ...group, routes })] },
    { title: 'A', version: '1' },
  )
  t.match(await validate(structuredClone(document)), { valid: true })
  return { ...document, ...document.paths['/'] }
}

t.test('returns is described as it goes over the wire', async (t) => {
  const Doc = entity({ name: 'doc', id: z.int(), find: none, idOf: none })
  const Order = z.looseObject({
    id: z.bigint(),
    day: format(z.date(), dateFormat('dd/MM/yyyy')),
    doc: Doc,
    paid: z.stringbool(),
    size: z.int().default(1),
    note: text.meta({ format: 'markdown' }).optional(),
  })
  const returns = { 201: Order.describe('The order.'), 202: String, 204: z.void(), 206: z.file() }
  const { get } = await describing(t, [route.get('/', [], none, { returns, responses: { 201: text } })])
  t.strictSame(
    Object.entries(get.responses).map(([status, { description, content = {} }]) => [
      status,
      description,
      ...Object.keys(content),
    ]),
    [
      ['201', 'The order.', 'application/json'],
      ['202', 'Accepted', 'text/plain'],
      ['204', 'No Content'],
      ['206', 'Partial Content', 'application/octet-stream'],
    ],
  )
  const { properties, required, additionalProperties } = get.responses[201].content['application/json'].schema
  t.strictSame([required, additionalProperties], [['id', 'day', 'doc', 'paid', 'size'], undefined])
  t.match(properties, {
    id: { type: 'string' },
    day: { type: 'string', examples: ['31/12/2024'] },
    doc: { type: 'integer' },
    paid: { type: 'string' },
    size: { default: undefined },
    note: { format: 'markdown' },
  })
})

t.test('an optional `returns` that gets no value is a 204, and is listed so', async (t) => {
  const Book = z.object({ id: z.int() })
  const rows = {
    'no value': [Book.optional(), undefined, 204, ['200', '204']],
    'no text': [text.optional(), undefined, 204, ['200', '204']],
    'a value': [Book.optional(), { id: 1 }, 200, ['200', '204']],
    "the handler's own status": [Book.optional(), answer(200, undefined), 200, ['200', '204']],
    'never a body': [z.void(), undefined, 200, ['200']],
  }
  for (const [title, [returns, value, status, listed]] of Object.entries(rows)) {
    const routes = [route.get('/', [], () => value, { returns })]
    const response = await binder({ controllers: [controller({ routes })] })(new Request('http://localhost/'))
    t.strictSame([response.status, Object.keys((await describing(t, routes)).get.responses)], [status, listed], title)
  }
})

t.test('responses shows the output of a zod/mini pipe, and no content for a 205', async (t) => {
  const responses = { 200: mini.pipe(mini.string(), mini.email()), 205: text }
  const { get } = await describing(t, [route.get('/', [], none, { responses })])
  t.strictSame(get.responses[200].content['application/json'].schema, { type: 'string', format: 'email' })
  t.equal(get.responses[205].content, undefined)
})

t.test('the binder, a controller and a route each add tags and responses', async (t) => {
  const about = { operationId: 'findAll', description: 'More.', deprecated: true }
  const { get } = await describing(
    t,
    [route.get('/', { q: from.query(text) }, none, { ...about, tags: ['c', 'a'] })],
    { tags: ['a'], responses: { 400: null, 429: text, 503: text } },
    { tags: ['b'], responses: { 422: z.array(text), 429: null } },
  )
  t.match(get, about)
  t.strictSame(
    [get.tags, Object.keys(get.responses)],
    [
      ['a', 'b', 'c'],
      ['200', '422', '503'],
    ],
  )
})

t.test("4XX describes the binder's own answers, on the routes that can give them", async (t) => {
  const Failure = z.object({ errors: z.array(text) }).meta({ id: 'Failure' })
  const routes = [route.get('/', { q: from.query(text) }, none), route.post('/', [from.body(text)], none)]
  const { get, post, components } = await describing(t, routes, { responses: { 400: null, '4XX': Failure, 415: text } })
  const typesOf = ({ responses }) =>
    Object.entries(responses).map(([status, { content = {} }]) => `${status} ${Object.keys(content)}`.trim())
  t.strictSame(typesOf(get), ['200', '415 text/plain', '4XX application/json'])
  t.strictSame(typesOf(post), ['200', '413 application/json', '415 text/plain', '4XX application/json'])
  t.strictSame(post.responses[413].content, post.responses['4XX'].content)
  t.strictSame(Object.keys(components.schemas), ['Failure'])
  const { responses } = (await describing(t, routes, { responses: { '4XX': Failure, '5XX': Failure } })).get
  t.match(responses, { '4XX': { description: 'Client Error' }, '5XX': { description: 'Server Error' } })
})

t.test('badInputStatus is listed on the routes that take input, beside the 400 of limits', async (t) => {
  const q = from.query(text)
  const routes = [
    route.get('/', { q }, none),
    route.put('/', [], none),
    route.post('/', { q }, none, { badInputStatus: 400 }),
  ]
  const { get, put, post } = await describing(t, routes, { badInputStatus: 422 })
  const reasonsOf = ({ responses }) =>
    Object.entries(responses).map(([status, each]) => `${status} ${each.description}`)
  t.strictSame(reasonsOf(get), [
    '200 OK',
    '400 The request cannot be read, or is past a limit.',
    '422 A value is missing or wrong.',
  ])
  t.strictSame(reasonsOf(put), ['200 OK'])
  t.strictSame(reasonsOf(post), ['200 OK', '400 A value is missing or wrong.'])
  t.strictSame(get.responses[422].content, post.responses[400].content)
})

t.test('credentials become security schemes', async (t) => {
  const [bearer, cookie] = [
    { type: 'http', scheme: 'bearer' },
    { type: 'apiKey', in: 'cookie', name: 'sid' },
  ]
  const user = derive({ authorization: from.header(text), realm: from.query(text) }, none, {
    security: { name: 'token', scheme: bearer },
    responses: { 401: z.void() },
  })
  const visit = derive({ sid: from.cookie(text.optional()) }, none, {
    security: { name: 'visit', scheme: cookie, optional: true },
  })
  const { get, put, components } = await describing(t, [
    route.get('/', { user, visit }, none),
    route.put('/', { visit }, none),
  ])
  t.strictSame(components.securitySchemes, { token: bearer, visit: cookie })
  t.strictSame(
    [get.security, put.security],
    [
      [{ token: [], visit: [] }, { token: [] }],
      [{ visit: [] }, {}],
    ],
  )
  t.strictSame([get.parameters.map(({ name }) => name), Object.keys(get.responses)], [['realm'], ['200', '400', '401']])
})

t.test('under onto, no field is required', async (t) => {
  const Owner = z.object({ name: text, role: text.default('user'), home: z.object({ city: text }) })
  const changed = onto(from.custom(none), from.body(Owner, { accepts: ['json', 'form'] }))
  const { patch } = await describing(t, [route.patch('/', { changed }, none)])
  t.notMatch(JSON.stringify(patch.requestBody.content), /required|default/)
})

t.test("the binder's prefix starts each path", async (t) => {
  const { paths } = await describing(t, [route.get('/a', [], none)], { prefix: '/api' })
  t.strictSame(Object.keys(paths), ['/api/a'])
})

t.test('leaves out the headers that OpenAPI has tools ignore', async (t) => {
  const signature = { accept: from.header(String), contentType: from.header(String), ifMatch: from.header(String) }
  const { paths } = await describing(t, [route.get('/', signature, none)])
  t.strictSame(
    paths['/'].get.parameters.map(({ name }) => name.toLowerCase()),
    ['if-match'],
  )
})
