import { setImmediate as tick } from 'node:timers/promises'
import t from 'tap'
import { z } from 'zod'
import {
  epochFormat,
  controller,
  ConversionError,
  converter,
  dateFormat,
  entity,
  format,
  from,
  HttpError,
  instance,
  jsonFormat,
  listFormat,
  numberFormat,
  parameter,
  route,
  trimmed,
  withResult,
} from '../packages/core/src/index.js'
import { onEachHost } from './support/apps.js'
import { bad, form, json, mismatch, multipart, refused, table, xml } from './support/table.js'

const int = z.int()
const q = (type) => from.query('v', type)
const hook = (initBinder, more = {}) => ({ initBinder, ...more })

class Label {
  constructor(public by) {}
  static parse = () => new Label('parse')
}
class Tag extends Label {}
const by =
  (name, Kind = Label) =>
  () =>
    new Kind(name)
const label = instance(Label)
const formatted = format(label, by('format'))
const Slug = z.string()
const throwing = (error) => () => {
  throw error
}
const Point = z.object({ x: int, y: int })
const point = converter(Point, (text) =>
  Object.fromEntries(text.split(':').map((part, at) => ['xy'[at], Number(part)])),
)
const anyBody = (type) => from.body(type, { accepts: ['json', 'xml', 'form'] })

table(
  t,
  'precedence',
  [
    [q(formatted), '?v=x', new Label('field'), hook((binder) => binder.registerCustomEditor(Label, 'v', by('field')))],
    [
      q(formatted.optional()),
      '?v=x',
      new Label('format'),
      hook((binder) => binder.registerCustomEditor(Label, by('type'))),
    ],
    [
      q(label),
      '?v=x',
      new Label('type'),
      hook((binder) => binder.registerCustomEditor(Label, by('type')), {
        converters: [converter(Label, by('converter'))],
      }),
    ],
    [
      q(label),
      '?v=x',
      new Label('late'),
      { converters: [converter(Label, by('early')), converter(Label, by('late'))] },
    ],
    [
      q(label),
      '?v=x',
      new Label('parse'),
      { converters: [converter(Label, { when: ({ source }) => source === 'header', parse: by('header') })] },
    ],
    [
      q(Tag),
      '?v=x',
      new Tag('near'),
      { converters: [converter(Tag, by('near', Tag)), converter(Label, by('far', Tag))] },
    ],
    [
      q(Tag),
      '?v=x',
      new Tag('near'),
      hook((binder) => binder.registerCustomEditor(Tag, by('near', Tag)).registerCustomEditor(Label, by('far', Tag))),
    ],
    [q(URL), '?v=x', new URL('inner:'), { converters: [converter(URL, () => new URL('inner:'))] }],
    [q(URL), '?v=x', new URL('outer:')],
    [
      from.query(z.object({ a: Slug.min(1), b: z.string() })),
      '?a=A&b=B',
      { a: 'a', b: 'B' },
      { converters: [converter(Slug, (text) => text.toLowerCase())] },
    ],
    [from.query(Point), '?v=1:2', { x: 1, y: 2 }, { converters: [point] }],
    [
      from.body(z.array(Point)),
      json(['1:2', { x: 3, y: 4 }]),
      [
        { x: 1, y: 2 },
        { x: 3, y: 4 },
      ],
      { converters: [point] },
    ],
    [anyBody(z.object({ l: z.array(formatted) })), xml('<r><l>x</l></r>'), { l: [new Label('format')] }],
    [
      from.body(z.object({ name: z.string() })),
      json({ name: ' a ' }),
      { name: 'a' },
      hook((binder) => binder.registerCustomEditor(String, trimmed())),
    ],
    [
      from.body(z.array(label)),
      json([5, 'x']),
      [new Label(5), new Label('parse')],
      { converters: [converter(Label, { from: Number, parse: (number) => new Label(number) })] },
    ],
    [
      from.body(z.array(label)),
      json([{ x: 1, y: 2 }, { x: 1 }]),
      mismatch('[1]'),
      { converters: [converter(Label, { from: Point, parse: by('point') })] },
    ],
    [
      q(z.array(label)),
      '?v=a,b',
      [new Label('query v[0] 1'), new Label('query v[1] 1')],
      {
        converters: [
          converter(
            Label,
            (_, { target, request }) => new Label(`${target.source} ${target.field} ${request.query('v').length / 3}`),
          ),
        ],
      },
    ],
    [q(format(int, throwing(new Error('secret')))), '?v=1', mismatch('v', /^must be a valid number$/)],
    [q(format(int, throwing(new Error('asked'))).optional()), '?v=+', undefined],
    [q(format(int, () => undefined).default(2)), '?v=1', 2],
    [q(format(int, () => null)), '?v=1', bad({ v: 'required' })],
    [q(format(z.string(), trimmed())), '?v=+', bad({ v: 'required' })],
    [q(format(z.string().min(2), throwing(new Error('asked')))), '?v=', bad({ v: 'too_small' })],
    [
      q(Slug.array()),
      '?v=a,b',
      ['A', 'B'],
      hook((binder) => binder.registerCustomEditor(Slug, async (text) => text.toUpperCase())),
    ],
    [
      q(Date),
      '?v=1.2.2023',
      new Date('2023-01-31T23:00Z'),
      hook(
        async (binder) => (
          await tick(),
          binder.setTimeZone('Europe/Berlin').registerCustomEditor(Date, dateFormat('d.M.y'))
        ),
      ),
    ],
    [q(format(z.number(), numberFormat())), '?v=1,5', 1.5, hook((binder) => binder.setLocale('de_DE'))],
  ],
  { converters: [converter(URL, () => new URL('outer:'))] },
)

class Unread {}

table(t, 'failure', [
  [q(format(int, async () => Promise.reject(new ConversionError('is odd')))), '?v=1', mismatch('v', /^is odd$/)],
  [q(format(int, throwing(new HttpError(409, 'Busy')))), '?v=1', refused(409, /Busy/)],
  [q(format(int, async () => Promise.reject(new Error('secret')))), '?v=1', refused(500)],
  [q(int), '?v=1', refused(500), hook(throwing('not an error'))],
  [q(int), '?v=1', refused(401), { before: async () => Promise.reject(new HttpError(401)) }],
  [q(int), '?v=1', refused(500), hook((binder) => binder.addValidator(Number, throwing(new Error('secret'))))],
  [q(int.refine(() => Promise.reject(new Error('secret')))), '?v=1', refused(500)],
  [q(int.transform(throwing(new Error('secret')))), '?v=1', refused(500)],
  [
    from.query(
      z.object({
        a: format(
          z.custom((value) => /a/.test(value)),
          throwing(new Error()),
        ),
      }),
    ),
    '?a=1',
    mismatch('a'),
  ],
  [from.custom(() => Promise.reject(undefined)), '', refused(500)],
  [q(Unread), '?v=1', refused(500), hook(() => undefined)],
])

const Account = z
  .object({
    name: z.string(),
    role: z.string(),
    admin: z.boolean(),
    tags: z.array(z.string()),
    user: z.object({ id: int, name: z.string() }).partial().nullable(),
    items: z.array(z.object({ price: int, count: int }).partial()),
    prefs: z.partialRecord(z.enum(['ROOT', 'theme']), z.string()),
    extra: z.unknown(),
    packed: format(z.object({ id: int, name: z.string() }).partial(), jsonFormat()),
  })
  .partial()
const account = anyBody(Account)
const allow = (...patterns) => hook((binder) => binder.setAllowedFields('role').setAllowedFields(...patterns))
const deny = (...patterns) => hook((binder) => patterns.forEach((pattern) => binder.setDisallowedFields(pattern)))
const need = (...fields) => hook((binder) => binder.setRequiredFields(...fields))

table(t, 'patterns', [
  ...[
    form('user.id=1'),
    form('user[id]=1'),
    form("user['id']=1"),
    form('!user.id=1'),
    form('user.id=x'),
    form('_admin=1&!role=a'),
    multipart(['name="user[id]"', '1']),
    xml('<a role="a"><user><id>1</id></user></a>'),
    json({ role: 'a', admin: 'x' }),
  ].flatMap((request) => [
    [account, request, {}, deny('user.id', 'role', 'admin')],
    [account, request, {}, allow('*.name')],
  ]),
  [account, json({ user: { id: 1, name: 'a' } }), { user: { name: 'a' } }, deny('*.id')],
  [account, json({ user: null, tags: [], items: [], extra: 1, prefs: {} }), {}, allow('*.name')],
  [account, form('_tags=1&_items=1&_prefs=1&tags='), {}, allow('*.name')],
  [account, form('items[0].price=1&items.0.count=2&items[4][price]=3'), { items: [{ count: 2 }] }, deny('items.price')],
  [account, json({ items: [{ price: 1, count: 2 }] }), { items: [{ count: 2 }] }, allow('items[*].count')],
  [account, form('items[7].price=1&items[7].count=2'), { items: [{ count: 2 }] }, deny('items[0].price')],
  [account, form('prefs[root]=a&prefs.theme=b'), { prefs: { theme: 'b' } }, deny('prefs.ROOT')],
  [account, form('prefs[ROOT]=a&prefs.theme=b&prefs.junk=c'), { prefs: { theme: 'b' } }, allow('prefs[theme]')],
  [
    account,
    json({ extra: { id: 1, rows: [{ id: 2, name: 'a' }] } }),
    { extra: { rows: [{ name: 'a' }] } },
    deny('*.id'),
  ],
  [account, form('extra.id=1&extra.name=a&extra.rows[0].id=2'), { extra: { name: 'a' } }, allow('*.name')],
  [account, form('packed={"id":1,"name":"a"}'), { packed: { name: 'a' } }, deny('*.id')],
  [account, form('packed={"id":1,"name":"a"}'), { packed: { name: 'a' } }, allow('packed.name')],
  [account, form('user.id=1&name=a'), { user: { id: 1 } }, allow('user')],
  [account, form('x-role=a'), {}, hook((binder) => binder.setFieldDefaultPrefix('x-').setDisallowedFields('role'))],
  [
    from.body(z.union([z.strictObject({ a: int }), z.looseObject({})])),
    json({ role: 'a', b: 1 }),
    { b: 1 },
    deny('role'),
  ],
  [from.body(z.strictObject({ a: int })), json({ a: 1, role: 'a' }), { a: 1 }, deny('role')],
  [from.body(z.array(Account)), json([{ name: 'a', role: 'b' }]), [{ name: 'a' }], allow('name')],
  [from.body(z.object({ role: z.string() })), json({ role: 'a' }), bad({ role: 'required' }), deny('role')],
  [from.query(z.discriminatedUnion('k', [z.object({ k: z.literal('a') })])), '?k=a', bad({ k: 'required' }), deny('k')],
  [q(format(Point.partial(), () => ({ x: 1, y: 2 }))), '?v=a', { x: 1 }, deny('y')],
  [q(z.array(int)), '?v=1,2', [1, 2], allow('name')],
  [account, form('name=a'), bad({ 'user.name': 'required' }), need('name', 'user.name', 'nothing')],
  [
    account,
    json({ name: ' ', tags: [], items: [{ price: 1 }, {}] }),
    bad({ name: 'required', tags: 'required', 'items[1].price': 'required' }),
    need('name', 'tags', 'items.price'),
  ],
  [q(z.string()), '?v=+', bad({ v: 'required' }), need('v')],
])

const Period = z.object({ from: int.min(0), to: int })
const ordered = async ({ from, to }, errors) => {
  await tick()
  if (to < from) errors.rejectValue('to', 'beforeFrom', 'must not be before from')
  if (to > 99) errors.reject('tooLong')
}
const validated = hook((binder) =>
  binder.addValidator(Period, ordered).addValidator(String, (_, errors) => errors.reject('text')),
)

table(t, 'validators', [
  [from.query(Period), '?from=1&to=2', { from: 1, to: 2 }, validated],
  [from.query(Period), '?from=3&to=2', bad({ to: 'beforeFrom' }, /^must not be before from$/), validated],
  [from.query(Period), '?from=-1&to=100', bad({ from: 'too_small' }), validated],
  [q(Period.optional()), '?v.from=1&v.to=100', bad({ v: 'tooLong' }), validated],
  [q(Period.optional()), '', undefined, validated],
  [
    from.body(z.record(z.string(), z.array(Period))),
    json({ a: [{ from: 3, to: 2 }] }),
    bad({ '[a][0].to': 'beforeFrom' }),
    validated,
  ],
  [q(z.string().transform(Number)), '?v=1', 1, validated],
])

const books = new Map([1, 2, 3].map((id) => [id, { id }]))
const Book = entity({
  name: 'book',
  id: int.min(1),
  find: async (id) => (id === 500 ? Promise.reject(new Error('secret')) : books.get(id)),
  idOf: (book) => book.id,
  authorize: async ({ id }) => id !== 3,
})
const Named = entity({
  name: 'name',
  id: String,
  find: (id) => (id === 'down' ? throwing(new Error('secret'))() : { id }),
  idOf: ({ id }) => id,
})
const Site = entity({
  name: 'site',
  id: URL,
  find: (url) => ({ host: url.host }),
  idOf: ({ host }) => new URL(`https://${host}`),
})

table(t, 'entity', [
  [q(Book), '?v=1', { id: 1 }],
  [q(Book.optional()), '?v=', undefined],
  [q(Book), '?v=9', bad({ v: 'notFound' }, /no book/)],
  [q(Book), '?v=x', mismatch()],
  [q(Book), '?v=0', bad({ v: 'too_small' })],
  [q(Book), '?v=3', refused(403)],
  [q(Book), '?v=500', refused(500)],
  [q(Named), '?v=down', refused(500)],
  [q(Named), '?v=', bad({ v: 'required' })],
  [q(Site), '?v=https://example.com', { host: 'example.com' }],
  [q(z.set(Book)), '?v=1%2C2,1', new Set([{ id: 1 }, { id: 2 }])],
  [q(z.array(Book)), '?v=x,3', refused(403)],
  [q(z.array(Book).max(1)), '?v=1,500', bad({ v: 'too_big' })],
  [q(z.array(Book)), '?v=1,2,4', refused(400, /limit "fields"/), { limits: { fields: 2 } }],
  [q(z.union([Book, z.string().toUpperCase()])), '?v=x', 'X'],
  [q(z.union([Book, z.string()])), '?v=9', '9'],
  [q(z.union([Book, z.email()])), '?v=x', bad({ v: 'invalid_format' })],
  [
    from.body(z.union([z.object({ a: Book }), z.object({ a: z.object({ title: z.string() }) })])),
    json({ a: { id: 3, title: 'new' } }),
    { a: { title: 'new' } },
  ],
  [from.path(z.union([z.literal('me'), Book])), '/9', refused(404), { path: '/:v' }],
  [withResult(from.path(Book)), '/9', refused(404), { path: '/:v' }],
  [
    from.body(z.object({ a: z.array(Book), b: Named })),
    json({ a: [1, '2'], b: 7 }),
    { a: [{ id: 1 }, { id: 2 }], b: { id: '7' } },
  ],
  [from.body(z.object({ a: Book })), json({ a: { id: 3 } }), mismatch('a')],
  [from.form('v', Book), form('v.id=3'), mismatch()],
  [parameter('given', Book), '', { id: 3 }, { resolvers: [{ supports: () => true, resolve: () => books.get(3) }] }],
])

const given = (value) => ({ resolvers: [{ supports: ({ kind }) => kind !== 'header', resolve: () => value }] })

table(
  t,
  'resolvers',
  [
    [parameter('given', z.array(int)), '', [1, 2], given('1,2')],
    [parameter('given', int), '', 1, given(Promise.resolve('1'))],
    [parameter('given', int.default(2)), '', 2, given(null)],
    [parameter('given', String), '', '5', given(5)],
    [parameter('given', Unread), '', mismatch(), given('text')],
    [q(int), '?v=1', 7, given('7')],
    [
      parameter('given', z.array(Slug)),
      '',
      ['a', 'b'],
      {
        ...given('a|b'),
        initBinder: (binder) => binder.registerCustomEditor(binder.target.schema, listFormat({ separator: '|' })),
      },
    ],
    [
      from.custom((request) => [
        request.method,
        request.path('p'),
        request.query('a'),
        request.query('b'),
        request.header('X-A'),
        request.cookie('c'),
        request.path('constructor'),
      ]),
      { url: '/a%2Cb?a=1&a=2&b=%C3%A9', headers: { 'x-a': 'h', cookie: 'c=%20' } },
      ['GET', 'a,b', ['1', '2'], 'é', 'h', ' ', undefined],
      { path: '/:p' },
    ],
    [from.custom((request) => request.query('a')), '?a=%FF', refused(400, /UTF-8/)],
    ...[
      ['de', 'de-DE'],
      ['de-CH, en;q=0.5', 'de-DE'],
      ['fr, en-GB;q=0.1', 'en-GB'],
      ['*, de;q=0.1', 'en-US'],
      ['ja', 'en-US'],
      [';;;', 'en-US'],
      ['en;q=0, *', 'de-DE'],
      ['en;q=0, en-GB;q=0.2', 'en-GB'],
      ['en-US;q=0', 'en-GB'],
      ['de-CH, de-DE;q=0, en;q=0.5', 'en-US'],
      ['*;q=0, de', 'de-DE'],
      ['en;q=0, de;q=0.0, zh;q=0', 'en-US'],
      ['zh-HK', 'zh-TW'],
      ['zh-Hans-HK', 'zh-CN'],
      ['zh', 'zh-CN'],
    ].map(([header, locale]) => [from.locale(), { headers: { 'accept-language': header } }, locale]),
  ],
  { locales: ['en-US', 'en-GB', 'de-DE', 'zh-TW', 'zh-CN'] },
)

{
  const log = []
  const note = (what) => async (binder) => (await tick(), log.push(`${what} ${binder.objectName ?? ''}`.trim()))
  const Slow = entity({
    name: 'slow',
    id: int,
    find: async (id) => (
      log.push(`find ${id}`),
      await tick(),
      await tick(),
      await tick(),
      await tick(),
      log.push(`found ${id}`),
      { id }
    ),
    idOf: ({ id }) => id,
  })
  const counted = format(int, (text) => (log.push('edit'), Number(text)))
  const routes = [
    route.get(
      '/order',
      [from.query('a', int.optional()), from.request(), from.header('b', int.optional())],
      () => log.splice(0),
      { before: note('before route'), initBinder: [note('route'), { b: note('named') }] },
    ),
    route.get(
      '/loads',
      { a: from.query(z.tuple([counted], Slow)), b: from.query(Slow), c: from.query(Slow) },
      ({ a, b }) => [a[1] === b, ...log.splice(0)],
    ),
    route.get('/status/:book', { a: from.query(int), book: from.path(Book) }, () => 'ok'),
  ]
  const options = {
    controllers: [controller({ before: ({ url }) => url === '/order' && log.push('before controller'), routes })],
  }
  onEachHost(t, 'hooks', options, async (t, send) => {
    t.strictSame(
      (await send('/order')).json,
      ['before controller', 'before route', 'route a', 'route b', 'named b'],
      'run outermost first, in the order of the signature',
    )
    t.strictSame(
      (await send('/loads?a=5&a=1&a=2&a=1&b=1&c=3')).json,
      [true, 'edit', 'find 1', 'find 2', 'find 3', 'found 1', 'found 2', 'found 3'],
      'entities load side by side, each once',
    )
    t.equal((await send('/status/9?a=x')).status, 404, 'a status wins over field errors')
  })
}

{
  const Owned = entity({
    name: 'thing',
    id: int,
    find: async (id, { request }) => (await tick(), { id, owner: request.header('x-n') }),
    idOf: ({ id }) => id,
  })
  const signature = {
    day: from.query(Date),
    price: from.query(format(z.number(), numberFormat())),
    seen: from.query(z.array(z.string()).default([])),
    thing: from.query(Owned),
  }
  const initBinder = async (binder, request) => {
    const isGerman = request.header('x-n') % 2 === 1
    for (let wait = request.header('x-n') % 5; wait > 0; wait--) await tick()
    if (isGerman) binder.setLocale('de-DE')
    binder.registerCustomEditor(Date, dateFormat(isGerman ? 'd/M/yyyy' : 'M/d/yyyy'))
  }
  const handler = async (args) => (args.seen.push(args.thing.owner), await tick(), args)
  onEachHost(
    t,
    'concurrent requests',
    { controllers: [controller({ routes: [route.get('/', signature, handler, { initBinder })] })] },
    async (t, send) => {
      const numbers = [...Array(100).keys()]
      const answers = await Promise.all(
        numbers.map((n) => send({ url: '/?day=1/2/2023&price=1.500&thing=1', headers: { 'x-n': n } })),
      )
      const expected = (n) => ({
        day: `2023-${n % 2 ? '02-01' : '01-02'}T00:00:00.000Z`,
        price: n % 2 ? 1500 : 1.5,
        seen: [`${n}`],
        thing: { id: 1, owner: `${n}` },
      })
      t.strictSame(
        answers.map(({ json }) => json),
        numbers.map(expected),
        'share no binder, locale, default or entity',
      )
    },
  )
}

const fromPoint = { converters: [converter(Label, { from: Point.partial(), parse: (point) => new Label(point) })] }
const fromNumber = { converters: [converter(Date, { from: Number, parse: (milliseconds) => new Date(milliseconds) })] }

table(t, 'binders and rules together', [
  [from.body(format(z.date(), epochFormat('seconds'))), json('5'), new Date(5000), fromNumber],
  [
    from.body(z.object({ l: label })),
    json({ l: { x: '1', y: 2 } }),
    { l: new Label({ x: 1 }) },
    { ...fromPoint, ...deny('l.y') },
  ],
  [q(label), '?v.x=1', new Label({ x: 1 }), fromPoint],
  [q(label), '?v.x=a', mismatch('v.x'), fromPoint],
  [q(Unread), '?v=5', new Unread(), { converters: [converter(Unread, { from: Number, parse: () => new Unread() })] }],
  [
    q(Unread),
    '?v=',
    bad({ v: 'required' }),
    { converters: [converter(Unread, { from: z.string(), parse: () => new Unread() })] },
  ],
  [account, json({ items: [] }), { items: [] }, allow('items.count')],
  [account, form('_items=1'), { items: [] }, allow('items.count')],
  [account, json({ items: [{}] }), bad({ 'items[0].price': 'required' }), need('items[*].price')],
  [from.model(z.object({ book: Book })), '/9', refused(404), { path: '/:book' }],
  [from.body(z.union([z.object({ title: z.string().optional() }), Book])), json('1'), { id: 1 }],
])

{
  const Filter = z.object({
    f: z.object({ tags: z.array(z.string()) }).default({ tags: [] }),
    d: z.date().default(new Date(0)),
  })
  const change = ({ f, d }) => [f.tags.push('a'), d.setTime(d.getTime() + 1)]
  onEachHost(
    t,
    'defaults',
    { controllers: [controller({ routes: [route.get('/', [from.query(Filter)], change)] })] },
    async (t, send) => {
      for (const round of [1, 2])
        t.strictSame((await send('/')).json, [1, 1], `are fresh at every depth in request ${round}`)
    },
  )
}
