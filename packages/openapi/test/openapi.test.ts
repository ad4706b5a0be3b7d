import t from 'tap'
import { z } from 'zod'
import { FORM } from '../../../test/support/apps.js'
import {
  converter,
  dateFormat,
  entity,
  epochFormat,
  format,
  from,
  instance,
  parameter,
  route,
  trimmed,
  withResult,
} from '../../core/src/index.js'
import { openapi } from '../src/index.js'
import { Book, checked, DAY, echo, INFO, INTEGER, optionsOf, routesIn, STRING } from './support/documents.js'

const MULTIPART = 'multipart/form-data'

const ref = (name) => ({ $ref: `#/components/schemas/${name}` })
const jsonBodyOf = (operation) => operation.requestBody.content['application/json'].schema

const documentOf = (t, ...routes) => checked(t, openapi(optionsOf(...routes), INFO))

class Sku {
  static parse = (code) => Object.assign(new Sku(), { code })
  toString() {
    return this.code
  }
}
class Money {}
const Day = format(z.date(), dateFormat('dd/MM/yyyy'))

t.test('describes each type as it is sent', async (t) => {
  const rows = {
    text: [z.string().min(2).regex(/^a/), { type: 'string', minLength: 2, pattern: '^a' }],
    trimmed: [format(z.string().max(3), trimmed()), { type: 'string', maxLength: 3 }],
    uuid: [z.uuid(), { type: 'string', format: 'uuid' }],
    'date-time': [z.iso.datetime({ offset: true }), { type: 'string', format: 'date-time' }],
    'any case': [z.string().regex(/^#[0-9a-f]{6}$/i), { type: 'string', pattern: '^#[0-9a-fA-F]{6}$' }],
    'no such pattern': [z.string().regex(/(a)\1/i), { type: 'string', description: 'It must match `/(a)\\1/i`.' }],
    integer: [z.int().positive().default(3), { type: 'integer', exclusiveMinimum: 0, default: 3 }],
    bigint: [
      z.int64().min(1n).default(5n),
      { type: ['integer', 'string'], format: 'int64', pattern: '^[1-9]\\d*$', minimum: 1, default: 5 },
    ],
    'endless default': [z.number().default(Infinity), { type: 'number' }],
    nullable: [z.number().nullable(), { type: ['number', 'null'] }],
    enum: [z.enum(['A', 'B']).nullable(), { anyOf: [{ type: 'string', enum: ['A', 'B'] }, { type: 'null' }] }],
    date: [z.date(), { type: 'string', format: 'date-time' }],
    'changing default': [z.date().default(() => new Date()), { type: 'string', format: 'date-time' }],
    'formatted date': [Day.default(new Date('2030-03-04')), { ...DAY, default: '04/03/2030' }],
    'described date': [Day.describe('When.'), { ...DAY, description: `When.\n\n${DAY.description}` }],
    epoch: [
      format(z.date(), epochFormat('seconds')),
      { type: 'number', description: 'Seconds since 1970.', examples: [1735637400] },
    ],
    entity: [Book.default({ id: 7 }), { type: 'integer', description: 'The id of the book.', default: 7 }],
    class: [instance(Sku).default(Sku.parse('ab1')), { type: 'string', default: 'ab1' }],
    url: [instance(URL), { type: 'string', format: 'uri', description: 'An absolute URL.' }],
    pipe: [
      z
        .string()
        .transform((text) => text.length)
        .default(0),
      STRING,
    ],
    set: [
      z
        .set(z.int())
        .max(2)
        .default(new Set([1])),
      { type: 'array', items: INTEGER, maxItems: 2, uniqueItems: true, default: [1] },
    ],
    tuple: [
      z.tuple([z.int(), z.string().optional()]),
      { type: 'array', prefixItems: [INTEGER, STRING], minItems: 1, maxItems: 2 },
    ],
    records: [
      z.record(z.enum(['a']), z.int()).and(z.record(z.string().regex(/^x-/), z.string())),
      { type: 'object', additionalProperties: { anyOf: [INTEGER, STRING] } },
    ],
    map: [z.map(z.string(), Day), { type: 'object', additionalProperties: DAY }],
    strict: [
      z.strictObject({ a: z.int(), b: z.int().optional() }),
      { type: 'object', properties: { a: INTEGER, b: INTEGER }, required: ['a'], additionalProperties: false },
    ],
    union: [z.union([z.int(), z.string(), z.null()]), { anyOf: [INTEGER, STRING, { type: 'null' }] }],
    anything: [z.json(), {}],
    meta: [
      z.int().meta({ title: 'N', deprecated: true, examples: [4], 'x-unit': 'kg', own: true }),
      { type: 'integer', title: 'N', deprecated: true, examples: [4], 'x-unit': 'kg' },
    ],
  }
  const fields = Object.fromEntries(Object.entries(rows).map(([name, [type]]) => [name, type]))
  const { paths } = await documentOf(t, route.post('/', { body: from.body(z.object(fields)) }, echo))
  const { properties } = jsonBodyOf(paths['/'].post)
  for (const [name, [, expected]] of Object.entries(rows)) t.strictSame(properties[name], expected, name)
})

const Person = z.object({ name: z.string(), age: z.int().optional() })

t.test('lists what a client sends, once each, and nothing else', async (t) => {
  const Shape = z.discriminatedUnion('kind', [
    z.object({ kind: z.literal('dot') }),
    z.object({ kind: z.literal('ring'), radius: z.int() }),
  ])
  const signature = {
    page: from.query(z.int().nullable().describe('From 1.')),
    again: from.query('page', z.int().optional()),
    shape: from.model(Shape),
    user: from.session(Person),
    request: from.request(),
  }
  const { paths } = await documentOf(t, route.get('/a/:unused', signature, echo, { summary: 'A', tags: ['t'] }))
  const { parameters, ...operation } = paths['/a/{unused}'].get
  t.hasStrict(operation, { operationId: 'getAByUnused', summary: 'A', tags: ['t'], requestBody: undefined })
  t.strictSame(parameters, [
    { name: 'unused', in: 'path', required: true, schema: STRING },
    { name: 'page', in: 'query', description: 'From 1.', required: false, schema: INTEGER },
    { name: 'kind', in: 'query', required: true, schema: { type: 'string', enum: ['dot', 'ring'] } },
    { name: 'radius', in: 'query', required: false, schema: INTEGER },
  ])
})

t.test('gives each optional part its path, and one outline one set of names', async (t) => {
  const document = await documentOf(
    t,
    route.get('/books{/:id}', { id: from.path(z.int().optional()) }, echo),
    route.delete('/books/:book', { book: from.path(Book) }, echo),
  )
  t.strictSame(routesIn(document), ['get /books/{id}', 'delete /books/{id}', 'get /books'])
  t.hasStrict(document.paths['/books/{id}'].delete.parameters, [{ name: 'id', description: 'The id of the book.' }])
  t.equal(document.paths['/books'].get.parameters, undefined)
})

t.test('names each accepted body type', async (t) => {
  const csv = { type: 'text/csv', read: () => [] }
  const rows = [
    [from.body(Person), ['application/json']],
    [from.body(Person, { accepts: ['xml', 'form', csv] }), ['application/xml', 'text/xml', FORM, 'text/csv']],
    [from.form(Person), [FORM]],
    [from.body(Uint8Array), ['application/octet-stream']],
    [from.form(z.array(z.file())), [MULTIPART]],
  ]
  const { paths } = await documentOf(t, ...rows.map(([v], at) => route.post(`/${at}`, { v }, echo)))
  for (const [at, [, types]] of rows.entries())
    t.strictSame(Object.keys(paths[`/${at}`].post.requestBody.content), types, types.join(', '))

  const signature = {
    photo: from.form(z.file().mime('image/png')),
    agreed: from.form(Boolean),
    pair: from.form(z.tuple([z.int(), z.int()])),
    rows: from.form(z.array(z.object({ n: z.int() })).min(1)),
  }
  t.strictSame((await documentOf(t, route.post('/', signature, echo))).paths['/'].post.requestBody.content[MULTIPART], {
    schema: {
      type: 'object',
      properties: {
        photo: { type: 'string', format: 'binary', contentMediaType: 'image/png' },
        agreed: { type: 'boolean' },
        pair: { type: 'array', prefixItems: [INTEGER, INTEGER], minItems: 2, maxItems: 2 },
        'rows[0].n': { ...INTEGER, description: 'For more elements, go on with the index 1, 2 and so on.' },
      },
      required: ['photo', 'pair', 'rows[0].n'],
      additionalProperties: {},
    },
    encoding: { photo: { contentType: 'image/png' }, pair: { style: 'form', explode: true } },
  })
})

t.test('makes components of named and recursive schemas', async (t) => {
  const Event = z.object({ at: z.date() }).meta({ id: 'Event', description: 'It happened.' })
  const Log = z.object({ last: Event.describe('The last.').nullable() }).meta({ id: 'Log' })
  const Tree = z.object({ name: z.string(), children: z.lazy(() => z.array(Tree)) })
  const days = { converters: [converter(Date, dateFormat('dd/MM/yyyy'))] }
  const { paths, components } = await documentOf(
    t,
    route.post('/a', { v: from.body(Log) }, echo, { responses: { 200: Event } }),
    route.post('/b', { v: from.body(Log) }, echo, days),
    route.post('/c', { v: from.body(Log) }, echo, days),
    route.post('/d', { v: from.body(Tree, { accepts: ['json', 'form'] }) }, echo),
  )
  const { schemas } = components
  t.strictSame(
    Object.values(paths).map(({ post }) => jsonBodyOf(post)),
    ['Log', 'Log2', 'Log2', 'Recursive'].map(ref),
  )
  t.strictSame(schemas.Log.properties.last, { anyOf: [ref('Event'), { type: 'null' }], description: 'The last.' })
  t.strictSame(paths['/a'].post.responses[200].content['application/json'].schema, ref('Event'))
  t.strictSame(schemas.Log2.properties.last.anyOf[0], ref('Event2'))
  t.hasStrict(schemas.Event2, { description: 'It happened.', properties: { at: DAY } })
  t.strictSame(schemas.Recursive.properties.children.items, ref('Recursive'))
})

t.test('lists each key of a record that takes the whole query and needs them all', async (t) => {
  const { paths } = await documentOf(t, route.get('/', { v: from.query(z.record(z.enum(['a', 'b']), z.int())) }, echo))
  t.strictSame(
    paths['/'].get.parameters,
    ['a', 'b'].map((name) => ({ name, in: 'query', required: true, schema: INTEGER })),
  )
})

t.test('describes a recursive union whose base object repeats the recursive field', async (t) => {
  for (const within of [(Node) => Node, (_, Kinds) => Kinds, (Node) => Node.or(z.string())]) {
    const next = () => z.lazy(() => within(Node, Kinds)).optional()
    const Kinds = z.discriminatedUnion(
      'k',
      ['a', 'b', 'c'].map((k) => z.object({ k: z.literal(k), next: next() })),
    )
    const Node = z.object({ next: z.lazy(() => Node).optional() }).and(Kinds)
    const document = await documentOf(t, route.post('/', { v: from.body(Node) }, echo))
    const text = JSON.stringify(document)
    t.match(text, /Recursive/)
    t.notMatch(text, /"not"/, 'no branch has a tag that nothing fits')
  }
})

t.test('lists the declared answers and the problems that a route can give', async (t) => {
  const Secret = entity({ name: 'secret', id: z.int(), find: echo, idOf: echo, authorize: () => false })
  const Total = z.object({ sum: z.string().pipe(z.coerce.number()), on: Day.default(new Date(0)) }).describe('The sum.')
  const routes = [
    route.get('/plain', {}, echo),
    route.get('/own', { v: withResult(from.query(z.int())) }, echo),
    route.put('/:v', { v: from.path(Secret), body: from.body(Person) }, echo, {
      responses: { 201: Total, 204: z.void(), 409: z.string() },
    }),
  ]
  const { paths } = await documentOf(t, ...routes)
  t.strictSame(
    [paths['/plain'].get.responses, paths['/own'].get.responses],
    Array(2).fill({ 200: { description: 'OK' } }),
  )
  const { responses } = paths['/{v}'].put
  t.strictSame(Object.keys(responses), ['201', '204', '400', '403', '404', '409', '413', '415'])
  const properties = { sum: { type: 'number' }, on: { type: 'string', format: 'date-time' } }
  t.hasStrict(responses[201], {
    description: 'The sum.',
    content: { 'application/json': { schema: { properties, required: ['sum', 'on'] } } },
  })
  t.strictSame(responses[204], { description: 'No Content' })
  t.strictSame(responses[409].content, { 'text/plain': { schema: STRING } })
  t.strictSame(responses[400].content, { 'application/problem+json': { schema: ref('Problem') } })
  const thrown = openapi({ ...optionsOf(...routes), errors: 'throw' }, INFO)
  t.equal(thrown.paths['/{v}'].put.responses[400].content, undefined)
})

t.test('lets resolvers and editors say how they appear', async (t) => {
  const resolverOf = (kind, openapi) => ({ supports: (each) => each.kind === kind, resolve: echo, openapi })
  const hex = { type: 'string', pattern: '^[0-9a-f]+$' }
  const signature = {
    tenant: parameter('tenant', z.uuid()),
    span: parameter('span', z.unknown()),
    user: parameter('user', String),
    price: from.query(Money),
    mask: from.query(z.bigint().meta({ hex: true })),
    count: from.query(BigInt),
    color: from.query(format(z.int(), { parse: Number, openapi: hex })),
    body: from.body(Money),
  }
  const { paths } = await documentOf(
    t,
    route.post('/', signature, echo, {
      resolvers: [
        resolverOf('tenant', { in: 'header', name: 'X-Tenant' }),
        resolverOf('span', ({ name }) =>
          ['From', 'To'].map((end) => ({ in: 'query', name: name + end, schema: INTEGER })),
        ),
        resolverOf('user', undefined),
      ],
      converters: [
        converter(Money, { parse: () => new Money(), openapi: { type: 'string', examples: ['5 EUR'] } }),
        converter(Money, { from: z.int(), parse: () => new Money() }),
        converter(BigInt, { when: ({ meta }) => meta.hex === true, parse: BigInt, openapi: hex }),
      ],
    }),
  )
  const { post } = paths['/']
  t.strictSame(Object.fromEntries(post.parameters.map((each) => [`${each.in} ${each.name}`, each.schema])), {
    'header X-Tenant': { type: 'string', format: 'uuid' },
    'query spanFrom': INTEGER,
    'query spanTo': INTEGER,
    'query price': { type: 'string', examples: ['5 EUR'] },
    'query mask': hex,
    'query count': { type: ['integer', 'string'], pattern: '^-?\\d+$' },
    'query color': hex,
  })
  t.strictSame(jsonBodyOf(post), { anyOf: [{ type: 'string', examples: ['5 EUR'] }, INTEGER] })
})
