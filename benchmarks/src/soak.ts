/** Sends a million good and bad requests to each framework over loopback, and watches the heap. */
import assert from 'node:assert/strict'
import { mkdtempSync, readdirSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import path from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { form, gzipped, json, multipart, xml } from './bodies.js'
import { load } from './client.js'
import { FRAMEWORKS } from './contenders.js'
import { megabytes, RemoteServer } from './remote.js'
import { printMachine, printTable } from './report.js'
import { soakStreams } from './streams.js'
import { rawRequest } from './workloads.js'

const STAGES = 5
const PER_STAGE = Number(process.argv[2] ?? 1e6) / STAGES
const ALLOWED_GROWTH = 2e6

const local = (query: string, headers: Record<string, string>): Buffer => rawRequest(`GET /local?${query}`, headers)
const zipped = gzipped('/rows', '{"rows":[]}')

/** Keys, ids, languages and patterns differ from one request to the next. */
const REQUESTS: readonly ((n: number) => Buffer)[] = [
  (n) => json('/rows', `{"rows":[{"name":"a","count":${n}}],"k${n}":1}`),
  (n) => json('/rows', `{"rows":[{"name":${n},"count":0}]}`),
  (n) => json('/rows', `{"rows":[${n}`),
  (n) => form('/rows', `rows[${n}].name=a&rows[${n}].count=1`),
  (n) => form('/result', `rows[${n}].name=%E9&rows[x${n}]=1&__proto__[k${n}]=1`),
  (n) => form('/record', `k${n}=${n % 2 ? n : 'x'}`),
  (n) => form('/gaps', `v[${n % 2000}]=1`),
  (n) => xml('/rows', `<r><rows name="a" count="${n % 3}"/><k${n}/></r>`),
  (n) => xml('/rows', `<r><k${n}></r>`),
  (n) => multipart('/files', [[`name="v"; filename="${n}.txt"`, 'hello']]),
  // On disk, these are a 200, a 400 and a 413 in turn.
  (n) => multipart('/disk', [[`name="v"; filename="${n}.txt"`, 'a'.repeat(2000 * (1 + (n % 3)))]]),
  (n) => rawRequest('POST /rows', { 'content-type': `text/x-${n}` }, 'a'),
  (n) => json('/anything', '['.repeat(200 + (n % 10))),
  (n) => (n % 10 === 0 ? zipped : form('/list', `v=1,2,${n}`)),
  (n) => local(`day=31.12.2024&price=1,5&things=${n},${n + 1}`, { 'accept-language': `x${n}, de;q=0.9` }),
  (n) => local('day=2024-12-31&price=2&things=1', { 'x-pattern': `dd/MM/yyyy'${n}'` }),
  (n) => local('day=2024-02-30&price=x&things=7', n % 20 === 0 ? { 'x-locale': `de-x-${n}` } : {}),
]

printMachine()
const rows = []
for (const framework of FRAMEWORKS) {
  const directory = mkdtempSync(path.join(tmpdir(), 'argbind-'))
  const server = await RemoteServer.start('serve-guarded.js', framework, directory, '1000')
  const idle = await server.usage()
  const statuses = new Map<number, number>()
  const heaps: number[] = []
  let sent = 0
  for (let stage = 1; stage <= STAGES; stage++) {
    const next = (): Buffer | undefined =>
      sent < stage * PER_STAGE ? REQUESTS[sent % REQUESTS.length]!(1 + Math.floor(sent++ / REQUESTS.length)) : undefined
    await load(server.port, 32, next, (status) => statuses.set(status, (statuses.get(status) ?? 0) + 1))
    heaps.push((await server.usage()).heapUsed)
  }
  // Files are removed once their answers have gone.
  await sleep(500)
  const [opened, left] = [(await server.usage()).descriptors - idle.descriptors, readdirSync(directory).length]
  server.stop()
  rmSync(directory, { recursive: true })
  rows.push([
    framework,
    [...statuses]
      .sort()
      .map(([status, count]) => `${count.toLocaleString('en')} × ${status}`)
      .join(', '),
    heaps.map(megabytes).join(', '),
    opened,
    left,
  ])
  assert.equal(left, 0, `${framework} left files behind.`)
  assert.ok(opened <= 1, `${framework} left ${opened} descriptors open.`)
  assert.ok(
    [...statuses.keys()].every((status) => status < 500),
    `${framework} answered with a 5xx.`,
  )
  assert.ok(
    heaps.at(-1)! - heaps[0]! < ALLOWED_GROWTH,
    `The heap of ${framework} grew: ${heaps.map(megabytes).join(', ')} MB.`,
  )
}
printTable('Soak', ['framework', 'answers', 'heap MB after each fifth', 'descriptors left open', 'files left'], rows)

await soakStreams((PER_STAGE * STAGES) / 50)
