import { gzipSync } from 'node:zlib'
import t from 'tap'
import { z } from 'zod'
import { format, from, jsonFormat, route } from '../packages/core/src/index.js'
import { onEachHost } from './support/apps.js'
import { int, times } from './support/samples.js'
import { anyBody, serving } from './support/shorthand.js'
import {
  bad,
  describeRequest,
  form,
  httpTable,
  json,
  mismatch,
  multipart,
  refused,
  table,
  xml,
} from './support/table.js'

const anything = anyBody(z.unknown())
const past = (status, name) => refused(status, new RegExp(`limit "${name}"`))
const limits = (limits) => ({ limits })
const file = (size) => ['name="v"; filename="a"', 'a'.repeat(size)]
const sizes = from.form(z.array(z.file().transform(({ size }) => size)))
const nested = (depth) => (depth === 1 ? [] : [nested(depth - 1)])
const framings = (request) => [request, { ...request, chunked: true }]

httpTable(t, 'input past a limit is refused, and the limit is named', [
  ...[json('"12345678"'), xml('<a>123</a>'), form('a=12345678')].flatMap(framings).flatMap((request) => [
    [anything, request, past(413, 'bodyBytes'), limits({ bodyBytes: 9 })],
    [from.body(String), request, request.body, limits({ bodyBytes: 10 })],
  ]),
  ...framings(json(' '.repeat(2 ** 20 + 1))).map((request) => [anything, request, past(413, 'bodyBytes')]),
  [anything, json(`1${' '.repeat(2 ** 21)}`), 1, limits({ bodyBytes: 2 ** 22 })],
  [anything, json(gzipSync(Buffer.alloc(2 ** 26, ' ')), { 'content-encoding': 'gzip' }), past(413, 'bodyBytes')],
  [sizes, multipart(file(2 ** 21)), [2 ** 21]],
  [sizes, multipart(file(3), file(3)), [3, 3], limits({ fileBytes: 3, files: 2 })],
  [sizes, multipart(file(4)), past(413, 'fileBytes'), limits({ fileBytes: 3 })],
  [sizes, multipart(...times(101, () => file(1))), past(413, 'files')],
  [sizes, multipart(['name="v"; filename=""', 'a']), past(413, 'files'), limits({ files: 0 })],
  ...framings(multipart(file(999))).map((request) => [
    sizes,
    request,
    past(413, 'multipartBytes'),
    limits({ multipartBytes: 999 }),
  ]),
  [sizes, multipart(['name="a"', '123'], ['name="b"', '123']), past(413, 'bodyBytes'), limits({ bodyBytes: 7 })],
  [from.part('v', z.unknown()), multipart(file(9)), past(413, 'bodyBytes'), limits({ bodyBytes: 8 })],
  [from.query(int), '?v=1&a=1&b=1', past(400, 'fields'), limits({ fields: 2 })],
  [from.query(int), '?v=1&&a=1', 1, limits({ fields: 2 })],
  [from.matrix(int), '/a;v=1;a=1;b=1', past(400, 'fields'), { path: '/:a', limits: { fields: 2 } }],
  [from.form(int), form(times(10_000, () => 'v=1').join('&')), 1],
  [from.form(int), form(times(10_001, () => 'v=1').join('&')), past(400, 'fields')],
  [from.form(int), multipart(...times(10_001, () => ['name="v"', '1'])), past(400, 'fields')],
  [anything, json(nested(128)), nested(128)],
  [anything, json(nested(129)), past(400, 'depth')],
  [anything, json(['[{\\"'.repeat(200)]), ['[{\\"'.repeat(200)]],
  [anyBody(z.object({})), json(`{"unknown":${'['.repeat(50_000)}`), past(400, 'depth')],
  [anything, xml('<a>'.repeat(50_000)), past(400, 'depth')],
  [anything, form(`a${'[a]'.repeat(50_000)}=1`), past(400, 'depth')],
  [anything, form(`_a${'.a'.repeat(50_000)}=1`), past(400, 'depth')],
  [from.form(format(z.unknown(), jsonFormat())), form(`v=${'['.repeat(50_000)}`), past(400, 'depth')],
  [from.part('v', z.unknown()), multipart(['name="v"', '['.repeat(50_000)]), past(400, 'depth')],
  [from.form(BigInt), form(`v=${'9'.repeat(1000)}`), 10n ** 1000n - 1n],
  ...[BigInt, Number, int].map((type) => [from.form(type), form(`v=${'9'.repeat(1e6)}`), mismatch('v', /1000 digits/)]),
  [from.form(BigInt), form('v=1e99999999'), mismatch('v', /1000 digits/)],
  [from.body(BigInt), json('1e99999999'), mismatch('', /1000 digits/)],
  [anything, json(`[${'9'.repeat(500)}.${'9'.repeat(501)}]`), past(400, 'digits')],
  [anything, json(['9'.repeat(5000)]), ['9'.repeat(5000)]],
  [from.form('v', z.array(int.optional())), form('v[1000000000]=1'), bad({ v: 'too_big' }, /auto-grow/)],
  [
    from.form('v', z.array(z.array(int.optional()))),
    form(times(11, (at) => `v[${at}][999]=1`).join('&')),
    bad({ 'v[10]': 'too_big' }, /limit "fields"/),
  ],
])

const Row = z.object({ name: z.string(), count: int.min(1) })
const Expression = z.lazy(() =>
  z.union([z.object({ not: Expression, a: int }), z.object({ not: Expression, b: int }), z.object({ leaf: int })]),
)
const deep = (depth, leaf) => (depth === 0 ? { leaf } : { not: deep(depth - 1, leaf), b: 1 })
const MANY_WRONG = [
  [z.object({ rows: z.array(Row) }), json({ rows: times(300_000, () => ({})) })],
  [z.object({ rows: z.array(int.min(1)) }), json({ rows: times(500_000, () => 0) })],
  [
    z.object({ rows: z.set(int.refine((n) => n < 0)) }).refine(async () => true),
    json({ rows: times(15_000, (at) => at) }),
  ],
  [z.object({ rows: z.array(int.refine(async () => false)) }), json({ rows: times(2000, () => 0) })],
  [z.object({ rows: z.union([z.array(int.min(1)), z.array(z.boolean())]) }), json({ rows: times(500_000, () => 0) })],
  [z.object({ rows: z.unknown().pipe(z.array(z.string())) }), json({ rows: times(200_000, () => 0) })],
  [z.record(z.string(), int), form(times(1000, (at) => `${'k'.repeat(1000)}${at}=x`).join('&'))],
  [z.strictObject({}), json(Object.fromEntries(times(50_000, (at) => [at, 1])))],
]

onEachHost(
  t,
  'input with very many errors gets a short answer',
  serving([
    ...MANY_WRONG.map(([type], at) => route.post(`/${at}`, [anyBody(type)], () => 'ok')),
    route.post('/nested', [anyBody(Expression)], () => 'ok'),
  ]),
  async (t, send) => {
    for (const [at, [, request]] of MANY_WRONG.entries()) {
      const { status, json, text } = await send({ url: `/${at}`, ...request })
      t.strictSame(
        [status, json.errors.length <= 100, /limit "errors"/.test(json.detail), text.length < 40_000],
        [400, true, true, true],
        `${describeRequest(request)} → 400, at most 100 errors`,
        { text: text.slice(0, 300) },
      )
    }
    // Trying each branch afresh at each level would take 2^60 steps.
    t.equal((await send({ url: '/nested', ...json(deep(60, '1')) })).status, 200)
    t.equal((await send({ url: '/nested', ...json(deep(60, 'x')) })).status, 400)
  },
)

let checked = 0
const counted = int.overwrite((number) => (checked++, number)).min(5)
const Piped = z.object({ rows: z.array(int) }).pipe(z.object({ rows: z.array(counted) }))

onEachHost(
  t,
  'a long list behind a pipe stops being checked once the answer is full',
  serving([route.post('/', [from.body(Piped)], () => 'ok')]),
  async (t, send) => {
    checked = 0
    const { status } = await send({ url: '/', ...json({ rows: times(20_000, () => 1) }) })
    t.strictSame([status, checked < 1000], [400, true], 'few elements are looked at', { checked })
  },
)

const digits = (count) => form(`v=${times(count, (at) => at)}`)
const intOrDate = int.or(z.date())
const holding = (list) => from.form(z.object({ v: list }))
table(
  t,
  'in a large input a list is given up at its .max(), and what was cut short is never bound',
  [
    ...[z.array(intOrDate), z.set(intOrDate)].flatMap((list) =>
      [3, 9].map((count) => [holding(list.max(2, 'Two')), digits(count), bad({ v: 'too_big' }, /^Two$/)]),
    ),
    [
      holding(z.object({ l: z.array(z.string()).max(2) }).optional()),
      form('v.l=,,,,,,,,,1'),
      bad({ 'v.l': 'too_big' }),
    ],
    [holding(z.set(intOrDate).max(2)), form(`v=${times(9, () => 1)}`), { v: new Set([1]) }],
    [holding(z.array(z.string()).max(2).optional()), form('v=,,,,,,,,,'), bad({ v: 'too_big' })],
    [holding(z.array(intOrDate).max(2)), form('v=1,,,,,,,,,2'), { v: [1, 2] }],
    [
      holding(
        z
          .array(intOrDate)
          .max(2)
          .catch(({ value }) => value.slice(-2)),
      ),
      digits(9),
      { v: [7, 8] },
    ],
    [holding(z.object({ l: z.array(z.string()).max(2) }).optional()), form('v.l=,,,,,,,,,'), {}],
    [holding(z.array(intOrDate).max(2).or(z.array(int))), digits(9), { v: times(9, (at) => at) }],
    [holding(z.array(intOrDate).max(2, { when: () => false })), digits(9), bad({ v: 'too_big' })],
  ],
  limits({ fields: 5 }),
)

const Tree = z.object({
  name: z.string().optional(),
  get next() {
    return Tree.optional()
  },
})
const Untagged = z.union([z.object({ sku: z.string() }), z.object({ id: int.optional() })])
const count = (list) => list.transform(({ length }) => length)
const chains = (many, depth) => form(times(many, (at) => `v[${at}]${'.next'.repeat(depth)}.name=a`).join('&'))

table(t, 'work that is kept for each element is bounded, and the bound grows with the limits', [
  [from.body(count(z.array(Untagged))), json(times(10_000, () => ({}))), 10_000],
  [from.body(count(z.array(Untagged))), json(times(22_000, () => ({}))), past(400, 'attempts')],
  [from.body(count(z.array(Untagged))), json(times(22_000, () => ({}))), 22_000, limits({ bodyBytes: 2 ** 21 })],
  [from.form(count(z.array(Tree))), chains(20, 100), 20],
  [from.form(count(z.array(Tree))), chains(500, 100), past(400, 'attempts')],
  [from.form(count(z.array(Tree))), chains(1000, 100), past(400, 'fields')],
])

table(t, 'a message lists no more than 30 values of an enum', [
  [
    from.query(z.enum(times(500, (at) => `zone${at}`))),
    '?v=x',
    bad({ v: 'typeMismatch' }, /^(?!.*zone30\b).*zone29\b/),
  ],
])
