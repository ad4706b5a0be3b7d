/** Measures that cost grows with size below the limits, and that the answer is prompt past them. */
import assert from 'node:assert/strict'
import { GCProfiler, getHeapStatistics } from 'node:v8'
import { form, gzipped, json, multipart, times, xml } from './bodies.js'
import { load } from './client.js'
import { MemoryConnection } from './connection.js'
import { RemoteServer } from './remote.js'
import { medianOf, printMachine, printTable } from './report.js'
import { guardedServer } from './servers/guarded.js'
import { printStreams } from './streams.js'
import { printUploads } from './uploads.js'

const MiB = 2 ** 20
const padded = (at: number): string => String(at).padStart(5, '0')

const GROWING: Record<string, readonly [size: number, request: (size: number) => Buffer]> = {
  'form fields': [1000, (size) => form('/record', times(size, (at) => `k${padded(at)}=1`).join('&'))],
  'form rows': [500, (size) => form('/rows', times(size, (at) => `rows[${at}].name=a&rows[${at}].count=1`).join('&'))],
  'list elements': [10_000, (size) => form('/list', `v=${times(size, () => 7).join()}`)],
  'JSON rows': [
    2000,
    (size) => json('/rows', JSON.stringify({ rows: times(size, () => ({ name: 'a', count: '1' })) })),
  ],
  'XML rows': [1000, (size) => xml('/rows', `<r>${'<rows><name>a</name><count>1</count></rows>'.repeat(size)}</r>`)],
  'multipart fields': [
    1000,
    (size) =>
      multipart(
        '/record',
        times(size, (at) => [`name="k${padded(at)}"`, '1']),
      ),
  ],
  'text bytes': [100_000, (size) => form('/text', 'a'.repeat(size))],
  'file bytes': [400_000, (size) => multipart('/files', [['name="v"; filename="a"', 'a'.repeat(size)]])],
}

const PAST_A_LIMIT: Record<string, Buffer> = {
  '50,000 levels of JSON': json('/anything', '['.repeat(50_000) + ']'.repeat(50_000)),
  '50,000 levels of XML': xml('/anything', '<a>'.repeat(50_000) + '</a>'.repeat(50_000)),
  '50,000 levels in a key': form('/anything', `a${'[a]'.repeat(50_000)}=1`),
  'a million digits in JSON': json('/bigint', `{"v":${'9'.repeat(1e6)}}`),
  'a million digits in a form': form('/bigint', `v=${'9'.repeat(1e6)}`),
  '1e99999999 for a bigint': json('/bigint', '{"v":1e99999999}'),
  'an index of a billion': form('/gaps', 'v[1000000000]=1'),
  '1 MiB of JSON rows of the wrong type': json('/rows', `{"rows":[${times(349_000, () => '{}').join()}]}`),
  '1 MiB of JSON rows that break a rule': json(
    '/rows',
    `{"rows":[${times(47_000, () => '{"name":"","count":0}').join()}]}`,
  ),
  '1 MiB of JSON numbers that break a rule': json('/numbers', `[${times(524_000, () => 0).join()}]`),
  '1 MiB of list elements that break a rule': form('/list', `v=${times(524_000, () => 0).join()}`),
  '1 MiB of wrong XML rows': xml('/rows', `<r>${'<rows><name/><count>0</count></rows>'.repeat(29_000)}</r>`),
  '200,000 failing async refinements': json('/async', `[${times(200_000, () => 0).join()}]`),
  'the same behind a pipe': json('/piped', `[${times(200_000, () => 0).join()}]`),
  '200,000 form fields': form('/record', times(200_000, () => 'a=1').join('&')),
  '20,000 multipart fields': multipart(
    '/record',
    times(20_000, (at) => [`name="k${at}"`, '1']),
  ),
  '200 files': multipart(
    '/files',
    times(200, () => ['name="v"; filename="a"', 'a']),
  ),
  'a file of 21 MiB': multipart('/files', [['name="v"; filename="a"', 'a'.repeat(21 * MiB)]]),
  'a body of 2 MiB': json('/anything', ' '.repeat(2 * MiB)),
  '500 MiB, gzipped to 0.5': gzipped('/anything', Buffer.alloc(500 * MiB, ' ')),
}

/** The time of one request in the best batch, and the heap that one allocates. */
async function costOf(
  connection: MemoryConnection,
  request: Buffer,
  batch: number,
): Promise<readonly [milliseconds: number, bytes: number]> {
  let best = Infinity
  for (let run = 0; run < 5; run++) {
    let sum = 0
    for (let sent = 0; sent < batch; sent++) sum += await connection.time(request, 1)
    best = Math.min(best, sum / batch)
  }
  assert.equal(connection.status, 200, connection.answer)
  const profiler = new GCProfiler()
  profiler.start()
  const before = getHeapStatistics().used_heap_size
  await connection.time(request, 3)
  const kept = getHeapStatistics().used_heap_size - before
  const freed = profiler
    .stop()
    .statistics.reduce(
      (sum, { beforeGC, afterGC }) => sum + beforeGC.heapStatistics.usedHeapSize - afterGC.heapStatistics.usedHeapSize,
      0,
    )
  return [best / 1000, (kept + freed) / 3]
}

async function slowestOfFive({ port }: RemoteServer, request: Buffer): Promise<string> {
  let [slowest, status] = [0, 0]
  for (let run = 0; run < 5; run++) {
    const requests = [request]
    const start = performance.now()
    await load(
      port,
      1,
      () => requests.pop(),
      (answered) => ([slowest, status] = [Math.max(slowest, performance.now() - start), answered]),
    )
    assert.ok(status === 400 || status === 413, `Expected a refusal, not ${status}.`)
  }
  return `${status} in ${slowest.toFixed(0)} ms`
}

printMachine()
// The largest size is past the default limits.
const limits = { bodyBytes: 20 * MiB, fields: 200_000, fileBytes: 50 * MiB }
const connection = new MemoryConnection(await guardedServer('Fastify', { limits }))
const growth = []
for (const [name, [size, requestOf]] of Object.entries(GROWING)) {
  // Batches of the same total size, so that each pays its share of garbage collection.
  const large = await costOf(connection, requestOf(100 * size), 1)
  const medium = await costOf(connection, requestOf(10 * size), 10)
  const small = await costOf(connection, requestOf(size), 100)
  const steps = (at: 0 | 1): string => `${(medium[at] / small[at]).toFixed(1)}, ${(large[at] / medium[at]).toFixed(1)}`
  growth.push([
    name,
    size.toLocaleString('en'),
    [small, medium, large].map(([time]) => time.toFixed(2)).join(', '),
    steps(0),
    steps(1),
  ])
}
printTable(
  'Ten times the input, twice over, in memory on Fastify',
  ['input', 'n', 'ms for n, 10 n, 100 n', 'time × at each step', 'heap allocated ×'],
  growth,
)

const millisecondsOf = (act: () => unknown): string => {
  const runs = times(5, () => {
    const start = performance.now()
    act()
    return performance.now() - start
  })
  return medianOf(runs).toFixed(2)
}
const [short, long, emptyRows] = [
  Buffer.alloc(1e5, 'a'),
  Buffer.alloc(1e6, 'a'),
  `[${times(349_000, () => '{}').join()}]`,
]
printTable(
  'What the runtime alone takes: the median of five',
  ['step', 'ms'],
  [
    ['100,000 bytes to text', millisecondsOf(() => short.toString())],
    ['1,000,000 bytes to text', millisecondsOf(() => long.toString())],
    ['JSON.parse of 1 MiB of empty rows', millisecondsOf(() => JSON.parse(emptyRows))],
  ],
)

const servers = [
  await RemoteServer.start('serve-guarded.js', 'Fastify'),
  await RemoteServer.start('serve-guarded.js', 'Express'),
] as const
const refusals = []
for (const [name, request] of Object.entries(PAST_A_LIMIT)) {
  refusals.push([name, await slowestOfFive(servers[0], request), await slowestOfFive(servers[1], request)])
}
for (const server of servers) server.stop()
printTable(
  'Past a limit: the slowest of five requests over loopback, the first included, on a 256 MB heap',
  ['request', 'Fastify', 'Express'],
  refusals,
)

await printUploads()
await printStreams()
