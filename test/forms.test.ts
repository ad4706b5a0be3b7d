import t from 'tap'
import { z } from 'zod'
import {
  DataBinder,
  dateFormat,
  entity,
  format,
  from,
  jsonFormat,
  numberFormat,
  onto,
  route,
  withResult,
} from '../packages/core/src/index.js'
import { onEachHost } from './support/apps.js'
import { int, strings, text } from './support/samples.js'
import { anyBody, faultsOf, inQuery, serving } from './support/shorthand.js'
import { bad, form, json, multipart, required, table } from './support/table.js'

const euros = format(z.number().max(5000), numberFormat({ style: 'currency', currency: 'EUR' }))

const Author = entity({ name: 'author', id: int, find: (id) => (id < 9 ? { key: id } : null), idOf: ({ key }) => key })
const Profile = z.object({
  age: int.min(18),
  size: int.default(10),
  price: euros,
  day: z.date(),
  news: z.boolean(),
  remember: z.boolean().default(true),
  topics: z.array(z.enum(['ART', 'MUSIC'])),
  colours: z.array(z.string()).default(['red', 'a,b']),
  author: Author.optional(),
  photo: z.file().optional(),
  packed: format(z.object({ a: int }), jsonFormat()).optional(),
  rows: z.array(z.object({ city: z.string().min(2) })),
})
const shown = ({ profile }) => ({
  ok: profile.ok,
  texts: ['age', 'size', 'price', 'day', 'topics', 'author', 'photo', 'packed', 'rows[4][city]', 'nothing'].map(
    profile.fieldText,
  ),
  colours: profile.fieldTexts('colours'),
  checked: [
    profile.isChecked('news'),
    profile.isChecked('remember'),
    profile.isChecked('topics', 'ART'),
    profile.isChecked('topics', 'MUSIC'),
  ],
  rows: profile.indexes('rows'),
  errors: ['age', 'topics', 'rows.4.city', 'rows'].map((field) =>
    profile
      .fieldErrors(field)
      .map(({ code }) => code)
      .join(),
  ),
})

onEachHost(
  t,
  "withResult gives the handler each field's text and errors",
  serving([
    route.post('/', { profile: withResult(from.model(Profile)) }, shown, {
      initBinder: (binder) => binder.registerCustomEditor(Date, dateFormat('dd.MM.yyyy')),
    }),
    route.post('/json', [withResult(from.body(Profile)), withResult(from.locale())], (body, locale) => [
      body.errors[0].code,
      locale.value,
    ]),
    route.get('/one', [withResult(from.query('n', int))], (n) => [n.value, n.fieldText('n'), n.fieldText('')]),
  ]),
  async (t, send) => {
    t.strictSame(
      (
        await send({
          url: '/',
          ...form(
            'age=017&price=1234.5&day=1.2.2023&news=on&topics=art&topics=x&author=02&packed={"a":+1}&rows[1].city=Lima&rows[4].city=X',
          ),
        })
      ).json,
      {
        ok: false,
        texts: ['017', '10', '€1,234.50', '01.02.2023', 'ART,x', '2', '', '{"a": 1}', 'X', ''],
        colours: ['red', 'a,b'],
        checked: [true, true, true, false],
        rows: [1, 4],
        errors: ['too_small', 'typeMismatch', 'too_small', ''],
      },
    )
    const parts = Object.entries({ age: '018', price: '1', day: '01.02.2023', _remember: '' }).map(([name, text]) => [
      `name="${name}"`,
      text,
    ])
    t.match((await send({ url: '/', ...multipart(...parts, ['name="photo"; filename="a"', 'a']) })).json, {
      ok: true,
      texts: ['18', '10', '€1.00', '01.02.2023', '', '', ''],
      checked: [false, false],
    })
    t.strictSame((await send({ url: '/json', ...json('{') })).json, ['malformed', 'en-US'])
    t.strictSame((await send('/one?n=07')).json, [7, '7', '7'])
  },
)

table(t, 'an absent checkbox is unticked, and markers stand in for absent fields', [
  [from.form(z.boolean().default(true)), form(''), true],
  [from.form(z.boolean().default(true)), form('_v=on'), false],
  [from.form(z.boolean().optional()), form(''), undefined],
  [from.form(z.set(int)), form(''), new Set()],
  [from.form(z.literal(true)), form(''), required],
  [from.form(z.literal(true)), form('v=on'), true],
  [from.form(Boolean), { method: 'POST' }, required],
  [from.form('v', z.object({ news: z.boolean(), tags: strings })), form(''), { news: false, tags: [] }],
  [from.form('v', z.object({ news: z.boolean(), name: z.string() })), form(''), required],
  [inQuery(Boolean), '', required],
  [from.model(z.object({ on: z.boolean() })), '', bad({ on: 'required' })],
  [from.model(z.object({ on: z.boolean() })), { url: '?on=1', ...form('') }, { on: true }],
  [from.model(z.object({ on: z.boolean() })), { url: '?on=1', ...form('_on=1') }, { on: false }],
  [from.model(z.object({ a: int })), { url: '?a=1', ...form('!a=2') }, { a: 1 }],
  [inQuery(int), '?!v=4', 4],
  [inQuery(int), '?!v=4&v=5', 5],
  [inQuery(int), '?_v=1', required],
  [inQuery(int), '?_v.a=1&v=5', 5],
  [inQuery(int.optional()), '?_v.a=1', undefined],
  [inQuery(z.map(z.string(), int)), '?_v=1', new Map()],
  [inQuery(z.record(z.string(), z.boolean())), '?_v[a]=1&_v[b]=1&v[b]=on', { a: false, b: true }],
  [inQuery(z.object({ on: z.boolean().optional() }).optional()), '?_v.on=1', { on: false }],
  [from.query(z.strictObject({ on: z.boolean() })), '?_on=1', { on: false }],
  [from.query(z.looseObject({ on: z.boolean() })), '?_on=1&_x=2', { on: false, _x: '2' }],
  [from.query(z.object({ _id: int })), '?_id=1', { _id: 1 }],
  [from.query(z.record(z.string(), z.object({ on: z.boolean() }))), '?_a.on=1', { _a: { on: true } }],
  [inQuery(Boolean), '?no-v=1', false, { initBinder: (binder) => binder.setFieldMarkerPrefix('no-') }],
  [inQuery(Boolean), '?_v=1', required, { initBinder: (binder) => binder.setFieldMarkerPrefix('') }],
])

const Contact = z.object({ to: z.union([z.object({ zip: int, city: text }), z.object({ zip: z.date(), box: int })]) })
onEachHost(
  t,
  'a form shows the branch that was chosen',
  serving([
    route.get('/', { form: withResult(from.query(Contact)) }, ({ form }) => [
      faultsOf(form),
      form.fieldText('to.city'),
    ]),
  ]),
  async (t, send) => t.strictSame((await send('/?to.zip=x&to.city=Oslo')).json, [['to.zip: typeMismatch'], 'Oslo']),
)

t.test('a form keeps what was typed in a union that no branch fits', (t) => {
  const Pay = z.discriminatedUnion('kind', [z.object({ kind: z.literal('card'), number: text, secret: text })])
  const binder = DataBinder.of(z.object({ pay: Pay })).setDisallowedFields('pay.secret')
  const result = binder.bind({ 'pay.kind': 'x', 'pay.number': '42', 'pay.secret': 's' })
  t.strictSame(
    ['kind', 'number', 'secret'].map((name) => result.fieldText(`pay.${name}`)),
    ['x', '42', ''],
  )
  t.end()
})

const Account = z.object({ email: z.email().toLowerCase(), age: int })
const Named = z.object({ kind: z.literal('named'), email: z.email(), age: int })
const ENVELOPES = {
  plain: Account,
  optional: Account.optional(),
  tagged: z.discriminatedUnion('kind', [Named, z.object({ kind: z.literal('other') })]),
}
const stored = from.custom(() => ({ user: { email: 'old@b.example', age: 3 } }))

onEachHost(
  t,
  'partialOf gives the fields of a nested object that passed, whatever their siblings did',
  serving([
    ...Object.entries(ENVELOPES).map(([name, user]) =>
      route.post(`/${name}`, [withResult(anyBody(z.object({ user, note: int.optional() })))], (result) =>
        result.partialOf('user'),
      ),
    ),
    route.post('/onto', [withResult(onto(stored, anyBody(z.object({ user: Account }))))], (result) =>
      result.reject('late').partialOf('user'),
    ),
  ]),
  async (t, send) => {
    for (const [url, request, expected] of [
      ['/plain', json({ user: { email: 'A@b.example', age: 'x' } }), { email: 'a@b.example' }],
      ['/plain', form('user.email=no&user.age=4'), { age: 4 }],
      ['/plain', json({ user: { email: 'a@b.example', age: 4 }, note: 'x' }), { email: 'a@b.example', age: 4 }],
      ['/plain', json({ user: 1 }), {}],
      ['/optional', json({}), {}],
      ['/tagged', form('user.kind=named&user.email=no&user.age=4'), { kind: 'named', age: 4 }],
      ['/onto', json({ user: { age: 'x' } }), { email: 'old@b.example' }],
    ]) {
      t.strictSame((await send({ url, ...request })).json, expected, `${url} ${request.body}`)
    }
  },
)

const Rights = z.record(z.enum(['read', 'write']), z.boolean())
const rights = (read, write) => ({ read, write })
table(t, "a record with an enum's keys is a group of checkboxes", [
  [from.form(Rights), form('read=on'), rights(true, false)],
  [from.form(Rights), form('WRITE=on'), rights(false, true)],
  [from.form(Rights), form('read=on&_write=1'), rights(true, false)],
  [from.form(Rights), form('_read=on&_write=on&write=on'), rights(false, true)],
  [from.query(Rights), '?_read=on&write=on', rights(false, true)],
  [from.query(z.partialRecord(z.enum(['_a', 'a.b']), int)), '?_a=1&a.b=2', { _a: 1, 'a.b': 2 }],
  [from.query(z.partialRecord(z.literal([1, 2]), z.array(int))), '?1=1&1=2&2=3', { 1: [1, 2], 2: [3] }],
  [from.form(z.object({ can: Rights })), form('can[write]=on'), { can: rights(false, true) }],
  [from.form(z.object({ can: Rights })), form('x=1'), bad({ can: 'required' })],
  [from.form(z.record(z.enum(['a', 'b']), z.stringbool().default(false))), form('a=on&_b=on'), { a: true, b: false }],
  [from.form(z.record(z.enum(['a', 'b']), z.stringbool())), form('a=on&_b=on'), { a: true, b: false }],
  [from.form(Rights), form(''), rights(false, false)],
  [from.form(z.object({ can: Rights }).or(z.object({ role: z.string() }))), form('role=a'), { role: 'a' }],
  [from.form(z.record(z.enum(['a']).or(z.literal('b')), z.boolean())), form('_a=1&b=on'), { a: false, b: true }],
  [from.form(z.record(z.literal([1, 2]), z.boolean())), form('_1=1&_2=1&2=on'), { 1: false, 2: true }],
  [
    from.form(z.object({ can: Rights })),
    form('can.read=on&_can.write=1'),
    { can: rights(true, false) },
    { initBinder: (binder) => binder.setDisallowedFields('can.write') },
  ],
  [from.form(z.object({ can: Rights.optional() })), form('x=1'), {}],
  [from.form(z.record(z.enum(['a', 'b']), z.array(int))), form('a=1'), { a: [1], b: [] }],
  [from.form(z.record(z.enum(['a', 'b']), z.boolean().default(true))), form('a=off'), { a: false, b: true }],
  [from.form(z.partialRecord(z.enum(['a', 'b']), z.boolean())), form('a=on'), { a: true }],
  [from.form(z.record(z.enum(['a', 'b']), int)), form('a=1'), bad({ '[b]': 'required' })],
  [
    from.form(z.record(z.enum(['a.read', 'a.write']), z.boolean())),
    form('_a.write=1&_a.read=1&a.read=on'),
    { 'a.read': true, 'a.write': false },
  ],
  [from.form(z.object({ can: Rights })), form('can[_write]=1'), { can: rights(false, false) }],
  [from.form(z.object({ can: Rights })), form('_can[write]=1&can[read]=on'), { can: rights(true, false) }],
  [from.form(z.object({ can: Rights })), form('_can=1'), { can: rights(false, false) }],
  [from.form(z.looseRecord(z.enum(['a']), z.boolean())), form('_a=1&_b=1'), { a: false, _b: '1' }],
  [from.form(z.record(z.enum(['a']), z.boolean().default(true))), form('_a=1'), { a: false }],
  [from.query(z.partialRecord(z.enum(['sort']), z.string())), '?_sort=a', { sort: 'a' }],
  ...['read=on', 'read=on&write=on&_csrf=1'].map((sent) => [
    from.form(Rights),
    form(sent),
    rights(true, false),
    { initBinder: (binder) => binder.setDisallowedFields('write', '_csrf') },
  ]),
  [from.query(Rights), '?read=on', bad({ '[write]': 'required' })],
])

const Tightened = z.object({ a: int, b: int }).pipe(z.object({ a: int.min(5), b: int }))
onEachHost(
  t,
  'a field that fails after a pipe is not among those that passed',
  serving([
    route.post('/top', [withResult(anyBody(Tightened))], ({ partial }) => partial),
    route.post('/nested', [withResult(anyBody(z.object({ pair: Tightened, a: int })))], (result) => [
      result.partial,
      result.partialOf('pair'),
    ]),
  ]),
  async (t, send) => {
    t.strictSame((await send({ url: '/top', ...form('a=1&b=2') })).json, { b: 2 })
    t.strictSame((await send({ url: '/top', ...json({ a: 1, b: 2 }) })).json, { b: 2 })
    t.strictSame((await send({ url: '/nested', ...form('pair.a=1&pair.b=2&a=3') })).json, [{ a: 3 }, { b: 2 }])
  },
)

t.test('a form whose tag is missing or wrong is shown again with its ticks and rows', async (t) => {
  const Order = z.discriminatedUnion('kind', [
    z.object({ kind: z.literal('a'), news: z.boolean(), tags: z.array(text), rows: z.array(z.object({ n: int })) }),
    z.object({ kind: z.literal('b'), gift: z.boolean(), wrap: z.stringbool(), role: text, one: z.array(text) }),
  ])
  for (const tag of ['', 'kind=c&']) {
    const sent = `${tag}news=false&news=on&gift=no&wrap=yes&tags[]=x&tags[]=y&one=z&rows[0].n=007&rows[2].n=x&role=admin`
    const shown = DataBinder.of(Order).setDisallowedFields('role').bind(new URLSearchParams(sent))
    t.strictSame(
      ['news', 'gift', 'wrap'].map((box) => shown.isChecked(box)),
      [true, false, true],
    )
    t.strictSame(['tags', 'rows', 'one'].map(shown.indexes), [[0, 1], [0, 2], [0]])
    t.strictSame(['tags', 'rows[0].n', 'rows[2].n', 'one', 'role'].map(shown.fieldTexts), [
      ['x', 'y'],
      ['007'],
      ['x'],
      ['z'],
      [],
    ])
  }
})

t.test('without its tag, a form shows all that was typed, and nothing for a marker', async (t) => {
  const Order = z.discriminatedUnion('kind', [
    z.object({
      kind: z.literal('a'),
      tags: text,
      rows: z.array(z.object({ n: int })),
      news: z.boolean().default(true),
    }),
    z.object({ kind: z.literal('b'), tags: z.array(text) }),
  ])
  const shown = DataBinder.of(Order).bind(new URLSearchParams('tags=x&tags=y&_rows=on&_news=on'))
  t.strictSame([shown.fieldTexts('tags'), shown.isChecked('tags', 'y')], [['x', 'y'], true])
  t.strictSame([shown.indexes('rows'), shown.fieldText('news'), shown.isChecked('news')], [[], '', false])
})

const Lists = z.object({ kind: z.literal('a'), many: strings, few: strings, on: z.boolean() })
const showLists = (shown) => [
  ...['many', 'few'].map((list) => [shown.indexes(list), shown.fieldTexts(list)]),
  shown.isChecked('on'),
  shown.value?.many.length ?? null,
]
const showingLists = Object.entries({
  whole: Lists,
  tagged: z.discriminatedUnion('kind', [Lists]),
  short: Lists.extend({ many: strings.max(2) }),
}).map(([name, type]) => route.post(`/${name}`, [withResult(anyBody(type))], showLists))
onEachHost(
  t,
  'a list that is far longer than any page is shown as it was typed',
  serving(showingLists, { limits: { fields: 4 } }),
  async (t, send) => {
    const many = Array(81).fill('x')
    const shown = async (url, request) => (await send({ url, ...request })).json
    const rest = [
      [
        [0, 1],
        ['a', 'b'],
      ],
      true,
    ]
    const fields = `many=${many}&few=a,b&on=on`
    t.strictSame(await shown('/whole', form(`kind=a&${fields}`)), [[[], [many.join()]], ...rest, 81])
    t.strictSame(await shown('/tagged', form(fields)), [[[], [many.join()]], ...rest, null])
    t.strictSame(await shown('/short', form(`kind=a&${fields}`)), [[[], [many.join()]], ...rest, null])
    t.strictSame(await shown('/whole', json({ kind: 'a', many, few: ['a', 'b'], on: true })), [[[], many], ...rest, 81])
  },
)

t.test('an option may be an id, whatever idOf would make of one', async (t) => {
  const Shop = entity({ name: 'shop', id: int, find: (id) => ({ row: { id } }), idOf: ({ row }) => row.id })
  const Choice = z.object({ kind: z.literal('a'), one: Shop, many: z.array(Shop) })
  for (const tag of ['kind=a&', '']) {
    const shown = DataBinder.of(z.discriminatedUnion('kind', [Choice])).bind(new URLSearchParams(`${tag}one=1&many=1`))
    for (const field of ['one', 'many']) {
      const options = [1, '1', { row: { id: 1 } }, 2]
      t.strictSame(
        options.map((option) => shown.isChecked(field, option)),
        [true, true, true, false],
        `${tag}${field}`,
      )
    }
  }
})

const editingMany = onto(
  from.custom(() => ({ title: 'Tides', shelf: { open: true }, ids: [] })),
  from.body(z.object({ title: text, ids: z.array(int), shelf: z.object({ open: z.boolean() }) })),
)
const showRest = (shown) => [shown.fieldText('title'), shown.isChecked('shelf.open')]
onEachHost(
  t,
  'the stored fields around such a list are still shown',
  serving([route.post('/', [withResult(editingMany)], showRest)], { limits: { fields: 4 } }),
  async (t, send) => {
    t.strictSame((await send({ url: '/', ...json({ ids: Array(81).fill(1), shelf: {} }) })).json, ['Tides', true])
  },
)

t.test('partialOf knows the rows of a list too', async (t) => {
  const shown = DataBinder.of(z.array(z.object({ a: text, n: int.min(1) }))).bind([{ a: 'x', n: 0 }])
  t.strictSame(shown.partialOf(0), { a: 'x' })
})
