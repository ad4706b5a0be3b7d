import t from 'tap'
import { z } from 'zod'
import {
  controller,
  DataBinder,
  entity,
  formOf,
  from,
  named,
  onto,
  parameter,
  route,
  withResult,
} from '../packages/core/src/index.js'
import { binder } from '../packages/fetch/src/index.js'
import { openapi } from '../packages/openapi/src/index.js'
import { onFetch } from './support/apps.js'
import { hook, serving } from './support/shorthand.js'
import { bad, form, httpTable, json, multipart, refused, table } from './support/table.js'
import { warningsOf } from './support/waiting.js'

const [int, text] = [z.int(), z.string()]
const snake = { naming: 'snake_case' }
const body = (shape, make = z.object) => from.body(make(shape))
const documentOf = (options) => openapi(options, { title: 'Shop', version: '1' })

t.test('how names are spelt', async (t) => {
  const rows = [
    ['userId', 'user_id', 'user-id', 'UserId'],
    ['userID', 'user_id', 'user-id', 'UserID'],
    ['userIDs', 'user_ids', 'user-ids', 'UserIDs'],
    ['HTMLBody', 'html_body', 'html-body', 'HTMLBody'],
    ['address2', 'address2', 'address2', 'Address2'],
    ['line2Text', 'line2_text', 'line2-text', 'Line2Text'],
    ['_id', '_id', '_id', '_id'],
    ['first_name', 'first_name', 'first-name', 'FirstName'],
    ['größeInÄra', 'größe_in_ära', 'größe-in-ära', 'GrößeInÄra'],
  ]
  for (const [name, ...expected] of rows) {
    const spell = async (naming) => {
      const app = binder(
        serving([route.get('/', {}, () => ({ [name]: 1 }), { returns: z.object({ [name]: int }), naming })]),
      )
      return Object.keys(await (await app(new Request('http://localhost/'))).json())[0]
    }
    t.strictSame(await Promise.all(['snake_case', 'kebab-case', 'PascalCase'].map(spell)), expected, name)
  }
})

const guarding = (pattern) => hook((binder) => binder.setDisallowedFields(pattern))
const Range = z
  .object({ fromDay: int, toDay: int })
  .refine(({ fromDay, toDay }) => fromDay <= toDay, { path: ['toDay'] })
const validating = hook((binder) =>
  binder.addValidator(Rows, (_, errors) => errors.rejectValue('lineItems[0].unitPrice', 'stale')),
)
const Rows = z.object({ lineItems: z.array(z.object({ unitPrice: int })) })
const Order = entity({ name: 'order', id: int, find: () => undefined, idOf: () => 0 })

table(
  t,
  'naming',
  [
    [body({ userId: int }), json({ user_id: 1 }), { userId: 1 }],
    [body({ userId: int }), json({ userId: 1 }), bad({ user_id: 'required' })],
    [body({ userId: int }), json({ userId: 1 }), { userId: 1 }, { naming: 'none' }],
    [body({ userId: int }), json({ USERID: 1 }), { userId: 1 }, { naming: (name) => name.toUpperCase() }],
    [body({ userId: named('uid', int).min(1).optional() }), json({ uid: 1, user_id: 2 }), { userId: 1 }],
    [body({ userId: named('uid', int) }), json({ uid: 'x' }), bad({ uid: 'typeMismatch' }), { naming: 'none' }],
    [body({ a: named('b', int), b: named('a', int) }), json({ a: 1, b: 2 }), { a: 2, b: 1 }],
    [body({ userId: int }, z.strictObject), json({ user_id: 1, userId: 2 }), bad({ userId: 'unknownField' })],
    [body({ userId: int }, z.looseObject), json({ user_id: 1, userId: 'x', otherKey: 2 }), { userId: 1, otherKey: 2 }],
    [body({ isAdmin: int.optional() }, z.looseObject), json({ is_admin: 1, isAdmin: 1 }), {}, guarding('isAdmin')],
    [body({ isAdmin: int.optional() }), json({ is_admin: 1 }), {}, guarding('is_admin')],
    [
      body({ byName: z.record(text, z.unknown()) }),
      json({ by_name: { a_b: { c_d: 1 } } }),
      { byName: { a_b: { c_d: 1 } } },
    ],
    [body({ bigId: z.bigint() }), json('{"big_id":9007199254740993}'), { bigId: 9007199254740993n }],
    [
      body({ dateRange: Range }),
      json({ date_range: { from_day: 2, to_day: 1 } }),
      bad({ 'date_range.to_day': 'custom' }),
    ],
    [
      from.body(Rows),
      json({ line_items: [{ unit_price: 1 }] }),
      bad({ 'line_items[0].unit_price': 'stale' }),
      validating,
    ],
    [
      body({ v: z.union([z.object({ zipCode: int }), z.object({ zipCode: text })]) }),
      json({ v: { zip_code: '007' } }),
      { v: { zipCode: '007' } },
    ],
    [from.query('pageSize', int), '?pageSize=1&page_size=2', 1],
    [from.form(z.object({ sendMail: z.boolean().default(true) })), form('_send_mail='), { sendMail: false }],
    [
      from.form(z.object({ myFile: z.file() })),
      multipart(['name="my_file"\r\nContent-Type: image/png', 'x']),
      { myFile: { name: '', type: 'image/png', text: 'x' } },
    ],
    [from.path(z.object({ userId: int })), '/1', { userId: 1 }, { path: '/:userId' }],
    [from.cookie(z.object({ themeName: text })), { headers: { cookie: 'themeName=a' } }, { themeName: 'a' }],
    [
      from.model(z.object({ userId: int, firstName: text })),
      { url: '/1', ...form('user_id=2&first_name=a') },
      { userId: 1, firstName: 'a' },
      { path: '/:userId' },
    ],
    [from.model(z.object({ myOrder: Order })), '/1', refused(404), { path: '/:myOrder' }],
    [parameter('own', z.object({ userId: named('uid', int) })), '', { userId: 1 }],
    [
      onto(
        from.custom(() => ({ homeAddress: { zipCode: 'a', cityName: 'b' } })),
        body({ homeAddress: z.object({ zipCode: text, cityName: text }) }),
      ),
      json({ home_address: { zip_code: 'c' } }),
      { homeAddress: { zipCode: 'c', cityName: 'b' } },
    ],
  ],
  { ...snake, resolvers: [{ supports: ({ kind }) => kind === 'own', resolve: () => ({ userId: 1 }) }] },
)

const Person = z.object({ firstName: text.min(2) })
const list = route.get(
  '/users/:userId',
  {
    userId: from.path(int),
    pageSize: from.query(int),
    size: from.query(named('per_page', int).optional()),
    myFilter: from.query(Person.partial()),
  },
  (args) => args,
)
const edit = route.get(
  '/edit/:userId',
  { user: from.model(z.object({ userId: int, firstName: text })) },
  ({ user }) => user,
)
const keyed = serving(
  [
    list,
    edit,
    route.get('/links', { linkTo: from.links() }, ({ linkTo }) => [
      linkTo(list, { userId: 1, pageSize: 2, size: 3, myFilter: { firstName: 'Al' } }),
      linkTo(edit, { user: { userId: 1, firstName: 'Al' } }),
    ]),
    route.post('/form', { newUser: withResult(from.form('newUser', Person)) }, ({ newUser }) => {
      const { field, codes, message } = newUser.errors[0]
      const again = newUser.rejectValue('firstName', 'taken').errors[1].field
      return [field, codes[0], message, again, ...['newUser.firstName', 'newUser.first_name'].map(newUser.fieldText)]
    }),
    route.get(
      '/show',
      {
        form: formOf(
          Person,
          from.custom(() => ({ firstName: 'Al' })),
        ),
      },
      ({ form }) => ['firstName', 'first_name'].map(form.fieldText),
    ),
  ],
  { ...snake, messages: { en: { 'too_small.firstName': '{field} is short' } } },
)

onFetch(t, "a signature's keys, links and forms", keyed, async (t, send) => {
  t.strictSame((await send('/users/1?page_size=2&per_page=3&my_filter[first_name]=Al')).json, {
    userId: 1,
    pageSize: 2,
    size: 3,
    myFilter: { firstName: 'Al' },
  })
  t.match((await send('/users/1?pageSize=2')).json, { detail: /"page_size"/, errors: [{ field: 'page_size' }] })
  t.strictSame((await send('/links')).json, ['/users/1?page_size=2&per_page=3&first_name=Al', '/edit/1?first_name=Al'])
  t.strictSame((await send({ url: '/form', ...form('newUser.first_name=A') })).json, [
    'newUser.first_name',
    'too_small.newUser.newUser.firstName',
    'newUser.first_name is short',
    'newUser.first_name',
    'A',
    'A',
  ])
  t.strictSame((await send('/show')).json, ['Al', 'Al'])
  const { paths } = documentOf(keyed)
  const namesIn = (path) => paths[path].get.parameters.map((each) => `${each.in} ${each.name}`)
  t.strictSame(namesIn('/users/{userId}'), ['path userId', 'query page_size', 'query per_page', 'query first_name'])
  t.strictSame(namesIn('/edit/{userId}'), ['path userId', 'query first_name'])
})

t.test('a DataBinder reads named fields, and shows stored ones', async (t) => {
  const people = DataBinder.of(z.object({ id: named('_id', int) }))
  t.strictSame(people.bind({ _id: '7' }).value, { id: 7 })
  t.strictSame(['id', '_id'].map(people.formOf({ id: 7 }).fieldText), ['7', '7'])
})

table(t, 'names beside open schemas', [
  [
    body({ email: named('EMail', z.email()).or(z.literal('')).optional() }),
    json({ EMail: 'a@b.co' }),
    { email: 'a@b.co' },
  ],
  [
    body({}, z.looseObject),
    json({ isAdmin: true, is_admin: true, isKind: true }),
    { isKind: true },
    { ...snake, ...hook((binder) => binder.setDisallowedFields('is_admin')) },
  ],
])

t.test('names that cannot work stop start-up', async (t) => {
  const tagged = (tag, name) => z.object({ kind: named(name, z.literal(tag)) })
  const rows = [
    [z.object({ userId: int, userID: int }), /"userId" and "userID", which are both "user_id"/],
    [z.object({ a: z.array(z.object({ b: named('c', int), c: int })) }), /both "c"/],
    [z.object({ a: z.preprocess((sent) => sent, Person) }), /z.preprocess/],
    [z.unknown().pipe(Person), /pipes untyped input/],
    [z.object({ a: z.looseObject({}).pipe(Person).optional() }), /pipes untyped input/],
    [z.xor([Person, z.object({ a: int })]), /z.xor/],
    [z.discriminatedUnion('kind', [tagged('a', 'type'), tagged('b', 'sort')]), /discriminator/],
  ]
  for (const [schema, words] of rows) {
    t.throws(() => binder(serving([route.post('/', { v: from.body(schema) }, () => {})], snake)), words)
  }
  t.throws(() => binder(serving([route.get('/', {}, () => {}, { returns: rows[0][0] })], snake)), rows[0][1])
  t.throws(() => controller({ naming: 'camelCase', routes: [] }), /`naming` must be/)
  t.throws(
    () => binder(serving([route.post('/', { v: from.body(Person) }, () => {})], { naming: () => {} })),
    /must give a name/,
  )
  t.throws(() => named('', int), /named takes a name/)
})

httpTable(t, 'the names of headers', [
  [from.header(z.object({ ifMatch: text })), { headers: { 'if-match': 'a' } }, { ifMatch: 'a' }],
  [from.header(z.object({ ifMatch: text })), { headers: { 'if-match': 'a', ifmatch: 'b' } }, { ifMatch: 'b' }],
  [from.header(z.object({ trace: named('X-Trace', text) })), { headers: { 'x-trace': 'a' } }, { trace: 'a' }],
  [from.header('ifMatch', text.optional()), { headers: { 'if-match': 'a' } }, undefined],
])

t.test('a camelCase key is a standard header, or is warned of', async (t) => {
  const optional = () => from.header(text.optional())
  const options = serving([route.get('/', { lastEventId: optional(), tenantId: optional() }, (args) => args)], snake)
  let app
  t.match(await warningsOf(() => (app = binder(options))), [
    /"tenantId" reads the header "tenantid".*from.header\('tenant-id'/,
  ])
  const response = await app(new Request('http://localhost/', { headers: { 'last-event-id': '7', 'tenant-id': 'x' } }))
  t.strictSame(await response.json(), { lastEventId: '7' })
  t.strictSame(
    documentOf(options).paths['/'].get.parameters.map(({ name }) => name),
    ['Last-Event-ID', 'tenantId'],
  )
})

t.test("links and the document follow a resolver's sentAs", async (t) => {
  const resolver = (kind, more) => ({
    supports: (each) => each.kind === kind,
    resolve: (_, request) => request.query('after'),
    ...more,
  })
  const resolvers = [
    resolver('cursor', { sentAs: () => ({ in: 'query', name: 'after' }) }),
    resolver('shop', { sentAs: () => ({ in: 'path', name: 'shop' }) }),
    resolver('key', { sentAs: () => ({ in: 'header', name: 'X-Key' }) }),
    resolver('silent'),
  ]
  const signature = Object.fromEntries(['cursor', 'shop', 'key', 'silent'].map((kind) => [kind, parameter(kind, int)]))
  const page = route.get('/:shop', signature, () => {})
  const options = serving([page], { resolvers })
  const { linkTo } = binder(options)
  t.match(await warningsOf(() => t.equal(linkTo(page, { cursor: 7, shop: 1, key: 2, silent: 3 }), '/1?after=7')), [
    /"silent".*sentAs/,
  ])
  t.match(documentOf(options).paths['/{shop}'].get.parameters, [
    { in: 'path', name: 'shop', schema: { type: 'integer' } },
    { in: 'query', name: 'after' },
    { in: 'header', name: 'X-Key' },
  ])
})
