import t from 'tap'
import { z } from 'zod'
import { dateFormat, format, formOf, from, numberFormat, onto, route } from '../packages/core/src/index.js'
import { onFetch } from './support/apps.js'
import { hook, serving } from './support/shorthand.js'
import { bad, form, json, table } from './support/table.js'

/** As an ORM makes one: its columns are getters of its class, and its own keys are bookkeeping. */
function row(columns) {
  class Row {
    $state = { password: 'secret' }
  }
  for (const [name, value] of Object.entries(columns)) Object.defineProperty(Row.prototype, name, { get: () => value })
  return new Row()
}
/** As an ODM makes one. */
const subdocument = (columns) => Object.defineProperty(row(columns), 'toJSON', { value: () => columns })
class TrackedMap extends Map {
  $owner = { password: 'secret' }
}
class TrackedArray extends Array {
  $owner = { password: 'secret' }
}
const map = (entries) => new TrackedMap(Object.entries(entries))
const over = (stored, shape, source = from.body) =>
  onto(
    from.custom(() => stored),
    source(z.object(shape)),
  )
const patch = (request) => ({ ...request, method: 'PATCH' })
const guarding = (pattern) => hook((binder) => binder.setDisallowedFields(pattern))

const Line = z.object({ n: z.int(), price: z.int().optional() })
const labels = z.record(z.string(), z.string())
const name = z.string()

table(t, "an ORM's rows and maps under onto", [
  [
    over({ labels: subdocument({ en: 'Chair' }) }, { labels }),
    json({ labels: { de: 'Stuhl' } }),
    { labels: { de: 'Stuhl', en: 'Chair' } },
  ],
  [over({ more: subdocument({ a: 1 }) }, { more: z.object({}).catchall(z.json()) }), json({}), { more: { a: 1 } }],
  [
    over(row({ lines: [row({ n: 1, price: 9 })] }), { lines: z.array(Line) }),
    json({ lines: [{ n: 2 }] }),
    bad({ 'lines[0].price': 'notAllowed' }),
    guarding('lines.price'),
  ],
  [
    over({ by: map({ a: row({ n: 1, price: 9 }) }) }, { by: z.record(z.string(), Line).nullable() }),
    json({ by: null }),
    bad({ 'by[a].price': 'notAllowed' }),
    guarding('by.price'),
  ],
  [
    over(row({ line: row({ n: 1, price: 9 }) }), { line: Line }),
    json({ line: { n: 2, price: 0 } }),
    { line: { n: 2, price: 9 } },
    guarding('line.price'),
  ],
  [
    over({ lines: TrackedArray.of(row({ n: 1 })) }, { name, lines: z.array(Line) }),
    json({ name: 'a' }),
    { name: 'a', lines: [{ n: 1 }] },
  ],
  [
    over({ labels: map({ en: 'Chair' }) }, { labels }),
    json({ labels: { de: 'Stuhl' } }),
    { labels: { de: 'Stuhl', en: 'Chair' } },
  ],
  [
    over({ labels: map({ en: 'Chair' }) }, { name, labels }),
    json({ name: 'a' }),
    { name: 'a', labels: { en: 'Chair' } },
  ],
  [
    over({ by: map({ a: row({ n: 1, price: 9 }) }) }, { by: z.record(z.string(), Line) }),
    json({ by: { a: { n: 2 } } }),
    { by: { a: { n: 2, price: 9 } } },
  ],
  [
    over({ by: map({ a: row({ n: 1 }) }) }, { name, by: z.map(z.string(), Line) }),
    json({ name: 'a' }),
    { name: 'a', by: new Map([['a', { n: 1 }]]) },
  ],
  [over({ line: map({ n: 1, price: 9 }) }, { line: Line }), json({ line: { n: 2 } }), { line: { n: 2, price: 9 } }],
  [
    over({ may: row({ read: true, write: false }) }, { may: z.record(z.enum(['read', 'write']), z.boolean()) }),
    json({ may: { write: true } }),
    { may: { read: true, write: true } },
  ],
])

const at = format(z.date(), dateFormat("yyyy-MM-dd'T'HH:mm"))
const rate = format(z.number(), numberFormat({ pattern: '0.00' }))
// The second 02:30 of that night in Berlin.
const stored = { at: new Date('2025-10-26T01:30:42.500Z'), rate: 1.23456 }

table(
  t,
  'text that a form sends back as it was shown keeps the stored value',
  [
    [over(stored, { at }, from.form), form('at=2025-10-26T02:30'), { at: stored.at }],
    [over(stored, { at }, from.form), form('at=2025-10-26T04:30'), { at: new Date('2025-10-26T03:30Z') }],
    [over(stored, { rate }, from.form), form('rate=1.23'), { rate: 1.23456 }],
    [over(stored, { rate }, from.form), form('rate=1.230'), { rate: 1.23 }],
    [over({ in: stored }, { in: z.object({ rate }) }, from.form), form('in.rate=1.23'), { in: { rate: 1.23456 } }],
    [over(stored, { rate }), json({ rate: '1.23' }), { rate: 1.23 }],
    [
      over({ agreed: false }, { agreed: z.boolean().refine(Boolean) }, from.form),
      form('agreed=false'),
      bad({ agreed: 'custom' }),
    ],
  ],
  { timeZone: 'Europe/Berlin' },
)

const ids = { _id: z.string(), id: z.int().optional() }
table(t, 'a declared name is never a marker', [
  [over({ _id: 'a', id: 7 }, ids, from.form), patch(form('_id=b')), { _id: 'b', id: 7 }],
  [from.form(z.object({ _tags: z.string(), tags: z.array(z.string()).optional() })), form('_tags=a'), { _tags: 'a' }],
  [from.query(z.object({ '!page': z.string(), page: z.int().default(1) })), '?!page=5', { '!page': '5', page: 1 }],
  [
    from.form(z.object({ _id: z.string(), tags: z.array(z.string()).optional() })),
    form('_id=a&_tags='),
    { _id: 'a', tags: [] },
  ],
])

const Either = z.object({
  v: z.object({ p: z.object({ a: z.int() }) }).or(z.object({ p: z.object({ a: z.int(), b: z.int().optional() }) })),
  labels,
})
const User = z.object({ name })
const lookalike = z.union([
  z.string(),
  z.number(),
  z.boolean(),
  z.null(),
  z.array(z.lazy(() => User)),
  z.record(z.string(), User),
])

onFetch(
  t,
  'what is shown of a stored value',
  serving([
    route.get(
      '/form',
      {
        form: formOf(
          Either,
          from.custom(() => row({ v: { p: row({ a: 1, b: 2 }) }, labels: map({ en: 'Chair' }) })),
        ),
      },
      ({ form }) => ['v.p.a', 'v.p.b', 'labels[en]', 'labels[$owner]'].map(form.fieldText),
    ),
    route.get('/records', {}, () => [subdocument({ a: 1 }), map({ b: 2 })], {
      returns: z.array(z.record(z.string(), z.unknown())),
    }),
    route.get('/union', {}, () => ({ v: [{ name: 'a', password: 'secret' }] }), {
      returns: z.object({ v: lookalike }),
    }),
  ]),
  async (t, send) => {
    t.strictSame((await send('/form')).json, ['1', '2', 'Chair', ''], 'a form shows the branch that onto would merge')
    t.strictSame(
      (await send('/records')).json,
      [{ a: 1 }, { b: 2 }],
      "a record has the data's keys, and no bookkeeping",
    )
    t.strictSame(
      (await send('/union')).json,
      { v: [{ name: 'a' }] },
      'a union that only looks like z.json() is filtered',
    )
  },
)
