import { setImmediate as nextTurn } from 'node:timers/promises'
import t from 'tap'
import { z } from 'zod'
import { argumentOf, DataBinder, derive, entity, from, HttpError, route } from '../packages/core/src/index.js'
import { onFetch } from './support/apps.js'
import { faultsOf, serving } from './support/shorthand.js'
import { json } from './support/table.js'

const range = (count, first = 0) => Array.from({ length: count }, (_, at) => first + at)
const idOf = ({ id }) => id
const idsOf = ({ v }) => v.flat().map(idOf)
const takes = (path, type, more = {}) => route.post(path, { ...more, v: from.body(type) }, idsOf)

let counts
async function counted(result) {
  counts.calls++
  counts.peak = Math.max(counts.peak, ++counts.live)
  await nextTurn()
  counts.live--
  return result()
}
const Slow = entity({
  name: 'product',
  id: z.int(),
  find: (id) => counted(() => (id < 0 ? Promise.reject(new Error('The database is down')) : { id })),
  idOf,
  authorize: () => counted(() => true),
})

onFetch(
  t,
  'an argument has at most 100 calls under way',
  serving([takes('/', z.array(z.array(Slow)))]),
  async (t, send) => {
    counts = { calls: 0, live: 0, peak: 0 }
    const grid = range(30).map((row) => range(30, row * 30))
    t.strictSame((await send({ url: '/', ...json(grid) })).json, grid.flat())
    t.strictSame(counts, { calls: 1800, live: 0, peak: 100 })

    counts = { calls: 0, live: 0, peak: 0 }
    t.equal((await send({ url: '/', ...json([range(900, -1)]) })).status, 500)
    for (let turn = 0; turn < 20; turn++) await nextTurn()
    t.ok(counts.calls < 300, 'once the request has failed, the calls that wait are not made')
  },
)

let batches
const many = (options) =>
  entity({
    name: 'product',
    id: z.int(),
    findMany: async (ids) => (batches.push(ids), ids.flatMap((id) => (id === 404 ? [] : { id })).reverse()),
    idOf,
    ...options,
  })
const Product = many()
const tenant = derive([], async () => 'north')
const asking = async (ids, { request }) =>
  ids.map((id) => ({ id })).slice(0, (await argumentOf(request, tenant)).length)

onFetch(
  t,
  'findMany',
  serving([
    takes('/list', z.array(Product)),
    takes('/nested', z.array(z.array(Product))),
    takes('/second', z.array(Product), { first: from.query(Product) }),
    takes('/both', z.array(many({ find: () => ({ id: 'find' }) }))),
    takes('/text', z.array(many({ findMany: (ids) => ids.map((id) => ({ id: String(id) })) }))),
    takes(
      '/dates',
      z.array(many({ id: z.date(), findMany: (ids) => ids.map((id) => ({ id: new Date(id) })).reverse() })),
    ),
    takes('/asking', z.array(many({ findMany: asking })), { tenant }),
    takes('/forbidden', z.array(many({ authorize: ({ id }) => id !== 2 }))),
    takes('/busy', z.array(many({ findMany: () => Promise.reject(new HttpError(429)) }))),
    takes('/wrong', z.array(many({ findMany: async () => ({ rows: [] }) }))),
    route.get('/one/:v', { v: from.path(Product) }, ({ v }) => v),
  ]),
  async (t, send) => {
    const days = ['2030-01-01T00:00:00.000Z', '2030-01-02T00:00:00.000Z']
    const rows = [
      ['each id goes once, and results are matched by id', '/list', [3, 1, 3, 2], [3, 1, 3, 2], [[3, 1, 2]]],
      ['lists within lists go together', '/nested', [[1, 2], [3]], [1, 2, 3], [[1, 2, 3]]],
      [
        'a call has at most 1,000 ids',
        '/list',
        range(1100, 500),
        range(1100, 500),
        [range(1000, 500), range(100, 1500)],
      ],
      ['what an earlier argument loads is not asked for again', '/second?first=1', [1, 2], [1, 2], [[1], [2]]],
      ['it wins over find', '/both', [1], [1], [[1]]],
      ['a driver may give a number as text', '/text', [7], ['7'], []],
      ['ids may be objects', '/dates', days, days, []],
      ['it may ask for an earlier argument', '/asking', [1, 2], [1, 2], []],
      ['no ids make no call', '/list', [], [], []],
    ]
    for (const [title, url, ids, expected, calls] of rows) {
      batches = []
      t.strictSame([(await send({ url, ...json(ids) })).json, batches], [expected, calls], title)
    }
    t.strictSame(faultsOf((await send({ url: '/list', ...json([1, 404]) })).json), ['[1]: notFound'])
    t.equal((await send('/one/404')).status, 404)
    for (const [url, status] of [
      ['/forbidden', 403],
      ['/busy', 429],
      ['/wrong', 500],
    ]) {
      t.equal((await send({ url, ...json([1, 2]) })).status, status, url)
    }
  },
)

t.test('a DataBinder that cannot wait takes a findMany that does not', async (t) => {
  const Tag = many({ findMany: (ids) => ids.map((id) => ({ id })) })
  t.strictSame(DataBinder.of(z.object({ tags: z.array(Tag) })).bind({ tags: '1,2' }).value, {
    tags: [{ id: 1 }, { id: 2 }],
  })
  t.throws(() => entity({ name: 'tag', id: z.int(), idOf }), /findMany/)
})
