import { setImmediate as tick } from 'node:timers/promises'
import t from 'tap'
import { z } from 'zod'
import {
  DataBinder,
  dateFormat,
  entity,
  format,
  from,
  instance,
  numberFormat,
  route,
} from '../packages/core/src/index.js'
import { onEachHost } from './support/apps.js'
import { int, text } from './support/samples.js'
import { serving } from './support/shorthand.js'

const Owned = entity({
  name: 'thing',
  id: int,
  find: async (id, { request }) => (await tick(), { id, owner: request.header('x-n') }),
  idOf: ({ id }) => id,
})
const signature = {
  day: from.query(Date),
  price: from.query(format(z.number(), numberFormat())),
  seen: from.query(z.array(z.string()).default([])),
  thing: from.query(Owned),
}
const initBinder = async (binder, request) => {
  const isGerman = request.header('x-n') % 2 === 1
  for (let wait = request.header('x-n') % 5; wait > 0; wait--) await tick()
  if (isGerman) binder.setLocale('de-DE')
  binder.registerCustomEditor(Date, dateFormat(isGerman ? 'd/M/yyyy' : 'M/d/yyyy'))
}
const handler = async (args) => (args.seen.push(args.thing.owner), await tick(), args)
onEachHost(
  t,
  'concurrent requests do not affect each other',
  serving([route.get('/', signature, handler, { initBinder })]),
  async (t, send) => {
    const numbers = [...Array(100).keys()]
    const answers = await Promise.all(
      numbers.map((n) => send({ url: '/?day=1/2/2023&price=1.500&thing=1', headers: { 'x-n': n } })),
    )
    const expected = (n) => ({
      day: `2023-${n % 2 ? '02-01' : '01-02'}T00:00:00.000Z`,
      price: n % 2 ? 1500 : 1.5,
      seen: [`${n}`],
      thing: { id: 1, owner: `${n}` },
    })
    t.strictSame(
      answers.map(({ json }) => json),
      numbers.map(expected),
      'share no binder, locale, default or entity',
    )
  },
)

const Filter = z.object({
  f: z.object({ tags: z.array(z.string()) }).default({ tags: [] }),
  d: z.date().default(new Date(0)),
})
const change = ({ f, d }) => [f.tags.push('a'), d.setTime(d.getTime() + 1)]
onEachHost(
  t,
  "a handler's change to a default does not reach the next request",
  serving([route.get('/', [from.query(Filter)], change)]),
  async (t, send) => {
    for (const round of [1, 2])
      t.strictSame((await send('/')).json, [1, 1], `are fresh at every depth in request ${round}`)
  },
)

t.test('requests share no default and no caught value', async (t) => {
  const Options = z.object({ tags: z.array(text) })
  const types = {
    'a default': z.object({ o: Options.default({ tags: [] }) }),
    'a prefault': z.object({ o: z.object({ tags: z.unknown() }).prefault({ tags: [] }) }),
    'a caught value': z.object({ o: Options.catch({ tags: [] }) }),
    'a default beside an entity': z.object({ o: Owned.or(Options).default({ tags: [] }) }),
    'what an entity is turned into': z.object({ o: Owned.transform(() => ({ tags: [] })).default({ tags: [] }) }),
    'what a loose record lets through': z.object({ o: z.looseRecord(text.regex(/^x/), text).default({ tags: [] }) }),
    'a default behind a preprocessor': z.preprocess((value) => value, z.object({ o: Options.default({ tags: [] }) })),
  }
  for (const [name, type] of Object.entries(types)) {
    DataBinder.of(type).bind({}).value.o.tags.push('x')
    t.strictSame(DataBinder.of(type).bind({}).value, { o: { tags: [] } }, name)
  }
  for (const bytes of [new Uint8Array(1), Buffer.alloc(1)]) {
    const Bytes = z.object({ o: format(instance(bytes.constructor), () => bytes).default(bytes) })
    DataBinder.of(Bytes).bind({}).value.o[0]++
    t.equal(DataBinder.of(Bytes).bind({}).value.o[0], 0, bytes.constructor.name)
  }
  class Day extends Date {}
  const { value } = DataBinder.of(z.object({ day: instance(Day).default(() => new Day(0)) })).bind({})
  t.ok(value.day instanceof Day, 'and a default keeps its class')
})
