import t from 'tap'
import { z } from 'zod'
import { format, from, jsonFormat } from '../packages/core/src/index.js'
import { int, text } from './support/samples.js'
import { anyBody, hook, inQuery } from './support/shorthand.js'
import { bad, form, json, multipart, table, xml } from './support/table.js'

const Point = z.object({ x: int, y: int })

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

table(t, 'patterns allow, disallow and require fields in every kind of input', [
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
  [inQuery(format(Point.partial(), () => ({ x: 1, y: 2 }))), '?v=a', { x: 1 }, deny('y')],
  [inQuery(z.array(int)), '?v=1,2', [1, 2], allow('name')],
  [account, form('name=a'), bad({ 'user.name': 'required' }), need('name', 'user.name', 'nothing')],
  [
    account,
    json({ name: ' ', tags: [], items: [{ price: 1 }, {}] }),
    bad({ name: 'required', tags: 'required', 'items[1].price': 'required' }),
    need('name', 'tags', 'items.price'),
  ],
  [inQuery(z.string()), '?v=+', bad({ v: 'required' }), need('v')],
  [anyBody(z.object({}).catchall(text)), json({ x: '' }), bad({ x: 'required' }), need('x')],
  [account, json({ items: [] }), { items: [] }, allow('items.count')],
  [account, form('_items=1'), { items: [] }, allow('items.count')],
  [account, json({ items: [{}] }), bad({ 'items[0].price': 'required' }), need('items[*].price')],
])

const Lowered = z.record(text.toLowerCase(), text)
const Named = z.object({ name: text })
const Texts = z.record(text, text)
const ROLE = { ROLE: 'admin', name: 'a' }
const RESPELT = [
  ...[Named.and(Lowered), Lowered.and(Named), z.union([Named, Point]).and(Lowered)].map((type) => [type, ROLE, 'ROLE']),
  [Texts.and(Lowered), ROLE, '[ROLE]'],
  [Named.and(z.record(text.toLowerCase(), text.catch('user'))), ROLE, 'ROLE'],
  [z.object({ user: Texts }).and(z.record(text, Lowered)), { user: ROLE }, 'user[ROLE]'],
  [z.tuple([Texts]).and(z.tuple([Lowered])), [ROLE], '[0][ROLE]'],
  [z.object({}).and(z.record(int, text)), { '01': 'admin' }, '01'],
  [z.partialRecord(z.enum(['Role']), text).and(Lowered), { ro_le: 'admin' }, '[ro_le]'],
  [z.object({}).and(z.record(text.toLowerCase(), Lowered)), { USER: ROLE }, 'USER'],
]
table(t, 'a key that one side of an intersection respells into a disallowed one is refused', [
  ...RESPELT.map(([type, sent, field]) => [
    anyBody(type),
    json(sent),
    bad({ [field]: 'notAllowed' }),
    deny('role', 'user.role', '1'),
  ]),
  [anyBody(Named.and(Lowered)), form('ROLE=admin&name=a'), bad({ ROLE: 'notAllowed' }), deny('role')],
  // Where the reader knows the key's type, the entry counts as not sent.
  [
    anyBody(z.looseObject({}).and(z.object({}).catchall(Lowered))),
    json({ user: ROLE }),
    { user: { name: 'a' } },
    deny('user.role'),
  ],
  ...['role', 'username', '*secret*', 'users.id'].map((pattern) => [
    anyBody(Named.and(Lowered)),
    json({ name: 'a', User: 'b', USERS: 'c' }),
    { name: 'a', user: 'b', users: 'c' },
    deny(pattern),
  ]),
  [
    anyBody(z.object({ m: Texts.default({ ROLE: 'user' }).pipe(Lowered) })),
    json({}),
    { m: { role: 'user' } },
    deny('m.role'),
  ],
])

table(t, 'a setting holds for the field that was meant', [
  [
    from.body(Lowered),
    json({ Role: 'admin', Name: 'a' }),
    { name: 'a' },
    hook((binder) => binder.setDisallowedFields('role')),
  ],
  [
    from.body(Lowered),
    json({ Role: 'admin', Name: 'a' }),
    { name: 'a' },
    hook((binder) => binder.setAllowedFields('name')),
  ],
  [
    from.query('v', z.record(text, int)),
    '?v[a]=1',
    bad({ 'v[k]': 'required' }),
    hook((binder) => binder.setRequiredFields('k')),
  ],
  [
    from.query(z.object({ l: z.array(int) })),
    '?l=1',
    bad({ 'l[1]': 'required' }),
    hook((binder) => binder.setRequiredFields('l[1]')),
  ],
  [
    from.query(z.array(text)),
    '?v=a-b',
    ['a', 'b'],
    hook((binder) => binder.registerCustomEditor(Array, (all) => all.split('-'))),
  ],
  [
    from.query(z.set(text)),
    '?v=ab',
    new Set('ab'),
    hook((binder) => binder.registerCustomEditor(Set, 'v', (all) => new Set(all))),
  ],
])

const Role = z.object({ kind: z.literal('a'), role: text.optional() })
const salvaged = (type) => from.body(type.catch(({ input }) => input))
const noRole = hook((binder) => binder.setDisallowedFields('role', '*.role'))
table(t, 'what .catch() is shown holds no field that is not allowed', [
  [salvaged(z.discriminatedUnion('kind', [Role])), json({ kind: 'x', role: 'admin' }), { kind: 'x' }, noRole],
  [
    salvaged(z.discriminatedUnion('kind', [Role])),
    json({ kind: 'x', role: 'admin' }),
    { kind: 'x' },
    hook((binder) => binder.setAllowedFields('kind')),
  ],
  [from.body(z.array(Role).catch(({ issues }) => issues[0].input)), json({ n: 1, role: 'admin' }), { n: 1 }, noRole],
  [salvaged(z.array(Role)), json({ n: 1, role: 'admin' }), { n: 1 }, noRole],
  [salvaged(z.object({ user: int })), json({ user: { n: 1, role: 'admin' } }), { user: { n: 1 } }, noRole],
])

const withN = (n) => anyBody(z.object({ n }))
table(t, 'neither .catch() nor a blank element leaves a required field empty', [
  [withN(int.optional().catch(undefined)), form('n=x'), bad({ n: 'typeMismatch' }), need('n')],
  [withN(int.min(5).nullable().catch(null)), json({ n: 1 }), bad({ n: 'too_small' }), need('n')],
  [withN(text.min(3).catch('')), xml('<a><n>x</n></a>'), bad({ n: 'too_small' }), need('n')],
  [withN(z.array(int).catch([])), form('n=x'), bad({ 'n[0]': 'typeMismatch' }), need('n')],
  [withN(Point.optional().catch(undefined)), form('n.x=a&n.y=1'), bad({ 'n.x': 'typeMismatch' }), need('n.y')],
  [inQuery(int.optional().catch(undefined)), '?v=x', bad({ v: 'typeMismatch' }), need('v')],
  [withN(text.pipe(z.email().catch(''))), form('n=x'), bad({ n: 'invalid_format' }), need('n')],
  ...['n.y', 'n[*].y'].flatMap((field) => [
    [withN(z.array(Point.partial()).catch([{ x: 0 }])), json({ n: 1 }), bad({ n: 'typeMismatch' }), need(field)],
    [withN(z.array(Point.partial()).catch([{ y: 0 }])), json({ n: 1 }), { n: [{ y: 0 }] }, need(field)],
  ]),
  [withN(int.catch(0)), form('n=x'), { n: 0 }, need('n')],
  [withN(int.optional().catch(undefined).catch(1)), form('n=x'), { n: 1 }, need('n')],
  [withN(Point.catch({ x: 0, y: 0 })), form('n.x=a&n.y=1'), { n: { x: 0, y: 0 } }, need('n.y')],
  [withN(int.nullable().catch(null)), form('n=x'), { n: null }, need('other', 'n.none')],
  ...[form('n[]='), form('n=%20'), form('n[]=&n[]='), json({ n: [''] })].map((sent) => [
    withN(z.array(text)),
    sent,
    bad({ n: 'required' }),
    need('n'),
  ]),
  [withN(z.set(int.nullable())), json({ n: [null] }), bad({ n: 'required' }), need('n')],
  [withN(z.array(text)), form('n[]=&n[]=a'), { n: ['', 'a'] }, need('n')],
  [withN(z.array(text)), form('n[]='), { n: [''] }, need('other')],
])

const optionalPoint = withN(Point.pick({ x: true }).optional())
table(t, 'a pattern makes no JSON object absent whose allowed field is empty', [
  [optionalPoint, json({ n: { x: '' } }), bad({ 'n.x': 'required' }), allow('n.x')],
  [optionalPoint, json({ n: { y: 1 } }), {}, allow('n.x')],
  [optionalPoint, form('n.x='), {}, allow('n.x')],
])

const rows = anyBody(z.object({ l: z.array(z.object({ a: int.optional() })), m: z.record(text, int).optional() }))
table(t, 'a pattern may name one row or entry among many that are alike', [
  [rows, json({ l: [{ a: 1 }, { a: 2 }, { a: 3 }] }), { l: [{ a: 1 }, {}, { a: 3 }] }, deny('l[1].a')],
  [rows, json({ l: [{ a: 1 }, { a: 2 }] }), { l: [{ a: 2 }] }, allow('l[1].a')],
  [rows, json({ l: [{ a: 1 }, { a: 2 }] }), { l: [{ a: 1 }, { a: 2 }] }, need('l[1].a')],
  [rows, json({ l: [{ a: 1 }] }), bad({ 'l[1].a': 'required' }), need('l[1].a')],
  [rows, form('l[5].a=1'), { l: [{ a: 1 }] }, need('l[5].a')],
  [rows, json({ l: [], m: { k: 1 } }), { l: [], m: { k: 1 } }, need('m.k')],
  [rows, json({ l: [], m: { j: 1 } }), bad({ 'm[k]': 'required' }), need('m.k')],
])
