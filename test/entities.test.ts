import t from 'tap'
import { z } from 'zod'
import {
  controller,
  converter,
  DataBinder,
  entity,
  format,
  from,
  instance,
  parameter,
  route,
  withResult,
} from '../packages/core/src/index.js'
import { binder } from '../packages/express/src/index.js'
import { int, text, times } from './support/samples.js'
import { anyBody, hook, inQuery, throwing } from './support/shorthand.js'
import { bad, form, json, mismatch, refused, table, xml } from './support/table.js'

const same = (value) => value
const stored = (name, options = {}) =>
  entity({ name, id: int, find: (id) => ({ id }), idOf: ({ id }) => id, ...options })
const Doc = stored('doc')

t.test('an entity that no id would be read for is refused at start-up', async (t) => {
  const startUp = (type) =>
    binder({ controllers: [controller({ routes: [route.post('/', { v: from.body(type) }, () => {})] })] })
  const types = {
    'behind a preprocessor': z.preprocess(same, z.object({ doc: Doc })),
    'behind a pipe': z.object({ doc: z.unknown().pipe(Doc) }),
    'behind a codec': z.array(z.codec(z.string(), Doc, { decode: (text) => JSON.parse(text), encode: String })),
    'beside one that is loaded': z.object({ first: Doc, second: z.preprocess(same, Doc.optional()) }),
    'as the key of a record': z.record(Doc, int),
  }
  for (const [where, type] of Object.entries(types)) {
    t.throws(() => startUp(type), /"v" has the entity "doc"/, where)
    t.throws(() => DataBinder.of(type), /has the entity "doc"/, `${where}, without HTTP`)
  }
})

const Holder = z.object({ doc: Doc })
const fallback = { id: 0 }
table(t, 'only find and the program supply an entity', [
  [from.query(Doc.pipe(Doc.refine(({ id }) => id > 0))), '?v=1', { id: 1 }],
  [
    from.body(
      z
        .object({ doc: Doc, forged: z.unknown() })
        .transform(({ forged }) => ({ doc: forged }))
        .pipe(Holder),
    ),
    json({ doc: 1, forged: { id: 1 } }),
    mismatch('doc'),
  ],
  [from.query(format(Holder, (text) => JSON.parse(text))), '?v={"doc":{"id":1}}', mismatch('v.doc')],
  [from.body(z.union([Doc, z.object({ title: z.string() })])), json({ id: 1 }), bad({ title: 'required' })],
  [
    from.body(z.object({ doc: z.object({ id: int.min(2) }).and(Doc) })),
    json({ doc: 1 }),
    bad({ 'doc.id': 'too_small' }),
  ],
  [from.query(format(Doc, (slug) => ({ id: slug.length }))), '?v=tides', { id: 5 }],
  [from.query(format(stored('doc', { authorize: () => false }), () => fallback)), '?v=tides', refused(403)],
  [from.query(Doc.and(format(int, (text) => text.length))), '?v=four', mismatch()],
  [from.query(Doc.prefault(fallback)), '', fallback],
  [
    from.query(
      'v',
      z
        .object({ doc: Doc })
        .default({ doc: fallback })
        .transform(({ doc }) => doc === fallback),
    ),
    '',
    true,
  ],
  [from.query('v', z.map(Doc, int)), '?v[1]=2', new Map([[{ id: 1 }, 2]])],
])

const Folder = stored('folder', { authorize: (_, { target }) => target.meta.access === 'read' })
const Move = z.object({ source: Folder.meta({ access: 'read' }), target: Folder.meta({ access: 'write' }).optional() })
table(t, 'authorize is asked for each place', [
  [from.query(Move), '?source=1', { source: { id: 1 } }],
  [from.query(Move), '?source=1&target=1', refused(403)],
  [from.body(Move), json({ source: 1, target: 1 }), refused(403)],
  [from.query(Folder.catch(fallback)), '?v=1', refused(403)],
  // It is never asked about a default that is no entity.
  [from.query(Folder.nullable().default(null).pipe(Folder)), '', mismatch()],
])

const Team = stored('team', { authorize: async () => false })
const Gone = stored('gone', { find: () => undefined })
const Broken = stored('broken', { find: () => Promise.reject(new Error('asked')) })
const owner = (kind, type, more = {}) => z.object({ kind: z.literal(kind), id: type, ...more })
table(t, 'a branch that loses has no say', [
  [from.body(z.union([owner('a', Broken), owner('b', Doc)])), json({ kind: 'b', id: 7 }), { kind: 'b', id: { id: 7 } }],
  [
    from.query(z.union([owner('a', Team, { n: int.min(5) }), owner('a', Doc)])),
    '?kind=a&id=7&n=1',
    { kind: 'a', id: { id: 7 } },
  ],
  [from.query(z.union([owner('a', Team), owner('b', Doc)])), '?kind=c&id=7', mismatch('kind')],
  [
    from.query(z.union([owner('a', Team, { n: int.min(5) }), owner('b', Doc)])),
    '?kind=a&id=7&n=1',
    bad({ n: 'too_small' }),
  ],
  [from.body(z.union([Team, int])), json(7), 7],
  // But a forbidden entity was still meant, and the next branch would misread its id.
  [from.query(z.union([Team, Doc])), '?v=7', refused(403)],
  [from.query(z.union([Gone, Doc])), '?v=7', { id: 7 }],
])

const atMostOne = (type) => z.map(z.string(), z.union([type, z.literal('new')])).max(1)
table(t, "a map's size is checked before anything in it is loaded", [
  [from.body(atMostOne(Broken)), json({ a: 1, b: 2 }), bad({ '': 'too_big' })],
  [inQuery(atMostOne(Broken)), '?v[a]=1&v[b]=2', bad({ v: 'too_big' })],
  [inQuery(z.map(z.string(), z.union([Broken, int])).and(atMostOne(Broken))), '?v[a]=1&v[b]=2', bad({ v: 'too_big' })],
  [inQuery(z.union([atMostOne(Broken), z.record(text, int)])), '?v[a]=1&v[b]=2', { a: 1, b: 2 }],
  [inQuery(z.map(int, z.union([Gone, text])).max(1)), '?v[1]=9&v[x]=2', mismatch('v[x]')],
  [inQuery(atMostOne(Doc)), '?v[a]=1', new Map([['a', { id: 1 }]])],
  [
    inQuery(
      z
        .map(text, z.union([Gone, text]))
        .overwrite((map) => new Map([...map].slice(1)))
        .max(1),
    ),
    '?v[a]=1&v[b]=2',
    new Map([['b', '2']]),
  ],
])

t.test('what is sent past a maximum adds no loads, and no readings for each level', async (t) => {
  let [loads, reads] = [0, 0]
  const Counted = stored('counted', { find: (id) => (loads++, { id }) })
  const spellings = Object.fromEntries(times(50, (at) => [`${'0'.repeat(at)}1`, String(at)]))
  const { ok } = DataBinder.of(z.object({ v: z.map(int, z.union([Counted, text])).max(2) })).bind({ v: spellings })
  t.strictSame([ok, loads], [false, 1], 'one key in many spellings')

  const Nested = z.object({
    doc: Doc.optional(),
    n: format(int, (sent) => (reads++, Number(sent))).optional(),
    get rows() {
      return z.array(Nested).max(1).optional()
    },
  })
  const nested = times(20, () => 0).reduce((inner) => ({ rows: [inner, ''] }), { n: '1' })
  t.strictSame([DataBinder.of(Nested).bind(nested).ok, reads], [true, 2], 'a blank row at each of 20 levels')
})

table(t, "a list's length is checked before anything in it is loaded", [
  [from.body(z.array(z.object({ item: Broken })).max(2)), json(times(3, (item) => ({ item }))), bad({ '': 'too_big' })],
  [
    from.body(z.array(z.union([owner('a', Broken), owner('b', Doc)])).max(2)),
    json(times(3, (id) => ({ kind: 'a', id }))),
    bad({ '': 'too_big' }),
  ],
  [from.query(z.set(Broken).max(1, 'One is enough')), '?v=1,2', bad({ v: 'too_big' }, /One is enough/)],
  [from.query(z.array(Broken).length(2)), '?v=1', bad({ v: 'too_small' })],
  [from.query(z.array(Broken.or(z.literal('new'))).min(2)), '?v=1', bad({ v: 'too_small' })],
  [from.query(z.set(Broken.or(z.literal('new'))).size(2)), '?v=1', bad({ v: 'too_small' })],
  [from.query(z.array(Broken).and(z.array(Broken).min(2))), '?v=1', bad({ v: 'too_small' })],
  [from.query(z.union([z.array(Broken.or(z.literal('new'))).min(2), int])), '?v=1', 1],
  [from.query(z.array(Doc.or(z.literal('new'))).min(2)), '?v=1,new', [{ id: 1 }, 'new']],
  [from.query(z.array(Broken).and(z.array(Broken).max(1))), '?v=1,2', bad({ v: 'too_big' })],
  [from.query(z.union([z.array(Broken).max(1), z.array(int)])), '?v=1&v=2', [1, 2]],
  [from.query(z.array(Doc).max(2)), '?v=1&v=&v=2', [{ id: 1 }, { id: 2 }]],
  [from.query(z.array(z.union([Doc, z.literal('new')])).max(2)), '?v=1&v=&v=new', [{ id: 1 }, 'new']],
])

t.test('equal ids load once, and different ones are never taken for each other', async (t) => {
  class Sku {
    #text
    constructor(text) {
      this.#text = text
    }
    static parse = (text) => new Sku(text)
    get text() {
      return this.#text
    }
  }
  const kinds = {
    'a class that does not print': [Sku, ['AAA', 'BBB', 'AAA']],
    'a transform into one': [z.string().transform(Sku.parse), ['AAA', 'BBB', 'AAA']],
    'a date': [z.date(), ['2024-01-01', '2024-01-02', '2024/01/01']],
    'an object': [
      z.object({ a: z.bigint(), b: z.string() }),
      [
        { a: '1', b: 'x' },
        { a: '2', b: 'x' },
        { b: 'x', a: '01' },
      ],
    ],
  }
  for (const [name, [id, sent]] of Object.entries(kinds)) {
    let loads = 0
    const Item = entity({ name: 'item', id, find: () => ({ load: ++loads }), idOf: same })
    const { value } = DataBinder.of(z.object({ v: z.array(Item) })).bind({ v: sent })
    t.strictSame(
      value.v.map(({ load }) => load),
      [1, 2, 1],
      name,
    )
  }
})

class Tag {
  constructor(readonly text) {}
  static parse = (text) => new Tag(text)
  toString() {
    return this.text.toLowerCase()
  }
}
class Title {}
const Tagged = entity({
  name: 'tagged',
  id: instance(Tag),
  find: ({ text }) => ({ text }),
  idOf: ({ text }) => new Tag(text),
})
const titles = converter(Title, { parse: () => new Title(), from: stored('doc', { authorize: () => false }) })
table(t, 'an entity stays itself wherever it goes', [
  [from.query(z.array(Tagged)), '?v=a&v=A', [{ text: 'a' }, { text: 'A' }]],
  [from.query(Doc.default(fallback).pipe(Doc)), '', fallback],
  [from.query(Title), '?v=1', refused(403), { converters: [titles] }],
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

table(t, 'an entity is loaded by its id, or refused with the fitting status', [
  [inQuery(Book), '?v=1', { id: 1 }],
  [inQuery(Book.optional()), '?v=', undefined],
  [inQuery(Book), '?v=9', bad({ v: 'notFound' }, /no book/)],
  [inQuery(Book), '?v=x', mismatch()],
  [inQuery(Book), '?v=0', bad({ v: 'too_small' })],
  [inQuery(Book), '?v=3', refused(403)],
  [inQuery(Book), '?v=500', refused(500)],
  [inQuery(Named), '?v=down', refused(500)],
  [inQuery(Named), '?v=', bad({ v: 'required' })],
  [inQuery(Site), '?v=https://example.com', { host: 'example.com' }],
  [inQuery(z.set(Book)), '?v=1%2C2,1', new Set([{ id: 1 }, { id: 2 }])],
  [inQuery(z.array(Book)), '?v=x,3', refused(403)],
  [inQuery(z.array(Book).max(1)), '?v=1,500', bad({ v: 'too_big' })],
  [inQuery(z.array(Book)), '?v=1,2,4', refused(400, /limit "fields"/), { limits: { fields: 2 } }],
  [inQuery(z.union([Book, z.string().toUpperCase()])), '?v=x', 'X'],
  [inQuery(z.union([Book, z.string()])), '?v=9', '9'],
  [inQuery(z.union([Book, z.email()])), '?v=x', bad({ v: 'invalid_format' })],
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
  [from.model(z.object({ book: Book })), '/9', refused(404), { path: '/:book' }],
  [from.body(z.union([z.object({ title: z.string().optional() }), Book])), json('1'), { id: 1 }],
])

table(
  t,
  'an id with parts is an error, not a field that was left out',
  [Doc, Doc.optional(), Doc.nullish(), Doc.default(fallback), Doc.or(z.literal('new')).optional()].flatMap((doc) =>
    [form('doc.id=1'), form('doc[]=1'), xml('<a><doc><id>1</id></doc></a>'), json({ doc: { id: 1 } })].map((sent) => [
      anyBody(z.object({ doc })),
      sent,
      mismatch('doc'),
    ]),
  ),
)

const Stocked = stored('item', { find: (id) => (id === 1 ? { id, stock: { left: 3 } } : undefined) })
const whenFit = (item) => {
  const Fit = z.object({ item })
  const isInStock = ({ item }) => [item].flat().every(({ stock }) => stock.left > 5)
  return anyBody(Fit.extend({ n: int }).refine(isInStock, { when: ({ value }) => Fit.safeParse(value).success }))
}
table(t, 'a rule with `when` does not run around an entity that has failed', [
  [whenFit(Stocked), form('item=1&n=x'), bad({ n: 'typeMismatch', '': 'custom' })],
  [whenFit(Stocked), form('item=2&n=1'), bad({ item: 'notFound' })],
  [whenFit(Stocked), form('item=x&n=1'), mismatch('item')],
  [whenFit(Stocked), json({ item: { id: 2 }, n: 1 }), mismatch('item')],
  [whenFit(z.array(Stocked)), form('item=1,2&n=1'), bad({ 'item[1]': 'notFound' })],
  [whenFit(Stocked.or(z.literal('new'))), json({ item: { id: 2 }, n: 1 }), mismatch('item')],
  ...[
    [z.discriminatedUnion('k', [z.object({ k: z.literal('a'), in: Stocked })]), { k: 'b', in: {} }, 'item.k'],
    [z.array(Stocked), { 0: { id: 1 } }, 'item'],
    [z.record(text, Stocked), [{ id: 1 }], 'item'],
  ].map(([item, sent, field]) => [
    anyBody(z.object({ item }).refine(throwing(new Error('ran')), { when: () => true })),
    json({ item: sent }),
    mismatch(field),
  ]),
  [whenFit(Stocked.optional()), form('item=2&n=1'), bad({ item: 'notFound' })],
  [
    inQuery(z.array(Stocked).refine(throwing(new Error('ran')), { when: () => true })),
    '?v=1,2',
    bad({ 'v[1]': 'notFound' }),
  ],
  [inQuery(z.set(Stocked).min(2)), '?v=2,3', bad({ 'v[0]': 'notFound', 'v[1]': 'notFound' })],
  [inQuery(z.map(Stocked, int).min(2)), '?v[2]=1&v[3]=1', bad({ 'v[2]': 'notFound', 'v[3]': 'notFound' })],
])

const Secret = stored('secret', { authorize: ({ id }) => id !== 7 })
const without = (...fields) => hook((binder) => binder.setDisallowedFields(...fields))
const byKey = (type) => anyBody(z.object({ m: type }))
table(t, 'a pattern is about the id of an entity that is a key', [
  [byKey(z.map(Secret, int)), form('m[01]=1&m[2]=2'), { m: new Map([[{ id: 2 }, 2]]) }, without('m.1')],
  [byKey(z.map(Secret, int)), form('m[7]=1&m[2]=2'), { m: new Map([[{ id: 2 }, 2]]) }, without('m.7')],
  [byKey(z.map(Secret, int)), form('m[7]=1'), refused(403), without('m.1')],
  [byKey(z.map(Secret, int).max(1)), form('m[7]=1&m[2]=2'), bad({ m: 'too_big' }), without('other')],
  [byKey(z.map(Secret, int).max(1)), form('m[7]=1&m[2]=2'), { m: new Map([[{ id: 2 }, 2]]) }, without('m.7')],
])

const byIdOrSlug = (id) => anyBody(z.object({ doc: stored('doc', { id }) }))
table(t, 'a JSON number is the same id as its digits in a form', [
  [byIdOrSlug(int.or(text)), json({ doc: 1 }), { doc: { id: 1 } }],
  [byIdOrSlug(int.or(text)), form('doc=1'), { doc: { id: 1 } }],
  [byIdOrSlug(int.or(text)), json({ doc: '007' }), { doc: { id: '007' } }],
  [byIdOrSlug(int.or(text)), json('{"doc":9007199254740993}'), { doc: { id: '9007199254740993' } }],
  [byIdOrSlug(z.uuid().or(z.bigint())), json({ doc: 1 }), { doc: { id: 1n } }],
])

table(t, "a rule that an entity or its list breaks is as any other's", [
  [
    from.body(z.object({ docs: z.array(Doc).min(1) }).refine(() => false, { path: ['name'] })),
    json({ docs: [] }),
    bad({ docs: 'too_small', name: 'custom' }),
  ],
  [from.query(Doc.refine(() => false).catch(({ input }) => input)), '?v=1', { id: 1 }],
])

const Author = stored('author')
const Seat = stored('seat', { id: z.object({ row: int }) })
const inBothOrders = (branches, sent, expected) =>
  [branches, branches.toReversed()].flatMap((each) =>
    sent.map((request) => [anyBody(z.object({ v: z.xor(each) })), request, expected]),
  )
const ambiguous = bad({ v: 'invalid_union' })
const docAndNumber = [form('v.doc=1&v.n=2'), json({ v: { doc: 1, n: 2 } }), xml('<a><v doc="1" n="2"/></a>')]
const withNumber = (n, doc = Doc) => z.object({ doc, n })
table(t, 'the other branches of z.xor are asked about the entity, not about its id', [
  ...inBothOrders([Holder, withNumber(int)], docAndNumber, ambiguous),
  ...inBothOrders([Holder, withNumber(int)], [form('v.doc=1'), json({ v: { doc: 1 } })], { v: { doc: { id: 1 } } }),
  ...inBothOrders([withNumber(int.min(0)), withNumber(int.max(9))], docAndNumber, ambiguous),
  ...inBothOrders([withNumber(int.min(5)), withNumber(int.max(4))], docAndNumber, { v: { doc: { id: 1 }, n: 2 } }),
  ...inBothOrders([Holder, withNumber(int, Doc.transform(String))], docAndNumber, ambiguous),
  ...[Author, int].flatMap((doc) =>
    inBothOrders([z.object({ doc }), withNumber(int)], docAndNumber, { v: { doc: { id: 1 }, n: 2 } }),
  ),
  ...[z.array(Doc), z.set(Doc)].flatMap((docs) =>
    inBothOrders([docs.max(2), docs.min(2)], [form('v[0]=1&v[5]=2'), json({ v: [1, 2] })], ambiguous),
  ),
  ...inBothOrders([z.map(Doc, int.min(0)), z.map(Doc, int.max(9))], [form('v[1]=2'), json({ v: { 1: 2 } })], ambiguous),
  ...inBothOrders(
    [z.object({ doc: Seat }), withNumber(int, Seat)],
    [form('v.doc.row=1&v.n=2'), json({ v: { doc: { row: 1 }, n: 2 } })],
    ambiguous,
  ),
  [inQuery(z.xor([Doc, int])), '?v=1', { id: 1 }],
  [inQuery(z.xor([int, Doc])), '?v=1', 1],
])
