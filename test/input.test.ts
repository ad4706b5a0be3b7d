import t from 'tap'
import { z } from 'zod'
import {
  converter,
  dateFormat,
  enumFormat,
  format,
  from,
  instance,
  jsonFormat,
  listFormat,
  numberFormat,
} from '../packages/core/src/index.js'
import { bad, form, json, mismatch, multipart, refused, table, xml } from './support/table.js'

const q = (type) => from.query('v', type)
const int = z.int()
const ints = z.array(int)
const strings = z.array(z.string())
const at = (iso) => new Date(iso)
const required = bad({ v: 'required' })
const Person = z.object({ name: z.string().min(1), age: int.optional() })
const UUID = '3f2b8c1e-9d4a-4e6f-8a7b-0c1d2e3f4a5b'

table(t, 'empty', [
  [q(int.nullable()), '?v=', null],
  [q(int.nullish()), '?v=', undefined],
  [q(int.nullable().default(3)), '?v=+', 3],
  [q(int.prefault(3)), '?v=', 3],
  [q(int.optional().nonoptional()), '?v=', required],
  [q(int.catch(9)), '?v=x', 9],
  [q(int.catch(9)), '', 9],
  [q(z.coerce.number()), '?v=', required],
  [q(z.preprocess(Number, z.number())), '?v=', mismatch()],
  [q(z.preprocess(Number, z.number()).optional()), '?v=', undefined],
  [q(z.stringbool().optional()), '?v=', undefined],
  [q(z.email().optional()), '?v=', undefined],
  [q(z.email()), '?v=', bad({ v: 'invalid_format' }, /e-mail address/)],
  [q(z.string().min(1)), '?v=', bad({ v: 'too_small' }, /at least 1 character$/)],
  [
    q(
      z
        .string()
        .refine(async (text) => text !== '')
        .optional(),
    ),
    '?v=',
    undefined,
  ],
  [q(z.enum(['', 'a'])), '?v=', ''],
  [q(z.union([int, z.null()])), '', null],
  [q(z.union([int, z.undefined()])), '', undefined],
  [q(z.union([int, z.string()]).default(1)), '?v=', 1],
  [q(z.literal([1, null])), '?v=', null],
  [q(z.unknown().default(1)), '?v=', 1],
  [q(ints.default([1])), '?v=', [1]],
  [q(Person), '', required],
  [q(Person), '?v.nick=x', required],
  [q(Person), '?v.name=', bad({ 'v.name': 'too_small' })],
  [q(Person.optional()), '?v.name=&v.age=', undefined],
  [q(Person.nullable()), '?v=', null],
  [q(Person.optional()), '?v.name=&v.age=3', bad({ 'v.name': 'too_small' })],
  [from.query(Person), '', bad({ name: 'required' })],
  [from.query(Person.optional()), '?other=1', undefined],
  [from.path(String), '/', refused(404), { path: '/:v' }],
])

table(t, 'checkbox and markers', [
  [from.form(z.boolean().default(true)), form(''), true],
  [from.form(z.boolean().default(true)), form('_v=on'), false],
  [from.form(z.boolean().optional()), form(''), undefined],
  [from.form(z.set(int)), form(''), new Set()],
  [from.form(z.literal(true)), form(''), required],
  [from.form(z.literal(true)), form('v=on'), true],
  [from.form(Boolean), { method: 'POST' }, required],
  [from.form('v', z.object({ news: z.boolean(), tags: strings })), form(''), { news: false, tags: [] }],
  [from.form('v', z.object({ news: z.boolean(), name: z.string() })), form(''), required],
  [q(Boolean), '', required],
  [from.model(z.object({ on: z.boolean() })), '', bad({ on: 'required' })],
  [from.model(z.object({ on: z.boolean() })), { url: '?on=1', ...form('') }, { on: true }],
  [from.model(z.object({ on: z.boolean() })), { url: '?on=1', ...form('_on=1') }, { on: false }],
  [from.model(z.object({ a: int })), { url: '?a=1', ...form('!a=2') }, { a: 1 }],
  [q(int), '?!v=4', 4],
  [q(int), '?!v=4&v=5', 5],
  [q(int), '?_v=1', required],
  [q(int), '?_v.a=1&v=5', 5],
  [q(int.optional()), '?_v.a=1', undefined],
  [q(z.map(z.string(), int)), '?_v=1', new Map()],
  [q(z.record(z.string(), z.boolean())), '?_v[a]=1&_v[b]=1&v[b]=on', { a: false, b: true }],
  [q(z.object({ on: z.boolean().optional() }).optional()), '?_v.on=1', { on: false }],
  [from.query(z.strictObject({ on: z.boolean() })), '?_on=1', { on: false }],
  [from.query(z.looseObject({ on: z.boolean() })), '?_on=1&_x=2', { on: false, _x: '2' }],
  [from.query(z.object({ _id: int })), '?_id=1', { _id: 1 }],
  [from.query(z.record(z.string(), z.object({ on: z.boolean() }))), '?_a.on=1', { _a: { on: true } }],
  [q(Boolean), '?no-v=1', false, { initBinder: (binder) => binder.setFieldMarkerPrefix('no-') }],
  [q(Boolean), '?_v=1', required, { initBinder: (binder) => binder.setFieldMarkerPrefix('') }],
])

table(t, 'repeat and encoding', [
  [q(int), '?v=1&v=1&v=1', 1],
  [q(int), '?v=1&v=', mismatch('v', /sent once/)],
  [q(Boolean), '?v=&v=on', true],
  [q(Boolean), '?v=0&v=no', false],
  [q(Boolean), '?v=on&v=maybe', mismatch()],
  [q(String), '?v=a&v=%FF', bad({ v: 'malformed' })],
  [q(String), '?other=%FF&v=a', 'a'],
  [q(String), '?%76=a%2Cb,c', 'a,b,c'],
  [q(String), '?vv=1&x=v&v=a=b', 'a=b'],
  [q(String), '?v=%EF%BF%BD', '\uFFFD'],
  [q(strings), '?v=a&v=%FF', bad({ 'v[1]': 'malformed' }, /not valid UTF-8/)],
  [from.query(z.record(z.string(), z.string())), '?%FF=1', bad({ '[\uFFFD]': 'malformed' })],
  [from.cookie(String), { headers: { cookie: 'v=%FF' } }, bad({ v: 'malformed' })],
  [from.cookie(String), { headers: { cookie: 'xv=1; a=v=2;v = "3" ' } }, '3'],
  [from.cookie(String), '', required],
  [from.header(String), { headers: { v: Buffer.from('Zoë').toString('latin1') } }, 'Zoë'],
  [from.header(String), { headers: { v: 'Zoë' } }, 'Zoë'],
  [from.header(String), { headers: { v: ['a', 'b'] } }, 'a, b'],
  [from.header('set-cookie', strings), { headers: { 'set-cookie': ['a', 'b'] } }, ['a', 'b']],
])

enum Level {
  Low = 1,
  VeryHigh = 5,
}

class Code {
  private constructor(public text) {}
  static parse = (text) => new Code(text)
}

table(t, 'scalars', [
  [q(z.url()), '?v=+https://example.com+', 'https://example.com'],
  [q(z.string().regex(/^ a$/)), '?v=+a', ' a'],
  [q(z.templateLiteral(['id-', int])), '?v=id-4', 'id-4'],
  [q(Number), '?v=5.', 5],
  [q(Number), '?v=0.1', 0.1],
  [q(Number), '?v=-1234567.891e-2', -12345.67891],
  ...['.', '1.2.3', 'NaN', '1+2', '1_000', 'e5', '1e999', '1e-999', '--1'].map((text) => [
    q(Number),
    `?v=${text}`,
    mismatch(),
  ]),
  [q(z.number().int()), '?v=1.50e1', 15],
  [q(int), '?v=-0', 0],
  [q(int), '?v=1.0000000000000000001', mismatch('v', /integer/)],
  [q(int), '?v=9007199254740993', bad({ v: 'too_big' })],
  [q(int.multipleOf(5)), '?v=7', bad({ v: 'not_multiple_of' }, /multiple of 5/)],
  [q(int.positive()), '?v=0', bad({ v: 'too_small' }, /greater than 0/)],
  [q(BigInt), '?v=-1.5e30', -15n * 10n ** 29n],
  [q(BigInt), '?v=0e99999999', 0n],
  [q(z.enum(Level)), '?v=5', 5],
  [q(z.enum(Level)), '?v=very-high', 5],
  [q(z.enum(Level)), '?v=0', mismatch('v', /must be 1 or 5/)],
  [q(z.enum(['ab', 'A_B'])), '?v=A_B', 'A_B'],
  [q(z.enum(['ab', 'A_B'])), '?v=a-b', mismatch('v', /several/)],
  [q(z.enum(['1', '2'])), '?v=-1', mismatch()],
  [q(z.union([z.literal('a'), z.literal('A')])), '?v=A', 'A'],
  [q(z.literal([2n, false])), '?v=off', false],
  [q(format(z.enum(['NEW']), enumFormat({ exact: true }))), '?v=new', mismatch('v', /"NEW"/)],
  [q(Code), '?v=+a', Code.parse('a')],
  [q(z.array(instance(Code).describe('a code'))), '?v=a,b', [Code.parse('a'), Code.parse('b')]],
  [q(z.instanceof(Date)), '?v=2023-04-09', at('2023-04-09')],
  [q(Intl.Locale), '?v=not+one', mismatch('v', /language tag/)],
])

const inZone = (zone) => ({ initBinder: (binder) => binder.setTimeZone(zone) })

table(
  t,
  'date',
  [
    [q(Date), '?v=2023/04/09', at('2023-04-08T22:00Z')],
    [q(Date), '?v=2023/4/9', at('2023-04-08T22:00Z')],
    [q(Date), '?v=2023-01-09T10:15', at('2023-01-09T09:15Z')],
    [q(Date), '?v=2023-04-09T10:15:30-0800', at('2023-04-09T18:15:30Z')],
    [q(Date), '?v=2023-04-09T10:15:30+05:30', at('2023-04-09T04:45:30Z')],
    [q(Date), '?v=2023-04-09+10:15:30+UTC', at('2023-04-09T10:15:30Z')],
    [q(Date), '?v=0099-01-01T00:00Z', at('0099-01-01T00:00Z')],
    [q(Date), '?v=2023-10-29T02:30', at('2023-10-29T00:30Z')],
    [q(Date), '?v=2023-03-26T02:30', mismatch('v', /clock change skipped; expected an ISO/)],
    [q(Date), '?v=2018-11-04', at('2018-11-04T03:00Z'), inZone('America/Sao_Paulo')],
    [q(Date), '?v=2011-12-30', mismatch(), inZone('Pacific/Apia')],
    [q(Date), '?v=Sunday,+06-Nov-94+08:49:37+GMT', at('1994-11-06T08:49:37Z')],
    [q(Date), '?v=Sun+Nov++6+08:49:37+1994', at('1994-11-06T08:49:37Z')],
    [q(Date), '?v=Mon,+06+Nov+1994+08:49:37+GMT', mismatch('v', /wrong weekday/)],
    ...[
      '2023-02-29T00:00:00Z',
      '2023-04-09T24:00:00Z',
      '2023-04-09T10:15+25:00',
      '09/04/2023',
      '1681035330',
      '20230409',
    ].map((text) => [q(Date), `?v=${text}`, mismatch('v', /ISO 8601/)]),
    [q(z.date().min(at('2024-01-01'))), '?v=2023-04-09', bad({ v: 'too_small' }, /on or after 2024-01-01/)],
  ],
  { timeZone: 'Europe/Berlin' },
)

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

table(t, 'union and pipe', [
  [q(intOrText), '?v=007', 7],
  [q(intOrText), '?v=x', 'x'],
  [q(z.union([z.string(), int])), '?v=7', '7'],
  [q(z.union([int.min(10), z.string()])), '?v=7', '7'],
  [q(z.union([int.min(10), z.date()])), '?v=7', bad({ v: 'too_small' })],
  [q(z.union([int, z.boolean()])), '?v=x', mismatch('v', /must be an integer, or true or false/)],
  [q(z.union([int, z.boolean()])), '?v=', required],
  [q(z.union([int, ints])), '?v=1,2', [1, 2]],
  [q(z.union([int.refine(async (value) => value > 5), z.string()])), '?v=3', '3'],
  [q(z.xor([int.min(0), int.max(9)])), '?v=3', bad({ v: 'invalid_union' }, /only one/)],
  [q(Either), '?v.b=2023-04-09', { b: at('2023-04-09') }],
  [q(Either), '?v.b=x', mismatch('v.b')],
  [q(Either), '?v.b=2023-04-09&v.c=0', bad({ 'v.c': 'too_small' })],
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
  [q(Shape), '?v=2', mismatch()],
  [q(Shape), '?v.other=2', required],
  [q(Shape.optional()), '?v.kind=&v.side=', undefined],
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
  [q(z.array(z.object({ a: int })).and(z.array(z.object({ b: int })))), '?v[0].a=1&v[0].b=2', [{ a: 1, b: 2 }]],
  [q(z.unknown().and(int)), '?v=1', 1],
  [q(z.unknown()), '?v=007', '007'],
  [
    q(z.json()),
    '?v.a[0]=1&v.a[1].b=true&v.c=1%2C2&v.d[]=x&v.e=1&v.e=2',
    { a: ['1', { b: 'true' }], c: '1,2', d: ['x'], e: ['1', '2'] },
  ],
  [q(z.unknown()), '?v=1&v.a=2', mismatch()],
  [q(z.unknown()), '?v.a=%FF', bad({ v: 'malformed' })],
  [from.body(z.json()), json({ a: ['', '1', null] }), { a: ['', '1', null] }],
  [q(int.transform((value) => value * 2).readonly()), '?v=4', 8],
  [
    q(
      z
        .string()
        .transform(async (text) => text.length)
        .pipe(int.min(2)),
    ),
    '?v=a',
    bad({ v: 'too_small' }),
  ],
  [q(z.codec(int, z.date(), { decode: (ms) => new Date(ms), encode: Number })), '?v=1e3', new Date(1000)],
  [q(z.string().refine(async (text) => text !== 'taken', 'is taken')), '?v=taken', bad({ v: 'custom' }, /^is taken$/)],
  [q(z.string().refine((text) => Promise.resolve(text === 'a'))), '?v=b', bad({ v: 'custom' }, /^is not valid$/)],
  [
    from.query(z.object({ a: int, b: int }).refine(({ a, b }) => a < b, { path: ['b'] })),
    '?a=2&b=1',
    bad({ b: 'custom' }),
  ],
  [from.query(Category), '?id=1&children[0].id=2&children[0].children[4].id=x', mismatch('children[0].children[4].id')],
  [from.body(z.lazy(() => Category)), json({ id: '1', children: [{ id: '2' }] }), { id: 1, children: [{ id: 2 }] }],
])

const dmy = format(z.date(), dateFormat('d MMM, yyyy'))
const piped = format(ints, listFormat({ separator: '|' }))

table(t, 'list, comma and index', [
  [q(ints), '?v.1=2&v.0=1', [1, 2]],
  [q(ints), '?v[10]=2&v[9]=1&v[]=3', [1, 2, 3]],
  [q(ints), '?v[1000000000]=1', [1]],
  [q(ints), '?v=&v[]=1', [1]],
  [q(ints), '?v[01]=1', mismatch()],
  [q(ints), '?v[0]=1,2', mismatch('v[0]')],
  [q(z.array(int.min(1))), '?v[3]=1&v[7]=0', bad({ 'v[7]': 'too_small' })],
  [q(z.array(int.min(1))), '?v=1,,0', bad({ 'v[2]': 'too_small' })],
  [q(z.array(int.nullable())), '?v=1,,3', [1, null, 3]],
  [q(z.array(int.optional())), '?v[2]=1', [undefined, undefined, 1]],
  [q(z.array(int.nullable())), '?v[999]=1', [...Array(999).fill(null), 1]],
  [q(z.array(int.nullable())), '?v[1000]=1', bad({ v: 'too_big' }, /auto-grow/)],
  [
    q(z.array(int.nullable())),
    '?v[3]=1',
    bad({ v: 'too_big' }),
    { initBinder: (binder) => binder.setAutoGrowCollectionLimit(3) },
  ],
  [q(z.array(z.email())), '?v=a@example.com,,', ['a@example.com']],
  [q(strings), '?v=a%2Cb,c', ['a,b', 'c']],
  [q(strings), '?x.y=1&v=%C3%A9%2Cb,c', ['é,b', 'c']],
  [q(strings), '?v[]=a,b', ['a,b']],
  [q(z.array(z.number())), '?v=1.5,2', [1.5, 2]],
  [q(z.array(z.number())), '?v=1%2C5', mismatch('v[0]')],
  [q(z.array(z.boolean())), '?v=1%2C0', [true, false]],
  [q(z.array(z.uuid())), `?v=${UUID}%2C${UUID}`, [UUID, UUID]],
  [q(z.array(z.enum(['a,b', 'c']))), '?v=a%2Cb,c', ['a,b', 'c']],
  [q(z.array(intOrText)), '?v=1,a%2Cb', [1, 'a,b']],
  [q(z.array(dmy)), '?v=9+Apr,+2023', [at('2023-04-09')]],
  [q(z.array(z.number())), '?v=1,500', [1500], { converters: [converter(Number, numberFormat())] }],
  [
    q(z.array(z.number())),
    '?v=1,500',
    [1500],
    { initBinder: (binder) => binder.registerCustomEditor(Number, numberFormat()) },
  ],
  [q(z.array(ints)), '?v=1,2&v=3', [[1, 2], [3]]],
  [q(piped), '?v=1%7C2&v=3', [1, 2, 3]],
  [q(format(strings, listFormat({ separator: ';' }))), '?v=a%2Cb;c', ['a,b', 'c']],
  [
    q(format(z.array(format(z.date(), dateFormat('d/M/yyyy'))), listFormat({ separator: ',' }))),
    '?v=1/2/2023,2/2/2023',
    [at('2023-02-01'), at('2023-02-02')],
  ],
  [from.body(z.object({ v: piped })), json({ v: '1|2' }), { v: [1, 2] }],
  [from.form(strings), multipart(['name="v"', 'a,b']), ['a,b']],
  [from.header(strings), { headers: { v: '"a\\",b", c' } }, ['"a\\",b"', 'c']],
  [
    from.header(z.array(z.date())),
    { headers: { v: 'Sun, 09 Apr 2023 10:15:30 GMT, 2023-04-10' } },
    [at('2023-04-09T10:15:30Z'), at('2023-04-10')],
  ],
  [from.cookie(strings), { headers: { cookie: 'v=a%2Cb,c' } }, ['a,b', 'c']],
  [from.path(strings), '/a,b/a%2Cb', ['a', 'b'], { path: '/:v/:w' }],
  [from.path(strings), '/a,b/a%2Cb', ['a,b'], { path: '/:w/:v' }],
  [from.path(strings), '/%C3%A9%2C%F0%9F%A6%A6,x', ['é,🦦', 'x'], { path: '/:v' }],
  [q(z.tuple([int, z.date()])), '?v=1,2023-04-09', [1, at('2023-04-09')]],
  [q(z.tuple([int, int])), '?v[1]=1', bad({ 'v[0]': 'required' })],
  [q(z.tuple([int, int])), '?v=1', bad({ 'v[1]': 'required' })],
  [q(z.tuple([int, int])), '?v=1,2,3', bad({ v: 'too_big' }, /at most 2/)],
  [q(z.tuple([int, int])), '?v=', required],
  [q(z.tuple([int, int.optional()])), '?v=1', [1]],
  [q(z.tuple([z.string()], int)), '?v=a,1,2', ['a', 1, 2]],
  [q(z.set(int.min(1))), '?v=0,x', bad({ 'v[0]': 'too_small', 'v[1]': 'typeMismatch' })],
  [q(z.array(Person)), '?v[0].nick=x', required],
  [q(z.array(Person)), '?v[0].nick=x&v[1].name=a', [{ name: 'a' }]],
])

const prefs = z.record(z.string(), int)

table(t, 'property-path, declared and source', [
  [q(prefs), `?v[a.b]=1&v["c]"]=2&v['d\\'']=3`, { 'a.b': 1, 'c]': 2, "d'": 3 }],
  ...['v[]=1', 'v[a=1', 'v..a=1', "v['a=1"].map((query) => [q(prefs), `?${query}`, mismatch()]),
  [q(prefs), '?v.a.b=1', mismatch('v[a]')],
  [q(z.record(z.string(), int.min(1))), '?v.a=0', bad({ 'v[a]': 'too_small' })],
  [q(z.record(z.string(), int.default(4))), '?v.a=', { a: 4 }],
  [q(z.record(z.string().min(2), int)), '?v.a=1', bad({ 'v[a]': 'invalid_key' }, /at least 2/)],
  [
    q(z.map(int, z.boolean())),
    '?v[1]=on&v[2]=off',
    new Map([
      [1, true],
      [2, false],
    ]),
  ],
  [q(z.map(int, z.boolean())), '?v[1]=on&v[01]=off', mismatch('v[01]', /already sent/)],
  [q(z.map(int, z.boolean())), '?v[x]=on', mismatch('v[x]')],
  [q(z.partialRecord(z.enum(['NEW', 'DONE']), int)), '?v.new=1', { NEW: 1 }],
  [q(z.record(z.enum(['a', 'b']), int)), '?v.a=1', bad({ 'v[b]': 'required' })],
  [q(z.looseRecord(int, int)), '?v[1]=1&v[x]=2', { 1: 1, x: '2' }],
  [from.query(z.record(z.string(), Person)), '?a.name=x', { a: { name: 'x' } }],
  [from.query(z.record(z.string(), ints)), '?a[]=1&a[]=2', { 'a[]': [1, 2] }],
  [from.query('hub.mode', String), '?hub=1&hub.mode=a', 'a'],
  [from.query('ids[]', ints), '?ids[]=1&ids[]=2', [1, 2]],
  [from.query(z.object({ page: int, 'page.size': int })), '?page=1&page.size=2', { page: 1, 'page.size': 2 }],
  [from.query(z.strictObject({ a: int })), '?a=x&b=2', bad({ a: 'typeMismatch', b: 'unknownField' })],
  [from.body(z.object({ u: z.strictObject({}) })), json({ u: { b: 2 } }), bad({ 'u.b': 'unknownField' })],
  [from.body(z.unknown().pipe(z.strictObject({}))), json({ b: 2 }), bad({ b: 'unknownField' })],
  [from.query(z.object({}).catchall(int)), '?a=1', { a: 1 }],
  [
    from.body(Person),
    json({ name: 'a', nick: 1 }),
    bad({ nick: 'unknownField' }),
    { initBinder: (binder) => binder.setIgnoreUnknownFields(false) },
  ],
  [
    q(format(Person, jsonFormat())),
    `?v=${encodeURIComponent('{"name":"","age":"x"}')}`,
    bad({ 'v.name': 'too_small', 'v.age': 'typeMismatch' }),
  ],
  [q(format(Person, jsonFormat())), '?v={}&v=[]', mismatch()],
  [q(format(Person, jsonFormat()).optional()), '?v=', undefined],
  [q(format(z.string(), jsonFormat())), '?v=%22a%22', 'a'],
  [q(z.array(format(Person, jsonFormat()))), '?v={"name":"a","age":1}', [{ name: 'a', age: 1 }]],
  [from.form(int), { url: '?v=1', ...form('') }, required],
  [q(int), form('v=1'), required],
  [
    from.model(z.strictObject({ a: int, b: int, c: int })),
    { url: '/1/x?a=3&b=3&c=3', ...form('a=2&b=2') },
    { a: 1, b: 2, c: 3 },
    { path: '/:a/:other' },
  ],
  [
    from.model(z.object({ u: Person, l: ints })),
    { url: '?u.age=1&l[1]=1', ...form('u.name=a&l[0]=2') },
    { u: { name: 'a', age: 1 }, l: [2] },
  ],
  [from.model('u', Person), '?name=x&u.name=a', { name: 'a' }],
  [from.model('u', Person.partial()), '', {}],
  [from.model(int), '/4', 4, { path: '/:v' }],
  [from.path(z.object({ a: int, b: z.date().optional() })), '/1', { a: 1 }, { path: '/:a{/:b}' }],
  [from.path(String), '/a;b=c', 'a;b=c', { path: '/:v' }],
  [from.matrix(prefs), '/car;a=1/x%3Bc=3;b=2', { a: 1, b: 2 }, { path: '/:x/:y' }],
  [from.header(z.object({ 'X-A': int })), { headers: { 'x-a': '1' } }, { 'X-A': 1 }],
  [from.cookie(prefs), { headers: { cookie: 'a=1; b=2; a=3; junk' } }, { a: 1, b: 2 }],
])

table(t, 'path patterns', [
  [from.path(int.optional()), '', undefined, { path: '{/:v}' }],
  [from.path(int.optional()), '/4/edit', 4, { path: '{/:v}/edit' }],
  [from.path(int.default(1)), '/edit', 1, { path: '{/:v}/edit' }],
  [from.path(int.optional()), '/4', 4, { path: '{/:v}{/:w}' }],
  [from.path(String), '/a/b%20c', 'a/b c', { path: '/*v' }],
  [from.path(strings), '/a,b/c%2Fd', ['a,b', 'c/d'], { path: '/*v' }],
  [from.path(strings.default([])), '', [], { path: '{/*v}' }],
  [from.path(String), '/a/b/edit', 'a/b', { path: '/*v/edit' }],
  [from.path(String), '/a/b', refused(404), { path: '/*v/edit' }],
  [from.path(String), '/a.json', 'json', { path: '/:name.:v' }],
  [from.path(int), '/12px', 12, { path: '/:"v"px' }],
  [from.path(int), '/caf%C3%A9/a:b/1', 1, { path: '/café/a\\:b/:v' }],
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

table(t, 'rules together', [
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
  [q(z.union([z.number().transform(String), format(z.number(), numberFormat({ style: 'percent' }))])), '?v=5%25', 0.05],
  [q(z.map(z.union([z.string().refine((key) => key > 'a'), int]), int)), '?v[1]=2', new Map([[1, 2]])],
  [q(z.union([Status, z.literal('all')])), '?v=n', 'NEW', { converters: [converter(Status, () => 'NEW')] }],
  [q(Nested), '?v=1,2', [1, 2]],
  [q(Nested), '?v=x', mismatch('v[0]')],
  [from.form(Delivery), form(''), { ship: false }],
  [from.form(Delivery), form('_ship=on'), { ship: false }],
  [from.form(Delivery), form('ship=false&ship=true&to=a'), { ship: true, to: 'a' }],
  [from.form(z.literal(true)), form('v=false&v=true'), true],
  [from.form('v', Address), form('v.street=&_v.primary=on'), undefined],
  [from.form('v', Address), form('v.street=a&_v.primary=on'), { street: 'a', primary: false }],
  [q(z.coerce.boolean().catch(false)), '?v=maybe', false],
  [q(z.unknown().catch(0)), '?v=%FF', 0],
  [from.query(z.object({ d: dayFirst }).and(z.object({ d: z.date() }))), '?d=2020/01/02', { d: at('2020-02-01') }],
  [q(z.iso.datetime({ offset: true })), '?v=2020-01-01T00:00:00+02:00', '2020-01-01T00:00:00+02:00'],
])
