import t from 'tap'
import { z } from 'zod'
import { dateFormat, entity, format, from, parameter, route } from '../packages/core/src/index.js'
import { binder } from '../packages/fetch/src/index.js'
import { inQuery, serving } from './support/shorthand.js'
import { bad, form, json, mismatch, table, xml } from './support/table.js'

const [int, text] = [z.int(), z.string()]
const Role = z.enum(['ADMIN', 'USER'])
const field = (type) => from.body(z.object({ v: type }), { accepts: ['json', 'xml', 'form'] })
const Tag = entity({ name: 'tag', id: text, find: (id) => ({ id }), idOf: ({ id }) => id })
const Pay = z.discriminatedUnion('by', [z.object({ by: z.literal('card') }), z.object({ by: z.literal('bank') })])
const day = new Date('2024-12-31T00:00:00Z')
const options = { strict: true, resolvers: [{ supports: ({ kind }) => kind === 'own', resolve: () => ' admin ' }] }

table(
  t,
  'strict text',
  [
    [inQuery(Role), '?v=ADMIN', 'ADMIN'],
    [inQuery(Role), '?v=admin', mismatch()],
    [inQuery(Role), '?v=ADMIN+', mismatch()],
    [inQuery(Role), '?v=admin', 'ADMIN', { strict: false }],
    [parameter('own', Role), '', 'ADMIN'],
    [inQuery(int), '?v=7', 7],
    [inQuery(int), '?v=+7', mismatch()],
    [inQuery(z.email()), '?v=+a@example.com', bad({ v: 'invalid_format' })],
    [inQuery(z.date()), '?v=2024-12-31', day],
    [inQuery(z.date()), '?v=2024-12-31T01:00:00%2B01:00', day],
    [inQuery(z.date()), '?v=2024/12/31', mismatch()],
    [inQuery(z.date()), '?v=Tue,+31+Dec+2024+00:00:00+GMT', mismatch()],
    [inQuery(format(z.date(), dateFormat('dd.MM.yyyy'))), '?v=31.12.2024', day],
    [inQuery(z.boolean()), '?v=false', false],
    [inQuery(z.boolean()), '?v=1', mismatch()],
    [inQuery(z.boolean()), '?v=TRUE', mismatch()],
    [inQuery(z.boolean()), '?v', mismatch()],
    [inQuery(int.nullable()), '?v=null', mismatch()],
    [inQuery(int.default(1)), '?v=', mismatch()],
    [inQuery(int.default(1)), '', 1],
    [inQuery(int.default(1)), '?!v=5', 1],
    [inQuery(z.boolean().default(true)), '?_v=', true],
    [inQuery(z.union([int, z.boolean()]).default(1)), '?v=', mismatch()],
    [inQuery(text.optional()), '?v=', ''],
    [inQuery(z.array(int)), '?v=1,2&v=3', [1, 2, 3]],
    [inQuery(z.array(int)), '?v=1,+2', mismatch('v[1]')],
    [inQuery(z.array(int)), '?v=1,,2', mismatch('v[1]')],
    [inQuery(z.array(int).optional()), '?v=', mismatch()],
    [from.header('v', z.array(int)), { headers: { v: '1, 2' } }, [1, 2]],
    [field(int), xml('<a><v>7</v></a>'), { v: 7 }],
    [field(int.optional()), xml('<a><v/></a>'), mismatch()],
    [field(z.boolean()), form('v=on'), { v: true }],
    [field(z.literal(true)), form('v=on'), { v: true }],
    [field(z.boolean()), form('other=1'), { v: false }],
    [field(int.optional()), form('v='), {}],
    [field(Role), form('v=admin'), mismatch()],
  ],
  options,
)

table(
  t,
  'strict JSON',
  [
    [field(int), json({ v: 7 }), { v: 7 }],
    [field(int), json({ v: '7' }), mismatch('v', /not a string/)],
    [field(z.array(z.object({ n: int }))), json({ v: [{ n: '7' }] }), mismatch('v[0].n')],
    [field(z.boolean()), json({ v: 'true' }), mismatch()],
    [field(z.literal([1, 2])), json({ v: '1' }), mismatch()],
    [field(z.bigint()), json({ v: '7' }), { v: 7n }],
    [field(z.bigint()), json({ v: 7 }), { v: 7n }],
    [field(z.date()), json({ v: '2024-12-31' }), { v: day }],
    [field(Role), json({ v: ' AD_MIN ' }), mismatch()],
    [field(Pay), json({ v: { by: 'CARD' } }), mismatch('v.by')],
    [field(Tag), json({ v: 'a' }), { v: { id: 'a' } }],
    [field(int.nullable()), json({ v: '' }), mismatch()],
    [field(int.nullable()), json({ v: null }), { v: null }],
    [field(z.uuid().nullable()), json({ v: '' }), bad({ v: 'invalid_format' })],
    [field(z.object({ n: int }).optional()), json({ v: '' }), mismatch()],
    [field(z.array(int).optional()), json({ v: '' }), mismatch()],
    [field(z.record(int, text)), json({ v: { 7: 'a' } }), { v: { 7: 'a' } }],
    [field(z.union([int, z.boolean()])), json({ v: '7' }), mismatch()],
  ],
  options,
)

t.test('a link under strict is one that strict takes', async (t) => {
  const lists = { some: from.query(z.array(int).default([])), usual: from.query(z.array(int).default([1])) }
  const search = route.get('/', lists, () => {})
  const { linkTo } = binder(serving([search], { strict: true }))
  t.equal(linkTo(search, { some: [], usual: [2, 3] }), '/?usual=2&usual=3')
  t.throws(() => linkTo(search, { usual: [] }), /read back as another value/)
  t.throws(() => binder({ strict: 'yes' }), /true or false/)
})
