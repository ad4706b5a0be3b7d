import express from 'express'
import t from 'tap'
import { z } from 'zod'
import {
  csvFormat,
  dateFormat,
  entity,
  format,
  from,
  jsonFormat,
  listFormat,
  numberFormat,
  route,
} from '../packages/core/src/index.js'
import { binder } from '../packages/fetch/src/index.js'
import { openapi } from '../packages/openapi/src/index.js'
import { hook, serving } from './support/shorthand.js'
import { bad, form, httpTable, json, multipart, refused, table, typed } from './support/table.js'

const text = z.string()
const Row = z.object({ name: text, unitPrice: z.number(), inStock: z.boolean().optional() })
const listOf = (row) => from.body(z.array(row), { accepts: ['json', 'csv', 'jsonl'] })
const rows = listOf(Row)
const csv = (body, headers = {}) => typed('text/csv', body, headers)
const jsonl = (body) => typed('application/jsonl', body)
const malformed = (words, field = '') => bad({ [field]: 'malformed' }, words)

const CLEAN = 'name,unitPrice,inStock\nTé,1.5,true\n"a, ""b""; c",2,\n'
const ROWS = [
  { name: 'Té', unitPrice: 1.5, inStock: true },
  { name: 'a, "b"; c', unitPrice: 2 },
]
const separated = (separator) => CLEAN.replace(/,(?! )/g, separator)
const utf16 = (sent) => Buffer.from(`\uFEFF${sent}`, 'utf16le')

table(
  t,
  'files as spreadsheets save them give the same rows',
  [
    CLEAN,
    CLEAN.trimEnd(),
    `\uFEFF${CLEAN}`,
    CLEAN.replaceAll('\n', '\r\n'),
    CLEAN.replaceAll('\n', '\r'),
    CLEAN.replace('\n', '\r\n'),
    separated(';'),
    separated(', '),
    'unitPrice, name, inStock\n1.5, Té,true\n2, "a, ""b""; c"\n',
    separated('\t'),
    utf16(separated('\t').replaceAll('\n', '\r\n')),
    utf16(CLEAN).swap16(),
    `sep=;\n${separated(';')}`,
    `Prices; 5" and up,,\n\n,,\n${CLEAN}`,
    `${CLEAN},,\n\n , ,\r\n`,
    CLEAN.replace('name,unitPrice,inStock', ' NAME ,"Unit\nPrice",in-stock'),
    '"In_Stock";"Note";"name";"unit price";""\r\n"TRUE";"x";"Té";" 1.5";""\r\n"";"";"a, ""b""; c";"2";""\r\n',
    ',name,unitPrice,inStock\n,Té,1.5,yes,,\n,"a, ""b""; c",2\n',
  ].map((sent) => [rows, csv(sent), ROWS]),
)

const one = (shape) => listOf(z.object(shape))
const Product = entity({ name: 'product', id: z.int(), find: (id) => (id < 5 ? { id } : null), idOf: ({ id }) => id })
const Payment = z.discriminatedUnion('kind', [
  z.strictObject({ kind: z.literal('card'), card: z.object({ last: text }) }),
  z.strictObject({ kind: z.literal('cash'), change: z.int() }),
])

const Sale = { customer: text, sku: text.optional(), qty: z.int().optional() }

table(t, 'what a spreadsheet does to a table is never misread', [
  [one(Sale), csv('Customer,Acme Ltd,\n,,\nSKU,Customer,Qty\nTEA,Acme,5'), [{ customer: 'Acme', sku: 'TEA', qty: 5 }]],
  [one(Sale), csv('customer,note\nsku,a'), [{ customer: 'sku' }]],
  [one(Sale), csv('customer,qty,\nAcme,1,200'), malformed(/has 3 cells, but the header has 2/, '[0]')],
  [one(Sale), csv('customer,sku\na,b\n\uFEFFcustomer,sku\nc,d'), malformed(/repeats the header \(line 3\)/, '[1]')],
  [one(Sale), csv('customer,qty\na,4.00638E+12'), malformed(/rounded/, '[0].qty')],
  [one({ mass: z.number() }), csv('mass\n5.972E+24'), [{ mass: 5.972e24 }]],
  [one(Sale), csv('\uFEFF\r\n'), malformed(/no header/)],
  [
    from.form(format(z.array(Row), csvFormat())),
    multipart(['name="v"; filename="a.csv"', '']),
    malformed(/no header/, 'v'),
  ],
])

table(t, 'cells', [
  [rows, csv('name,unitPrice\n'), []],
  [
    rows,
    typed('text/csv; charset=windows-1252', Buffer.from('name,unitPrice\n\x80,1', 'latin1')),
    [{ name: '€', unitPrice: 1 }],
  ],
  [
    one({ a: text }),
    csv('a\r\n"x\r\ny"\r\n"z\r"\r\n5" nail\r\n b \r\n\uFEFFc'),
    ['x\r\ny', 'z\r', '5" nail', ' b ', '\uFEFFc'].map((a) => ({ a })),
  ],
  [one({ a: text }), csv("a\n'=1\n''-1\n'tis\n=2"), ['=1', "'-1", "'tis", '=2'].map((a) => ({ a }))],
  [one({ a: z.int(), b: z.int().nullable(), c: z.int().default(3) }), csv('a,b,c\n-1,,'), [{ a: -1, b: null, c: 3 }]],
  [one({ a: z.int(), b: z.boolean() }), csv('a,b,!b\n1,,on'), bad({ '[0].b': 'required' })],
  [one({ to: z.object({ city: text, zip: z.int() }) }), csv('to.city,To Zip\nA,1'), [{ to: { city: 'A', zip: 1 } }]],
  [one({ a: z.int(), to: z.object({ zip: z.int() }).optional() }), csv('a,to.zip\n1,'), [{ a: 1 }]],
  [
    one({ a: z.set(z.bigint()), b: z.record(text, z.int()), c: z.array(text).optional(), d: z.array(text) }),
    csv('a,b,c,d\n[9007199254740993],"{""x"":1}",,'),
    [{ a: new Set([9007199254740993n]), b: { x: 1 }, d: [] }],
  ],
  [
    one({ a: z.array(text) }),
    csv('a\n"x,y"'),
    malformed(/^is not valid JSON: text needs double quotes.* \(line 2\)$/, '[0].a'),
  ],
  [
    one({ a: format(z.array(z.int()), listFormat({ separator: '|' })) }),
    csv('a\n1|2\n3\n[4]'),
    [{ a: [1, 2] }, { a: [3] }, { a: [4] }],
  ],
  [one({ a: format(z.object({ b: z.int() }), jsonFormat()) }), csv('a\n"{""b"":1}"'), [{ a: { b: 1 } }]],
  [one({ a: z.json() }), csv('a\nhi\n[1]\n"""1"""'), [{ a: 'hi' }, { a: [1] }, { a: '1' }]],
  [one({ a: Product }), csv('a\n1\n\n7'), bad({ '[1].a': 'notFound' }, /\(line 4\)$/)],
  [
    listOf(Payment),
    csv('kind,card.last,change\ncard,42,\ncash,,3'),
    [
      { kind: 'card', card: { last: '42' } },
      { kind: 'cash', change: 3 },
    ],
  ],
  [listOf(z.object({ a: z.int() }).catchall(z.int())), csv('a,b\n1,2'), [{ a: 1, b: 2 }]],
  [listOf(z.strictObject({ a: z.int() })), csv('a,b\n1,2'), bad({ '[0].b': 'unknownField' })],
  [rows, csv('name,unit_price\na,x'), bad({ '[0].unit_price': 'typeMismatch' }), { naming: 'snake_case' }],
  [rows, csv('name,unitPrice,inStock\na,1,'), [{ name: 'a', unitPrice: 1 }], { strict: true }],
  [rows, csv('name,Unit Price\na,1'), malformed(/lacks the column "unitPrice"/), { strict: true }],
  [
    rows,
    csv('name,unitPrice,In Stock\na,1,true'),
    [{ name: 'a', unitPrice: 1 }],
    hook((b) => b.setDisallowedFields('inStock')),
  ],
  [
    one({ day: z.date(), sum: format(z.number(), numberFormat({ style: 'decimal' })) }),
    csv('day;sum\n02.01.1970;1.234,5'),
    [{ day: new Date(864e5), sum: 1234.5 }],
    hook((b) => b.setLocale('de-DE').registerCustomEditor(Date, dateFormat('dd.MM.yyyy'))),
  ],
])

table(t, 'what cannot be read names its cause and its line', [
  [rows, csv('Prices\nname,inStock\na,true\nb,true'), malformed(/^lacks the column "unitPrice" \(line 2\)$/)],
  [rows, csv('a,1\nb,2'), malformed(/^has no header: a line that names the columns "name", "unitPrice", "inStock"$/)],
  [rows, csv('name,unitPrice,Unit Price\na,1,2'), malformed(/^has the column "unitPrice" twice \(line 1\)$/)],
  [one({ aB: text, a_b: text }), csv('ab\n1'), malformed(/could be "aB" or "a_b"/)],
  [one({ a: text, to: z.object({ zip: text }).optional() }), csv('a,to\n1,2'), malformed(/such as "to.zip"/)],
  [rows, csv('name,unitPrice\n"a\nb",1\n\nc,x'), bad({ '[1].unitPrice': 'typeMismatch' }, /\(line 5\)$/)],
  [one({ a: z.int().min(2) }), csv('a\r2\r1'), bad({ '[1].a': 'too_small' }, /^must be at least 2 \(line 3\)$/)],
  [rows, csv('name;unitPrice\na;1,5'), bad({ '[0].unitPrice': 'typeMismatch' }, /\(line 2\)$/)],
  [rows, csv('name,unitPrice\na,1,5'), malformed(/^has 3 cells, but the header has 2.*\(line 2\)$/, '[0]')],
  [rows, csv('name,unitPrice\na,1\n"b,2\nc,3'), malformed(/a quote is not closed \(line 3\)$/)],
  [rows, csv('name,unitPrice\n"b,2\n"c",3'), malformed(/goes on after its closing quote.*\(line 2\)$/)],
  [rows, csv('name,unitPrice\ra,1\r\nb,2'), malformed(/line endings are mixed/)],
  [rows, csv(Buffer.from('name,unitPrice\na,1\nTé,2', 'latin1')), malformed(/not valid UTF-8.*\(line 3\)$/)],
  [rows, csv(Buffer.from('PK\x03\x04\xff', 'latin1')), malformed(/is a workbook/)],
  [rows, csv('name,unitPrice,a,b'), refused(400, /limit "fields"/), { limits: { fields: 3 } }],
  [rows, csv(''), bad({ '': 'required' })],
])
table(
  t,
  'the line is in the language of the message',
  [[rows, csv('name,unitPrice\na,'), bad({ '[0].unitPrice': 'required' }, /^ist erforderlich \(Zeile 2\)$/)]],
  { locales: ['de'] },
)

const LINES = ROWS.map((row) => JSON.stringify(row))
table(t, 'JSON Lines', [
  [rows, jsonl(LINES.join('\n')), ROWS],
  [rows, typed('application/x-ndjson', `\uFEFF${LINES.join('\r\n \r\n')}\r\n`), ROWS],
  [rows, jsonl(utf16(LINES.join('\n'))), ROWS],
  [
    from.body(z.array(z.bigint().nullable()), { accepts: ['jsonl'] }),
    jsonl('9007199254740993\nnull'),
    [9007199254740993n, null],
  ],
  [
    rows,
    jsonl(`${LINES[0]}\n\n{"name":"a","unitPrice":true}`),
    bad({ '[1].unitPrice': 'typeMismatch' }, /\(line 3\)$/),
  ],
  [rows, jsonl(`${LINES[0]}\n{"name":"a",}`), malformed(/comma must not come last \(column 12\) \(line 2\)$/, '[1]')],
  [rows, jsonl('[[[1]]]'), refused(400, /limit "depth"/), { limits: { depth: 2 } }],
])

const Sheet = format(z.array(Row), csvFormat())
const upload = (content) => multipart(['name="v"; filename="a.csv"\r\nContent-Type: application/vnd.ms-excel', content])
httpTable(t, 'on each host', [
  [rows, csv(CLEAN), ROWS],
  [rows, typed('text/plain', CLEAN), refused(415, /text\/csv, application\/jsonl or application\/x-ndjson/)],
  [rows, csv(CLEAN), refused(413), { limits: { bodyBytes: 10 } }],
  [from.form(Sheet), upload(CLEAN), ROWS],
  [from.form(Sheet), upload(utf16(separated('\t'))), ROWS],
  [from.part(Sheet), upload(CLEAN), ROWS],
  [from.form(Sheet), form(`v=${encodeURIComponent(CLEAN)}`), ROWS],
  [from.body(z.object({ sheet: Sheet })), json({ sheet: CLEAN }), { sheet: ROWS }],
  [from.form(Sheet.optional()), multipart(['name="v"; filename=""', '']), undefined],
  [from.form(Sheet), upload('name,unitPrice\na,x'), bad({ 'v[0].unitPrice': 'typeMismatch' }, /\(line 2\)$/)],
  [from.form(Sheet), upload(Buffer.from('name\né', 'latin1')), malformed(/not valid UTF-8.*\(line 2\)$/, 'v')],
  [
    from.form(format(z.array(z.object({ a: text, b: z.boolean() })), csvFormat())),
    upload('a,b\nx,'),
    bad({ 'v[0].b': 'required' }),
  ],
])
httpTable(
  t,
  "behind the app's own text parser",
  [[rows, csv(CLEAN), ROWS]],
  {},
  {
    express: (app) => app.use(express.text({ type: 'text/csv' })),
    fastify: (app) => app.addContentTypeParser('text/csv', { parseAs: 'string' }, async (_, body) => body),
  },
)

t.test('responses', async (t) => {
  const Tree = z.object({
    id: z.int(),
    get parent() {
      return Tree.optional()
    },
  })
  for (const [row, value, expected] of [
    [Row, [], 'name,unitPrice,inStock\n'],
    [Row, ROWS, CLEAN],
    [
      z.object({ a: text }),
      ['=1', '-1', "'@a", '\tb', "'c", 'd;=1', ''].map((a) => ({ a })),
      `a\n'=1\n'-1\n''@a\n"'\tb"\n'c\n"d;=1"\n""\n`,
    ],
    [z.object({ a: z.int(), b: z.bigint() }), [{ a: -1, b: -2n }], 'a,b\n-1,-2\n'],
    [
      z.object({ to: z.object({ zip: text }).nullable(), tags: z.array(text) }),
      [{ to: null, tags: ['x'] }],
      'to.zip,tags\n,"[""x""]"\n',
    ],
    [Payment, [{ kind: 'cash', change: 3 }], 'kind,card.last,change\ncash,,3\n'],
    [Tree, [{ id: 1, parent: { id: 2 } }], 'id,parent\n1,"{""id"":2}"\n'],
  ]) {
    const app = binder(serving([route.get('/', [], () => value, { returns: z.array(row), produces: ['csv'] })]))
    const bytes = await (await app(new Request('http://localhost/'))).arrayBuffer()
    t.equal(Buffer.from(bytes).toString(), `\uFEFF${expected.replaceAll('\n', '\r\n')}`, JSON.stringify(expected))
  }
})

t.test('start-up and the OpenAPI document', async (t) => {
  const taking = (v) => serving([route.post('/', { v }, () => {})])
  t.throws(
    () => binder(taking(from.body(Row, { accepts: ['csv'] }))),
    /accepts CSV, so its type must be a list of objects/,
  )
  t.throws(() => binder(taking(from.body(Row, { accepts: ['jsonl'] }))), /must be a list/)
  t.throws(() => binder(taking(from.form(format(z.array(text), csvFormat())))), /csvFormat\(\) on a type that is not/)

  const contentOf = (v) => openapi(taking(v), { title: 'CSV', version: '1' }).paths['/'].post.requestBody.content
  const asCsv = { type: 'string', contentMediaType: 'text/csv', contentSchema: { type: 'array' } }
  t.hasStrict(contentOf(rows), { 'text/csv': { schema: asCsv }, 'application/jsonl': { schema: { type: 'object' } } })
  t.hasStrict(contentOf(from.form(Sheet)), {
    'multipart/form-data': {
      schema: { properties: { v: { ...asCsv, format: 'binary' } } },
      encoding: { v: { contentType: 'text/csv' } },
    },
  })
})
