import t from 'tap'
import { z } from 'zod'
import {
  base64Format,
  controller,
  converter,
  csvFormat,
  dateFormat,
  derive,
  entity,
  format,
  from,
  instance,
  jsonFormat,
  named,
  numberFormat,
  onto,
  operation,
  parameter,
  route,
  withResult,
} from '../../core/src/index.js'
import { client } from '../src/index.js'
import { clientOf } from './support.js'

const TEXT = 'a/b?c=d&e,f;g "é" 100%25 + 日本'
const DAY = new Date('2024-02-29T00:00:00Z')
const BIG = 2n ** 60n + 1n
const pet = { id: BIG, name: 'Rex' }
const Pet = entity({ name: 'pet', id: z.bigint(), find: (id) => (id === BIG ? pet : undefined), idOf: ({ id }) => id })
const Cents = z.codec(z.int(), z.string(), { decode: (n) => `${n}c`, encode: (text) => parseInt(text) })
const Length = z.string().transform((text) => text.length)
const Person = z.object({ firstName: z.string(), tags: z.set(z.string()), home: z.object({ zipCode: z.int() }) })
const person = { firstName: TEXT, tags: new Set(['a,b', 'c']), home: { zipCode: 7 } }
const PATHS = { path: '/:v', matrix: '/:car' }

/** Calls a route of one argument, and gives what its handler got. */
async function through(descriptor, value, options) {
  let got
  const { kind } = descriptor
  const signature = { v: descriptor, ...(kind === 'matrix' && { car: from.path(String) }) }
  const echo = route.post(PATHS[kind] ?? '/', signature, ({ v }) => void (got = v))
  await clientOf([echo], options).call(echo, { v: value, car: 'c' })
  return got
}

const SINGLE = [
  ['text', z.string(), TEXT],
  ['a bigint', z.bigint(), BIG],
  ['a date', z.date(), DAY],
  ['a formatted date', format(z.date(), dateFormat('dd/MM/yyyy')), DAY],
  ['false', z.boolean(), false],
  ['a class', URL, new URL('https://example.com/?a=1,2')],
  ['a list', z.array(z.int()), [1, 2]],
  ["a codec's output", Cents, '5c'],
  ["a transform's input", Length, 'four', 4],
  ["a pipe's input", z.string().pipe(z.coerce.number()), '7', 7],
  ["a transform's input behind a codec", Cents.transform((text) => text.length), '50c', 3],
  ['what a preprocessor leads to', z.preprocess((value) => value, z.string()), 'a'],
  ['Base64', format(instance(Uint8Array), base64Format()), new Uint8Array([251, 255])],
  ['an entity', Pet, pet],
  ["an entity's id", Pet, BIG, pet],
  ['entities and ids', z.array(Pet), [pet, BIG], [pet, pet]],
  ['JSON text', format(z.object({ at: z.date(), pet: Pet }), jsonFormat()), { at: DAY, pet: BIG }, { at: DAY, pet }],
]

for (const kind of ['path', 'query', 'header', 'cookie', 'matrix', 'form', 'model', 'part', 'body']) {
  t.test(`from.${kind} gets what was given`, async (t) => {
    for (const strict of [false, true]) {
      for (const [title, type, given, wanted = given] of SINGLE) {
        t.strictSame(await through(from[kind](type), given, { strict }), wanted, title)
      }
    }
  })
}

const Flat = z.object({ ifMatch: z.string(), size: named('X-Size', z.int()) })

for (const [title, descriptor, given, wanted = given] of [
  ...['query', 'matrix', 'form', 'model', 'part', 'body'].map((kind) => [
    `an object in a ${kind}`,
    from[kind](Person),
    person,
  ]),
  ['an object under a name', from.query('the person', Person), person],
  ['a form body', from.body(Person, { accepts: ['xml', 'form'] }), person],
  ['JSON Lines', from.body(z.array(Person), { accepts: ['jsonl'] }), [person, person]],
  ['CSV', from.body(z.array(Person), { accepts: ['csv'] }), [person, { ...person, firstName: '=1' }]],
  ...['form', 'part'].map((kind) => [`rows in a ${kind}`, from[kind](format(z.array(Person), csvFormat())), [person]]),
  ['all headers', from.header(Flat), { ifMatch: '"a"', size: 1 }],
  ['all cookies', from.cookie(Flat), { ifMatch: TEXT, size: 1 }],
  ['quoted texts in a header', from.header('If-Match', z.array(z.string())), ['"a,b"', 'W/"c"']],
  ['texts in a cookie', from.cookie(z.array(z.string())), ['a,b', 'c;d']],
  ['a record', from.query(z.record(z.string(), z.int())), { 'a.b': 1, userId: 2 }],
  ['null beside undefined', from.query(z.int().nullish()), null],
  ['null beside a default', from.query(z.int().nullable().default(1)), null],
  ['nothing for a default', from.query(z.int().default(3)), undefined, 3],
  ['nothing for optional fields', from.body(z.object({ a: z.int().default(3) })), undefined, { a: 3 }],
  ['an undeclared field', from.body(z.strictObject({ a: z.int() })), { a: 1, secret: 2 }, { a: 1 }],
  ['bytes', from.body(Uint8Array), Buffer.from([0, 255])],
  ['bytes in a part', from.part(Uint8Array), Buffer.from([0, 255])],
  ['raw bytes', from.rawBody(), Buffer.from([0, 255])],
]) {
  t.test(title, async (t) => t.strictSame(await through(descriptor, given, { naming: 'snake_case' }), wanted))
}

for (const [descriptor, given, words, options] of [
  [from.path(String), '..', 'a path cannot hold the value of "v"'],
  [from.path(String), '', 'a path cannot hold'],
  [from.path(String), undefined, 'the argument "v" is required'],
  [from.body(z.array(z.int())), undefined, 'the argument "v" is required'],
  [from.header(String), 'a\r\nb: c', 'a header cannot hold'],
  [from.header(String), ' a', 'a header cannot hold'],
  [from.header(z.array(z.string())), ['a,b'], 'a header cannot hold'],
  [from.cookie('a;b', String), 'c', 'a cookie cannot hold'],
  [from.query(z.string().default('a')), '', 'would bind its default'],
  [from.query(z.string().nullish()), null, '"v" is null'],
  [from.query(z.union([z.int(), z.string()])), '7', 'another branch'],
  [from.query('v', z.object({ a: z.int().optional() }).optional()), {}, 'read as absent'],
  [from.query(z.array(z.int())), [], 'an empty list', { strict: true }],
  [from.query(z.file()), new File([], 'a'), 'only a form'],
  [from.body(z.object({ n: z.number() })), { n: NaN }, '"n" is NaN'],
  [from.body(z.object({ at: z.date() })), { at: new Date(NaN) }, '"at" cannot be printed'],
  [from.body(Person, { accepts: ['xml'] }), person, "Add 'json' to `accepts`"],
  [parameter('own', String), 'a', 'sentAs()', { resolvers: [{ supports: () => true, resolve: () => 'a' }] }],
]) {
  t.test(`nothing is sent where ${words}`, async (t) => {
    const echo = route.post(PATHS[descriptor.kind] ?? '/', { v: descriptor }, () => t.fail('sent'))
    const api = clientOf([echo], options)
    await t.rejects(api.call(echo, { v: given }), { name: 'TypeError', message: words })
    t.equal(api.sent.length, 0)
  })
}

t.test('files go as multipart, and the texts beside them stay as they are', async (t) => {
  const Upload = z.object({ note: z.string(), pages: z.array(z.object({ scan: z.file() })) })
  const file = new File(['--\r\n\0'], 'é "1" %22.txt', { type: 'text/plain' })
  const shown = async (each) => [each.name, each.type, await each.text()]
  for (const descriptor of [from.form(Upload), from.model(Upload), from.body(Upload, { accepts: ['json', 'form'] })]) {
    const { note, pages } = await through(descriptor, { note: 'a\nb\r', pages: [{ scan: file }] })
    t.strictSame([note, await shown(pages[0].scan)], ['a\nb\r', await shown(file)])
  }
  for (const kind of ['form', 'part']) {
    const files = await through(from[kind](z.array(z.file())), [file, new Blob(['b'])])
    t.strictSame(await Promise.all(files.map(shown)), [await shown(file), ['blob', 'application/octet-stream', 'b']])
  }
})

t.test('the request is plain REST', async (t) => {
  const update = route.put(
    '/pets/:id/*rest',
    {
      id: from.path(Pet),
      rest: from.path(z.array(z.string())),
      dryRun: from.query(Boolean),
      ifMatch: from.header(String),
      person: from.body(Person),
    },
    () => undefined,
  )
  const api = clientOf(
    [controller({ path: '/v1', naming: 'snake_case', routes: [update] })],
    {},
    { headers: async () => ({ a: '1', b: '1' }) },
  )
  const args = { id: BIG, rest: ['a/b', 'c'], dryRun: true, ifMatch: '"1"', person: { ...person, firstName: 'A' } }
  await api.call(update, args, { headers: { b: '2' } })
  const [request] = api.sent
  t.equal(`${request.method} ${request.url}`, `PUT http://localhost/v1/pets/${BIG}/a%2Fb/c?dry_run=true`)
  t.strictSame(Object.fromEntries(request.headers), {
    a: '1',
    b: '2',
    'content-type': 'application/json',
    'if-match': '"1"',
  })
  t.equal(await request.text(), '{"first_name":"A","tags":["a,b","c"],"home":{"zip_code":7}}')
})

t.test('the inputs of derive and onto stand beside the other arguments', async (t) => {
  const user = derive({ token: from.cookie(String) }, ({ token }) => token)
  const page = derive([from.query('page', z.int())], (page) => page)
  const Stored = entity({ name: 'row', id: z.int(), find: (id) => ({ id, name: 'a', age: 1 }), idOf: ({ id }) => id })
  const changed = onto(from.path('id', Stored), from.form(z.object({ name: z.string(), age: z.int().nullable() })))
  const edit = route.patch(
    '/:id',
    { user, page, changed, result: withResult(from.query(z.int())), locale: from.locale() },
    (args) => ({ ...args, result: args.result.value }),
  )
  const api = clientOf([edit], {}, { headers: { cookie: 'token=old' } })
  t.strictSame(await api.call(edit, { token: 'new', page: 2, id: 1, changed: { age: null }, result: 3 }), {
    user: 'new',
    page: 2,
    changed: { name: 'a', age: null },
    result: 3,
    locale: 'en-US',
  })
  const listed = route.get('/:id', [from.locale(), from.path('id', z.int()), user, page], (...args) => args)
  t.strictSame(await clientOf([listed]).call(listed, [undefined, 1, { token: 't' }, [2]]), ['en-US', 1, 't', 2])
})

t.test("a model's fields go to the path, and then to the query or the form", async (t) => {
  const model = from.model(z.object({ userId: z.int(), pageSize: z.int() }))
  const routes = [
    route.get('/:userId', { model }, ({ model }) => model),
    route.post('/:userId', { model }, ({ model }) => model),
  ]
  const api = clientOf(routes, { naming: 'snake_case' })
  for (const each of routes)
    t.strictSame(await api.call(each, { model: { userId: 1, pageSize: 2 } }), { userId: 1, pageSize: 2 })
  t.strictSame([api.sent[0].url, await api.sent[1].text()], ['http://localhost/1?page_size=2', 'page_size=2'])
})

t.test('converters, resolvers, the locale and the time zone are those of the options', async (t) => {
  class Phone {
    constructor(digits) {
      this.digits = digits
    }
  }
  const Row = z.object({
    phone: instance(Phone),
    fee: format(z.number(), numberFormat({ pattern: '#,##0.00' })),
    at: format(z.date(), dateFormat('yyyy-MM-dd HH:mm')),
  })
  const save = route.post(
    '/',
    { row: from.body(Row), tenant: parameter('tenant', z.int()) },
    ({ row, tenant }) => (t.equal(tenant, 7), row),
    { returns: Row },
  )
  const api = clientOf([save], {
    locales: ['de-DE', 'en-US'],
    timeZone: 'Europe/Berlin',
    converters: [converter(Phone, { parse: async (text) => new Phone(text), print: ({ digits }) => digits })],
    resolvers: [
      {
        supports: ({ kind }) => kind === 'tenant',
        resolve: (_, request) => request.header('x-tenant'),
        sentAs: () => ({ in: 'header', name: 'X-Tenant' }),
      },
    ],
  })
  const row = { phone: new Phone('12'), fee: 1234.5, at: DAY }
  for (const headers of [{}, { 'accept-language': 'en' }])
    t.strictSame(await api.call(save, { row, tenant: 7 }, { headers }), row)
  t.strictSame(await api.sent[0].json(), { phone: '12', fee: '1.234,50', at: '2024-02-29 01:00' })
  t.match(await api.sent[1].json(), { fee: '1,234.50' })
})

t.test('mistakes in setting up name their fix', async (t) => {
  const ping = operation.get('/', {})
  t.throws(() => client({}), /needs a `baseUrl`/)
  await t.rejects(client({ baseUrl: '' }).call({ method: 'GET', path: '/' }, {}), /needs an operation or a route/)
  await t.rejects(clientOf([]).call(ping, {}), /in none of this client's controllers/)
})
