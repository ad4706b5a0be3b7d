// What real clients send: jQuery, axios, form-data, curl, Python's requests, Ruby and Java.
import t from 'tap'
import { z } from 'zod'
import { dateFormat, format, from, jsonFormat, withResult, derive } from '../packages/core/src/index.js'
import { int, text } from './support/samples.js'
import { bad, form, httpTable, json, mismatch, multipart, refused, table, typed, xml } from './support/table.js'

const flag = z.boolean().default(false)
const fields = (shape) => from.form(z.object(shape))
const anyBody = (shape) => from.body(z.object(shape), { accepts: ['json', 'xml', 'form'] })
const query = (value) => `?v=${encodeURIComponent(value)}`

table(t, 'the word null is null where the type has no other use for it', [
  [fields({ lead: int.nullish() }), form('lead='), {}],
  [fields({ lead: int.nullable(), note: text.nullable() }), form('lead=null&note=null'), { lead: null, note: 'null' }],
  [from.query(z.email().nullable()), '?v=null', null],
  [from.query(z.array(z.date().nullable())), '?v=null', [null]],
  [from.query('v', z.object({ a: int }).nullable()), '?v=null', null],
  [from.header('v', int.nullable().default(1)), { headers: { v: 'null' } }, null],
  [anyBody({ n: int.nullable() }), xml('<a n="null"/>'), { n: null }],
  [anyBody({ n: int.nullable() }), xml('<a><n>null</n></a>'), { n: null }],
  [from.query(int.nullable()), '?v=null&v=null', null],
  [from.query(int.optional()), '?v=null', mismatch()],
])

httpTable(t, 'in a query, a key with no = is a flag', [
  [from.query(flag), '?v', true],
  [from.query(flag), '?a=1&v&b', true],
  [from.query(flag), '?v=', false],
  [from.query(z.stringbool().default(false)), '?v', true],
  [from.query(z.literal(true)), '?v', true],
  [from.query(z.object({ a: z.object({ b: flag }) })), '?a[b]', { a: { b: true } }],
  [from.model(z.object({ dry: flag })), '?dry', { dry: true }],
  [from.query(text), '?v', ''],
  [from.query(z.array(int)), '?v', []],
  [from.query(int), '?v', bad({ v: 'required' })],
  [fields({ dry: flag }), form('dry'), { dry: false }],
])

const Mixed = z.array(z.union([text, z.object({ f: text })]))
table(t, 'among indexes, [] takes the next one', [
  [from.query(Mixed), '?v[]=x&v[1][f]=y&v[]=z', ['x', { f: 'y' }, 'z']],
  [from.form(Mixed), form('v[]=x&v[]=y&v[2][f]=z'), ['x', 'y', { f: 'z' }]],
  [from.query(z.array(text)), '?v[]=x&v[0]=y', ['x', 'y']],
  [from.query(z.array(int)), '?v[4]=1&v[]=x', mismatch('v[5]')],
  [from.query('v', z.array(z.object({ sku: text }))), '?v[][sku]=a', mismatch('v', /index/)],
])

const Filter = z.object({ paid: z.boolean().optional() })
table(t, 'an object that finds none of its fields takes the keys under its name', [
  [from.query(Filter), '?v[paid]=true', { paid: true }],
  [from.form(Filter), form('v.paid=true'), { paid: true }],
  [from.model(Filter), '?v.paid', { paid: true }],
  [from.query(Filter), '?paid=false&v[paid]=true', { paid: false }],
  [from.query(z.object({ size: int.default(5) })), '?v=2', { size: 5 }],
  [from.query(Filter), '?v[paid]=true', {}, { initBinder: (binder) => binder.setDisallowedFields('paid') }],
  [from.query(Filter.strict()), '?v[paid]=true&typo=1', bad({ v: 'unknownField', typo: 'unknownField' })],
  [
    derive({ f: from.query(Filter), other: from.query('f', Filter) }, (both) => both),
    '?f[paid]=true',
    { f: {}, other: { paid: true } },
  ],
])

const INSTANT = new Date('2031-07-08T09:10:11Z')
const inZone = (how, timeZone) => from.query(format(z.date(), dateFormat(how, { timeZone })))
table(t, 'dates as languages print them', [
  [from.query(z.date()), query('Tue Jul 08 2031 11:10:11 GMT+0200 (Central European Summer Time)'), INSTANT],
  [from.query(z.date()), '?v=Tue+Jul+08+2031+11:10:11+GMT+0200', INSTANT],
  [from.query(z.date()), query('Wed Jul 08 2031 11:10:11 GMT+0200'), mismatch('v', /weekday/)],
  [anyBody({ at: z.date() }), json({ at: '2031-07-08T11:10:11+02:00[Europe/Oslo]' }), { at: INSTANT }],
  ...['[!Europe/Oslo]', '[Europe/Oslo][u-ca=gregory]', '[!u-ca=hebrew][x-foo=bar]'].map((suffix) => [
    anyBody({ at: z.date() }),
    json({ at: `2031-07-08T11:10:11+02:00${suffix}` }),
    { at: INSTANT },
  ]),
  [from.query(z.date()), query('2031-07-08T11:10:11Z[!x-foo=bar]'), mismatch()],
  [from.query(z.date()), query('2031-07-08T11:10:11[Europe/Oslo]'), mismatch()],
  [from.query(z.date()), query('2031-07-08 11:10:11 +0200'), INSTANT],
  [from.query(z.date()), query('2031-07-08 09:10:11 UTC'), INSTANT],
  [inZone('yyyy-MM-dd HH:mm:ss', '+08:00'), query('2031-07-08 17:10:11'), INSTANT],
  [inZone({ dateStyle: 'short', timeStyle: 'medium' }, '-03:30'), query('7/8/31, 5:40:11 AM'), INSTANT],
])

const inCharset = (request, charset) => typed(`${request.headers['content-type']}; charset=${charset}`, request.body)
const YES = Buffer.from([0xe4, 0xe0])
httpTable(t, 'a form may declare its charset', [
  [fields({ city: text }), form('city=C%E1diz&_charset_=windows-1252'), { city: 'Cádiz' }],
  [fields({ city: text }), inCharset(form('_charset_=windows-1252&city=C%C3%A1diz'), 'utf-8'), { city: 'Cádiz' }],
  [fields({ city: text }), form('_charset_=klingon&city=a'), { city: 'a' }],
  [
    fields({ city: text }),
    inCharset(multipart(['name="_charset_"', 'iso-8859-1'], ['name="city"', 'é']), 'utf-8'),
    { city: 'é' },
  ],
  [
    from.part(z.array(text)),
    inCharset(multipart(['name="v"\r\nContent-Type: application/json', '["é"]']), 'iso-8859-1'),
    ['é'],
  ],
  [
    fields({ city: text }),
    typed('multipart/form-data; boundary=edge', `\uFEFF${multipart(['name="city"', 'a']).body}`),
    { city: 'a' },
  ],
  [fields({ city: text }), form('_charset_=klingon&city=%E1'), refused(415, /charset/)],
  [fields({ word: text }), inCharset(multipart(['name="word"', YES]), 'windows-1251'), { word: 'да' }],
  [fields({ word: text }), multipart(['name="word"', YES], ['name="_charset_"', 'windows-1251']), { word: 'да' }],
])

const size = z.file().transform((file) => file.size)
const PNG = Buffer.from([0x89, 0x50, 0xff])
const nameless = (name, content) => [`name="${name}"\r\nContent-Type: image/png`, content]
const blob = (content) => multipart(['name="meta"; filename="blob"\r\nContent-Type: application/json', content])
const Meta = fields({ meta: format(z.object({ w: int }), jsonFormat()) })
httpTable(t, 'what is declared decides what is a file', [
  [from.form(size), multipart(nameless('v', PNG)), 3],
  [from.part(size), multipart(['name="v"', PNG]), 3],
  [from.form(size), multipart(nameless('v', Buffer.alloc(2e6, 0xff))), 2e6],
  [
    fields({ rows: z.array(z.object({ scans: z.array(size) })) }),
    multipart(nameless('rows[0][scans][]', PNG)),
    { rows: [{ scans: [3] }] },
  ],
  [from.form(size), multipart(nameless('v', PNG)), refused(413, /fileBytes/), { limits: { fileBytes: 2 } }],
  [
    from.form(z.array(size)),
    multipart(nameless('v', PNG), nameless('v', PNG)),
    refused(413, /"files"/),
    { limits: { files: 1 } },
  ],
  [from.form(size), multipart(['name="v"', 'undefined']), mismatch('v', /must be a file/)],
  [from.form(z.union([size, text])), multipart(['name="v"', 'a']), 'a'],
  [from.form(size), multipart(['name="v"', 'undefined']), mismatch(), { uploads: { above: 0 } }],
  [
    from.part(format(z.array(text), (sent) => sent.split(';'))),
    multipart(['name="v"; filename="a.csv"\r\nContent-Type: text/csv', 'a;b']),
    ['a', 'b'],
  ],
  [Meta, blob('{"w":4}'), { meta: { w: 4 } }],
  [Meta, blob(`{"w":4}${' '.repeat(99)}`), refused(413, /bodyBytes/), { limits: { bodyBytes: 99 } }],
])

const Mail = { mail: z.boolean() }
const day = format(z.date().max(new Date('2030-01-31')), dateFormat('dd/MM/yyyy'))
httpTable(t, 'a refusal names its cause', [
  [fields({ title: text }), multipart(['name="title"; filename="title"', 'Hi']), mismatch('title', /sent as a file/)],
  [anyBody(Mail), form('{"mail":true}'), refused(415, /application\/json/)],
  [anyBody(Mail), form("'{mail:true}'"), refused(415, /is JSON/)],
  [withResult(from.model(z.object(Mail))), form(' [1, 2]'), refused(415, /is JSON/)],
  [from.body(z.array(int), { accepts: ['form'] }), form('[0]=1'), [1]],
  [from.query(z.array(z.number())), '?v=59.9%2C10.7', mismatch('v[0]', /comma/)],
  [from.query(z.array(day)), '?v=01/01/2020,02/01/2020', mismatch('v[0]', /comma/)],
  [from.form('v', z.object({ w: int })), form(query('{"w":4}').slice(1)), mismatch('v', /JSON text/)],
  [from.query(z.array(int)), query('[1]'), mismatch('v[0]', /JSON text/)],
  [from.query(day), query('01/02/2030'), bad({ v: 'too_big' }, /31\/01\/2030/)],
])
