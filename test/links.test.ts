import { deepStrictEqual } from 'node:assert'
import { inspect } from 'node:util'
import fc from 'fast-check'
import t from 'tap'
import { z } from 'zod'
import { binder } from '../packages/express/src/index.js'
import {
  controller,
  dateFormat,
  entity,
  format,
  from,
  jsonFormat,
  listFormat,
  route,
} from '../packages/core/src/index.js'
import { onEachHost } from './support/apps.js'
import { int, strings } from './support/samples.js'

const Book = entity({ name: 'book', id: int, find: async (id) => ({ id }), idOf: ({ id }) => id })
const ok = () => 'ok'
const nameOf = (path, args) => `${path} with ${inspect(args, { breakLength: Infinity })}`

t.test("linkTo prints a route's arguments as its URL", async (t) => {
  const link = (path, signature, args, method = 'get') => {
    const target = route[method](path, signature, ok)
    return binder({
      controllers: [controller({ path: '/shop/', routes: [controller({ path: 'v1', routes: [target] })] })],
    })
      .linkTo(target, args)
      .replace('/shop/v1', '')
  }
  for (const [path, signature, args, expected, method] of [
    ['/', {}, {}, ''],
    [
      '/books/:book',
      { book: from.path(Book), page: from.query(int.default(1)), token: from.header(String) },
      { book: { id: 7 } },
      '/books/7',
    ],
    [
      '/a',
      [from.query('d', format(z.date(), dateFormat('dd/MM/yyyy')))],
      [new Date('2023-04-09')],
      '/a?d=09%2F04%2F2023',
    ],
    [
      '/a',
      [from.query(z.record(z.enum(['a']), int).and(z.record(z.enum(['d']), format(z.date(), dateFormat('yyyy')))))],
      [{ a: 1, d: new Date('2023-01-01') }],
      '/a?a=1&d=2023',
    ],
    ['/a{/:b}{/c}', { b: from.path(int.optional()) }, {}, '/a'],
    ['/a{/:b}', { b: from.path(int.optional()) }, { b: 1 }, '/a/1'],
    ['/café/*rest', { rest: from.path(String) }, { rest: 'a b/c' }, '/caf%C3%A9/a%20b/c'],
    ['/:ids', { ids: from.path(format(z.array(int), listFormat({ separator: '|' }))) }, { ids: [1, 2] }, '/1%7C2'],
    [
      '/:car',
      { car: from.path(String), colours: from.matrix(strings) },
      { car: 'a;b', colours: ['c', 'd'] },
      '/a%3Bb;colours=c;colours=d',
    ],
    [
      '/:id',
      { m: from.model(z.object({ id: int, q: z.string() })) },
      { m: { id: 1, q: '"><\'' } },
      '/1?q=%22%3E%3C%27',
    ],
    ['/a', { m: from.model(z.object({ q: z.string() })) }, {}, '/a', 'post'],
    ['/a', { f: from.query(z.object({ q: z.string().optional() })) }, {}, '/a'],
    ['/a', { s: from.query(z.string().transform((text) => text.trim())) }, { s: 'x' }, '/a?s=x'],
  ])
    t.equal(link(path, signature, args, method), expected, nameOf(path, args))

  for (const [path, signature, args, words] of [
    ['/a', { q: from.query(int) }, {}, /GET \/shop\/v1\/a: the argument "q" is required/],
    ['/a', { f: from.query(z.object({ q: int })) }, {}, /"f" is required/],
    ['/:book', { book: from.path(Book) }, { book: 1 }, /Pass the book itself/],
    ['/:undeclared', {}, {}, /"undeclared" has no value/],
    ...['', '.', '..'].map((a) => ['/:a', { a: from.path(String) }, { a }, /cannot hold/]),
    ['/:a', { a: from.path(strings) }, { a: ['x ', 'y'] }, /cannot hold/],
    ['/:a.:b', { a: from.path(String), b: from.path(String) }, { a: 'x', b: 'y.z' }, /another way/],
    [
      '/:a',
      { a: from.path(z.array(format(z.date(), dateFormat('yyyy')))) },
      { a: [new Date(0), new Date(0)] },
      /cannot hold/,
    ],
    ...[
      [int.transform((page) => page - 1), 4],
      [z.union([int, z.string()]), '007'],
      [format(int, (text) => parseInt(text, 16)), 255],
      [z.array(z.string().nullable()), ['a', null]],
      [z.object({ a: int.optional() }), {}],
    ].map(([type, q]) => ['/a', { q: from.query('q', type) }, { q }, /read back as another value/]),
    ['/a', { q: from.query(z.string().default('x')) }, { q: '' }, /would bind its default/],
  ])
    t.throws(() => link(path, signature, args), words, `${nameOf(path, args)} → ${words}`)
  t.throws(() => binder().linkTo(route.get('/lost', {}, ok), {}), /none of this binder's controllers/)
  t.throws(() => binder().linkTo(ok, {}), /route of a controller/)
  const any = route.get('/*rest', { rest: from.path(String) }, ok)
  t.throws(
    () => binder({ controllers: [controller({ routes: [any] })] }).linkTo(any, { rest: '/example.com' }),
    /two slashes/,
  )
})

const special = fc.constantFrom(...',;/?#&=+%[].\'"\\ _!:*')
const anyText = (maxLength) =>
  fc.oneof(fc.string({ unit: special, maxLength }), fc.string({ unit: 'binary', maxLength }))
const text = anyText(6)
const segment = anyText(3).filter((value) => !/^\.{0,2}$/.test(value))
const record = (values) =>
  fc.dictionary(
    text.filter((key) => key !== '__proto__'),
    values,
    { maxKeys: 3, noNullPrototype: true },
  )
const object = (fields) => fc.record(fields, { noNullPrototype: true })
const date = fc.date({ noInvalidDate: true, min: new Date('0001-01-01'), max: new Date('9999-01-01') })

const ARGUMENTS = {
  name: [from.path(String), segment],
  names: [
    from.path(strings),
    fc.array(
      segment.filter((value) => value === value.trim()),
      { minLength: 1, maxLength: 2 },
    ),
  ],
  book: [from.path(Book), fc.maxSafeInteger().map((id) => ({ id }))],
  colour: [from.matrix(String), anyText(2)],
  text: [from.query(String), text],
  number: [from.query(Number), fc.double({ noNaN: true, noDefaultInfinity: true })],
  big: [from.query(BigInt), fc.bigInt()],
  date: [from.query(z.date().optional()), fc.option(date, { nil: undefined })],
  list: [from.query(strings.default(['default'])), fc.array(text, { maxLength: 3 })],
  gaps: [from.query(z.array(int.nullable())), fc.array(fc.option(fc.integer()), { maxLength: 4 })],
  piped: [from.query(format(strings, listFormat({ separator: ';' }))), fc.array(text, { maxLength: 3 })],
  set: [
    from.query(z.set(Book)),
    fc.uniqueArray(fc.nat(), { maxLength: 3 }).map((ids) => new Set(ids.map((id) => ({ id })))),
  ],
  prefs: [from.query('prefs', z.record(z.string(), strings)), record(fc.array(text, { maxLength: 2 }))],
  rows: [
    from.query(z.array(z.object({ 'a.b': z.string(), on: z.boolean() }))),
    fc.array(object({ 'a.b': text, on: fc.boolean() }), { maxLength: 2 }),
  ],
  packed: [from.query(format(z.object({ text: z.string(), date: z.date() }), jsonFormat())), object({ text, date })],
  whole: [
    from.query(z.object({ 'page.size': int, map: z.map(int, z.string()) })),
    object({
      'page.size': fc.nat(),
      map: fc.array(fc.tuple(fc.integer(), text), { maxLength: 2 }).map((entries) => new Map(entries)),
    }),
  ],
}
const column = (at) => Object.fromEntries(Object.entries(ARGUMENTS).map(([key, pair]) => [key, pair[at]]))

let wanted, received
const target = route.get('/to/:name/:names/:book', column(0), (args) => void (received = args))
const source = route.get('/from', { linkTo: from.links() }, ({ linkTo }) => linkTo(target, wanted))

onEachHost(
  t,
  'a link binds back to the arguments that it was made from',
  { controllers: [controller({ path: '/:tenant', routes: [target, source] })] },
  async (t, send) => {
    const property = fc.asyncProperty(object(column(1)), async (args) => {
      wanted = args
      // A client normalises a URL before it sends it.
      const { pathname, search } = new URL((await send('/a%20b/from')).text, 'http://localhost')
      const answer = await send(pathname + search)
      deepStrictEqual([answer.text, pathname.split('/')[1], received], ['', 'a%20b', args])
    })
    await t.resolves(fc.assert(property, { seed: 1, numRuns: 300, includeErrorInReport: true }))
  },
)

t.test('linkTo refuses a value with fields where the keys of a query are taken as sent', async (t) => {
  const type = z.record(z.enum(['a']), int).and(z.record(z.enum(['b']), z.object({ c: int })))
  const target = route.get('/', { filter: from.query(type) }, ok)
  const { linkTo } = binder({ controllers: [controller({ routes: [target] })] })
  t.throws(() => linkTo(target, { filter: { a: 1, b: { c: 2 } } }), /takes each key as it is sent/)
})
