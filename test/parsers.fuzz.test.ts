import { deepStrictEqual, ok } from 'node:assert'
import fc from 'fast-check'
import t from 'tap'
import { z } from 'zod'
import {
  byteSizeFormat,
  controller,
  ConversionService,
  dateFormat,
  durationFormat,
  epochFormat,
  format,
  from,
  jsonFormat,
  listFormat,
  numberFormat,
  route,
  withResult,
} from '../packages/core/src/index.js'
import { frameworks, send, stop } from './support/apps.js'
import { RUNS } from './support/runs.js'
import { int } from './support/samples.js'
import { form, json, multipart, typed, xml } from './support/table.js'

const Everything = z
  .object({
    a: z.union([int, z.array(z.union([z.boolean(), z.object({ a: int, b: z.string() })]))]),
    b: z.record(z.string(), z.array(z.string().nullable())),
    c: z.tuple([z.date(), z.enum(['a', 'b']).optional()], z.bigint()),
    d: z.unknown(),
    e: z.discriminatedUnion('a', [
      z.strictObject({ a: z.literal('a'), b: z.set(int) }),
      z.looseObject({ a: z.literal(1) }),
    ]),
    f: format(z.map(int, z.boolean()), jsonFormat()),
    get g() {
      return Everything.nullable()
    },
  })
  .partial()
const SCALARS = [
  int,
  z.number(),
  z.bigint(),
  z.boolean(),
  z.date(),
  URL,
  Intl.Locale,
  z.uuid(),
  z.array(z.number().optional()),
  format(z.array(z.string()), listFormat({ separator: '|' })),
  ...[
    dateFormat(['d MMM yyyy', "yyyyMMdd'T'HHmmssX", 'h:mm a']),
    dateFormat({ dateStyle: 'short', timeStyle: 'long' }),
    epochFormat('seconds'),
  ].map((reading) => format(z.date(), reading)),
  ...[
    numberFormat(),
    numberFormat({ style: 'percent' }),
    numberFormat({ style: 'currency', currency: 'EUR' }),
    numberFormat({ pattern: '#,##0;(#)' }),
    durationFormat(),
    byteSizeFormat(),
  ].map((reading) => format(z.number(), reading)),
]

const show = (value) =>
  JSON.stringify([value], (_, part) =>
    typeof part === 'bigint' ? `${part}n` : part instanceof Set || part instanceof Map ? [...part] : part,
  )
const guarded = {
  initBinder: (binder) =>
    binder.setAllowedFields('a', '*.b', 'd', 'g', 'f').setDisallowedFields('*.c').setRequiredFields('g.a'),
}
const accepts = ['json', 'xml', 'form']
const routes = [
  route.get('/query', [from.query(Everything)], show),
  route.get(
    '/pairs',
    [from.query(z.record(z.string(), format(z.array(z.string()), listFormat({ separator: false }))))],
    show,
  ),
  route.get(
    '/named',
    ['a', 'b', 'ab'].map((name) => from.query(name, z.array(z.string()).optional())),
    (...values) => show(values),
  ),
  route.get(
    '/path/:a/:b',
    [
      from.path('a', z.array(z.string())),
      from.matrix(Everything),
      from.cookie('a', z.array(int).optional()),
      from.header('x-a', z.array(z.string()).optional()),
    ],
    (...values) => show(values),
  ),
  route.get('/date', [from.query('v', Date)], (date) => [date.getTime(), date], { returns: z.tuple([int, z.date()]) }),
  route.post('/body', [from.body(Everything, { accepts })], show),
  route.post('/guarded', [from.body(Everything, { accepts })], show, guarded),
  route.post('/result', [withResult(from.model(Everything))], (result) =>
    show([...'abcdefg', 'a[0]', 'g.c'].map(result.fieldText)),
  ),
  route.get(
    '/scalars',
    SCALARS.map((type) => withResult(from.query('v', type))),
    (...results) => show(results.map((result) => [result.value, result.fieldText('v')])),
  ),
]
const options = {
  locales: ['en-US', 'de-DE', 'ar-EG'],
  timeZone: 'America/Sao_Paulo',
  controllers: [controller({ routes })],
}
const servers = await Promise.all(Object.values(frameworks).map((serve) => serve(options)))
t.teardown(() => servers.forEach(stop))

/** Any input gives a value or a 4xx, and the same on both frameworks. */
async function answerTo(request) {
  const [first, second] = await Promise.all(servers.map((server) => send(server, request)))
  ok(first.status < 500 && second.status < 500, `${first.status} and ${second.status}`)
  deepStrictEqual([first.status, first.text], [second.status, second.text])
  return first
}

const joined = (pieces, maxLength) =>
  fc.array(fc.constantFrom(...pieces), { maxLength }).map((chosen) => chosen.join(''))
const name = fc.constantFrom(...'abcdefg01', '999', '__proto__', 'constructor')
const step = fc.oneof(
  { weight: 9, arbitrary: fc.tuple(fc.boolean(), name).map(([dot, key]) => (dot ? `.${key}` : `[${key}]`)) },
  { weight: 1, arbitrary: joined(['[]', '[', ']', "'", '.', '%5B', '%FF', '\\', '-1'], 3) },
)
const key = fc
  .tuple(fc.constantFrom('', '', '', '_', '!'), name, fc.array(step, { maxLength: 3 }))
  .map(([prefix, first, steps]) => prefix + first + steps.join(''))
const value = joined(
  ['1', 'a', 'on', ',', '%2C', '+', '%', '%E9', '%C3%A9', '2023-04-09', '{"1":true}', '=', 'null'],
  3,
)
const pairs = (separator) =>
  fc.array(fc.tuple(key, value), { maxLength: 5 }).map((list) => list.map((pair) => pair.join('=')).join(separator))
const scalarText = joined(
  [
    ...'0123456789',
    '00',
    '12',
    '2023',
    '2018-11-04',
    'T',
    '00:30',
    ...'.,-+:/ eE%€()|',
    'Z',
    'Mar',
    'PM',
    'UTC',
    'PT',
    's',
    'ms',
    'KiB',
    '٣',
    '３',
    '\u202f',
    '\u200f',
    '9'.repeat(20),
  ],
  9,
)
const { data } = fc.letrec((tie) => ({
  data: fc.oneof(
    { maxDepth: 4 },
    value,
    fc.constantFrom(null, true, 1, 1.5, 1e21),
    fc.array(tie('data'), { maxLength: 3 }),
    fc.dictionary(name, tie('data'), { maxKeys: 3 }),
  ),
}))
const toXml = (tag, part) =>
  Array.isArray(part)
    ? part.map((each) => toXml(tag, each)).join('')
    : `<${tag}>${
        part !== null && typeof part === 'object'
          ? Object.entries(part)
              .map((entry) => toXml(...entry))
              .join('')
          : part
      }</${tag}>`
const documents = fc.dictionary(name, data, { maxKeys: 3 })
const bodies = fc.oneof(
  pairs('&').map(form),
  documents.map((each) => json(each)),
  documents.map((each) => xml(toXml('r', each))),
  fc
    .array(fc.tuple(key, value), { maxLength: 4 })
    .map((list) => multipart(...list.map(([name, text]) => [`name="${name}"`, text]))),
)
const damaged = fc
  .tuple(bodies, fc.nat(), fc.nat(3), fc.uint8Array({ maxLength: 3 }))
  .map(([{ headers, body }, position, cut, bytes]) => {
    const whole = Buffer.from(body)
    const at = position % (whole.length + 1)
    return typed(headers['content-type'], Buffer.concat([whole.subarray(0, at), bytes, whole.subarray(at + cut)]))
  })

const PROPERTIES = {
  'any query or property path gives a value or a 4xx': fc.asyncProperty(
    pairs('&'),
    async (query) => void (await answerTo({ url: `/query?${query}` })),
  ),
  'any path, matrix variable, cookie or header gives a value or a 4xx': fc.asyncProperty(
    joined(['a', ',', '%2C', '%3B', '%25', '%C3%A9', '%2F', '%20'], 5),
    pairs(';'),
    joined(['a', '=', ';', '"', ',', ' ', '1', '\\', '%'], 9),
    async (segment, matrix, header) => {
      const url = `/path/x${segment}/y;${matrix
        .replace(/%(?!2C|5B)/g, '')
        .slice(0, 60)
        .replace(/%.?$/, '')}`
      await answerTo({ url, headers: { cookie: header, 'x-a': header } })
    },
  ),
  'any body gives a value or a 4xx': fc.asyncProperty(
    fc.oneof(bodies, damaged),
    fc.constantFrom('/body', '/guarded', '/result'),
    async (request, url) => void (await answerTo({ url, ...request })),
  ),
  'any text for a date, a number or a list gives a value or a 4xx': fc.asyncProperty(
    scalarText,
    fc.constantFrom('en', 'de', 'ar'),
    async (text, language) => {
      deepStrictEqual(
        (await answerTo({ url: `/scalars?v=${encodeURIComponent(text)}`, headers: { 'accept-language': language } }))
          .status,
        200,
      )
    },
  ),
  'the query parser agrees with URLSearchParams': fc.asyncProperty(
    joined(
      ['a', 'b', '=', '&', '&', '+', '%', '%2', '%26', '%3D', '%2C', ',', '%C3%A9', '%F0%9F%A6%A6', '[', '.', '?', ';'],
      12,
    ),
    async (query) => {
      const expected = {}
      for (const [key, text] of new URLSearchParams(`&${query}`)) (expected[key] ??= []).push(text)
      for (const key in expected) if (expected[key].join('\n') === '') expected[key] = []
      const { status, text } = await answerTo({ url: `/pairs?${query}` })
      if (JSON.stringify(expected).includes('\uFFFD')) deepStrictEqual(status, 400)
      else deepStrictEqual(JSON.parse(text), [expected])
    },
  ),
  'a plain query reads as any other': fc.asyncProperty(
    joined(
      ['a=', 'a=1&', 'a=1&', 'b=', 'ab=', 'ba=', '&', '&', '1', ',', '%2C', '+', 'a', '=', '%61=', '%FF', '?', '_a='],
      10,
    ),
    async (query) => {
      deepStrictEqual(
        (await answerTo({ url: `/named?${query}` })).text,
        (await answerTo({ url: `/named?${query}&x.y` })).text,
      )
    },
  ),
  'ISO dates are read and written as Date does': fc.asyncProperty(
    fc.date({ min: new Date('0000-01-01T00:00Z'), max: new Date('9999-12-31T23:59:59.999Z'), noInvalidDate: true }),
    async (date) =>
      deepStrictEqual((await answerTo({ url: `/date?v=${date.toISOString()}` })).text, JSON.stringify([+date, date])),
  ),
  'decimals round as Number does': fc.asyncProperty(fc.stringMatching(/^\d{1,9}\.\d{1,9}$/), async (text) =>
    deepStrictEqual(new ConversionService().convert(text, Number), Number(text)),
  ),
}

for (const [title, property] of Object.entries(PROPERTIES)) {
  t.test(title, { timeout: 0 }, (t) => t.resolves(fc.assert(property, { ...RUNS, includeErrorInReport: true })))
}
