import t from 'tap'
import { z } from 'zod'
import {
  converter,
  DataBinder,
  dateFormat,
  entity,
  format,
  from,
  jsonFormat,
  numberFormat,
  onto,
  route,
} from '../packages/core/src/index.js'
import { binder } from '../packages/fetch/src/index.js'
import { at, int, ints, Payment, text } from './support/samples.js'
import { anyBody, faultsOf, hook, inQuery, serving } from './support/shorthand.js'
import { bad, form, json, mismatch, refused, required, table, xml } from './support/table.js'

const Shape = z.discriminatedUnion('kind', [
  z.object({ kind: z.literal('circle'), radius: z.number().positive() }),
  z.object({ kind: z.literal('box'), side: int }),
])
const Category = z.object({
  id: int,
  get children() {
    return z.array(Category).optional()
  },
})
const Either = z.union([z.object({ a: int }), z.object({ b: z.date(), c: int.min(1).optional() })])
const intOrText = z.union([int, z.string()])

table(t, 'a union takes the branch that fits, and a pipe converts for its first schema', [
  [inQuery(intOrText), '?v=007', 7],
  [inQuery(intOrText), '?v=x', 'x'],
  [inQuery(z.union([z.string(), int])), '?v=7', '7'],
  [inQuery(z.union([int.min(10), z.string()])), '?v=7', '7'],
  [inQuery(z.union([int.min(10), z.date()])), '?v=7', bad({ v: 'too_small' })],
  [inQuery(z.union([int, z.boolean()])), '?v=x', mismatch('v', /must be an integer, or true or false/)],
  [inQuery(z.union([int, z.boolean()])), '?v=', required],
  [inQuery(z.union([int, ints])), '?v=1,2', [1, 2]],
  [inQuery(z.union([int.refine(async (value) => value > 5), z.string()])), '?v=3', '3'],
  [inQuery(z.xor([int.min(0), int.max(9)])), '?v=3', bad({ v: 'invalid_union' }, /only one/)],
  [inQuery(Either), '?v.b=2023-04-09', { b: at('2023-04-09') }],
  [inQuery(Either), '?v.b=x', mismatch('v.b')],
  [inQuery(Either), '?v.b=2023-04-09&v.c=0', bad({ 'v.c': 'too_small' })],
  [from.body(intOrText), json('"007"'), '007'],
  [from.body(z.union([z.date(), z.boolean()])), json('"2023-04-09"'), at('2023-04-09')],
  [from.body(z.union([z.object({ a: int }), z.object({ a: z.string() })])), json({ a: '007' }), { a: '007' }],
  [
    from.body(z.union([int, z.object({ a: int, b: int.min(1) })])),
    json({ a: 'x', b: 0 }),
    bad({ a: 'typeMismatch', b: 'too_small' }),
  ],
  [from.body(intOrText), json('[]'), mismatch('')],
  [from.query(Shape), '?kind=BOX&side=2&radius=x', { kind: 'box', side: 2 }],
  [from.query(Shape), '?kind=circle&radius=0', bad({ radius: 'too_small' })],
  [from.query(Shape), '?kind=oval', mismatch('kind', /"circle" or "box"/)],
  [from.query(Shape), '?side=2', bad({ kind: 'required' })],
  [inQuery(Shape), '?v=2', mismatch()],
  [inQuery(Shape), '?v.other=2', required],
  [inQuery(Shape.optional()), '?v.kind=&v.side=', undefined],
  [from.body(z.array(Shape)), json([{ kind: 'Circle', radius: '1' }]), [{ kind: 'circle', radius: 1 }]],
  [from.body(Shape, { accepts: ['xml'] }), xml('<s><kind>box</kind><side>2</side></s>'), { kind: 'box', side: 2 }],
  [
    from.query(z.discriminatedUnion('k', [z.object({ k: z.literal(1).default(1) }), z.object({ k: z.literal(2) })])),
    '',
    { k: 1 },
  ],
  [from.query(z.object({ page: int }).and(Shape)), '?page=1&kind=box&side=2', { page: 1, kind: 'box', side: 2 }],
  [from.query(Shape.and(z.object({ page: int }))), '?page=1&kind=box&side=2', { page: 1, kind: 'box', side: 2 }],
  [
    from.query(z.object({ a: z.number() }).and(z.object({ a: z.number().max(3), b: z.boolean() }))),
    '?a=1&b=1',
    { a: 1, b: true },
  ],
  [from.query(z.object({ a: int }).and(z.record(z.string(), int))), '?a=1&b=2', { a: 1, b: 2 }],
  [from.query(z.record(z.string(), int).and(z.object({ a: int }))), '?a=1&b=2', { a: 1, b: 2 }],
  [inQuery(z.array(z.object({ a: int })).and(z.array(z.object({ b: int })))), '?v[0].a=1&v[0].b=2', [{ a: 1, b: 2 }]],
  [inQuery(z.unknown().and(int)), '?v=1', 1],
  [inQuery(z.unknown()), '?v=007', '007'],
  [
    inQuery(z.json()),
    '?v.a[0]=1&v.a[1].b=true&v.c=1%2C2&v.d[]=x&v.e=1&v.e=2',
    { a: ['1', { b: 'true' }], c: '1,2', d: ['x'], e: ['1', '2'] },
  ],
  [inQuery(z.unknown()), '?v=1&v.a=2', mismatch()],
  [inQuery(z.unknown()), '?v.a=%FF', bad({ v: 'malformed' })],
  [from.body(z.json()), json({ a: ['', '1', null] }), { a: ['', '1', null] }],
  [inQuery(int.transform((value) => value * 2).readonly()), '?v=4', 8],
  [
    inQuery(
      z
        .string()
        .transform(async (text) => text.length)
        .pipe(int.min(2)),
    ),
    '?v=a',
    bad({ v: 'too_small' }),
  ],
  [inQuery(z.codec(int, z.date(), { decode: (ms) => new Date(ms), encode: Number })), '?v=1e3', new Date(1000)],
  [
    inQuery(z.string().refine(async (text) => text !== 'taken', 'is taken')),
    '?v=taken',
    bad({ v: 'custom' }, /^is taken$/),
  ],
  [inQuery(z.string().refine((text) => Promise.resolve(text === 'a'))), '?v=b', bad({ v: 'custom' }, /^is not valid$/)],
  [
    from.query(z.object({ a: int, b: int }).refine(({ a, b }) => a < b, { path: ['b'] })),
    '?a=2&b=1',
    bad({ b: 'custom' }),
  ],
  [from.query(Category), '?id=1&children[0].id=2&children[0].children[4].id=x', mismatch('children[0].children[4].id')],
  [from.body(z.lazy(() => Category)), json({ id: '1', children: [{ id: '2' }] }), { id: 1, children: [{ id: 2 }] }],
])

const Nested = z.lazy(() => z.union([int, z.array(Nested)]))
const idOrName = z.union([z.object({ id: int.optional() }), z.object({ name: z.string() })])
const Delivery = z.discriminatedUnion('ship', [
  z.object({ ship: z.literal(true), to: z.string() }),
  z.object({ ship: z.literal(false) }),
])
const Address = z.object({ street: z.string().min(1), primary: z.boolean() }).optional()
const Status = z.enum(['NEW'])
const dayFirst = format(z.date(), dateFormat('yyyy/dd/MM'))

table(t, 'a branch is chosen with formats, checkboxes and fallbacks in play', [
  [from.query(idOrName), '?name=a', { name: 'a' }],
  [from.query(idOrName), '?id=x&name=a', { name: 'a' }],
  [from.query(idOrName), '', {}],
  [
    from.query(z.lazy(() => z.object({ l: z.tuple([z.array(idOrName).max(1)]) }))),
    '?l[0][0].name=a',
    { l: [[{ name: 'a' }]] },
  ],
  [from.form(z.union([z.object({ ids: ints }), z.object({ q: z.string() })])), form('q=a'), { q: 'a' }],
  [from.form(z.union([z.object({ all: z.boolean() }), z.object({ id: int })])), form('id=x'), mismatch('id')],
  [
    from.body(z.union([z.object({ a: z.string(), at: z.date() }), z.object({ a: z.string() })])),
    json({ a: 'a', at: '2023-04-09' }),
    { a: 'a', at: at('2023-04-09') },
  ],
  [
    inQuery(z.union([z.number().transform(String), format(z.number(), numberFormat({ style: 'percent' }))])),
    '?v=5%25',
    0.05,
  ],
  [inQuery(z.map(z.union([z.string().refine((key) => key > 'a'), int]), int)), '?v[1]=2', new Map([[1, 2]])],
  [inQuery(z.union([Status, z.literal('all')])), '?v=n', 'NEW', { converters: [converter(Status, () => 'NEW')] }],
  [inQuery(Nested), '?v=1,2', [1, 2]],
  [inQuery(Nested), '?v=x', mismatch('v[0]')],
  [from.form(Delivery), form(''), { ship: false }],
  [from.form(Delivery), form('_ship=on'), { ship: false }],
  [from.form(Delivery), form('ship=false&ship=true&to=a'), { ship: true, to: 'a' }],
  [from.form(z.literal(true)), form('v=false&v=true'), true],
  [from.form('v', Address), form('v.street=&_v.primary=on'), undefined],
  [from.form('v', Address), form('v.street=a&_v.primary=on'), { street: 'a', primary: false }],
  [inQuery(z.coerce.boolean().catch(false)), '?v=maybe', false],
  [inQuery(z.unknown().catch(0)), '?v=%FF', 0],
  [from.query(z.object({ d: dayFirst }).and(z.object({ d: z.date() }))), '?d=2020/01/02', { d: at('2020-02-01') }],
  [inQuery(z.iso.datetime({ offset: true })), '?v=2020-01-01T00:00:00+02:00', '2020-01-01T00:00:00+02:00'],
])

/** Two rows: a JSON field of this type, and one of a union that starts with it. */
const aloneAndAsBranch = (type, sent, expected) => [
  [from.body(z.object({ v: type })), json({ v: sent }), { v: expected }],
  [from.body(z.object({ v: type.or(z.unknown()) })), json({ v: sent }), { v: expected }],
]
table(t, 'JSON text is read by a branch before its .catch() has its turn', [
  ...aloneAndAsBranch(int.catch(-1), '5', 5),
  ...aloneAndAsBranch(int.catch(-1), 'x', -1),
  ...aloneAndAsBranch(int.catch(-1), ' ', -1),
  ...aloneAndAsBranch(int.catch(-1).prefault(0), ' ', 0),
  ...aloneAndAsBranch(int.catch(-1).default(0), '', 0),
  ...aloneAndAsBranch(z.array(int.catch(-1)), ['5', 'x'], [5, -1]),
])

const Keyed = z.union([z.record(int, int), z.object({ a: text })])
const strict = (shape) => z.strictObject(shape)
table(t, 'an intersection binds once and is checked by both sides', [
  [from.query(z.set(int).and(z.set(int.min(1)))), '?v=1,2', new Set([1, 2])],
  [from.query(z.set(int).and(z.set(int.min(1)))), '?v=0,2', bad({ 'v[0]': 'too_small' })],
  [from.query('v', z.map(int, z.date()).and(z.map(int, z.date()))), '?v[1]=1970-01-01', new Map([[1, new Date(0)]])],
  [
    from.query(z.object({ tags: z.set(int) }).and(z.object({ tags: z.set(int), n: int }))),
    '?tags=1&n=2',
    { tags: new Set([1]), n: 2 },
  ],
  [from.query(z.object({ day: z.date() }).and(z.looseObject({}))), '?day=1970-01-01&x=1', { day: new Date(0), x: '1' }],
  [from.query(strict({ a: int }).and(strict({ b: int }))), '?a=1&b=2&c=3', bad({ c: 'unknownField' })],
  [from.query(Payment.and(z.object({ n: int }))), '?kind=CASH&n=1', { kind: 'cash', n: 1 }],
  [from.body(Keyed.and(Keyed)), json({ a: 'x' }), { a: 'x' }],
  [from.query(z.object({}).and(z.record(text, int.min(1)))), '?a=0&b=x', bad({ a: 'too_small', b: 'typeMismatch' })],
  [from.query(text.trim().and(text)), '?v=+a', mismatch('v', /read differently/)],
])

t.test('a recursive union with no discriminator sent is read once for each level', async (t) => {
  let reads = 0
  const node = (op) =>
    z.object({
      op: z.literal(op),
      get left() {
        return Expression
      },
    })
  const counted = format(int, (digits) => (reads++, Number(digits)))
  const Expression = z.discriminatedUnion('op', [
    node('add'),
    node('sub'),
    z.object({ op: z.literal('num'), n: counted }),
  ])
  const result = DataBinder.of(z.object({ e: Expression })).bind({ [`e${'.left'.repeat(12)}.n`]: '1' })
  t.strictSame([faultsOf(result), reads], [['e.op: required'], 1])
})

const ID = '123e4567-e89b-42d3-a456-426614174000'
const Counts = z.record(z.enum(['a']), int)
const Extras = z.record(text.regex(/^x-/), text)
const Numbered = z.record(int, z.boolean())
table(t, 'of intersected records, the first that takes a key reads its value', [
  [from.query(Counts.and(Extras)), '?a=1&x-b=2', { a: 1, 'x-b': '2' }],
  [from.query(Extras.and(Counts)), '?a=1&x-b=2', { a: 1, 'x-b': '2' }],
  [from.body(Extras.and(Counts)), json({ a: 1, 'x-b': '2' }), { a: 1, 'x-b': '2' }],
  [from.query(Numbered.and(Counts).and(Extras)), '?7=on&a=1&x-b=2', { 7: true, a: 1, 'x-b': '2' }],
  [from.query(Numbered.and(Counts.and(Extras))), '?7=on&a=1&x-b=2', { 7: true, a: 1, 'x-b': '2' }],
  [from.body(z.looseRecord(Extras.keyType, text).and(Counts)), json({ a: 1, _a: 2 }), { a: 1, _a: 2 }],
  [from.query(Extras.and(Counts)), '?a=1&x-b.c=2', { a: 1, 'x-b.c': '2' }],
  [
    from.query(
      z
        .record(
          Extras.keyType.transform((key) => key.slice(2)),
          text,
        )
        .and(z.partialRecord(z.enum(['x-role']), text)),
    ),
    '?X-ROLE=admin',
    bad({ '[X-ROLE]': 'invalid_key' }),
    { initBinder: (binder) => binder.setDisallowedFields('role') },
  ],
  [from.query(z.record(z.uuid(), text).and(z.looseRecord(int, text))), '?ROLE=a', { ROLE: 'a' }],
  [
    from.query(Extras.and(z.record(z.uuid(), text))),
    `?${ID.toUpperCase()}=a&x-b=2`,
    { 'x-b': '2' },
    { initBinder: (binder) => binder.setDisallowedFields(ID) },
  ],
  [
    onto(
      from.custom(() => ({ r: { m: { role: 'admin' } } })),
      from.body(z.object({ r: Extras.and(z.partialRecord(z.enum(['m']), z.object({ role: text }))).nullable() })),
    ),
    json({ r: null }),
    bad({ 'r[m].role': 'notAllowed' }),
    { initBinder: (binder) => binder.setDisallowedFields('r.m.role') },
  ],
  [from.query(Extras.and(Counts)), '?a=x', mismatch('[a]')],
  [from.query(Extras.and(Counts)), '?a=1&c=2', bad({ '[c]': 'invalid_key' })],
  [from.query(Extras.and(Counts)), '?x-b=2', bad({ '[a]': 'required' })],
])

const bool = z.boolean()
const Id = z.object({ id: int })
const Chain = z.lazy(() => z.object({ next: Chain.optional() }).and(z.partialRecord(z.enum(['next']), Links)))
const Links = z.lazy(() => z.object({ n: int.optional(), next: Links.optional() }))
const Family = z.object({ name: text, child: z.lazy(() => Family.optional()) }).and(
  z.record(
    text,
    z.lazy(() => z.union([text, Family])),
  ),
)
const endless = () => z.object({ next: z.lazy(endless).optional() })
/** Two rows: data that zod takes as it is binds to itself from JSON, and from the same data as a query. */
const fromJsonAndQuery = (type, data, query) => [
  [from.body(type), json(data), data],
  [from.query(type), `?${query}`, data],
]
table(t, 'each side of an intersection gets the parts that it declares', [
  ...fromJsonAndQuery(Id.and(Counts).and(Extras), { id: 1, a: 2, 'x-b': '3' }, 'id=1&a=2&x-b=3'),
  ...fromJsonAndQuery(Extras.and(Counts).and(Id), { id: 1, a: 2, 'x-b': '3' }, 'id=1&a=2&x-b=3'),
  ...fromJsonAndQuery(Id.catchall(z.boolean()).and(z.record(z.enum(['id']), int)), { id: 1, c: true }, 'id=1&c=on'),
  ...fromJsonAndQuery(
    Counts.and(z.looseRecord(Extras.keyType, z.boolean())),
    { a: 1, 'x-b': true, c: 'd' },
    'a=1&x-b=on&c=d',
  ),
  ...fromJsonAndQuery(z.looseObject({}).and(Counts), { a: 1, c: '007' }, 'a=1&c=007'),
  ...fromJsonAndQuery(
    z.record(text, z.object({ a: int })).and(z.record(text, z.object({ b: bool }))),
    { k: { a: 1, b: true } },
    'k.a=1&k.b=on',
  ),
  ...fromJsonAndQuery(
    z.record(text, z.object({ a: int })).and(z.record(Extras.keyType, z.object({ b: bool }))),
    { k: { a: 1 }, 'x-k': { a: 1, b: true } },
    'k.a=1&x-k.a=1&x-k.b=on',
  ),
  ...fromJsonAndQuery(
    z.object({ k: z.object({ a: int }) }).and(z.record(text, z.object({ b: bool }).partial())),
    { k: { a: 1, b: true } },
    'k.a=1&k.b=on',
  ),
  ...fromJsonAndQuery(
    z
      .object({})
      .catchall(z.array(z.object({ b: bool })))
      .and(z.object({ k: z.array(z.object({ a: int })) })),
    { k: [{ a: 1, b: true }] },
    'k[0].a=1&k[0].b=on',
  ),
  ...fromJsonAndQuery(
    z.object({ k: z.object({ a: int }) }).and(z.record(text, z.union([text, z.object({ b: bool })]))),
    { k: { a: 1, b: true }, c: 'd' },
    'k.a=1&k.b=on&c=d',
  ),
  ...fromJsonAndQuery(
    z
      .object({ k: z.union([strict({ a: int }), z.object({ a: int }).extend({ b: z.boolean() })]) })
      .and(z.object({ k: z.object({ b: bool }) })),
    { k: { a: 1, b: true } },
    'k.a=1&k.b=on',
  ),
  ...fromJsonAndQuery(
    z.object({ k: z.tuple([z.object({ a: int })]).and(z.tuple([z.object({ b: bool })])) }),
    { k: [{ a: 1, b: true }] },
    'k[0].a=1&k[0].b=on',
  ),
  ...fromJsonAndQuery(
    z.object({ k: z.array(z.object({ a: int })).and(z.tuple([z.object({ b: bool })], z.object({}))) }),
    { k: [{ a: 1, b: true }, { a: 2 }] },
    'k[0].a=1&k[0].b=on&k[1].a=2',
  ),
  ...fromJsonAndQuery(z.object({ k: z.array(int).and(z.tuple([z.unknown()], z.unknown())) }), { k: [1, 2] }, 'k=1&k=2'),
  ...fromJsonAndQuery(z.object({ k: z.tuple([int, int.optional()]).and(z.array(int)) }), { k: [1] }, 'k=1'),
  ...fromJsonAndQuery(
    z.object({ k: z.object({ b: bool }) }).and(z.record(text, Counts.and(z.object({})))),
    { k: { a: 1, b: true } },
    'k.a=1&k.b=on',
  ),
  ...fromJsonAndQuery(
    z.object({ k: Shape }).and(z.record(text, z.union([text, z.object({ a: int })]))),
    { k: { kind: 'box', side: 2, a: 1 } },
    'k.kind=box&k.side=2&k.a=1',
  ),
  ...fromJsonAndQuery(
    z.object({ k: format(z.object({ a: int }), jsonFormat()) }).and(z.record(text, z.object({ b: bool }))),
    { k: { a: 1, b: true } },
    'k={"a":1,"b":true}',
  ),
  ...fromJsonAndQuery(z.object({}).catchall(int.nullable()).and(z.record(text, z.any())), { a: null }, 'a=null'),
  ...fromJsonAndQuery(
    endless().and(z.record(text, Links)),
    { next: { n: 1, next: { n: 2 } } },
    'next.n=1&next.next.n=2',
  ),
  ...fromJsonAndQuery(
    z.object({ k: z.object({ a: int }).loose() }).and(z.record(text, z.object({ b: bool }))),
    { k: { a: 1, b: true } },
    'k.a=1&k.b=on',
  ),
  ...fromJsonAndQuery(
    z
      .object({
        k: format(
          z.lazy(() => z.object({ a: int })),
          jsonFormat(),
        ),
      })
      .and(z.record(text, z.object({ b: bool }))),
    { k: { a: 1, b: true } },
    'k={"a":1,"b":true}',
  ),
  ...fromJsonAndQuery(Family, { name: 'a', child: { name: 'b', c: 'd' } }, 'name=a&child.name=b&child.c=d'),
  ...fromJsonAndQuery(Chain, { next: { n: 1, next: { n: 2 } } }, 'next.n=1&next.next.n=2'),
  [from.query(z.object({ k: z.object({ a: int }).optional() }).and(z.record(text, z.object({ b: bool })))), '', {}],
  [
    from.form(
      z
        .object({ k: z.object({ b: bool }) })
        .and(z.record(text, z.union([text, z.object({ a: int }), z.object({ b: bool }).extend({})]))),
    ),
    form('c=d'),
    { k: { b: false }, c: 'd' },
  ],
  [from.body(z.array(z.unknown()).and(z.tuple([int], z.boolean()))), json([2, true]), [2, true]],
  [
    from.body(z.map(text, z.object({ a: int })).and(z.map(text, z.object({ b: bool })))),
    json({ k: { a: 1, b: true } }),
    new Map([['k', { a: 1, b: true }]]),
  ],
  [
    from.query(z.object({ k: z.object({ a: int }).default({ a: 5 }) }).and(z.record(text, z.object({})))),
    '',
    { k: { a: 5 } },
  ],
])

const Anything = z.record(text, z.unknown())
const BOrC = z.union([z.object({ b: bool }), z.object({ c: int })])
const Owner = entity({ name: 'owner', id: int, find: (id) => ({ id }), idOf: ({ id }) => id })
const hooked = (initBinder) => ({ initBinder })
/** Two rows: JSON binds to itself, alone and as an element of a list under a field pattern that matches nothing. */
const keptWhole = (type, data) => [
  [from.body(type), json(data), data],
  [from.body(z.array(type)), json([data]), [data], hooked((binder) => binder.setDisallowedFields('none'))],
]
table(t, 'in JSON, a side of an intersection also gets what the other side does not declare', [
  ...keptWhole(z.object({ k: z.object({ a: int }) }).and(z.looseObject({})), { k: { a: 1, b: true }, c: 1 }),
  ...keptWhole(z.object({ k: z.object({ a: int }) }).and(Anything), { k: { a: 1, b: true } }),
  ...keptWhole(
    z
      .object({})
      .catchall(z.object({ a: int }))
      .and(Anything),
    { k: { a: 1, b: true } },
  ),
  ...keptWhole(z.record(text, z.object({ a: int })).and(Anything), { k: { a: 1, b: true } }),
  ...keptWhole(z.object({ k: z.array(z.object({ a: int })) }).and(z.unknown()), { k: [{ a: 1, b: true }] }),
  ...keptWhole(z.object({ k: z.object({ a: int }) }).and(z.record(text, BOrC)), { k: { a: 1, b: true } }),
  ...keptWhole(
    z.object({ k: z.object({ a: int }) }).and(
      z.record(
        text,
        z.preprocess((value) => value, z.object({ b: bool })),
      ),
    ),
    { k: { a: 1, b: true } },
  ),
  ...keptWhole(z.object({ k: z.array(z.object({ a: int })) }).and(z.record(text, z.tuple([z.object({ b: bool })]))), {
    k: [{ a: 1, b: true }],
  }),
  ...keptWhole(
    z
      .object({ k: z.object({ m: z.object({ a: int }) }) })
      .and(z.record(text, z.looseRecord(Extras.keyType, z.object({ b: bool })))),
    { k: { m: { a: 1 } } },
  ),
  ...keptWhole(z.array(z.unknown()).and(z.tuple([z.enum(['a'])], z.enum(['b']))), ['a', 'b']),
  ...keptWhole(z.array(z.unknown()).and(z.tuple([z.number()], int)), [0.5, 1]),
  [
    from.body(z.object({ k: z.object({ a: int }) }).and(z.record(text, BOrC))),
    json({ k: { a: 1, b: true, d: 1 } }),
    { k: { a: 1, b: true } },
  ],
  [from.query(z.object({ k: z.object({ a: int }) }).and(Anything)), '?k.a=1&k.b=on', { k: { a: 1 } }],
  [
    from.body(z.object({ k: z.object({ a: int }) }).and(Anything)),
    json({ k: { a: 1, role: 'admin', m: { role: 'admin', n: 1 } } }),
    { k: { a: 1, m: { n: 1 } } },
    hooked((binder) => binder.setDisallowedFields('*.role')),
  ],
  [
    from.body(z.object({ k: z.object({ a: int }) }).and(Anything)),
    json({ k: { a: 1, b: true } }),
    { k: { a: 1 } },
    hooked((binder) => binder.setAllowedFields('k.a')),
  ],
  [
    from.body(
      z
        .object({
          k: z
            .object({ a: int })
            .extend({ owner: Owner })
            .or(z.object({ a: int })),
        })
        .and(z.looseObject({})),
    ),
    json({ k: { a: 1, owner: { id: 1 } } }),
    { k: { a: 1 } },
  ],
  [from.body(z.array(int).and(z.tuple([int.optional()], int))), json([]), []],
  ...[int, z.unknown()].map((rest) => [inQuery(z.array(int).and(z.tuple([int.nullable()], rest))), '?v=&v=1', [1]]),
  [from.body(z.array(z.number()).and(z.tuple([z.number().nullable()], int))), json([1.5, 2]), [1.5, 2]],
  ...[int.optional(), int.nullable(), intOrText].map((position) => [
    inQuery(z.array(z.unknown()).and(z.tuple([position], int))),
    '?v=1&v=2',
    [1, 2],
  ]),
  [from.body(z.array(z.unknown()).and(z.tuple([intOrText], int))), json(['007', 2]), ['007', 2]],
  [
    from.body(z.array(z.unknown()).and(z.tuple([z.object({ a: int })], int))),
    json([{ a: 1, b: true }, 2]),
    [{ a: 1, b: true }, 2],
  ],
  [from.body(z.array(z.object({ a: int })).and(z.tuple([z.object({ b: bool }).optional()]))), json([]), []],
  [
    from.body(z.array(z.object({ a: int })).and(z.tuple([z.object({ b: bool }).optional()]))),
    json([{ a: 1, b: true }]),
    [{ a: 1, b: true }],
  ],
  [inQuery(z.array(z.number()).and(z.tuple([int], z.number()))), '?v=&v=1&v=2', [1, 2]],
  [inQuery(z.array(text.min(1)).and(z.tuple([z.enum(['a'])], z.enum(['a'])))), '?v[1]=a&v[3]=a', ['a', 'a']],
])

table(t, 'a branch that JSON fits as it is gives way only to one that keeps more of it', [
  [
    from.body(
      z.union([z.object({ n: int.nullable() }), z.object({ a: int }).extend({ c: text }), z.object({ b: bool })]),
    ),
    json({ a: 'x', c: 1, b: true }),
    { b: true },
  ],
  [
    from.body(z.union([z.looseObject({ n: int.nullable() }), z.object({ b: bool })])),
    json({ a: 1, b: true }),
    { b: true },
  ],
  [
    from.body(
      Id.and(
        z
          .object({ a: int })
          .strict()
          .or(z.object({ a: int }).and(z.object({ b: bool }))),
      ),
    ),
    json({ id: 1, a: 1, b: true }),
    { id: 1, a: 1, b: true },
  ],
  [
    from.body(
      Id.and(
        z
          .object({ a: int })
          .strict()
          .or(z.object({ b: bool }).partial()),
      ),
    ),
    json({ id: 1, a: 1 }),
    { id: 1, a: 1 },
  ],
  [
    from.body(Id.and(z.union([z.object({ a: int }).strict(), z.object({}), z.looseObject({})]))),
    json({ id: 1, a: 1, b: true }),
    { id: 1, a: 1 },
  ],
  [
    from.body(
      Id.and(
        z
          .object({ a: int })
          .strict()
          .or(z.object({ b: bool }).strict()),
      ),
    ),
    json({ id: 1, b: true }),
    { id: 1, b: true },
  ],
])

const UsedTwice = z.object({ a: int })
table(t, 'under onto, a union within a union does not hide the branch of a stored value', [
  [
    onto(
      from.custom(() => ({ v: { a: 1, b: true } })),
      from.body(
        z.object({
          v: z
            .codec(text, UsedTwice.and(z.object({ b: bool })), {
              decode: JSON.parse,
              encode: JSON.stringify,
            })
            .or(int)
            .or(UsedTwice),
        }),
      ),
    ),
    json({}),
    { v: { a: 1, b: true } },
  ],
  [
    onto(
      from.custom(() => ({ v: { a: 1, role: 'admin', hash: 'secret' } })),
      from.body(
        z.object({ v: z.union([z.union([text, int]), z.object({ a: int }).extend({ role: text.optional() })]) }),
      ),
    ),
    json({ v: { a: 2 } }),
    { v: { a: 2, role: 'admin' } },
    { initBinder: (binder) => binder.setDisallowedFields('v.role') },
  ],
])

table(t, 'no side of an intersection is passed over', [
  [from.body(z.record(int, z.unknown()).and(z.record(text, z.object({ a: int })))), json({ 1: null }), mismatch('[1]')],
  [
    from.body(z.object({ k: z.object({ a: int }) }).and(z.record(text, z.object({ b: bool }).partial()))),
    json({ k: { a: 1, b: 2 } }),
    mismatch('k.b'),
  ],
  [
    from.body(z.object({ k: strict({ a: int }) }).and(z.object({ k: z.object({ a: int }) }))),
    json({ k: { a: 1, b: true } }),
    bad({ 'k.b': 'unknownField' }),
  ],
  [
    from.body(z.object({ k: strict({ a: int }) }).and(z.record(text, z.object({ a: int })))),
    json({ k: { a: 1, b: true } }),
    bad({ 'k.b': 'unknownField' }),
  ],
  [
    from.body(z.record(z.uuid(), text).and(z.unknown())),
    json({ ' role': 'admin' }),
    { ' role': 'admin' },
    { initBinder: (binder) => binder.setDisallowedFields('role') },
  ],
])

const Boxed = z.union([z.templateLiteral(['n', int]), text.min(2)]).transform((box) => ({ box }))
table(t, 'in an intersection, a branch is chosen without regard to the transform around its union', [
  [inQuery(Boxed.and(Boxed)), '?v=ab', { box: 'ab' }],
  [inQuery(Boxed.and(text.transform(({ length }) => ({ length })))), '?v=ab', { box: 'ab', length: 2 }],
  [inQuery(z.union([z.literal('a').transform(() => null), text]).and(text)), '?v=a', 'a'],
  [inQuery(Boxed.and(text)), '?v=ab', mismatch('v', /read differently/)],
])

const withId = (...branches) => from.body(z.object({ id: int }).and(z.union(branches)))
const refusingUnknown = hook((binder) => binder.setIgnoreUnknownFields(false))
const Growing = z.union([z.object({ a: int }), z.object({ a: int, b: int }), z.object({ a: int, b: text })])
table(t, 'a branch that minds an unknown field gives way to one that declares it', [
  [withId(strict({ a: int }), strict({ a: int, b: int })), json({ id: 1, a: 1, b: 2 }), { id: 1, a: 1, b: 2 }],
  [withId(strict({ a: int.optional() }), strict({ b: int.optional() })), json({ id: 1, b: 2 }), { id: 1, b: 2 }],
  [withId(strict({ a: int }), strict({ b: int })), json({ id: 1, a: 1, b: 2 }), { id: 1, a: 1 }],
  [
    withId(strict({}), z.object({ a: int, b: int, c: int }), z.object({ a: int })),
    json({ id: 1, a: 1, b: 2 }),
    { id: 1, a: 1 },
  ],
  [from.body(Growing), json({ a: 1, b: 2 }), { a: 1, b: 2 }, refusingUnknown],
  [from.body(Growing), json({ a: 1, b: '007' }), { a: 1, b: '007' }, refusingUnknown],
  [
    from.body(z.object({ tags: ints.or(z.array(Growing)), n: int.default(5) }).or(z.looseObject({}))),
    json({ tags: [{ a: 1 }] }),
    { tags: [{ a: 1 }], n: 5 },
    refusingUnknown,
  ],
  [from.body(Growing), json({ a: 1 }), { a: 1 }, refusingUnknown],
  [from.body(Growing), json({ a: 1, c: 2 }), bad({ c: 'unknownField' }), refusingUnknown],
])

const tagged = (kind) => z.object({ by: z.literal('a'), kind: z.literal(kind) })
const Inner = z.discriminatedUnion('kind', [tagged('x'), tagged('y')])
const orNone = anyBody(z.object({ v: Inner.or(z.literal('none')).optional() }))
const taggedTwice = anyBody(
  z.object({ v: z.discriminatedUnion('by', [Inner, z.object({ by: z.literal('b') })]).optional() }),
)
table(t, 'a fault in a union within an optional union is reported', [
  [orNone, form('v.by=a&v.kind=z'), mismatch('v.kind')],
  [orNone, xml('<a><v by="a" kind="z"/></a>'), mismatch('v.kind')],
  [orNone, json({ v: { by: 'a', kind: 'z' } }), mismatch('v.kind')],
  [taggedTwice, form('v.by=a&v.kind=z'), mismatch('v.kind')],
  [taggedTwice, xml('<a><v by="a" kind="z"/></a>'), mismatch('v.kind')],
  [taggedTwice, json({ v: { by: 'a', kind: 'z' } }), mismatch('v.kind')],
])

t.test('an XML element that may be one or a list of one is read a bounded number of times', async (t) => {
  let reads = 0
  const counted = format(int.min(0), (digits) => (reads++, Number(digits)))
  for (const oneOrMany of [(one) => one.or(z.array(one)), (one) => z.array(one).min(2).or(one)]) {
    const Node = z.object({ n: counted, next: z.lazy(() => Next) })
    const Next = oneOrMany(Node).optional()
    const fetch = binder(serving([route.post('/', { v: anyBody(Node) }, () => {})]))
    for (const [last, status] of [
      [1, 204],
      [-1, 400],
      ['x', 400],
    ]) {
      reads = 0
      const body = `${'<next><n>1</n>'.repeat(12)}<next><n>${last}</n>${'</next>'.repeat(13)}`
      const answer = await fetch(new Request('http://localhost/', { method: 'POST', ...xml(body) }))
      t.same([answer.status, reads <= 2 * 13], [status, true], `${last}: ${reads} reads`)
    }
  }
})

t.test('so is one that a failing branch has read first, under a hook or with entities', async (t) => {
  let reads = 0
  const counted = format(int.min(0), (digits) => (reads++, Number(digits)))
  const item = entity({ name: 'item', id: counted, find: (id) => ({ id }), idOf: ({ id }) => id })
  for (const [v, options] of [[counted, hook((binder) => binder.setDisallowedFields('id'))], [item]]) {
    const Term = z.union([
      z.object({ v }),
      z.object({ op: z.enum(['and', 'or']), c: z.lazy(() => z.array(Term)) }),
      z.object({ op: z.literal('not'), c: z.lazy(() => Term) }),
    ])
    const fetch = binder(serving([route.post('/', { v: anyBody(Term) }, () => {}, options)]))
    for (const [last, status] of [
      [1, 204],
      [-1, 400],
      ['x', 400],
    ]) {
      reads = 0
      const body = `<r>${'<op>not</op><c>'.repeat(12)}<v>${last}</v>${'</c>'.repeat(12)}</r>`
      const answer = await fetch(new Request('http://localhost/', { method: 'POST', ...xml(body) }))
      t.same([answer.status, reads <= 2 * 13], [status, true], `${last}: ${reads} reads`)
    }
  }
})

t.test('a recursive union behind a step that copies its input is checked a bounded number of times', async (t) => {
  let calls = 0
  const copy = (node) => (calls++, { ...node })
  const inFront = [(to) => z.preprocess(copy, to), (to) => z.record(text, z.unknown()).transform(copy).pipe(to)]
  for (const copying of inFront) {
    const joined = (op) => z.object({ op: z.literal(op), args: z.lazy(() => z.array(Filter)) })
    const Filter = copying(z.union([joined('and'), joined('or'), z.object({ field: text })]))
    const fetch = binder(serving([route.post('/', { v: anyBody(Filter) }, () => {})]))
    for (const [field, status] of [
      ['a', 204],
      [1, 400],
    ]) {
      calls = 0
      const body = `${'{"op":"or","args":['.repeat(12)}${JSON.stringify({ field })}${']}'.repeat(12)}`
      const answer = await fetch(new Request('http://localhost/', { method: 'POST', ...json(body) }))
      t.same([answer.status, calls <= 2 * 13], [status, true], `${field}: ${calls} calls`)
    }
  }
})

const Entry = z.union([
  z.object({ kind: z.literal('link'), value: text.transform((url) => new URL(url)) }),
  z.object({ kind: z.literal('amount'), value: int }),
])
table(t, 'a branch that did not convert runs none of its callbacks', [
  [from.query(Entry), '?kind=amount&value=12x', mismatch('kind')],
  [inQuery(Entry.catch(null)), '?v.kind=amount&v.value=12x', null],
])

const Guarded = entity({
  name: 'item',
  id: int,
  find: (id) => ({ id }),
  idOf: ({ id }) => id,
  authorize: (_, { target }) => !target.field.startsWith('x['),
})
function objectOrRows(n) {
  const v = z.union([z.object({ n, m: int.optional() }), z.object({ s: z.email() })])
  return anyBody(z.object({ x: z.union([z.object({ v, k: int }), z.array(z.object({ v }))]) }))
}
const oneRow = xml('<r><x><v><n>2</n></v></x></r>')
table(t, 'an XML element that is taken for a list of one has the path of a row', [
  [objectOrRows(int), oneRow, { x: [{ v: { n: 2 } }] }],
  [objectOrRows(int), oneRow, bad({ 'x.k': 'required' }), hook((binder) => binder.setRequiredFields('x.*.v.m'))],
  [
    objectOrRows(int),
    oneRow,
    { x: [{ v: { n: 200 } }] },
    hook((binder) => binder.registerCustomEditor(Number, 'x.*.v.n', (digits) => 100 * digits)),
  ],
  [objectOrRows(Guarded), oneRow, refused(403)],
])

const lastCatches = (...options) => from.body(z.object({ v: z.union(options) }).transform(({ v }) => v))
const orNull = z.null().catch(null)
table(t, 'in JSON, a branch that catches takes only what those before it cannot convert', [
  [lastCatches(z.date(), z.literal('now').catch('now')), json({ v: '2020-01-01' }), at('2020-01-01')],
  [lastCatches(z.date(), z.literal('now').catch('now')), json({ v: 'soon' }), 'now'],
  [lastCatches(z.bigint(), orNull), json({ v: 5 }), 5n],
  [lastCatches(Guarded, orNull), json({ v: 1 }), { id: 1 }],
  [lastCatches(z.object({ on: z.date() }), orNull), json({ v: { on: '2020-01-01' } }), { on: at('2020-01-01') }],
  [lastCatches(z.object({ on: z.date() }), orNull), json({ v: { on: 'x' } }), null],
  [lastCatches(int, text.catch('')), json({ v: '007' }), '007'],
  [lastCatches(z.date(), int.catch(0).pipe(int.min(5)), z.number()), json({ v: 1 }), 1],
  [lastCatches(z.date(), int.catch(0).pipe(int.min(5)), text), json({ v: 'x' }), 'x'],
  [lastCatches(int.catch(-1), text), json({ v: 'x' }), -1],
])

const asItIs = (to) => z.preprocess((sent) => sent, to)
const inCents = (order) => ((order.price.amount *= 100), order)
const Amount = z.object({ amount: int })
const Priced = asItIs(z.union([Amount, z.object({ parts: z.lazy(() => z.array(Priced)) })]))
const Tags = asItIs(z.array(text))
const withTags = (kind, tags) => z.object({ tags, kind: z.literal(kind) })
const AmountOrFree = Amount.or(z.object({ free: z.boolean() }))
const convertedOnce = (price) => [
  from.body(z.union([z.object({ price }).transform(inCents), z.object({ id: int })])),
  json({ price: { amount: 5 } }),
  { price: { amount: 500 } },
]
table(t, 'what a transform changes in place, it changes once and for its own branch', [
  convertedOnce(Amount),
  convertedOnce(asItIs(Amount)),
  convertedOnce(AmountOrFree),
  convertedOnce(asItIs(AmountOrFree)),
  convertedOnce(Priced),
  ...[Tags.transform((tags) => tags.sort()), Tags.readonly()].map((losing) => [
    from.body(
      z.union([
        withTags('set', losing),
        withTags(
          'list',
          Tags.transform((tags) => tags.reverse()),
        ),
      ]),
    ),
    json({ tags: ['b', 'c', 'a'], kind: 'list' }),
    { tags: ['a', 'c', 'b'], kind: 'list' },
  ]),
])

function pricedTree(inFront) {
  const joined = (op) => z.object({ op: text.refine((sent) => sent === op), of: z.lazy(() => z.array(Term)) })
  const Term = inFront(z.union([joined('and'), joined('or'), z.object({ price: int })])).transform((term) => {
    if (term.price) term.price *= 100
    return term
  })
  return anyBody(Term)
}
const [oneEuro, itsCents] = [1, 100].map((price) => ({ op: 'or', of: [{ price }] }))
table(t, 'also in a recursive union', [
  [pricedTree((to) => z.preprocess((term) => ({ ...term }), to)), json(oneEuro), itsCents],
  [pricedTree(asItIs), json(oneEuro), itsCents],
  [pricedTree((to) => to), json(oneEuro), itsCents],
  [pricedTree((to) => to), json({ op: 'or', of: [{ price: '1' }] }), itsCents],
  [pricedTree((to) => to), form('op=or&of[0].price=1'), itsCents],
  [pricedTree((to) => to), xml('<r><op>or</op><of><price>1</price></of></r>'), itsCents],
])

const boxedFive = z.literal(5).transform(async (box) => ({ box }))
const fiveOrSix = z.union([boxedFive, z.literal([5, 6])])
table(t, 'a later literal does not overtake one whose transform waits', [
  [from.body(fiveOrSix), json(5), { box: 5 }],
  [inQuery(fiveOrSix), '?v=5', { box: 5 }],
  [inQuery(fiveOrSix), '?v=6', 6],
  [inQuery(fiveOrSix), '?v=7', mismatch()],
])

const onDay = (day) => anyBody(z.object({ day }).refine(({ day }) => new Date(day).toISOString() > '2020'))
const refusesSoon = (day) => [
  [onDay(day), json({ day: 'soon' }), bad({ day: 'invalid_format' })],
  [onDay(day), form('day=soon'), bad({ day: 'invalid_format' })],
  [onDay(day), xml('<r><day>soon</day></r>'), bad({ day: 'invalid_format' })],
]
const dayOrTime = [z.iso.date(), z.iso.datetime()]
const never = (type, params) => anyBody(z.object({ mail: type }).refine(() => false, { path: ['rule'], ...params }))
table(t, 'the rules around a union meet a faulty value only if one branch alone is of its type', [
  ...refusesSoon(z.union(dayOrTime)),
  ...refusesSoon(z.xor(dayOrTime)),
  ...refusesSoon(z.xor([z.iso.date(), z.literal('')])),
  ...refusesSoon(text.pipe(z.union(dayOrTime))),
  [never(int.min(1).or(z.uuid())), form('mail=0'), bad({ mail: 'too_small', rule: 'custom' })],
  [never(z.email().or(z.literal(''))), form('mail=x'), bad({ mail: 'invalid_format', rule: 'custom' })],
  [never(z.email().or(z.url()), { when: () => true }), form('mail=x'), bad({ mail: 'invalid_format', rule: 'custom' })],
])

const byIdOrPage = (id) => from.query(z.union([z.object({ id }), z.object({ page: int.default(1) })]))
table(t, 'a branch that was left blank gives way to one that needs nothing', [
  ...[z.uuid(), text.min(1)].map((id) => [byIdOrPage(id), '?id=', { page: 1 }]),
  [from.form(z.union([z.object({ id: z.uuid() }), z.object({ all: z.boolean() }), z.object({})])), form('id='), {}],
  [byIdOrPage(int), '?id=', bad({ id: 'required' })],
  [
    from.form(z.object({ user: text.min(1) }).or(z.object({ guest: z.boolean() }))),
    form('user='),
    bad({ user: 'too_small' }),
  ],
  [
    onto(
      from.custom(() => ({ mail: 'a@example.com' })),
      from.form(z.union([z.object({ mail: z.email() }), z.object({ phone: text.min(3) }), z.object({})])),
    ),
    form('mail=&phone='),
    bad({ mail: 'invalid_format' }),
  ],
  [byIdOrPage(z.uuid()), '?id=x', bad({ id: 'invalid_format' })],
])

table(t, 'of branches that fail alike, the one that got deepest speaks', [
  [from.body(z.union([z.object({ t: text }), z.object({ t: z.array(text) })])), json({ t: [1] }), mismatch('t[0]')],
])
