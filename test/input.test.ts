import t from 'tap'
import { z } from 'zod'
import { enumFormat, format, from, instance } from '../packages/core/src/index.js'
import { at, int, ints, Person, strings } from './support/samples.js'
import { inQuery } from './support/shorthand.js'
import { bad, httpTable, json, mismatch, refused, required, table } from './support/table.js'

httpTable(t, 'an empty or absent value binds as its type allows', [
  [inQuery(int.nullable()), '?v=', null],
  [inQuery(int.nullish()), '?v=', undefined],
  [inQuery(int.nullable().default(3)), '?v=+', 3],
  [inQuery(int.prefault(3)), '?v=', 3],
  [inQuery(int.optional().nonoptional()), '?v=', required],
  [inQuery(int.catch(9)), '?v=x', 9],
  [inQuery(int.catch(9)), '', 9],
  [inQuery(z.coerce.number()), '?v=', required],
  [inQuery(z.preprocess(Number, z.number())), '?v=', mismatch()],
  [inQuery(z.preprocess(Number, z.number()).optional()), '?v=', undefined],
  [inQuery(z.stringbool().optional()), '?v=', undefined],
  [inQuery(z.email().optional()), '?v=', undefined],
  [inQuery(z.email()), '?v=', bad({ v: 'invalid_format' }, /e-mail address/)],
  [inQuery(z.string().min(1)), '?v=', bad({ v: 'too_small' }, /at least 1 character$/)],
  [
    inQuery(
      z
        .string()
        .refine(async (text) => text !== '')
        .optional(),
    ),
    '?v=',
    undefined,
  ],
  [inQuery(z.enum(['', 'a'])), '?v=', ''],
  [inQuery(z.union([int, z.null()])), '', null],
  [inQuery(z.union([int, z.undefined()])), '', undefined],
  [inQuery(z.union([int, z.string()]).default(1)), '?v=', 1],
  [inQuery(z.literal([1, null])), '?v=', null],
  [inQuery(z.unknown().default(1)), '?v=', 1],
  [inQuery(ints.default([1])), '?v=', [1]],
  [inQuery(Person), '', required],
  [inQuery(Person), '?v.nick=x', required],
  [inQuery(Person), '?v.name=', bad({ 'v.name': 'too_small' })],
  [inQuery(Person.optional()), '?v.name=&v.age=', undefined],
  [inQuery(Person.nullable()), '?v=', null],
  [inQuery(Person.optional()), '?v.name=&v.age=3', bad({ 'v.name': 'too_small' })],
  [from.query(Person), '', bad({ name: 'required' })],
  [from.query(Person.optional()), '?other=1', undefined],
  [from.path(String), '/', refused(404), { path: '/:v' }],
])

httpTable(t, 'a repeated value must agree, and text must be well encoded', [
  [inQuery(int), '?v=1&v=1&v=1', 1],
  [inQuery(int), '?v=1&v=', mismatch('v', /sent once/)],
  [inQuery(Boolean), '?v=&v=on', true],
  [inQuery(Boolean), '?v=0&v=no', false],
  [inQuery(Boolean), '?v=on&v=maybe', mismatch()],
  [inQuery(String), '?v=a&v=%FF', bad({ v: 'malformed' })],
  [inQuery(String), '?other=%FF&v=a', 'a'],
  [inQuery(String), '?%76=a%2Cb,c', 'a,b,c'],
  [inQuery(String), '?vv=1&x=v&v=a=b', 'a=b'],
  [inQuery(String), '?v=%EF%BF%BD', '\uFFFD'],
  [inQuery(strings), '?v=a&v=%FF', bad({ 'v[1]': 'malformed' }, /not valid UTF-8/)],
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

table(t, 'text converts to the declared scalar', [
  [inQuery(z.url()), '?v=+https://example.com+', 'https://example.com'],
  [inQuery(z.string().regex(/^ a$/)), '?v=+a', ' a'],
  [inQuery(z.templateLiteral(['id-', int])), '?v=id-4', 'id-4'],
  [inQuery(Number), '?v=5.', 5],
  [inQuery(Number), '?v=0.1', 0.1],
  [inQuery(Number), '?v=-1234567.891e-2', -12345.67891],
  ...['.', '1.2.3', 'NaN', '1+2', '1_000', 'e5', '1e999', '1e-999', '--1'].map((text) => [
    inQuery(Number),
    `?v=${text}`,
    mismatch(),
  ]),
  [inQuery(z.number().int()), '?v=1.50e1', 15],
  [inQuery(int), '?v=-0', 0],
  [inQuery(int), '?v=1.0000000000000000001', mismatch('v', /integer/)],
  [inQuery(int), '?v=9007199254740993', bad({ v: 'too_big' })],
  [inQuery(int.multipleOf(5)), '?v=7', bad({ v: 'not_multiple_of' }, /multiple of 5/)],
  [inQuery(int.positive()), '?v=0', bad({ v: 'too_small' }, /greater than 0/)],
  [inQuery(BigInt), '?v=-1.5e30', -15n * 10n ** 29n],
  [inQuery(BigInt), '?v=0e99999999', 0n],
  [inQuery(z.enum(Level)), '?v=5', 5],
  [inQuery(z.enum(Level)), '?v=very-high', 5],
  [inQuery(z.enum(Level)), '?v=0', mismatch('v', /must be 1 or 5/)],
  [inQuery(z.enum(['ab', 'A_B'])), '?v=A_B', 'A_B'],
  [inQuery(z.enum(['ab', 'A_B'])), '?v=a-b', mismatch('v', /several/)],
  [inQuery(z.enum(['1', '2'])), '?v=-1', mismatch()],
  [inQuery(z.enum(['title', 'createdAt'])), '?v=-createdAt', mismatch()],
  [inQuery(z.enum(['A', 'B'])), '?v=A-', mismatch()],
  [inQuery(z.enum(['createdAt', '-createdAt'])), '?v=created-at', 'createdAt'],
  [inQuery(z.enum(['createdAt', '-createdAt'])), '?v=-created_at', '-createdAt'],
  [inQuery(z.enum(['A', 'A-', 'A+'])), '?v=a-', 'A-'],
  [inQuery(z.union([z.literal('a'), z.literal('A')])), '?v=A', 'A'],
  [inQuery(z.literal([2n, false])), '?v=off', false],
  [inQuery(format(z.enum(['NEW']), enumFormat({ exact: true }))), '?v=new', mismatch('v', /"NEW"/)],
  [inQuery(Code), '?v=+a', Code.parse('a')],
  [inQuery(z.array(instance(Code).describe('a code'))), '?v=a,b', [Code.parse('a'), Code.parse('b')]],
  [inQuery(z.instanceof(Date)), '?v=2023-04-09', at('2023-04-09')],
  [inQuery(Intl.Locale), '?v=not+one', mismatch('v', /language tag/)],
])

const inZone = (zone) => ({ initBinder: (binder) => binder.setTimeZone(zone) })

table(
  t,
  "a date is read as ISO 8601 or an HTTP date, in the binder's time zone",
  [
    [inQuery(Date), '?v=2023/04/09', at('2023-04-08T22:00Z')],
    [inQuery(Date), '?v=2023/4/9', at('2023-04-08T22:00Z')],
    [inQuery(Date), '?v=2023-01-09T10:15', at('2023-01-09T09:15Z')],
    [inQuery(Date), '?v=2023-04-09T10:15:30-0800', at('2023-04-09T18:15:30Z')],
    [inQuery(Date), '?v=2023-04-09T10:15:30+05:30', at('2023-04-09T04:45:30Z')],
    [inQuery(Date), '?v=2023-04-09+10:15:30+UTC', at('2023-04-09T10:15:30Z')],
    [inQuery(Date), '?v=0099-01-01T00:00Z', at('0099-01-01T00:00Z')],
    [inQuery(Date), '?v=2023-10-29T02:30', at('2023-10-29T00:30Z')],
    [inQuery(Date), '?v=2023-03-26T02:30', mismatch('v', /clock change skipped; expected an ISO/)],
    [inQuery(Date), '?v=2018-11-04', at('2018-11-04T03:00Z'), inZone('America/Sao_Paulo')],
    [from.body(z.object({ at: z.date() })), json({ at: '2023-01-09' }), { at: at('2023-01-08T23:00Z') }],
    [
      from.body(z.object({ at: z.date() })),
      json({ at: '2023-01-09' }),
      { at: at('2023-01-08T15:00Z') },
      inZone('Asia/Tokyo'),
    ],
    [inQuery(Date), '?v=2011-12-30', mismatch(), inZone('Pacific/Apia')],
    [inQuery(Date), '?v=Sunday,+06-Nov-94+08:49:37+GMT', at('1994-11-06T08:49:37Z')],
    [inQuery(Date), '?v=Sun+Nov++6+08:49:37+1994', at('1994-11-06T08:49:37Z')],
    [inQuery(Date), '?v=Mon,+06+Nov+1994+08:49:37+GMT', mismatch('v', /wrong weekday/)],
    ...[
      '2023-02-29T00:00:00Z',
      '2023-04-09T24:00:00Z',
      '2023-04-09T10:15+25:00',
      '09/04/2023',
      '1681035330',
      '20230409',
    ].map((text) => [inQuery(Date), `?v=${text}`, mismatch('v', /ISO 8601/)]),
    [inQuery(z.date().min(at('2024-01-01'))), '?v=2023-04-09', bad({ v: 'too_small' }, /on or after 2024-01-01/)],
  ],
  { timeZone: 'Europe/Berlin' },
)

httpTable(t, 'path variables may be optional, wildcards or part of a segment', [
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
