// tap fails a test that leaves an unhandled rejection.
import { setTimeout as sleep } from 'node:timers/promises'
import t from 'tap'
import { z } from 'zod'
import * as mini from 'zod/mini'
import { DataBinder, entity, from, HttpError, onto } from '../packages/core/src/index.js'
import { int, text } from './support/samples.js'
import { inQuery, throwing } from './support/shorthand.js'
import { bad, form, refused, table } from './support/table.js'

const later = (rule) => async () => (await sleep(5), rule())
const conflict = throwing(new HttpError(409, 'Taken'))
const gone = throwing(new HttpError(410, 'Gone'))
const goneAsync = async () => gone()
const Doc = entity({ name: 'doc', id: int, find: (id) => ({ id }), idOf: ({ id }) => id })

const SENT = [
  [text, '?v=a'],
  [z.email(), '?v=a@example.com'],
  [z.coerce.number(), '?v=1'],
  [text.optional(), '?v=a'],
  [z.object({ a: int }), '?v.a=1'],
  [text.pipe(z.transform(Number)), '?v=1'],
  [Doc, '?v=1'],
]
table(t, 'of several rules that throw, the first declared wins, and no other ends the process', [
  ...SENT.flatMap(([type, sent]) => [
    [inQuery(type.refine(later(conflict)).refine(gone)), sent, refused(409)],
    [inQuery(type.superRefine(later(() => {})).refine(gone)), sent, refused(410)],
    [inQuery(type.refine(later(conflict)).refine(goneAsync)), sent, refused(409)],
    [inQuery(type.superRefine(later(() => {})).refine(goneAsync)), sent, refused(410)],
  ]),
  [
    inQuery(
      z
        .literal('a')
        .refine(later(conflict))
        .refine(async () => gone())
        .or(z.literal('b')),
    ),
    '?v=a',
    refused(409),
  ],
  [inQuery(z.custom(later(conflict)).refine(gone)), '?v=a', refused(409)],
  [inQuery(z.custom(() => false, 'No good').refine(gone)), '?v=a', bad({ v: 'custom' }, /No good/)],
  [
    inQuery(
      text
        .refine(
          later(() => false),
          'Taken',
        )
        .min(2),
    ),
    '?v=a',
    bad({ v: 'custom' }, /Taken/),
  ],
])

t.test('a caller that cannot wait is told so, and leaves no promise to reject', async (t) => {
  const types = {
    'a transform of zod/mini': mini.pipe(mini.string(), mini.transform(later(gone))),
    'two refinements': text.refine(later(conflict)).refine(async () => gone()),
  }
  for (const [name, v] of Object.entries(types)) {
    t.throws(() => DataBinder.of(z.object({ v })).bind({ v: 'a' }), /Use bindAsync/, name)
  }
  t.throws(() => DataBinder.of(z.object({ v: text.refine(gone).min(1) })).bind({ v: 'a' }), /Gone/, 'or gets the error')
  await sleep(20)
})

const isSecure = (url) => new URL(url).protocol === 'https:'
const Secure = z.url().refine(isSecure)
const over = (stored, site) =>
  onto(
    from.custom(() => stored),
    from.form(z.object({ site })),
  )
table(t, "text that stands for no value meets no refinement once zod's own rule has refused it", [
  [inQuery(Secure.optional()), '?v=', undefined],
  [inQuery(Secure.optional()), '?v=+', undefined],
  ...['?v=', '?v=null'].map((sent) => [inQuery(z.coerce.string().url().refine(isSecure).nullable()), sent, null]),
  [inQuery(Secure.optional()), '?v=http://example.com', bad({ v: 'custom' })],
  [inQuery(text.trim().pipe(Secure).optional()), '?v=', undefined],
  [inQuery(Secure.optional().catch(undefined)), '?v=', undefined],
  [from.form(z.object({ site: Secure.catch('none') })), form('site='), { site: 'none' }],
  [inQuery(Secure.or(z.literal(''))), '?v=', ''],
  [inQuery(Secure.nullable()), '?v=null', null],
  [inQuery(z.array(Secure)), '?v=&v=https://example.com', ['https://example.com']],
  [
    inQuery(
      z
        .url()
        .optional()
        .refine((url) => url === undefined || isSecure(url)),
    ),
    '?v=',
    undefined,
  ],
  [over({ site: 'https://example.com' }, Secure.nullable().default(null)), form('site='), { site: null }],
  [inQuery(text.refine((sent) => sent !== '').optional()), '?v=', undefined],
  [
    inQuery(
      text
        .max(5)
        .refine(() => true)
        .optional(),
    ),
    '?v=',
    '',
  ],
  [inQuery(z.url().catch('none').optional()), '?v=', 'none'],
])

table(t, "of several fields that throw, the earliest one's status wins, whichever of them waits", [
  [from.query(z.object({ a: text.refine(conflict), b: text.refine(gone) })), '?a=1&b=1', refused(409)],
  [from.query(z.object({ a: text.refine(conflict), b: text.refine(goneAsync) })), '?a=1&b=1', refused(409)],
  [from.query(z.object({ a: text.refine(later(conflict)), b: text.refine(gone) })), '?a=1&b=1', refused(409)],
  [from.query(z.object({ a: text.refine(later(conflict)), b: text.refine(goneAsync) })), '?a=1&b=1', refused(409)],
])
