import t from 'tap'
import { z } from 'zod'
import {
  converter,
  DataBinder,
  format,
  from,
  instance,
  jsonFormat,
  listFormat,
  named,
  onto,
  route,
} from '../packages/core/src/index.js'
import { binder } from '../packages/fetch/src/index.js'
import { onFetch } from './support/apps.js'
import { hook, inQuery, serving } from './support/shorthand.js'
import { bad, form, json, mismatch, table, typed, xml } from './support/table.js'

const [int, text] = [z.int(), z.string()]
const body = (shape) => from.body(z.object(shape), { accepts: ['json', 'xml', 'form'] })
const over = (stored, shape) =>
  onto(
    from.custom(() => stored),
    body(shape),
  )
const patch = (data) => typed('application/merge-patch+json', JSON.stringify(data))
const labels = z.record(text, text.nullable())
const Address = z.object({ city: text, note: text.optional() })
const guarding = (pattern) => hook((binder) => binder.setDisallowedFields(pattern))

table(t, 'a merge patch', [
  ...[z.json(), z.unknown(), z.record(text, z.unknown())].flatMap((jsonb) => {
    const edit = over({ jsonb: { theme: 'dark', mail: { a: 1, b: [2] } } }, { jsonb })
    return [
      [edit, patch({ jsonb: { theme: null } }), { jsonb: { mail: { a: 1, b: [2] } } }],
      [edit, patch({ jsonb: { mail: { a: null, b: [null] } } }), { jsonb: { theme: 'dark', mail: { b: [null] } } }],
      [edit, patch({ jsonb: { theme: { x: 1, y: null } } }), { jsonb: { theme: { x: 1 }, mail: { a: 1, b: [2] } } }],
    ]
  }),
  [over({ jsonb: { a: 1 } }, { jsonb: z.json() }), json({ jsonb: { b: null } }), { jsonb: { b: null } }],
  [over({ labels: { a: '1', b: '2' } }, { labels }), patch({ labels: { a: null, c: null } }), { labels: { b: '2' } }],
  [over({ labels: { a: '1' } }, { labels }), json({ labels: { a: null } }), { labels: { a: null } }],
  [over({}, { labels }), patch({ labels: { a: null, b: '2' } }), { labels: { b: '2' } }],
  [
    over({ labels: { a: '1' } }, { labels }),
    patch({ labels: { a: null } }),
    { labels: { a: '1' } },
    guarding('labels.a'),
  ],
  [over({ v: 1 }, { v: int.nullish() }), patch({ v: null }), { v: null }],
  [over({ v: 1 }, { v: int.optional() }), patch({ v: null }), { v: undefined }],
  [over({ v: 1 }, { v: int.optional() }), json({ v: null }), mismatch()],
  [over({ v: 1 }, { v: int }), patch({ v: null }), bad({ v: 'required' })],
  [over({ v: 'a' }, { v: text.default('d') }), patch({ v: null }), bad({ v: 'required' })],
  [over({ v: { city: 'a' } }, { v: Address.optional() }), patch({ v: null }), { v: undefined }],
  [
    over({ v: { city: 'a' } }, { v: Address.optional() }),
    patch({ v: null }),
    bad({ 'v.city': 'notAllowed' }),
    guarding('v.city'),
  ],
  [over({}, { v: Address }), patch({ v: { city: 'a', note: null } }), { v: { city: 'a' } }],
  [over({ v: [] }, { v: z.array(Address) }), patch({ v: [{ city: 'a', note: null }] }), mismatch('v[0].note')],
  [body({ v: int.optional() }), patch({ v: null }), mismatch()],
])

table(t, 'empty text and JSON lists', [
  [body({ v: z.email().optional() }), json({ v: '' }), {}],
  [body({ v: z.url().nullable() }), json({ v: '' }), { v: null }],
  [body({ v: text.min(1).optional() }), json({ v: '' }), bad({ v: 'too_small' })],
  [over({ v: 'a@example.com' }, { v: z.email().optional() }), json({ v: '' }), bad({ v: 'invalid_format' })],
  [inQuery(z.array(text)), '?v=["a","b"]', mismatch('v', /JSON/)],
  [body({ v: z.set(text) }), form('v=%5B%22a%22%5D'), mismatch('v', /JSON/)],
  [inQuery(z.array(text)), '?v[0]=["a"]', ['["a"]']],
  [inQuery(z.array(text)), '?v=[draft]', ['[draft]']],
  [inQuery(format(z.array(text), listFormat({ separator: false }))), '?v=["a"]', ['["a"]']],
  [inQuery(format(z.array(text), jsonFormat())), '?v=["a","b"]', ['a', 'b']],
])

const asXml = (schema, xml) => schema.meta({ xml })
const Money = z.object({ currency: text, amount: asXml(z.number(), { text: true }) })
const Line = z.object({ type: text, cents: int.optional() })
const Place = asXml(z.object({ city: text }), { name: 'address' })

table(t, 'XML as people post it', [
  [
    body({ lines: z.array(Line) }),
    xml('<a><lines type="array"><line type="fee"/><line type="tax"/></lines></a>'),
    { lines: [{ type: 'fee' }, { type: 'tax' }] },
  ],
  [body({ lines: z.array(Line) }), xml('<a><lines type="fee"/></a>'), { lines: [{ type: 'fee' }] }],
  [
    body({ lines: z.array(Line) }),
    xml('<a><lines type="fee"><cents>1</cents></lines></a>'),
    { lines: [{ type: 'fee', cents: 1 }] },
  ],
  [
    body({ lines: z.array(Line) }),
    xml('<a><lines type="a"><x/></lines><lines type="b"><x/></lines></a>'),
    { lines: [{ type: 'a' }, { type: 'b' }] },
  ],
  [body({ id: int, tags: z.array(text), more: z.array(text).optional() }), xml('<a id="1"/>'), { id: 1, tags: [] }],
  [body({ tags: z.array(text).min(1) }), xml('<a/>'), bad({ tags: 'too_small' })],
  [over({ tags: ['a'] }, { id: int, tags: z.array(text) }), xml('<a id="1"/>'), { id: 1, tags: ['a'] }],
  [
    body({ total: Money }),
    xml('<a><total currency="EUR">12.50</total></a>'),
    { total: { currency: 'EUR', amount: 12.5 } },
  ],
  [body({ total: Money }), xml('<a><total currency="EUR"/></a>'), bad({ 'total.amount': 'required' })],
  [body({ total: Money }), json({ total: { currency: 'EUR', amount: 1 } }), { total: { currency: 'EUR', amount: 1 } }],
  [body({ fee: z.array(Money) }), xml('<a><fee currency="EUR">1</fee></a>'), { fee: [{ currency: 'EUR', amount: 1 }] }],
  [
    body({ total: z.object({ currency: text }) }),
    xml('<a><total currency="EUR">1</total></a>'),
    { total: { currency: 'EUR' } },
  ],
  [body({ total: z.object({ currency: text.optional() }) }), xml('<a><total>1</total></a>'), mismatch('total')],
  [body({ title: text }), xml('<a xmlns:m="u"><m:title>b</m:title><title>a</title></a>'), { title: 'a' }],
  [body({ title: text }), xml('<a xmlns:m="u"><m:title>b</m:title></a>'), { title: 'b' }],
  [
    body({ title: text.optional(), media: named('m:title', text) }),
    xml('<a xmlns:m="u"><m:title>b</m:title></a>'),
    { media: 'b' },
  ],
  [
    body({ town: asXml(text, { prefix: 'geo' }) }),
    xml('<a xmlns:geo="u"><town>a</town><geo:town>b</geo:town></a>'),
    { town: 'b' },
  ],
  [body({ id: asXml(int, { name: 'ID' }) }), xml('<a><id>1</id><ID>2</ID></a>'), { id: 2 }],
  [body({ id: asXml(int, { name: 'ID' }) }), xml('<a><id>1</id></a>'), { id: 1 }],
  [body({ tags: z.array(asXml(text, { name: 'tag' })) }), xml('<a><tag>a</tag><tag>b</tag></a>'), { tags: ['a', 'b'] }],
  [
    body({ rows: z.array(z.object({ id: asXml(int, { name: 'ID' }) })) }),
    xml('<a><rows><ID>1</ID></rows></a>'),
    { rows: [{ id: 1 }] },
  ],
  [body({ address: Place, billing: Place.optional() }), xml('<a><address city="x"/></a>'), { address: { city: 'x' } }],
])

class Decimal {
  constructor(public digits) {}
}
const Student = z.object({ name: text.optional(), age: int.optional() })
const studentAsJson = hook((binder) => binder.registerCustomEditor(Student, jsonFormat()))
const rejecting = hook((binder) => binder.addValidator(Number, (_, errors) => errors.reject('odd', '{field} is odd')))

table(
  t,
  'editors and messages',
  [
    [from.query(Student), '?v={"age":20}&name=a', { age: 20 }, studentAsJson],
    [from.query(Student), '?v={"age":"x"}', mismatch('v.age'), studentAsJson],
    [from.query(Student), '?name=a', { name: 'a' }, studentAsJson],
    [from.query(Student), '?v.name=a', { name: 'a' }, studentAsJson],
    [from.header(Student), { headers: { v: '{"age":20,"name":"a"}' } }, { name: 'a', age: 20 }, studentAsJson],
    [body({ v: instance(Decimal) }), json({ v: 19.99 }), mismatch('v', /as a string/)],
    [
      inQuery(text.min(3, '{field} needs {minimum}, not {these}')),
      '?v=a',
      bad({ v: 'too_small' }, /^v needs 3, not \{these\}$/),
    ],
    [inQuery(z.int('{field} is no number')), '?v=a', mismatch('v', /^v is no number$/)],
    [
      inQuery(text.refine(() => false, { error: 'over {most}', params: { most: 5 } })),
      '?v=a',
      bad({ v: 'custom' }, /^over 5$/),
    ],
    [
      inQuery(text.min(30, { error: ({ input }) => `no ${input}` })),
      '?v={minimum}',
      bad({ v: 'too_small' }, /^no \{minimum\}$/),
    ],
    [inQuery(int), '?v=1', bad({ v: 'odd' }, /^v is odd$/), rejecting],
  ],
  { converters: [converter(Decimal, (digits) => new Decimal(digits))] },
)

t.test("an error has its rule's values", async (t) => {
  const rows = [
    [text.min(3), 'a', { origin: 'string', minimum: 3, inclusive: true }],
    [z.enum(['a', 'b']), 'c', { values: ['a', 'b'] }],
    [int, 'x', { expected: 'number' }],
    [text.refine(() => false, { params: { most: 5 } }), 'a', { most: 5 }],
    [text.refine(() => false), 'a', undefined],
    [int, undefined, undefined],
  ]
  for (const [schema, v, params] of rows)
    t.strictSame(DataBinder.of(z.object({ v: schema })).bind({ v }).errors[0].params, params)
  t.equal(DataBinder.of(z.object({ v: z.email() })).bind({ v: 'a' }).errors[0].params.format, 'email')
})

t.test('rejectValue finds a field of any branch', async (t) => {
  const by = (tag, ref) => z.object({ by: z.literal(tag), ref })
  const Pay = z.discriminatedUnion('by', [by('card', text), by('bank', z.object({ iban: text }))])
  t.equal(
    DataBinder.of(Pay).bind({ by: 'bank', 'ref.iban': 'x' }).rejectValue('ref.iban', 'taken').errors[0].field,
    'ref.iban',
  )
})

onFetch(
  t,
  'an HttpError names the limit that was passed',
  serving([route.post('/', { v: from.body(z.unknown()) }, () => {})], {
    limits: { bodyBytes: 2000, depth: 1 },
    onError: ({ limit }) => limit,
  }),
  async (t, send) => {
    for (const [limit, sent] of [
      ['bodyBytes', ' '.repeat(2001)],
      ['depth', '[[]]'],
      ['digits', '1'.repeat(1500)],
    ]) {
      t.equal((await send({ url: '/', ...json(sent) })).text, limit)
    }
  },
)

t.test("a row's gaps are filled in a response", async (t) => {
  const Row = z.object({ note: text.optional(), theme: text.default('light'), due: z.date().nullish() })
  const rows = [
    [Row, { note: null, due: null }, { theme: 'light', due: null }],
    [z.array(Row), [{ theme: null }], [{ theme: 'light' }]],
    [z.union([z.object({ a: int.default(0) }), z.object({ b: int })]), { b: 1 }, { b: 1 }],
    [z.union([z.object({ a: int.optional() }), z.object({ a: int.nullable() })]), { a: null }, { a: null }],
    [z.union([z.object({ a: int }), z.object({ b: int.optional() })]), { b: null }, {}],
    [z.object({ a: int }), { a: null }, undefined],
  ]
  for (const [returns, value, expected] of rows) {
    const response = await binder(serving([route.get('/', {}, () => value, { returns })]))(
      new Request('http://localhost/'),
    )
    t.strictSame(response.ok ? await response.json() : undefined, expected, JSON.stringify(value))
  }
})
