import { inspect } from 'node:util'
import t from 'tap'
import { z } from 'zod'
import { ConversionError, durationFormat, format, HttpError, instance, jsonFormat } from '../../core/src/index.js'
import { Db, int, of, Pool, text } from './schemas.js'
import { dotenv, errorOf, json, refuses, yaml } from './support.js'

const SECRET = 'hunter2Zq'
const throwing = (make) => (value) => {
  throw make(value)
}
const quoting = (quote) =>
  format(
    text,
    throwing((value) => new ConversionError(`bad: ${quote(value)}`)),
  )

t.test('no part of the error holds a value', async (t) => {
  const rows = [
    ['a built-in conversion', of(int)],
    ['a format', of(format(z.number(), durationFormat()))],
    ['an editor', of(quoting(String))],
    ['an editor that changes the case', of(quoting((value) => value.toUpperCase()))],
    ['an editor that quotes a piece', of(quoting((value) => value.slice(0, 4)))],
    ['an editor in a list', of(z.array(quoting(String)))],
    ['an editor in a union', of(z.union([int, quoting(String)]))],
    [
      'the cause from an editor',
      of(
        format(
          text,
          throwing((value) => new Error(value)),
        ),
      ),
    ],
    [
      'an HttpError',
      of(
        format(
          text,
          throwing((value) => new HttpError(400, value)),
        ),
      ),
    ],
    ['a refinement', of(text.refine(() => false, { error: ({ input }) => `bad ${input}` }))],
    ["a schema's message", of(z.int({ error: ({ input }) => `bad ${input}` }))],
    [
      'a message about a URL',
      of(instance(URL).refine(() => false, { error: ({ input }) => input.host })),
      { v: new URL(`a://${SECRET}`) },
    ],
    [
      'a message on another field',
      z
        .object({ v: text, w: text })
        .superRefine(({ v }, context) => context.addIssue({ code: 'custom', path: ['w'], message: v })),
      { v: SECRET, w: 'x' },
    ],
    ['a transform that throws', of(text.transform((value) => new URL(value)))],
    ['a thrown text', of(text.transform(throwing(String)))],
    ['JSON in a value', of(format(Db, jsonFormat()))],
    ['an unknown key', z.strictObject({})],
    ['a fallback', of(int), { v: `\${A:${SECRET}}` }],
    ['text around a placeholder', of(text), { v: `${SECRET}\${A:${SECRET}\${B}}` }],
    ['an open placeholder', of(text), { v: `\${${SECRET}` }],
    ['JSON', of(text), json(`{"v": ${SECRET}}`)],
    ['YAML', of(text), yaml(`v: "${SECRET}\\q`)],
    ['a YAML alias', of(text), yaml(`v: *${SECRET}`)],
    ['a YAML tag', of(text), yaml(`v: !${SECRET}`)],
    ['a line of .env', of(text), dotenv(SECRET)],
  ]
  for (const [name, type, source = { v: SECRET }] of rows) {
    const error = errorOf(type, source)
    t.equal(error.name, 'ConfigError', name)
    // The stack names the checkout's folder, which may be called anything.
    const shown = inspect(error, { depth: null, showHidden: true }).replaceAll(process.cwd(), '')
    t.notMatch(shown, /hunt|er2zq/i, name)
  }
})

const LEFT_OUT = '(its own message is left out, as it may quote a value)'
const echo = { error: ({ input }) => `not ${input instanceof Date ? input.toISOString() : input}` }
refuses(t, "the program's own messages are shown unless they may quote a value", [
  [
    'stay if they quote nothing',
    of(int.refine(() => false, 'must be even')),
    { v: '7' },
    'v (sources[0]): must be even',
  ],
  [
    'stay if a short value is only part of a word',
    of(quoting(() => 'no flag')),
    { v: 'a' },
    'v (sources[0]): bad: no flag',
  ],
  [
    'give way to the built-in one',
    of(int.min(10, echo)),
    { v: '007' },
    `v (sources[0]): must be at least 10 ${LEFT_OUT}`,
  ],
  [
    'go if they quote a date',
    of(z.date().refine(() => false, echo)),
    { v: '2024/1/2' },
    `v (sources[0]): is not valid ${LEFT_OUT}`,
  ],
  [
    'a throw is located, beside other faults',
    z.object({ v: text.transform(JSON.parse), w: int.min(1) }),
    { v: '{', w: 0 },
    [
      'v (sources[0]): made a transform, a refinement or a converter throw SyntaxError',
      'w (sources[0]): must be at least 1',
    ],
  ],
  [
    'a throw with no setting',
    Pool.transform(throwing(() => new RangeError())),
    {},
    'the configuration: made a transform, a refinement or a converter throw RangeError',
  ],
])

t.test('a global error map cannot quote a value either', async (t) => {
  z.config({ customError: ({ input }) => `bad ${input}` })
  t.teardown(() => z.config({ customError: undefined }))
  t.notMatch(errorOf(z.object({ v: int, w: z.email() }), { v: SECRET, w: SECRET }).message, SECRET)
})
