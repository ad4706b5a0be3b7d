import t from 'tap'
import { z } from 'zod'
import { allowing, guarding, over, patch } from './support/edits.js'
import { int, text, times } from './support/samples.js'
import { bad, form, json, table } from './support/table.js'

const Rights = z.object({ read: z.boolean(), admin: z.boolean() }).transform(({ read, admin }) => read + 2 * admin)
const SnakeCase = z.object({ name: text, is_locked: z.boolean().default(false) })
const toCamelCase = ({ name, is_locked }) => ({ name, isLocked: is_locked })
const Renamed = SnakeCase.transform(toCamelCase)
const RenamedRows = z.array(SnakeCase).transform((rows) => rows.map(toCamelCase))
const locked = { name: 'a', isLocked: true }
const Outline = z.object({ name: text, parts: z.lazy(() => z.array(Outline).optional()) })
const mayNotUnlock = (field) => [bad({ [field]: 'notAllowed' }), guarding('*.is_locked')]
table(t, 'a field that may not be set is not lost where a transform has renamed it or folded it in', [
  ...[guarding('v.admin'), allowing('v.read')].map((patterns) => [
    over({ v: 3 }, { v: Rights }),
    form('v.read=on'),
    bad({ 'v.admin': 'notAllowed' }),
    patterns,
  ]),
  [over({ v: 3 }, { v: Rights }), form('v.read=on'), { v: 1 }, allowing('v.read', 'v.admin')],
  [over({}, { v: Rights }), form('v.read=on&v.admin=on'), { v: 1 }, guarding('v.admin')],
  ...[
    Renamed,
    Renamed.or(int),
    SnakeCase.pipe(z.any().transform(toCamelCase)),
    Renamed.and(z.object({ name: text })),
    z.codec(SnakeCase, z.any(), { decode: toCamelCase, encode: (value) => value }),
  ].flatMap((v) => [
    [over({ v: locked }, { v }), json({ v: { name: 'b' } }), ...mayNotUnlock('v.is_locked')],
    [over({ v: locked }, { v: v.nullable() }), json({ v: null }), ...mayNotUnlock('v.is_locked')],
    [over({ v: locked }, { v }), json({}), { v: locked }, guarding('v.is_locked')],
    [over({ v: locked }, { v }), json({ v: { name: 'b' } }), { v: { name: 'b', isLocked: false } }, guarding('*.id')],
  ]),
  ...[z.array(Renamed), RenamedRows].flatMap((v) => [
    [over({ v: [locked] }, { v }), json({ v: [] }), ...mayNotUnlock('v[0].is_locked')],
    [over({ v: [] }, { v }), form('v[0].name=b'), { v: [{ name: 'b', isLocked: false }] }, guarding('v.is_locked')],
  ]),
  [over({ v: 'a' }, { v: Outline.transform(({ name }) => name) }), form('v.name=b'), { v: 'b' }, guarding('*.id')],
])

const box = z.boolean()
const same = (value) => value
table(t, 'a form unticks a whole group of checkboxes that goes through a transform', [
  [over({ v: 3 }, { v: Rights }), form('other=1'), { v: 0 }],
  [over({ v: 3 }, { v: Rights }), form('other=1'), { v: 0 }, allowing('v.read', 'v.admin')],
  [
    over({ v: { a: true, b: ['x'] } }, { v: z.object({ a: box }).and(z.object({ b: z.array(text) }).transform(same)) }),
    form('other=1'),
    { v: { a: false, b: [] } },
  ],
  ...[patch(form('other=1')), json({})].map((sent) => [over({ v: 3 }, { v: Rights }), sent, { v: 3 }]),
  ...[guarding('v'), guarding('v.admin'), allowing('v.read')].map((patterns) => [
    over({ v: 3 }, { v: Rights }),
    form('other=1'),
    { v: 3 },
    patterns,
  ]),
  [
    over({ v: { a: true, note: 'x' } }, { v: z.object({ a: box, note: text.optional() }).transform(same) }),
    form('other=1'),
    { v: { a: true, note: 'x' } },
  ],
])

const Tags = z.codec(text.nullable(), z.array(text), { decode: (sent) => sent?.split(',') ?? [], encode: String })
const blankAsNull = text
  .min(1)
  .optional()
  .transform((sent) => sent ?? null)
table(
  t,
  'a cleared field meets the codec behind its preprocessor or its pipe',
  [
    z.preprocess((sent) => sent || null, Tags),
    blankAsNull.pipe(Tags),
    blankAsNull.pipe(z.preprocess((sent) => sent ?? [], z.array(text))),
  ].map((v) => [over({ v: ['a'] }, { v }), form('v='), { v: [] }]),
)

const ticked = (group) => group.transform((boxes) => Object.keys(boxes).filter((name) => boxes[name]))
const staysNull = (group) => [
  [over({ v: null }, { v: group.nullable() }), form('other=1'), { v: null }],
  [over({ v: null }, { v: group.nullable() }), form('other=1'), { v: null }, guarding('v.*')],
  [over({ v: null }, { v: group.nullable() }), form('other=1'), { v: null }, allowing('*.title')],
]
table(t, 'such a group is unticked whatever its defaults, and a stored null stays', [
  ...[box.default(true), box.default(false), box.optional(), z.stringbool().optional()].map((each) => [
    over({ v: ['a'] }, { v: ticked(z.object({ a: each, b: each })) }),
    form('other=1'),
    { v: [] },
  ]),
  [over({ v: ['a'] }, { v: ticked(z.record(z.enum(['a', 'b']), box)) }), form('other=1'), { v: [] }],
  [over({ v: ['a'] }, { v: ticked(z.record(text, box)) }), form('other=1'), { v: ['a'] }],
  ...staysNull(z.object({ a: box })),
  ...staysNull(z.object({ ids: z.array(int).min(1) })),
  ...staysNull(Rights),
])

const owned = { v: '{"owner":"ann"}' }
const Texts = z.record(text, text)
/** The owner is stored within JSON text, which an edit may replace only if no pattern protects the owner. */
function keepsOwner(type) {
  const edit = over(owned, { v: type.transform((value) => JSON.stringify(value)) })
  return [
    [edit, json({ v: { en: 'x' } }), bad({ v: 'notAllowed' }), guarding('v.owner')],
    [edit, json({ v: { en: 'x' } }), bad({ v: 'notAllowed' }), allowing('v.en')],
    [edit, json({ v: { en: 'x' } }), { v: '{"en":"x"}' }, guarding('id', '*.id')],
  ]
}
table(t, 'nor is a key lost that a record or a loose type has taken', [
  ...keepsOwner(Texts),
  ...keepsOwner(z.looseObject({})),
  ...keepsOwner(z.json()),
  [over({ v: { en: 'a' } }, { v: Texts.transform(same) }), form('v.en=b'), { v: { en: 'b' } }, allowing('v.en')],
  [
    over({ v: { en: 'a', fr: 'b' } }, { v: Texts.transform(same) }),
    form('v.en=b'),
    bad({ 'v[fr]': 'notAllowed' }),
    allowing('v.en'),
  ],
  [over({ v: 1 }, { v: z.preprocess(Number, int) }), form('v=2'), { v: 2 }, guarding('*.id')],
])

const Linked = z.object({
  on: box,
  ...Object.fromEntries(times(12, (at) => [`n${at}`, z.lazy(() => Linked).optional()])),
})
table(t, 'unticking it invents no part that can do without a value', [
  ...[z.partialRecord(z.enum(['a', 'b']), box), z.object({ a: box, b: box }).partial()].map((group) => [
    over({ v: ['a'] }, { v: group.transform(Object.keys) }),
    form('other=1'),
    { v: [] },
  ]),
  ...[
    [z.array(text).min(1).optional(), {}],
    [z.object({ x: box }).nullable(), { more: null }],
    [z.object({ x: box }), { more: { x: false } }],
    [Linked, { more: { on: false } }],
  ].map(([more, rest]) => [
    over({ v: { a: true } }, { v: z.object({ a: box, more }).transform(same) }),
    form('other=1'),
    { v: { a: false, ...rest } },
  ]),
])
