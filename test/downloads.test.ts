import { Readable } from 'node:stream'
import { validate } from '@readme/openapi-parser'
import t from 'tap'
import { z } from 'zod'
import {
  answer,
  base64Format,
  dateFormat,
  download,
  format,
  from,
  respond,
  route,
  withHeaders,
} from '../packages/core/src/index.js'
import { binder } from '../packages/fetch/src/index.js'
import { openapi } from '../packages/openapi/src/index.js'
import { onEachHost } from './support/apps.js'
import { inQuery, serving } from './support/shorthand.js'
import { json, mismatch, table, typed } from './support/table.js'

const DIGITS = '0123456789'
const BYTES = 'application/octet-stream'
const MODIFIED = 'Thu, 01 Jan 1970 00:00:00 GMT'
const fileOf = (type) => new File([DIGITS], 'a b.txt', { type })
const Listed = z.file().mime(['image/png', 'text/html', 'image/svg+xml'])
const routesOf = (rows) => serving(rows.map(([give, returns], at) => route.get(`/${at}`, [], give, { returns })))
const headersOf = ({ headers }, names) => names.map((name) => headers[name])

const FILES = [
  [() => download(fileOf('image/png')), undefined, BYTES, 'attachment; filename="a b.txt"', '10'],
  [() => download(fileOf('image/png')), Listed, 'image/png', 'attachment; filename="a b.txt"', '10'],
  [() => download(fileOf('image/gif')), Listed, BYTES, 'attachment; filename="a b.txt"', '10'],
  [() => download(fileOf('text/html'), { inline: true, name: 'c' }), Listed, 'text/html', 'inline; filename=c', '10'],
  [() => download(new Blob([DIGITS]), { type: 'application/pdf' }), undefined, 'application/pdf', 'attachment', '10'],
  [
    () => download(Buffer.from(DIGITS), { name: '发票 "7"\r\n\uD800.pdf' }),
    z.instanceof(Uint8Array),
    BYTES,
    `attachment; filename="?? \\"7\\"__?.pdf"; filename*=UTF-8''%E5%8F%91%E7%A5%A8%20%227%22__%EF%BF%BD.pdf`,
    '10',
  ],
  [() => download(Readable.from([DIGITS]), { name: 'a' }), undefined, BYTES, 'attachment; filename=a', undefined],
  [() => download(new Blob([DIGITS]).stream()), undefined, BYTES, 'attachment', undefined],
  [() => fileOf('image/png'), Listed, 'image/png', undefined, '10'],
  [() => fileOf('text/html'), Listed, BYTES, undefined, '10'],
  [() => fileOf('image/svg+xml'), Listed, BYTES, undefined, '10'],
  [() => fileOf('image/png'), z.file(), BYTES, undefined, '10'],
]
onEachHost(t, 'a file has its name, type and length', routesOf(FILES), async (t, send) => {
  for (const [at, [give, , ...expected]] of FILES.entries()) {
    const response = await send(`/${at}`)
    const got = headersOf(response, ['content-type', 'content-disposition', 'content-length'])
    t.strictSame([response.text, ...got], [DIGITS, ...expected], String(give))
    if (expected[1]) t.equal(response.headers['x-content-type-options'], 'nosniff')
  }
})

const validators = { ETag: '"v1"', 'Last-Modified': MODIFIED }
const RANGED = [
  [() => download(new Blob([DIGITS]), { headers: validators })],
  [() => download(Buffer.from(DIGITS), { headers: validators })],
  [() => download(Readable.from([DIGITS]))],
  [() => download(new Blob([]))],
]
onEachHost(t, 'ranges', routesOf(RANGED), async (t, send) => {
  const whole = [200, DIGITS, undefined]
  for (const [range, condition, expected] of [
    ['bytes=2-4', undefined, [206, '234', 'bytes 2-4/10']],
    ['bytes=8-', undefined, [206, '89', 'bytes 8-9/10']],
    ['bytes=8-99', undefined, [206, '89', 'bytes 8-9/10']],
    ['bytes=-3', undefined, [206, '789', 'bytes 7-9/10']],
    ['bytes=-99', undefined, [206, DIGITS, 'bytes 0-9/10']],
    ['bytes=0-1,5-6', undefined, whole],
    ['bytes=x', undefined, whole],
    ['rows=0-1', undefined, whole],
    ['bytes=0-0', '"v1"', [206, '0', 'bytes 0-0/10']],
    ['bytes=0-0', MODIFIED, [206, '0', 'bytes 0-0/10']],
    ['bytes=0-0', '"v0"', whole],
    ['bytes=0-0', 'W/"v1"', whole],
    ['bytes=10-', '"v0"', whole],
  ]) {
    for (const url of ['/0', '/1']) {
      const { status, text, headers } = await send({
        url,
        headers: { range, ...(condition && { 'if-range': condition }) },
      })
      t.strictSame([status, text, headers['content-range']], expected, `${url} ${range} if ${condition}`)
    }
  }
  const outside = await send({ url: '/0', headers: { range: 'bytes=10-' } })
  t.strictSame(
    [outside.status, ...headersOf(outside, ['content-range', 'content-disposition'])],
    [416, 'bytes */10', undefined],
  )
  const head = await send({ url: '/0', method: 'HEAD', headers: { range: 'bytes=0-1' } })
  t.strictSame(
    [head.status, head.text, ...headersOf(head, ['content-length', 'accept-ranges'])],
    [200, '', '10', 'bytes'],
  )
  t.hasStrict(
    await send({ url: '/2', headers: { range: 'bytes=0-1' } }),
    { status: 200, text: DIGITS },
    'a stream is whole',
  )
  t.hasStrict(await send({ url: '/3', headers: { range: 'bytes=0-1' } }), { status: 200, text: '' }, 'so is no byte')
})

const Paged = withHeaders(z.array(z.int()), {
  'X-Total-Count': z.bigint().describe('Of all pages.'),
  'Last-Modified': z.date().optional(),
  'X-Day': format(z.date(), dateFormat('dd/MM/yyyy')).optional(),
  'X-Tags': z.set(z.string()).optional(),
  'X-Version': z.int().default(2),
  'Set-Cookie': z.array(z.string()).optional(),
})
const typedHeaders = { 'Last-Modified': new Date(0), 'X-Day': new Date(0), 'X-Tags': new Set(['a', 'b']) }
const PAGES = [
  [() => answer(200, [1], { 'X-Total-Count': 7n, ...typedHeaders, other: 'x' }), Paged],
  [() => respond(answer(200, [1], { 'x-total-count': 7n, 'Last-Modified': new Date(0), 'X-Day': undefined })), Paged],
  [() => answer(204, undefined, { ETag: '"a"' }), { 204: withHeaders(z.void(), { ETag: z.string() }) }],
]
onEachHost(t, 'declared headers are printed by their types', routesOf(PAGES), async (t, send) => {
  const names = ['x-total-count', 'last-modified', 'x-day', 'x-tags', 'x-version', 'other']
  t.strictSame(headersOf(await send('/0'), names), ['7', MODIFIED, '01/01/1970', 'a, b', '2', 'x'])
  t.strictSame(headersOf(await send('/1'), names), ['7', MODIFIED, undefined, undefined, '2', undefined])
  t.hasStrict(await send('/2'), { status: 204, headers: { etag: '"a"' } })
})

t.test("the server's faults", async (t) => {
  const unsent = Readable.from([DIGITS])
  const Tagged = withHeaders(z.int(), { ETag: z.string() })
  for (const [give, returns, words] of [
    [() => [1], Paged, 'GET /0: the header "X-Total-Count" is missing.'],
    [() => answer(200, [1], { 'X-Total-Count': 'many' }), Paged, 'the header "X-Total-Count" is this string'],
    [() => answer(200, 1, { ETag: 'a\r\nSet-Cookie: b' }), Tagged, 'Invalid character in header'],
    [() => answer(200, 1, { Expires: new Date(0) }), undefined, 'must be text, or be declared by withHeaders'],
    [() => download(unsent), z.array(z.int()), 'must be a file, bytes or a stream'],
    [() => download(DIGITS), undefined, 'For text, pass new Blob([text])'],
  ]) {
    const app = binder({ ...routesOf([[give, returns]]), errors: 'throw' })
    await t.rejects(app(new Request('http://localhost/0')), { message: words }, words)
  }
  t.ok(unsent.destroyed)
  for (const [returns, words] of [
    [withHeaders(z.int(), { 'a b': z.int() }), 'the header "a b", which is no name for a header'],
    [withHeaders(z.int(), { a: z.int(), A: z.int() }), 'is declared twice'],
    [withHeaders(z.int(), { a: z.object({}) }), 'must be a single value or a list of them'],
    [withHeaders(z.int(), { a: z.int().transform(String) }), 'goes through a transform'],
    [z.array(Tagged), 'has withHeaders inside it'],
  ]) {
    t.throws(() => binder(routesOf([[() => 1, returns]])), { message: words }, words)
  }
  t.throws(() => withHeaders(z.int(), { a: 'text' }), /a schema for each header/)
})

const Bytes = format(z.instanceof(Uint8Array), base64Format())
const UrlBytes = format(z.instanceof(Buffer), base64Format({ url: true }))
const SAMPLE = new Uint8Array([251, 255])
table(t, 'base64Format', [
  ...['+/8=', '+/8', '-_8', '-_8=', '+/\r\n8='].map((v) => [
    from.body(z.object({ v: Bytes })),
    json({ v }),
    { v: SAMPLE },
  ]),
  [inQuery(UrlBytes), '?v=-_8', Buffer.from(SAMPLE)],
  [from.body(Bytes), typed('text/plain', '+/8='), SAMPLE],
  ...['A', 'AAA==', 'AA=A', 'AA%20AA', 'AB', '%C3%A9A'].map((v) => [
    inQuery(Bytes),
    `?v=${v}`,
    mismatch('v', /Base64/),
  ]),
])

t.test('bytes in JSON, and the OpenAPI document', async (t) => {
  const large = new Uint8Array(300_000).fill(7)
  const options = routesOf([
    [() => ({ a: SAMPLE, b: Buffer.from(SAMPLE), c: large }), z.object({ a: Bytes, b: UrlBytes, c: Bytes })],
    [() => [], Paged],
    [() => fileOf(''), Listed],
    [() => ({}), withHeaders(z.object({}).meta({ id: 'Thing' }), { ETag: z.string() })],
  ])
  const response = await binder(options)(new Request('http://localhost/0'))
  t.strictSame(await response.json(), { a: '+/8=', b: '-_8', c: Buffer.from(large).toString('base64') })

  const document = openapi(options, { title: 'Files', version: '1' })
  const [bytes, paged, file, thing] = Object.values(document.paths).map(({ get }) => get.responses[200])
  t.hasStrict(bytes.content['application/json'].schema.properties.b, { type: 'string', contentEncoding: 'base64url' })
  t.hasStrict(paged.headers, {
    'X-Total-Count': { description: 'Of all pages.', required: true, schema: { type: 'string' } },
    'Last-Modified': { required: false, schema: { type: 'string', format: 'http-date' } },
    'X-Tags': { required: false, schema: { type: 'array' } },
  })
  t.strictSame(Object.keys(file.content), ['image/png', 'text/html', 'image/svg+xml'])
  t.strictSame(thing.content['application/json'].schema, { $ref: '#/components/schemas/Thing' })
  t.match(await validate(document), { valid: true })
})
