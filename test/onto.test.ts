import t from 'tap'
import { z } from 'zod'
import {
  BindingError,
  controller,
  DataBinder,
  dateFormat,
  entity,
  format,
  formOf,
  from,
  onto,
  route,
  withResult,
} from '../packages/core/src/index.js'
import { binder } from '../packages/fetch/src/index.js'
import { onEachHost } from './support/apps.js'
import { allowing, guarding, over, patch } from './support/edits.js'
import { int, text } from './support/samples.js'
import { serving } from './support/shorthand.js'
import { bad, form, json, multipart, table } from './support/table.js'

const Account = { name: text, role: text.default('user'), password: text.transform((sent) => `hash of ${sent}`) }
const account = { id: 1, name: 'Ines', role: 'admin', password: 'hash' }
const stored = from.path(
  entity({ name: 'account', id: int, find: (id) => (id === 1 ? account : undefined), idOf: ({ id }) => id }),
)
const Wrapped = z.object({ user: z.object(Account) })
const wrapping = serving([
  route.patch('/:id', { id: stored, changed: onto({ user: stored }, from.body(Wrapped)) }, ({ changed }) => changed),
  route.get('/:id', { id: stored, form: formOf(Wrapped, { user: stored }) }, ({ form }) => form.fieldText('user.name')),
])
onEachHost(t, 'a record wraps what is stored, as the body wraps what is sent', wrapping, async (t, send) => {
  const rename = patch(json({ user: { name: 'Zoë' } }))
  t.strictSame((await send({ url: '/1', ...rename })).json, { user: { name: 'Zoë', role: 'admin', password: 'hash' } })
  t.equal((await send({ url: '/2', ...rename })).status, 404)
  t.equal((await send('/1')).text, 'Ines')
})

table(t, 'what is not sent, or not allowed, keeps its stored value', [
  [over(account, Account), json({ name: 'Zoë' }), { name: 'Zoë', role: 'admin', password: 'hash' }],
  [
    over(account, Account),
    form('password=p&role=x'),
    { name: 'Ines', role: 'admin', password: 'hash of p' },
    guarding('role'),
  ],
  [
    over(account, Account),
    json({ name: 'Zoë', role: 'x' }),
    { name: 'Zoë', role: 'admin', password: 'hash' },
    allowing('name'),
  ],
  [
    over({ name: 'Ines', role: null }, Account),
    json({ password: 'p' }),
    { name: 'Ines', role: 'user', password: 'hash of p' },
  ],
  [
    over({ name: 'Ines' }, z.object({ name: text }).catchall(text)),
    json({ name: 'Zoë', x: '1' }),
    { name: 'Zoë' },
    allowing('name'),
  ],
  [
    over({ Role: 'user' }, z.record(text, text).pipe(z.record(text.toLowerCase(), text))),
    json({ name: 'Zoë' }),
    { name: 'Zoë', role: 'user' },
    guarding('role'),
  ],
  [over({}, Account), json({ name: 'a' }), bad({ password: 'required' })],
  [over(account, Account), json(''), bad({ '': 'required' })],
  [over({ rows: [{ n: 1, secret: 2 }] }, { rows: z.array(z.object({ n: int })) }), json({}), { rows: [{ n: 1 }] }],
  [
    over({ scan: 'kept' }, { scan: z.file().optional() }),
    multipart(['name="scan"; filename=""', '']),
    { scan: 'kept' },
  ],
])

table(t, 'a field that is sent empty is cleared', [
  [over({ n: 1 }, { n: int.nullish() }), form('n='), { n: null }],
  [over({ n: 1 }, { n: int.optional() }), json({ n: '' }), { n: undefined }],
  [over({ n: 1 }, { n: int.optional() }), form('_n=on'), { n: undefined }],
  [over({ n: 1 }, { n: int.nullable() }), json({ n: null }), { n: null }],
  [over({ n: 1 }, { n: int.default(5) }), form('n='), bad({ n: 'required' })],
  [over({}, { n: int.default(5) }), form('n='), { n: 5 }],
  [over({ s: 'a' }, { s: text.default('b') }), form('s='), { s: '' }],
  [over({ s: 'a@b.example' }, { s: z.email().optional() }), form('s='), { s: undefined }],
  [over({ l: [1] }, { l: z.array(int).default([2]) }), patch(form('l=')), { l: [] }],
  [over({ n: 1 }, { n: int.optional() }), form('_n=on'), { n: 1 }, guarding('n')],
])

const Boxes = { mail: z.boolean().default(true), tags: z.array(text), more: z.object({ sms: z.boolean(), n: int }) }
const boxes = { mail: true, tags: ['a'], more: { sms: true, n: 1 } }
const Right = z.enum(['read', 'write'])
const Rights = { can: z.record(Right, z.boolean()) }
const rights = { can: { read: true, write: true } }
table(t, 'in a form that is not a PATCH, what is absent is unticked', [
  [over(boxes, Boxes), form('x=1'), { mail: false, tags: [], more: { sms: false, n: 1 } }],
  [over(boxes, Boxes), form('x=1'), { ...boxes, tags: [] }, allowing('tags')],
  [over(boxes, Boxes), patch(form('x=1')), boxes],
  [over(boxes, Boxes), patch(form('_mail=on')), { ...boxes, mail: false }],
  [over(boxes, Boxes), json({}), boxes],
  [over(rights, Rights), form('can.read=on'), { can: { read: true, write: false } }],
  [over(rights, Rights), form('x=1'), { can: { read: false, write: false } }],
  [over(rights, Rights), form('x=1'), { can: { read: false, write: true } }, guarding('can.write')],
  [over(rights, Rights), patch(form('can.read=off')), { can: { read: false, write: true } }],
  [over(rights, Rights), patch(form('x=1')), rights],
  [over(rights, Rights), form('can.read=on&can.write=off'), rights, guarding('can.write')],
  ...[z.record(Right, z.boolean().default(false)), z.partialRecord(Right, z.boolean())].map((can) => [
    over(rights, { can }),
    form('can.read=on'),
    { can: { read: true, write: false } },
  ]),
])

const Address = z.object({ city: text.min(1), zip: int.optional() })
const home = { home: { city: 'Oslo', zip: 1 } }
const Pay = z.discriminatedUnion('by', [
  z.object({ by: z.literal('card'), last: text, token: text }),
  z.object({ by: z.literal('cash') }),
])
const card = { pay: { by: 'card', last: '42', token: 't' } }
const Period = z.object({ from: int, to: int }).refine(({ from, to }) => from < to, { path: ['to'] })
const Rows = { rows: z.array(z.object({ n: int, price: int.optional() })) }
table(t, 'objects of the same branch merge, and all else is replaced', [
  [over(home, { home: Address }), json({ home: { zip: 2 } }), { home: { city: 'Oslo', zip: 2 } }],
  [over(home, { home: Address.optional() }), form('home.zip='), { home: { city: 'Oslo', zip: undefined } }],
  [over(home, { home: Address.optional() }), form('home.zip=&home.city='), { home: undefined }],
  [
    over(home, { home: Address.nullable() }),
    json({ home: null }),
    bad({ 'home.zip': 'notAllowed' }),
    guarding('home.zip'),
  ],
  [over(card, { pay: Pay }), json({ pay: { last: '7' } }), { pay: { by: 'card', last: '7', token: 't' } }],
  [over(card, { pay: Pay }), form('pay.by=cash'), { pay: { by: 'cash' } }],
  [over(card, { pay: Pay }), form('pay.by=cash'), bad({ 'pay.token': 'notAllowed' }), guarding('pay.token')],
  [
    over({ p: { a: 1, b: 2, c: 3 } }, { p: z.record(text, int.optional()) }),
    form('p[a]=5&p[c]='),
    { p: { a: 5, b: 2 } },
  ],
  [over({ rows: [{ n: 1, price: 9 }] }, Rows), json({ rows: [{ n: 2 }] }), { rows: [{ n: 2 }] }],
  [
    over({ rows: [{ n: 1, price: 9 }] }, Rows),
    json({ rows: [] }),
    bad({ 'rows[0].price': 'notAllowed' }),
    guarding('rows.price'),
  ],
  [
    over({ extra: { price: 9 } }, z.object({}).and(z.looseRecord(text.regex(/^n_/), int))),
    json({ extra: { price: 0, n: 1 } }),
    bad({ 'extra.price': 'notAllowed' }),
    guarding('*.price'),
  ],
  [over({ from: 5, to: 9 }, Period), json({ to: 1 }), bad({ to: 'custom' })],
])

const Contact = { p: z.union([z.object({ email: text }), z.object({ phone: text })]) }
const Nested = { p: z.union([z.object({ a: int.optional() }), z.object({ a: int, b: int })]) }
const older = { pay: { by: 'card', token: 't', secret: 1 }, n: 1 }
const Cents = z.codec(z.object({ euros: int, n: int }), z.object({ cents: int, n: int }), {
  decode: ({ euros, n }) => ({ cents: 100 * euros, n }),
  encode: ({ cents, n }) => ({ euros: cents / 100, n }),
})
table(t, 'what is stored finds its branch and its form', [
  [over({ p: { email: 'e' } }, Contact), form('p.phone=1'), { p: { phone: '1' } }],
  [over({ p: { email: 'e' } }, Contact), json({ p: { phone: 5 } }), bad({ 'p.phone': 'typeMismatch' })],
  [over({ p: { a: 1, b: 1 } }, Nested), json({ p: { a: 2 } }), { p: { a: 2, b: 1 } }],
  [over({ p: { a: 1, b: 1 } }, Nested), json({}), { p: { a: 1, b: 1 } }],
  [over(older, { pay: Pay }), json({ pay: { last: '7' } }), { pay: { by: 'card', last: '7', token: 't' } }],
  [over(older, { pay: Pay }), json({ pay: { by: 'cash' } }), bad({ 'pay.token': 'notAllowed' }), guarding('pay.token')],
  [over(older, { pay: Pay }), json({}), { pay: { by: 'card', token: 't' } }],
  [over({ cents: 100, n: 1 }, Cents), json({ n: 2 }), { cents: 100, n: 2 }],
  [over({ c: { cents: 1, n: 1, secret: 1 } }, { c: Cents }), json({}), { c: { cents: 1, n: 1 } }],
  [over({ home: { city: 'Oslo', zip: null } }, { home: Address }), json({}), { home: { city: 'Oslo' } }],
  [over({ n: 1 }, { n: int.catch(0) }), form('n='), bad({ n: 'required' })],
])

const Named = z.object({ name: text, note: text.optional() })
const Author = entity({ name: 'author', id: text, find: () => undefined, idOf: ({ key }) => key.toString() })
const [Short, Long] = [z.object({ p: z.object({ a: int }) }), z.object({ p: z.object({ a: int, b: int }) })]
const long = { p: { a: 1, b: 2 } }
table(t, 'of branches that look alike, a stored value belongs to the one that names the most of it', [
  ...[
    [Short.or(Long), long],
    [Long.or(Short), { p: { a: 1 } }],
    [z.array(Named).or(int).or(z.array(Long)), [long]],
    [z.record(text, Short).or(z.record(text, Long)), { k: long }],
    [z.object({ p: z.unknown() }).or(Short), long],
  ].map(([type, v]) => [over({ v }, { v: type }), json({}), { v }]),
  [over({ v: { ...long, id: 1 } }, { v: Short.or(Long) }), form('v.p.a=3'), { v: { p: { a: 3, b: 2 } } }],
  [
    over({ v: long }, { v: Short.or(Long).nullable() }),
    json({ v: null }),
    bad({ 'v.p.b': 'notAllowed' }),
    guarding('v.p.b'),
  ],
])

const [Card, Bank] = [z.object({ last4: text }), z.object({ iban: text, bic: text })]
const cardRow = { last4: '4242', iban: null, bic: null }
const Mail = z.object({ name: text, email: text })
const Phone = z.object({ name: text, phone: text.optional(), ext: text.optional() })
const mailRow = { name: 'n', email: 'e', phone: undefined, ext: undefined }
const Member = z.object({ name: text, team: z.lazy(() => z.array(Member)).optional() })
const member = { name: 'n', team: [] }
member.team.push(member)
const eitherList = (a, b) => z.array(a).or(z.array(b))
table(t, 'a stored value stays out of a branch that would lose, reveal or misread a part of it', [
  ...[
    [Card.or(Bank), cardRow, { last4: '4242' }],
    [Bank.or(Card), cardRow, { last4: '4242' }],
    [z.union([Card, Bank, Author]), cardRow, { last4: '4242' }],
    [z.union([Bank, Card, Author]), cardRow, { last4: '4242' }],
    [eitherList(Card, Bank), [cardRow], [{ last4: '4242' }]],
    [eitherList(Bank, Card), [cardRow], [{ last4: '4242' }]],
    [eitherList(Card, Bank), [{ last4: '4242', iban: 'i', bic: 'b' }], [{ last4: '4242' }]],
    [eitherList(Card, Card.extend(Bank.shape)), [{ ...cardRow, iban: 'i' }], [{ last4: '4242' }]],
    [z.object({ p: int }).or(z.object({ p: Named })), { p: { name: 'n', hash: 'h' } }, { p: { name: 'n' } }],
    [z.object({ p: Named }).or(z.object({ p: z.date() })), { p: new Date(0) }, { p: new Date(0) }],
    [
      eitherList(Card.extend({ by: z.literal('card') }), Bank.extend({ by: z.literal('bank') })),
      [{ by: 'bank', last4: '4242', iban: 'i', bic: 'b' }],
      [{ by: 'bank', iban: 'i', bic: 'b' }],
    ],
    [
      eitherList(Mail.extend({ as: z.enum(['new']) }), Named),
      [{ ...mailRow, as: 'old' }],
      [{ name: 'n', email: 'e', as: 'old' }],
    ],
    [Mail.or(Phone), mailRow, { name: 'n', email: 'e' }],
    [eitherList(Named, z.object({ name: int, id: int })), [{ name: 'n', id: 1 }], [{ name: 'n' }]],
    [
      eitherList(Named, Named.extend({ id: text }).catchall(text)),
      [{ name: 'n', id: '1', hash: 'h' }],
      [{ name: 'n' }],
    ],
    ...[Author, z.unknown()].map((who) => [
      eitherList(z.object({ who: Named }), z.object({ who, id: int })),
      [{ id: 1, who: { name: 'n', hash: 'h' } }],
      [{ who: { name: 'n' } }],
    ]),
  ].map(([type, stored, v]) => [over({ v: stored }, { v: type }), json({}), { v }]),
  [
    onto(
      from.custom(() => ({ v: [member] })),
      from.body(z.object({ v: eitherList(Named, Member) })),
    ),
    json({}),
    { v: [{ name: 'n' }] },
  ],
  [over({ v: mailRow }, { v: Mail.or(Phone) }), json({ v: { name: 'm' } }), { v: { name: 'm', email: 'e' } }],
  [
    over({ v: mailRow }, { v: Mail.or(Phone).nullable() }),
    json({ v: null }),
    bad({ 'v.email': 'notAllowed' }),
    guarding('v.email'),
  ],
])

table(
  t,
  'a column that no branch names does not change the branch of a stored row',
  [Author, z.literal('').transform(() => null), z.record(text, z.unknown()), z.map(text, text)].flatMap((other) => {
    const row = over({ v: { name: 'a', note: 'n', hash: 'h' } }, { v: Named.or(other) })
    return [
      [row, json({}), { v: { name: 'a', note: 'n' } }],
      [row, json({ v: { name: 'b' } }), { v: { name: 'b', note: 'n' } }],
    ]
  }),
)

const ByCard = z.object({
  by: z.literal('card').default('card'),
  last4: text,
  main: z.enum(['yes']).transform(Boolean),
})
const ByBank = z.object({ by: z.literal('bank'), iban: text, since: z.date(), kind: z.enum(['giro']) })
const sound = { by: 'bank', iban: 'i', since: new Date(0), kind: 'giro' }
/** Stored rows that do not quite fit their branch, and what an edit gives for them where that differs. */
const IMPERFECT = [
  { stored: { ...sound, since: null }, bound: { by: 'bank', iban: 'i', kind: 'giro' } },
  { stored: { ...sound, since: '1970-01-01' } },
  { stored: { ...sound, kind: 'retired' } },
  { stored: { by: 'card', last4: '42', main: true } },
  { stored: { by: null, last4: '42', main: true, iban: null }, bound: { by: 'card', last4: '42', main: true } },
]
const inside = (type) => z.object({ to: type })
for (const { stored, bound = stored } of IMPERFECT) {
  const guarded = stored.last4 ? 'last4' : 'iban'
  /** Two rows: an empty edit keeps the row, and null may not clear it. `wrap` puts the row at `path`. */
  const findsBranch = (type, path = 'v', wrap = (row) => row) => {
    const edit = over({ v: wrap({ ...stored, hash: 'h' }) }, { v: type.nullable() })
    return [
      [edit, json({}), { v: wrap(bound) }],
      [edit, json({ v: null }), bad({ [`${path}.${guarded}`]: 'notAllowed' }), guarding(`*.${guarded}`)],
    ]
  }
  table(t, `a tag at any depth names the branch of ${JSON.stringify(stored)}`, [
    ...findsBranch(z.union([ByCard, ByBank])),
    ...findsBranch(ByBank.or(z.null()).or(ByCard)),
    ...findsBranch(z.discriminatedUnion('by', [ByBank, ByCard])),
    ...findsBranch(eitherList(ByCard, ByBank), 'v[0]', (row) => [row]),
    ...findsBranch(z.array(text).or(eitherList(ByBank, ByCard)), 'v[0]', (row) => [row]),
    ...findsBranch(z.record(text, ByCard).or(z.record(text, ByBank)), 'v[k]', (row) => ({ k: row })),
    ...findsBranch(inside(ByCard).or(inside(ByBank)), 'v.to', (row) => ({ to: row })),
  ])
}

const event = (type, data) => z.object({ data, meta: z.object({ type: z.literal(type) }) })
const custom = { data: { total: 5 }, meta: { type: 'custom' } }
const Job = z.discriminatedUnion('kind', [
  z.object({ state: z.enum(['draft', 'sent']).default('draft'), kind: z.literal('mail'), to: text }),
  z.object({ state: z.enum(['queued', 'done']).optional(), kind: z.literal('export'), file: text }),
])
const Sales = [
  z.object({ type: z.literal('order'), total: int, steps: z.array(z.enum(['new', 'paid'])) }),
  z.object({ type: z.literal('refund'), steps: z.array(z.enum(['asked', 'done'])) }),
]
const staleSale = { type: 'order', total: 5, steps: ['done', 'done', 'done'] }
const Transfer = z.object({ iban: text, bic: text.nullable(), bank: text.nullable(), holder: text.nullable() })
table(t, 'an imperfect row keeps its own fields, and no others', [
  ...[
    [event('user', Named).or(event('custom', z.record(text, int))), custom, custom],
    [eitherList(event('user', Named), event('custom', z.unknown())), [custom], [custom]],
    [Job, { kind: 'export', file: 'f' }, { kind: 'export', file: 'f' }],
    [Job, { state: 'draft', kind: 'export', file: 'f' }, { state: 'draft', kind: 'export', file: 'f' }],
    [ByCard.or(z.object({ by: z.literal('bank').optional(), iban: text })), { iban: 'i' }, { iban: 'i' }],
    ...[z.union(Sales), z.discriminatedUnion('type', Sales)].map((type) => [type, staleSale, staleSale]),
    [eitherList(text, Mail), [{ name: 'n', email: null, hash: 'h' }], [{ name: 'n' }]],
    [ByBank.or(z.null()), { ...sound, kind: 'retired', hash: 'h' }, { ...sound, kind: 'retired' }],
    [
      Card.extend({ until: z.date() }).or(Transfer),
      { ...cardRow, until: '2030', bank: null, holder: null },
      { last4: '4242', until: '2030' },
    ],
  ].map(([type, stored, v]) => [over({ v: stored }, { v: type }), json({}), { v }]),
  [
    over({ v: { by: 'retired', iban: 'i' } }, { v: ByCard.or(ByBank).nullable() }),
    json({ v: null }),
    bad({ 'v.iban': 'notAllowed' }),
    guarding('v.iban'),
  ],
])

const Profile = z.object({
  email: z.email(),
  born: format(z.date(), dateFormat({ dateStyle: 'medium' })),
  age: int.min(1).default(30),
  active: z.stringbool(),
  mail: z.boolean(),
  tags: z.array(text),
})
const profile = from.custom(() => ({
  email: 'a@b.example',
  born: new Date(0),
  active: true,
  mail: true,
  tags: ['x', 'y,z'],
  hash: 'h',
}))
const shown = (state) => ({
  texts: ['email', 'born', 'age', 'active', 'hash'].map(state.fieldText),
  tags: state.fieldTexts('tags'),
  mail: state.isChecked('mail'),
  errors: state.errors.map(({ field, message }) => `${field}: ${message}`),
})
const edit = ({ form }) => shown(form.partial.email === 'taken@b.example' ? form.rejectValue('email', 'taken') : form)
const routes = [
  route.get('/', { form: formOf(Profile, profile) }, ({ form }) => shown(form)),
  route.get('/new', { form: formOf(Profile) }, ({ form }) => shown(form)),
  route.get('/hooked', { form: formOf(Profile, profile) }, ({ form }) => form.fieldText('born'), {
    initBinder: (binder) => binder.registerCustomEditor(Date, 'born', dateFormat('yyyy')),
  }),
  route.post('/', { form: withResult(onto(profile, from.model(Profile))) }, edit),
  route.post('/api', { form: withResult(from.form(Profile.pick({ age: true }))) }, ({ form }) =>
    Promise.reject(form.reject('closed', 'Closed').toError()),
  ),
]
const options = {
  locales: ['en-US', 'de-DE'],
  messages: { en: { 'taken.email': 'is taken' } },
  controllers: [controller({ routes })],
}

onEachHost(t, 'an edit form is shown, and shown again with all its errors', options, async (t, send) => {
  const filled = { texts: ['a@b.example', '01.01.1970', '30', 'true', ''], tags: ['x', 'y,z'], mail: true, errors: [] }
  t.strictSame((await send({ url: '/', headers: { 'accept-language': 'de' } })).json, filled)
  t.strictSame((await send('/new')).json, { texts: ['', '', '30', '', ''], tags: [], mail: false, errors: [] })
  t.equal((await send('/hooked')).text, '1970')
  t.strictSame((await send({ url: '/', ...form('email=taken@b.example&age=0&tags=x') })).json, {
    texts: ['taken@b.example', 'Jan 1, 1970', '0', 'true', ''],
    tags: ['x'],
    mail: false,
    errors: ['age: must be at least 1', 'email: is taken'],
  })
  t.match(await send({ url: '/api', ...form('age=x') }), {
    status: 400,
    json: {
      detail: 'form "age": must be an integer (and 1 more)',
      errors: [{ field: 'age' }, { field: '', message: 'Closed' }],
    },
  })
})

t.test('an option is known by its text, its id or itself', async (t) => {
  const Kind = entity({ name: 'kind', id: int, find: (id) => ({ id }), idOf: ({ id }) => id })
  const { isChecked } = DataBinder.of(z.object({ one: Kind, many: z.array(Kind) })).bind({ one: '2', many: '2' })
  for (const field of ['one', 'many']) {
    t.strictSame(
      ['2', 2, { id: 2 }, { id: 3 }].map((option) => isChecked(field, option)),
      [true, true, true, false],
      field,
    )
  }
})

t.test('a box that is read by z.stringbool() stays ticked', async (t) => {
  const binder = DataBinder.of(z.object({ box: z.stringbool().optional(), n: int }))
  const ticks = ['on', 'off', 'what', undefined].map((box) => binder.bind({ box, n: 'x' }).isChecked('box'))
  t.strictSame(ticks, [true, false, false, false])
})

t.test('editors and a form find their fields under a long key', async (t) => {
  const [one, other] = ['k'.repeat(200), `${'k'.repeat(199)}x`]
  const result = DataBinder.of(z.record(text, z.array(z.object({ a: text, b: int }))))
    .registerCustomEditor(String, '*x.a', (sent) => sent.toUpperCase())
    .bind({ [one]: [{ a: 'a', b: '1' }], [other]: [{ a: 'a', b: '2' }] })
  t.strictSame(result.value, { [one]: [{ a: 'a', b: 1 }], [other]: [{ a: 'A', b: 2 }] })
  t.strictSame([result.fieldText(`[${one}][0].b`), result.fieldText(`${other}.0.b`)], ['1', '2'])
})

t.test('a result can be added to', async (t) => {
  const Signup = z
    .object({ name: text.trim().min(2), age: int, rows: z.array(int) })
    .refine(({ name }) => name !== 'root', { path: ['name'] })
  const binder = DataBinder.of(Signup)
  t.strictSame(binder.bind({ name: ' Ines ', age: 'x', rows: ['1', 'x'] }).partial, { name: 'Ines' })
  t.strictSame(binder.bind({ name: 'root', age: '1', rows: '' }).partial, { name: 'root', age: 1, rows: [] })

  const good = binder.bind({ name: 'Ines', age: '1', rows: '1' })
  const rejected = good.rejectValue('rows[0]', 'odd', 'is odd')
  t.match(rejected, { ok: false, value: undefined, partial: { age: 1 }, errors: [{ field: 'rows[0]', code: 'odd' }] })
  t.strictSame([good.ok, good.errors, rejected.fieldErrors('rows').length], [true, [], 1])
  t.type(rejected.toError(), BindingError)
  t.throws(() => good.rejectValue('nmae', 'taken'), /"nmae", which is no field/)
})

let reads = 0
const Exclusive = z.xor([
  z.object({ a: format(int, (digits) => (reads++, Number(digits))) }),
  z.object({ b: int, next: z.lazy(() => Exclusive) }),
])
const chain = (depth, link) => (depth === 0 ? { a: '1' } : { ...link, next: chain(depth - 1, link) })
const counting = serving([route.patch('/', { v: over({ v: chain(15, { b: 1 }) }, { v: Exclusive }) }, ({ v }) => v)])
onEachHost(t, 'a recursive z.xor over a stored value is read a bounded number of times', counting, async (t, send) => {
  reads = 0
  const answer = await send({ url: '/', ...patch(json({ v: chain(15, { a: '1' }) })) })
  t.same([answer.status < 500, reads <= 4 * 16], [true, true], `${reads} reads`)
})

const FALLBACK = { size: 10, locked: false }
const Caught = z.object({ size: int, locked: z.boolean() }).catch(FALLBACK)
const locked = { size: 1, locked: true }
const caught = over({ prefs: locked }, { prefs: Caught })
table(t, '.catch() replaces no stored field that the client may not set', [
  [caught, json({ prefs: { size: 'x' } }), bad({ 'prefs.size': 'typeMismatch' }), guarding('prefs.locked')],
  [caught, json({ prefs: 5 }), bad({ prefs: 'typeMismatch' }), guarding('prefs.locked')],
  [caught, patch(form('prefs.size=')), bad({ 'prefs.size': 'required' }), allowing('prefs.size')],
  [over(locked, Caught), json({ size: 'x' }), bad({ size: 'typeMismatch' }), guarding('locked')],
  [
    over({ prefs: locked }, { prefs: z.union([text, Caught]) }),
    json({ prefs: { size: true } }),
    bad({ 'prefs.size': 'typeMismatch' }),
    guarding('prefs.locked'),
  ],
  [
    over({ rows: [{ id: 1 }] }, { rows: z.array(z.object({ id: int })).catch([]) }),
    json({ rows: 5 }),
    bad({ rows: 'typeMismatch' }),
    guarding('rows.id'),
  ],
  [
    over({ prefs: locked }, { prefs: z.union([Caught.unwrap(), z.literal('off').catch('off')]) }),
    patch(form('prefs=5')),
    bad({ prefs: 'typeMismatch' }),
    guarding('prefs.locked'),
  ],
  [caught, json({ prefs: { size: 2 } }), { prefs: { size: 2, locked: true } }, guarding('prefs.locked')],
  [caught, json({ prefs: { size: 'x' } }), { prefs: FALLBACK }, guarding('other')],
])

const Access = z.enum(['r', 'w'])
const retired = (p) => over({ n: 'a', p: { r: true, w: true, old: true } }, { n: text, p })
table(t, 'a stored key that the record would now refuse blocks no edit', [
  [retired(z.record(Access, z.boolean())), form('n=b&p.r=on'), { n: 'b', p: { r: true, w: false } }],
  [retired(z.record(Access, z.boolean())), json({ n: 'b' }), { n: 'b', p: { r: true, w: true, old: true } }],
  [
    retired(z.record(z.enum(['x']), z.boolean()).or(z.record(text, z.boolean()))),
    json({ n: 'b' }),
    { n: 'b', p: { r: true, w: true, old: true } },
  ],
  [retired(z.partialRecord(Access, z.boolean())), json({ p: { r: false } }), { n: 'a', p: { r: false, w: true } }],
  [
    retired(z.record(text.length(1), z.boolean())),
    json({ p: { r: false } }),
    { n: 'a', p: { r: false, w: true, old: true } },
  ],
  [retired(z.record(text.length(1), z.boolean())), json({ p: { old: false } }), bad({ 'p[old]': 'invalid_key' })],
  [over({ en: 1, de: 2 }, z.record(text.toLowerCase(), int)), json({ EN: 3 }), { en: 3, de: 2 }],
  [over({ en: 1, de: 2 }, z.record(text.toLowerCase(), int.optional())), patch(form('EN=')), { de: 2 }],
  [
    over({ en: { a: 1, b: 2 } }, z.record(text.toLowerCase(), z.object({ a: int, b: int }))),
    patch(form('EN.a=3')),
    { en: { a: 3, b: 2 } },
  ],
  [over({ A: 1 }, z.record(text.toLowerCase(), int)), json({ B: 2 }), { A: 1, b: 2 }],
])

const [all, none] = [true, false].map((isTicked) => ({ r: isTicked, w: isTicked }))
const Subject = z.enum(['user', 'post'])
const rowsOfBoxes = [z.object({ r: z.boolean(), w: z.boolean() }), z.record(Access, z.boolean())]
table(t, 'a form unticks a whole row of a record of checkboxes', [
  ...rowsOfBoxes.flatMap((row) => {
    const matrix = over({ p: { user: all, post: all } }, { p: z.record(Subject, row) })
    const reading = { r: true, w: false }
    return [
      [matrix, form('p.user.r=on'), { p: { user: reading, post: none } }],
      [matrix, form('x=1'), { p: { user: none, post: none } }],
      [matrix, form('p.user.r=on&_p.user.w=1&_p.post.r=1&_p.post.w=1'), { p: { user: reading, post: none } }],
      [matrix, form('p.user.r=on'), { p: { user: reading, post: all } }, guarding('p.post')],
      [matrix, patch(form('p.user.w=off')), { p: { user: reading, post: all } }],
      [
        over({ user: all, post: all }, z.record(Subject, row)),
        form('user.r=on&_user.r=1&_user.w=1&_post.r=1&_post.w=1'),
        { user: reading, post: none },
      ],
      [over({ user: all, post: all }, z.record(Subject, row)), patch(form('_user.w=1')), { user: reading, post: all }],
      [matrix, patch(form('_p.user.w=1')), { p: { user: reading, post: all } }],
    ]
  }),
  [from.form(z.record(Subject, rowsOfBoxes[0])), form('post.r=on&post.w=on'), { user: none, post: all }],
  [over({ p: all }, { p: z.record(Access, z.boolean().default(true)) }), form('_p=1'), { p: none }],
])

const trimmed = (to) => z.preprocess((sent) => (typeof sent === 'string' ? sent.trim() : sent), to)
const mail = (type) => over({ mail: 'a@b.example' }, { mail: type })
table(t, 'behind a preprocessor, a field is cleared as its own type says', [
  [mail(trimmed(z.email())), patch(form('mail=')), bad({ mail: 'required' })],
  [mail(trimmed(z.email())), patch(form('_mail=1')), bad({ mail: 'required' })],
  [mail(trimmed(z.email().default('x@b.example'))), form('mail='), bad({ mail: 'required' })],
  [mail(trimmed(z.email().nullish())), form('mail='), { mail: null }],
  [mail(trimmed(z.email().optional())), form('mail='), { mail: undefined }],
  [mail(trimmed(z.email()).optional()), form('mail='), { mail: undefined }],
  [mail(z.preprocess((sent) => sent ?? '', text)), form('mail='), { mail: '' }],
  [mail(trimmed(z.email())), form('other=1'), { mail: 'a@b.example' }],
])

const count = (type, n = 1) => over({ n }, { n: type })
const orZero = (n) => n ?? 0
table(t, 'a cleared field meets its transforms, and no default', [
  [count(int.optional().transform(orZero)), form('n='), { n: 0 }],
  [count(z.preprocess(String, z.email().optional())), form('n='), { n: undefined }],
  [count(int.default(5).catch(5).optional()), form('n='), { n: undefined }],
  [count(int.default(5).optional()), form('n='), { n: undefined }],
  [count(int.default(5).optional().transform(orZero)), form('n='), { n: 0 }],
  [count(int.prefault(5).optional()), form('n='), { n: undefined }],
  [count(trimmed(int.nullable())), form('n='), { n: null }],
  [count(trimmed(int.nullable().transform(orZero))), form('n='), { n: 0 }],
  [count(int.exactOptional()), form('n='), { n: undefined }],
  [count(z.union([trimmed(int), z.date()])), form('n='), bad({ n: 'invalid_union' })],
  [count(trimmed(int.default(5))), form('n='), bad({ n: 'required' })],
  [over({}, { n: trimmed(int.default(5)) }), form('n='), { n: 5 }],
])

table(t, 'a stored null stays where the output may be null', [
  ...[
    z.unknown(),
    z.json(),
    trimmed(z.json()),
    trimmed(int.nullable()),
    int.optional().transform((n) => n ?? null),
  ].map((type) => [count(type, null), json({}), { n: null }]),
])

table(t, 'and is no value where it may not', [
  [count(int.or(z.custom((n) => n === 'a')).default(1), null), json({}), { n: 1 }],
  [count(z.custom((n) => n === 1).default(1), null), json({}), { n: 1 }],
  [count(z.unknown().transform(String).default('a'), null), json({}), { n: 'a' }],
])

const paging = over({ size: 50, n: 1 }, z.object({ size: int.default(20), n: int }).partial())
const showing = serving([route.patch('/', [withResult(paging)], (result) => [result.fieldText('size')])])
onEachHost(t, 'a form shows a cleared field empty, whatever its default', showing, async (t, send) => {
  t.strictSame((await send({ url: '/', ...patch(form('size=&n=x')) })).json, [''])
})

const renamed = z.object({ a: int }).transform(({ a }) => ({ first: a }))
const stamp = new Date(0)
class Row {
  first = 1
  b = 2
}
const mailing = z
  .object({ a: int })
  .and(z.object({ mail: text.optional() }).pipe(z.object({ mail: z.email().optional() })))
const mailed = count(mailing, { a: 1, mail: 'a@b.example', hash: 'x' })
table(t, 'a stored value that has come out of a transform is not trimmed to its input', [
  [
    count(
      z
        .object({ a: int })
        .catchall(z.object({}))
        .transform((was) => ({ was }))
        .or(z.null()),
      { was: { a: 1 } },
    ),
    json({}),
    { n: { was: { a: 1 } } },
  ],
  [count(renamed.and(z.object({ b: int })), { first: 1, b: 2 }), json({}), { n: { first: 1, b: 2 } }],
  [
    count(z.union([z.record(text, z.object({ a: int })), z.date().transform((at) => ({ at }))]), { at: stamp }),
    json({}),
    { n: { at: stamp } },
  ],
  [count(z.array(z.object({ a: int })).or(text.transform(() => [stamp])), [stamp]), json({}), { n: [stamp] }],
  [
    count(
      z
        .object({ of: z.object({ a: int }) })
        .transform((sent) => ({ ...sent, k: 1 }))
        .and(z.object({ of: z.object({ b: int }) })),
      { k: 1, of: { a: 1, b: 2 } },
    ),
    json({}),
    { n: { k: 1, of: { a: 1, b: 2 } } },
  ],
  [count(renamed.and(z.object({ b: int })), new Row()), json({}), { n: new Row() }],
  [mailed, json({}), { n: { a: 1, mail: 'a@b.example' } }],
  [mailed, json({ n: { a: 2 } }), { n: { a: 2, mail: 'a@b.example' } }],
])

class Money {
  cents = 5
  static parse = () => new Money()
}
const moneyOrRecord = count(z.record(text, int).or(z.instanceof(Money)), new Money())
table(t, "an instance of one branch's class is not taken for another's record", [
  [moneyOrRecord, json({ n: { a: 1 } }), { n: { a: 1 } }],
  [moneyOrRecord, json({}), { n: new Money() }],
])

const blankAsNull = text.transform((sent) => sent || null)
const allAsNull = z.array(text).transform((list) => (list.includes('all') ? null : list))
table(t, 'a null that a transform has made does not block an edit', [
  [over({ n: 1, bio: null }, { n: int, bio: blankAsNull }), json({ n: 2 }), { n: 2, bio: null }],
  [over({ n: 1, bio: null }, { n: int, bio: int.or(blankAsNull) }), patch(form('n=2')), { n: 2, bio: null }],
  [over({ n: 1, bio: null }, { n: int, bio: blankAsNull }), form('bio=Hi'), { n: 1, bio: 'Hi' }],
  [count(allAsNull, null), patch(form('other=1')), { n: null }],
  [count(allAsNull, null), form('other=1'), { n: [] }],
  [
    count(
      z.custom((sent) => sent === 'a'),
      null,
    ),
    json({}),
    bad({ n: 'required' }),
  ],
  ...[
    z.boolean().transform((isPublic) => (isPublic ? 'today' : null)),
    z.array(text).transform((list) => list.join() || null),
    z.custom((sent) => sent === 'a').nullable(),
  ].flatMap((type) => [
    [count(type, null), json({}), { n: null }],
    [count(type, null), form('other=1'), { n: null }],
    [count(type, null), patch(form('other=1')), { n: null }],
  ]),
  [count(z.custom((sent) => sent.startsWith('a')).optional(), null), json({}), {}],
  [count(z.custom().default('a'), null), json({}), { n: 'a' }],
  [over({ n: 1 }, { n: int, bio: blankAsNull }), json({ n: 2 }), bad({ bio: 'required' })],
  [over({ n: 1, bio: null }, { n: int, bio: blankAsNull.pipe(text) }), json({ n: 2 }), bad({ bio: 'required' })],
])

table(t, 'a marker gives way to a value under another spelling of its key', [
  [
    from.form(z.object({ r: z.map(int, z.boolean()) }).transform(({ r }) => [...r.keys()])),
    form('_r.1=1&_r.02=1&_r.3=1&r.2=on'),
    [1, 2, 3],
  ],
  ...['_r[A]=1&r[a]=on', 'r[a]=on&_r[A]=1'].map((sent) => [
    over({ r: { a: false } }, { r: z.record(text.toLowerCase(), z.boolean()) }),
    form(sent),
    { r: { a: true } },
  ]),
  [from.form(z.object({ r: z.map(int, z.boolean()) })), form('_r[01]=1&r[1]=on'), { r: new Map([[1, true]]) }],
  [
    from.form(z.object({ r: z.record(int, z.boolean()) })),
    form('_r[01]=1&r[1]=on&_r[2]=1'),
    { r: { 1: true, 2: false } },
  ],
])

const Priced = z.object({ price: int })
const inCents = ({ price }) => ({ price: price * 100 })
const inEuros = ({ price }) => ({ price: price / 100 })
const named = (side, name = z.object({ name: text })) => count(side.and(name), { price: 500, name: 'a' })
table(t, 'no transform of one side of an intersection runs on a stored field', [
  ...[
    Priced.transform(inCents),
    z.codec(Priced, Priced, { decode: inCents, encode: inEuros }),
    Priced.pipe(z.object({ price: int.transform((price) => price * 100) })),
    Priced.or(z.object({ free: z.boolean() })).transform(inCents),
  ].flatMap((side) => [
    [named(side), json({ n: { name: 'b' } }), bad({ 'n.price': 'required' })],
    [named(side), json({ n: { name: 'b', price: 6 } }), { n: { price: 600, name: 'b' } }],
    [named(side), json({}), { n: { price: 500, name: 'a' } }],
  ]),
  [named(trimmed(Priced)), json({ n: { name: 'b', price: 6 } }), { n: { price: 6, name: 'b' } }],
  [
    named(z.object({ price: int.transform((price) => price * 100) })),
    json({ n: { name: 'b' } }),
    { n: { price: 500, name: 'b' } },
  ],
])

t.test('a codec as one side of the whole is refused at start-up', async (t) => {
  const sent = z.codec(Priced, Priced, { decode: inCents, encode: inEuros }).and(z.object({ name: text }))
  t.throws(() => binder(serving([route.patch('/', [over({}, sent)], () => {})])), /intersects a transform or a codec/)
})

table(t, 'a nullable field behind a preprocessor is cleared to null, and keeps it', [
  ...[
    trimmed(int.nullable().default(null)),
    trimmed(int.nullable().default(5)),
    trimmed(int.nullable().catch(7)),
    trimmed(int.nullable()).optional(),
    trimmed(int.nullable()).transform((n) => n && n * 100),
    trimmed(trimmed(int.nullable())),
    trimmed(z.stringbool().nullish()),
    trimmed(
      z
        .email()
        .transform((sent) => sent.toLowerCase())
        .nullish(),
    ),
    z.preprocess(Number, int.nullable()),
  ].flatMap((type) => [
    [count(type), patch(form('n=')), { n: null }],
    [count(type), patch(form('_n=1')), { n: null }],
    [count(type, null), json({}), { n: null }],
  ]),
  [over({}, { n: trimmed(int.nullable().default(5)) }), form('n='), { n: 5 }],
  [count(trimmed(int.nullable().refine((n) => n !== null))), form('n='), bad({ n: 'custom' })],
])

table(t, 'a box that is read by z.stringbool() is unticked as any other', [
  ...[
    z.stringbool().default(false),
    z.stringbool().optional(),
    z.stringbool({ truthy: ['ja'], falsy: ['nein'] }).nullable(),
  ].flatMap((box) => [
    [count(box, true), form('other=1'), { n: false }],
    [count(box, true), patch(form('_n=1')), { n: false }],
    [count(box, true), patch(form('other=1')), { n: true }],
    [count(box, true), form('other=1'), { n: true }, guarding('n')],
    [count(z.object({ box }), { box: true }), form('other=1'), { n: { box: false } }],
  ]),
  [
    count(
      z
        .stringbool()
        .refine((isTicked) => isTicked)
        .optional(),
      true,
    ),
    form('other=1'),
    bad({ n: 'custom' }),
  ],
  [count(z.stringbool().default(false).transform(Number)), form('other=1'), { n: 0 }],
  ...[
    z.stringbool({ truthy: ['on'], falsy: [''] }),
    z.codec(text, z.boolean(), { decode: (sent) => sent === 'on', encode: async () => 'off' }),
  ].map((box) => [from.form(z.object({ n: box.default(false) })), form('_n=1'), { n: false }]),
  [count(z.stringbool(), true), form('other=1'), { n: true }],
  [count(z.stringbool(), true), form('_n=1'), { n: false }],
  [from.form(z.object({ n: z.stringbool().default(true) })), form('_n=1'), { n: false }],
  [from.form(z.object({ n: z.stringbool() })), form('other=1'), bad({ n: 'required' })],
])

const linked = (shape) => z.object({ links: z.array(z.object({ url: z.instanceof(URL), ...shape })) })
const LINKED = { links: [{ url: new URL('https://example.com/'), a: 1, b: 2 }] }
table(t, 'an unsent intersection with a piped side keeps the fields of both, at any depth', [
  [
    over(
      { n: 1, v: LINKED },
      {
        n: int,
        v: linked({ a: int })
          .pipe(linked({ a: int }))
          .and(linked({ b: int })),
      },
    ),
    json({ n: 2 }),
    { n: 2, v: LINKED },
  ],
  [
    count(
      z
        .object({})
        .transform((all) => all)
        .and(z.object({ row: z.object({ b: int }) })),
      {
        row: new (class {
          b = 2
          secret = 'x'
        })(),
      },
    ),
    json({}),
    { n: { row: { b: 2 } } },
  ],
])
