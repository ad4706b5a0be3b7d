import { brotliCompressSync, deflateSync, gzipSync } from 'node:zlib'
import t from 'tap'
import { z } from 'zod'
import {
  ConversionError,
  dateFormat,
  epochFormat,
  format,
  from,
  HttpError,
  jsonFormat,
} from '../packages/core/src/index.js'
import { FORM } from './support/apps.js'
import { int, text } from './support/samples.js'
import { bad, form, httpTable, json, mismatch, multipart, refused, table, typed, xml } from './support/table.js'

const User = z.object({ id: int.optional(), name: z.string().optional() })
const user = from.body(User)
const ZOE = '{"name":"Zoë €"}'
const zoe = { name: 'Zoë €' }
const utf16le = (text) => Buffer.from(text, 'utf16le')
const latin = (text) => Buffer.from(text.replace('€', '\x80'), 'latin1')
const malformed = (words) => bad({ '': 'malformed' }, words)
const field = (type) => from.body(z.object({ v: type }).transform(({ v }) => v))

httpTable(t, 'a body is read by its media type, charset and encoding', [
  [user, typed('APPLICATION/JSON; Charset="UTF-8"', ZOE), zoe],
  [user, json(`\uFEFF${ZOE}\r\n`), zoe],
  [user, json(utf16le(`\uFEFF${ZOE}`)), zoe],
  [user, json(utf16le(`\uFEFF${ZOE}`).swap16()), zoe],
  [user, json(utf16le(ZOE)), zoe],
  [user, typed('application/json; charset=utf-16', utf16le(ZOE).swap16()), zoe],
  [user, typed('application/json; charset=windows-1252', latin(ZOE)), zoe],
  [user, typed('application/json; charset=us-ascii', latin(ZOE)), malformed(/ASCII/)],
  [user, typed('application/json; charset=shift_jis', Buffer.from([0x22, 0x81, 0x22])), malformed(/SHIFT_JIS/)],
  [user, json(Buffer.from([0xff, 0xfe, 0, 0, 0x31, 0, 0, 0])), malformed(/UTF-32/)],
  [user, typed('application/json; charset=klingon', ZOE), refused(415, /charset/)],
  [user, json(gzipSync(ZOE), { 'content-encoding': 'GZIP' }), zoe],
  [user, json(deflateSync(ZOE), { 'content-encoding': 'deflate' }), zoe],
  [user, json(brotliCompressSync(ZOE), { 'content-encoding': 'br' }), zoe],
  [user, json(ZOE, { 'content-encoding': 'identity' }), zoe],
  [user, json(ZOE, { 'content-encoding': 'zstd' }), refused(415, /gzip, deflate or br/)],
  [user, json(ZOE, { 'content-encoding': 'gzip' }), refused(400, /not compressed/)],
  [user, json(gzipSync(ZOE).subarray(0, -4), { 'content-encoding': 'gzip' }), refused(400, /cut off/)],
  [user, { ...json(ZOE), chunked: true }, zoe],
  [user, { ...json(ZOE), method: 'GET' }, zoe],
  [user, form('name=a'), refused(415, /send application\/json$/)],
  [user, { ...form('name=a'), chunked: true }, refused(415)],
  [user, typed('garbage', ZOE), refused(415)],
  [user, { body: ZOE }, refused(415, /no Content-Type/)],
  [user, { ...form(''), chunked: true }, bad({ '': 'required' })],
  [from.body(User.default({ id: 1 })), json(''), { id: 1 }],
  [
    from.body(User, { accepts: ['xml', 'form'] }),
    json(ZOE),
    refused(415, /application\/xml, text\/xml, .* or multipart/),
  ],
  [from.body(User, { accepts: ['json', 'form'] }), form('id=1'), { id: 1 }],
  [from.body(z.array(User), { accepts: ['form'] }), multipart(['name="[0].id"', '1']), [{ id: 1 }]],
  [from.body(String, { accepts: ['json'] }), json('"a"'), 'a'],
  [from.body(String), multipart(['name="a"', 'b']), multipart(['name="a"', 'b']).body.toString()],
  [from.body(String), typed('text/plain', latin('é')), malformed(/UTF-8/)],
  [from.body(z.string().optional()), { method: 'POST' }, undefined],
  [from.body(Uint8Array), typed('image/png', Buffer.from([0xff, 0])), Buffer.from([0xff, 0])],
  [from.body(Uint8Array), json('{'), Buffer.from('{')],
  [from.query(int), { url: '?v=1', ...json('{') }, 1],
  [from.query(int), { url: '?v=1', ...typed('image/png', 'x') }, 1],
  [from.form(String), form('\uFEFFv=Zoë'), 'Zoë'],
  [from.form(String), form(utf16le('\uFEFFv=Zoë')), 'Zoë'],
  [from.form(String), typed(`${FORM}; charset=windows-1252`, 'v=%80'), '€'],
  [from.form(String), form(Buffer.from([0xff, 0xfe, 0x76])), refused(400, /UTF-16/)],
])

const lines = {
  type: 'text/x-lines',
  read(bytes, charset) {
    const text = new TextDecoder(charset).decode(bytes)
    if (text === 'known') throw new ConversionError('needs one number a line')
    if (text === 'teapot') throw new HttpError(418)
    if (text === 'unknown') throw new Error('secret')
    return text.startsWith('later') ? Promise.resolve(['3']) : text.split('\n')
  },
}
const numbers = from.body(z.array(int), { accepts: [lines] })

httpTable(t, 'a body reader adds a media type', [
  [numbers, typed('text/x-lines; charset=utf-16le', utf16le('1\n2')), [1, 2]],
  [numbers, typed('text/x-lines', 'later'), [3]],
  [numbers, typed('text/x-lines', '1\nx'), mismatch('[1]')],
  [numbers, typed('text/x-lines', 'known'), malformed(/^needs one number a line$/)],
  [numbers, typed('text/x-lines', 'unknown'), malformed(/^is not valid text\/x-lines$/)],
  [numbers, typed('text/x-lines', 'teapot'), refused(418)],
  [numbers, typed('text/x-lines', ''), bad({ '': 'required' })],
  [numbers, json('[1]'), refused(415, /text\/x-lines/)],
])

table(t, 'JSON binds by the declared types', [
  [field(z.string().default('d')), json({ v: '' }), ''],
  [field(z.email()), json({ v: '' }), bad({ v: 'invalid_format' })],
  [field(int.default(1)), json({ v: '' }), 1],
  [field(int.nullable()), json({}), null],
  [field(int.optional()), json({ v: null }), mismatch('v', /not be null/)],
  [field(int), json({ v: 4.5 }), mismatch('v', /an integer/)],
  [field(int), json({ v: [4] }), mismatch()],
  [field(z.coerce.number()), json({ v: true }), mismatch()],
  [field(z.number()), json('{"v":1e999}'), mismatch()],
  [field(z.boolean()), json({ v: 1 }), mismatch()],
  [field(z.boolean()), json({ v: 'no' }), false],
  [field(z.boolean()), json({}), bad({ v: 'required' })],
  [field(z.enum(['1'])), json({ v: 1 }), mismatch()],
  [
    field(z.array(z.bigint())),
    json('{"x":"1 \\" 2","v":[1,-12345678901234567890123,1e30]}'),
    [1n, -12345678901234567890123n, 10n ** 30n],
  ],
  [field(z.bigint()), json('{"v":9007199254740993.5}'), mismatch()],
  [field(z.bigint()), json('{"v":9007199254740990.5}'), mismatch()],
  [field(z.literal(5n)), json({ v: 5 }), 5n],
  [
    field(format(z.object({ n: z.bigint() }), jsonFormat())),
    json({ v: '{"n":9007199254740993}' }),
    { n: 9007199254740993n },
  ],
  [field(format(z.date(), epochFormat('seconds'))), json({ v: 1.5 }), new Date(1500)],
  [field(format(z.date(), dateFormat('yyyy'))), json({ v: 2023 }), mismatch()],
  [field(z.set(int)), json({ v: [1, '1', ''] }), new Set([1])],
  [field(z.array(int)), json({ v: '1,2' }), mismatch('v', /a list/)],
  [field(z.array(int).optional()), json({ v: '' }), undefined],
  [field(z.map(int, z.date())), json({ v: { 1: '2023-04-09' } }), new Map([[1, new Date('2023-04-09')]])],
  [field(User.optional()), json({ v: {} }), {}],
  [field(z.record(z.string(), int)), json({ v: [] }), mismatch()],
  [user, json('{\n"id": 5,\n}'), malformed(/comma must not come last \(line 2, column 8\)/)],
  [user, json('{"id": 5 // five\n}'), malformed(/comments/)],
  [user, json("{'id': 5}"), malformed(/double quotes/)],
  [user, json('{"id": NaN}'), malformed(/bare words/)],
  [user, json('{"id": 05}'), malformed(/a number/)],
  [user, json('{"id": "a\nb"}'), malformed(/line break/)],
  [user, json('{"id": 5 "name": "a"}'), malformed(/missing or out of place/)],
  [user, json('{"id": 5'), malformed(/ends too early/)],
  [user, json('{"id": }'), malformed(/value is missing/)],
  [user, json(' '), malformed(/blank/)],
])

const asXml = (type) => from.body(type, { accepts: ['xml'] })
const Order = z.object({ items: z.array(z.object({ sku: z.string(), tags: z.array(z.string()).optional() })) })

table(t, 'XML binds by the declared types', [
  [
    asXml(User),
    typed('application/atom+xml', '<a:u xmlns:a="urn:a" a:id="1"><!-- c --><a:name>a,<![CDATA[b]]></a:name></a:u>'),
    { id: 1, name: 'a,b' },
  ],
  [asXml(z.strictObject({})), xml('<u xmlns="urn:a" xmlns:xsi="urn:b" xsi:schemaLocation="c"/>'), {}],
  [asXml(User), xml(latin('<?xml version="1.0" encoding="windows-1252"?><u name="Zoë €"/>')), zoe],
  [asXml(User), xml(utf16le('\uFEFF<?xml version="1.0" encoding="UTF-16"?><u name="Zoë €"/>')), zoe],
  [asXml(User), xml('\r\n<?xml version="1.0" encoding="utf-16"?><u name="Zoë €"/>'), zoe],
  [asXml(User), xml(latin('<u name="Zoë"/>')), malformed(/UTF-8/)],
  [asXml(User), xml('<!DOCTYPE u [<!ENTITY a "b">]><u>&a;</u>'), malformed(/DOCTYPE/)],
  [
    asXml(User),
    xml('<u>\n<secret></u>'),
    malformed(/^is not well-formed XML: unexpected close tag \(line 2, column 12\)$/),
  ],
  [asXml(User), xml('<u><id>1</id><id>2</id></u>'), mismatch('id', /sent once/)],
  [asXml(User), xml('<u><name><b>a</b></name></u>'), mismatch('name')],
  [asXml(User), xml('<u><id unit="kg">1</id></u>'), { id: 1 }],
  [asXml(User), xml('<u>text</u>'), mismatch('')],
  [asXml(User), xml(''), bad({ '': 'required' })],
  [asXml(z.object({ id: int.nullable(), u: User.optional() })), xml('<u><id xsi:nil="true"/><u/></u>'), { id: null }],
  [asXml(z.object({ u: User })), xml('<r><u id="1"/><u id="2"/></r>'), mismatch('u', /sent once/)],
  [asXml(Order), xml('<o><items><item><sku>a</sku></item></items></o>'), { items: [{ sku: 'a' }] }],
  [asXml(Order), xml('<o><items><sku>a</sku></items></o>'), { items: [{ sku: 'a' }] }],
  [asXml(Order), xml('<o><items sku="a"/></o>'), { items: [{ sku: 'a' }] }],
  [
    asXml(Order),
    xml('<o><items count="2"><i sku="a"><tags>x,y</tags></i><i sku="b"/></items></o>'),
    { items: [{ sku: 'a', tags: ['x,y'] }, { sku: 'b' }] },
  ],
  [asXml(Order), xml('<o><items>\n</items></o>'), { items: [] }],
  [asXml(z.array(int)), xml('<l><n>1</n><n>2</n><n>3</n></l>'), [1, 2, 3]],
  [
    asXml(Order),
    xml('<o><items><book sku="a"/><dvd sku="b"/><book sku="c"/></items></o>'),
    { items: [{ sku: 'a' }, { sku: 'b' }, { sku: 'c' }] },
  ],
  [
    asXml(Order),
    xml('<o><items><i sku="a"/></items><items><i sku="b"/></items><items sku="c"/></o>'),
    { items: [{ sku: 'a' }, { sku: 'b' }, { sku: 'c' }] },
  ],
  [asXml(Order), xml('<o><items><i sku="a"/><count>1</count></items></o>'), mismatch('items', /elements of one kind/)],
  [asXml(int), xml('<n>1</n>'), 1],
  [asXml(z.unknown()), xml('<r a="1"><b>2</b><b>3</b><c/></r>'), { a: '1', b: ['2', '3'], c: '' }],
])

const file = (name, text, type = 'text/plain') => new File([text], name, { type })
const upload = (name, filename, text = 'a', type = 'text/plain') => [
  `name="${name}"; filename="${filename}"\r\nContent-Type: ${type}`,
  text,
]
const untouched = upload('v', '', '', 'application/octet-stream')
const raw = (body) => typed('multipart/form-data; boundary=edge', body)

httpTable(t, 'uploads bind as files', [
  [from.form(z.file().optional()), multipart(untouched), undefined],
  [from.form(z.array(z.file())), multipart(untouched), []],
  [from.form(File), multipart(upload('v', 'empty.txt', '')), file('empty.txt', '')],
  [
    from.form(z.file()),
    multipart(upload('v', 'C:\\docs\\a%22b;c.txt', '\r\n--edg\r\n')),
    file('a"b;c.txt', '\r\n--edg\r\n'),
  ],
  [from.form(z.file()), multipart(upload('v', '../../a\\"b')), file('a"b', 'a')],
  [
    from.form(z.file()),
    multipart([`name=v; filename=x; filename*=UTF-8''%C3%A9.txt`, 'a']),
    file('é.txt', 'a', 'text/plain'),
  ],
  [from.form(z.file().mime('text/plain')), multipart(['name=v; filename=x', 'a']), file('x', 'a', 'text/plain')],
  [from.form(z.file()), multipart([`name=v; filename*=UTF-8''%E9.txt`, 'a']), bad({ v: 'malformed' })],
  [from.form(z.file().max(1)), multipart(upload('v', 'a', 'ab')), bad({ v: 'too_big' }, /at most 1 byte$/)],
  [
    from.form(z.file().mime(['image/png'])),
    multipart(upload('v', 'a')),
    bad({ v: 'invalid_value' }, /of the type "image\/png"/),
  ],
  [from.form(String), multipart(upload('v', 'a')), mismatch()],
  [from.form(String), multipart(['name="v"', latin('é')]), bad({ v: 'malformed' })],
  [from.form(String), multipart(['name="v"\r\nContent-Type: text/plain; charset=iso-8859-1', latin('é')]), 'é'],
  [from.form('größe', int), multipart(['name="größe"', '1']), 1],
  [from.form(Boolean), raw('--edge--\r\n'), false],
  [
    from.form(int),
    raw('preamble\r\n--edge \r\ncontent-disposition: form-data; name=v\r\n\r\n1\r\n--edge--epilogue'),
    1,
  ],
  [
    from.model(z.object({ rows: z.array(z.object({ photo: z.file(), n: int })) })),
    multipart(upload('rows[3][photo]', 'a'), ['name="rows[3].n"', '1']),
    { rows: [{ photo: file('a', 'a'), n: 1 }] },
  ],
  [from.form(int), raw('--edge\r\nContent-Disposition: form-data; name=v\r\n\r\n1'), refused(400, /closing boundary/)],
  [from.form(int), raw('--edge\nContent-Disposition: form-data; name=v\n\n1\n--edge--'), refused(400, /CRLF/)],
  [from.form(int), raw('--edge\r\nX: y\r\n\r\n1\r\n--edge--'), refused(400, /no Content-Disposition/)],
  [from.form(int), raw('--edgeways\r\nX: y\r\n\r\n1\r\n--edge--'), refused(400, /followed by other text/)],
  [from.form(int), multipart([`name="${'v'.repeat(20_000)}"`, '1']), refused(400, /headers are longer/)],
  [
    from.form(int),
    multipart(['name="v"\r\nContent-Transfer-Encoding: base64', 'MQ==']),
    refused(400, /Transfer-Encoding/),
  ],
  [from.part('v', User), multipart(['name="v"\r\nContent-Type: application/xml', '<u id="1"/>']), { id: 1 }],
  [from.part('v', User), multipart(upload('v', 'blob', ZOE, 'application/octet-stream')), zoe],
  [from.part('v', User), multipart(upload('v', 'a.csv', 'a', 'text/csv')), refused(415, /part "v"/)],
  [from.part('v', User), json(ZOE), refused(415, /multipart/)],
  [from.part(z.array(User)), multipart(['name="v"', '{"id":1}'], ['name="v"', '{"id":2}']), [{ id: 1 }, { id: 2 }]],
  [from.part(z.array(User)), multipart(['name="v"', '[{"id":1}]']), [{ id: 1 }]],
  [from.part(z.array(User)), multipart(['name="v"', '{"id":1}']), [{ id: 1 }]],
  [from.form(z.array(z.file()).optional()), multipart(untouched), undefined],
  [from.part(String), multipart(['name="v"', 'plain']), 'plain'],
  [from.part(String), multipart(['name="v"', '"quoted"']), 'quoted'],
  [
    from.part(z.file()),
    multipart(upload('v', 'a.json', '{}', 'application/json')),
    file('a.json', '{}', 'application/json'),
  ],
  [from.part(Uint8Array), multipart(upload('v', 'a')), Buffer.from('a')],
  [from.part(int.optional()), { method: 'POST' }, undefined],
])

const Parts = from.form(z.object({ a: text, b: text.optional() }))
const head = (name) => `--b\r\nContent-Disposition: form-data; name="${name}"\r\n`
httpTable(t, 'a multipart part never swallows the next', [
  [Parts, typed('multipart/form-data; boundary=b', `${head('a')}\r\n${head('b')}\r\nx\r\n--b--`), { a: '', b: 'x' }],
  [
    Parts,
    typed('multipart/form-data; boundary=b', `${head('a')}${head('b')}\r\nx\r\n--b--`),
    refused(400, /headers do not end/),
  ],
  [Parts, multipart(['name="a"', ''], ['name="b"', '\r\n']), { a: '', b: '\r\n' }],
])
