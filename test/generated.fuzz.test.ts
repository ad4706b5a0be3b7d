// Generated code must give just what the full path gives, which is all that runs under zod's `jitless`.
import { deepStrictEqual } from 'node:assert'
import { inspect } from 'node:util'
import fc from 'fast-check'
import t from 'tap'
import { z } from 'zod'
import { controller, format, from, route, trimmed, withResult } from '../packages/core/src/index.js'
import { binder } from '../packages/fetch/src/index.js'
import { Dice } from './support/models/dice.js'
import { spoil } from './support/models/spoil.js'
import { supportedObject } from './support/models/supported.js'
import { RUNS } from './support/runs.js'
import { json } from './support/table.js'

const HOSTILE_NAMES = [
  ['a"b', "c'd", 'e`${f}`', 'g\u2028h\n', 'i\\', '"]; throw 1; //'],
  ['__proto__', 'constructor', 'toString', 'v', 'MISS', '0'],
]
const HOSTILE_VALUES = [
  null,
  '',
  ' ',
  'null',
  ' 7 ',
  '7',
  'TRUE',
  'Red',
  'X',
  1e21,
  -0,
  1.5,
  [],
  {},
  { constructor: 1 },
  [null],
]

const among =
  (...values) =>
  (dice) =>
    dice.pick(...values)
const MORE_LEAVES = [
  () => [z.unknown(), among(null, '007', [1], { a: 1 })],
  () => [z.json(), among(null, '7', [{ a: [] }])],
  () => [z.coerce.number(), among(1, '2')],
  () => [z.iso.datetime({ offset: true }), among('2024-12-31T09:30:00+01:00')],
  () => [z.union([z.uuid(), z.number(), z.null()]), among('3F2B8C1E-9D4A-4E6F-8A7B-0C1D2E3F4A5B', 1, null)],
  () => [z.looseObject({ a: z.int() }), among({ a: 1, b: '2' })],
  () => [z.object({}).catchall(z.int()), among({ a: 1, b: '2' })],
  () => [z.string().catch('caught'), among('a', 1)],
  () => [format(z.string(), trimmed()), among(' a ', ' ')],
  () => [z.string().refine(async (text) => text !== 'no'), among('a', 'no')],
]

/** Puts a hostile value in one place. */
function poisoned(data, dice) {
  const keys = typeof data === 'object' && data !== null ? Object.keys(data) : []
  if (keys.length === 0 || dice.below(6) === 0) return dice.pick(...HOSTILE_VALUES)
  const key = dice.pick(...keys)
  const part = poisoned(data[key], dice)
  return Array.isArray(data) ? data.with(Number(key), part) : { ...data, [key]: part }
}

function serve(seed, jitless) {
  const dice = new Dice(seed + 1)
  const names = dice.pick(undefined, undefined, ...HOSTILE_NAMES)
  let calls, received
  const called = (value) => void calls.push(inspect(value))
  const { schema, paths, sample } = supportedObject(seed, { names, leaves: MORE_LEAVES })
  const path = names ? ['other'] : dice.pick(...paths)
  const pattern = dice.pick(path.join('.'), `*.${path.at(-1)}`)
  const hooks = [
    undefined,
    (binder) => binder.setDisallowedFields(pattern),
    (binder) => binder.setAllowedFields(path.join('.'), 'note', 'userId'),
    (binder) => binder.setRequiredFields(path.join('.')),
    (binder) => binder.setIgnoreUnknownFields(false).setTimeZone('Asia/Tokyo'),
    (binder) => binder.registerCustomEditor(String, (text) => text.toUpperCase()),
    (binder) => binder.addValidator(Number, (n, errors) => (called(n), n === 7 && errors.reject('unlucky'))),
    (binder) => binder.addValidator(schema, (value) => called(value)),
  ]
  const options = { strict: dice.below(4) === 0, initBinder: dice.pick(undefined, ...hooks) }
  const keep = ({ v }) => (received = v)
  const routes = [
    route.post('/echo', { v: from.body(schema) }, keep, { returns: schema }),
    route.post(
      '/result',
      { v: withResult(from.body(schema)) },
      ({ v }) => void (received = [v.value, v.errors.length, v.fieldText(path[0])]),
    ),
    route.post('/print', { v: from.body(z.unknown()) }, keep, { returns: schema }),
  ]
  const app = binder({
    controllers: [controller({ ...options, routes: routes.slice(0, 2) }), controller({ routes: routes.slice(2) })],
  })
  const ask = async (url, data) => {
    ;[calls, received] = [[], undefined]
    z.config({ jitless })
    const response = await app(new Request(`http://localhost${url}`, { method: 'POST', ...json(JSON.stringify(data)) }))
    const isValid = response.ok && url === '/echo'
    // The keys' order counts too. For invalid input, a callback may run again.
    return [url, response.status, await response.text(), inspect(received, { depth: 20 }), isValid && calls.sort()]
  }
  return { sample, ask }
}

t.test('generated code reads and prints as the full path does', () =>
  fc.assert(
    fc.asyncProperty(fc.nat(), async (seed) => {
      const [quick, full] = [serve(seed, false), serve(seed, true)]
      const dice = new Dice(seed)
      for (const change of [(data) => data, (data) => data, poisoned, poisoned, poisoned, spoil]) {
        const data = change(quick.sample(dice), dice) ?? null
        for (const url of ['/echo', '/result', '/print']) {
          deepStrictEqual([data, await quick.ask(url, data)], [data, await full.ask(url, data)])
        }
      }
    }),
    { ...RUNS, includeErrorInReport: true },
  ),
)

t.test('a callback runs once for a valid value, however the rest is spelt', async (t) => {
  z.config({ jitless: false })
  const calls = []
  const noting =
    (name, result = (value) => value) =>
    (value) => (calls.push(name), result(value))
  const Row = z
    .object({
      hash: z.string().transform(noting('transform', (text) => Promise.resolve(`#${text}`))),
      day: format(z.int(), noting('editor', Number)),
      serial: z.int().default(noting('default', () => 1)),
      count: z.int().nullable(),
    })
    .refine(noting('refinement', ({ hash }) => hash === '#a'))
  const app = binder({ controllers: [controller({ routes: [route.post('/', { v: from.body(Row) }, ({ v }) => v)] })] })
  for (const [count, expected] of [
    [1, 1],
    ['1', 1],
    ['', null],
    ['null', null],
    [undefined, null],
  ]) {
    calls.length = 0
    const response = await app(
      new Request('http://localhost/', { method: 'POST', ...json({ hash: 'a', day: '2', count }) }),
    )
    t.strictSame(await response.json(), { hash: '#a', day: 2, serial: 1, count: expected })
    t.strictSame(calls.sort(), ['default', 'editor', 'refinement', 'transform'], `with ${inspect(count)}`)
  }
})
