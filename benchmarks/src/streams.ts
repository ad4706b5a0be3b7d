/** The memory and the speed of streams in and out, and what is left open when their clients leave. */
import assert from 'node:assert/strict'
import { once } from 'node:events'
import { request, type ClientRequest, type IncomingMessage, type OutgoingHttpHeaders } from 'node:http'
import { json, text } from 'node:stream/consumers'
import { pipeline } from 'node:stream/promises'
import { setTimeout as sleep } from 'node:timers/promises'
import { isDeepStrictEqual } from 'node:util'
import { times } from './bodies.js'
import { FRAMEWORKS } from './contenders.js'
import { megabytes, RemoteServer } from './remote.js'
import { printTable } from './report.js'

const MOST_HEAP = 20e6
const ITEMS = 1e6
const ROWS_PER_CHUNK = 1000
const DUE = '2030-03-04T09:30:00.000Z'

const MEDIA = {
  'application/jsonl': {
    head: '',
    row: (id: number) =>
      JSON.stringify({ sku: 'TEA', name: 'Green tea, loose', status: 'NEW', id, price: 4.5, due: DUE }),
  },
  'text/csv': {
    head: 'sku,name,status,id,price,due\n',
    row: (id: number) => `TEA,"Green tea, loose",NEW,${id},4.5,${DUE}`,
  },
}
type Medium = keyof typeof MEDIA

const chunkOf = (medium: Medium): Buffer => Buffer.from(`${times(ROWS_PER_CHUNK, MEDIA[medium].row).join('\n')}\n`)

function start(port: number, path: string, headers: OutgoingHttpHeaders = {}): ClientRequest {
  return request({ host: '127.0.0.1', port, path, method: path === '/in' ? 'POST' : 'GET', headers, agent: false })
}

async function responseTo(sending: ClientRequest): Promise<IncomingMessage> {
  return (await once(sending, 'response'))[0]
}

/** Each of these two gives the number of rows that went through. */
async function upload(port: number, medium: Medium, bytes: number): Promise<number> {
  const chunk = chunkOf(medium)
  const chunks = Math.ceil(bytes / chunk.length)
  const sending = start(port, '/in', { 'content-type': medium })
  const [response] = await Promise.all([
    responseTo(sending),
    pipeline([MEDIA[medium].head, ...times(chunks, () => chunk)], sending),
  ])
  assert.equal(await text(response), String(chunks * ROWS_PER_CHUNK))
  return chunks * ROWS_PER_CHUNK
}

async function download(port: number, isSlow: boolean): Promise<number> {
  let [lines, pauses] = [0, 0]
  for await (const chunk of await responseTo(start(port, `/out?count=${ITEMS}`).end())) {
    for (let at = chunk.indexOf(10); at >= 0; at = chunk.indexOf(10, at + 1)) lines++
    // Long enough for a server that ignored it to make many more.
    if (isSlow && lines >= (pauses * ITEMS) / 5) await sleep(2000, pauses++)
  }
  assert.equal(lines, ITEMS)
  return lines
}

/** Rows a second in a new server, or with `watchesHeap` the most that its heap has risen after a full collection. */
async function measure(name: string, run: (port: number) => Promise<number>, watchesHeap: boolean): Promise<number> {
  const server = await RemoteServer.start('serve-streams.js', name)
  const idle = (await server.usage()).heapUsed
  const began = performance.now()
  let [rows, most] = [0, 0]
  const running = run(server.port).then((count) => (rows = count))
  while (watchesHeap && rows === 0) {
    await Promise.race([running, sleep(500)])
    most = Math.max(most, (await server.usage()).heapUsed - idle)
  }
  await running
  server.stop()
  return watchesHeap ? most : (1000 * rows) / (performance.now() - began)
}

export async function printStreams(): Promise<void> {
  const cases: Record<string, (port: number, isLong: boolean) => Promise<number>> = {
    'JSON Lines in': (port, isLong) => upload(port, 'application/jsonl', 2 ** (isLong ? 30 : 26)),
    'CSV in': (port, isLong) => upload(port, 'text/csv', 2 ** (isLong ? 30 : 25)),
    'JSON Lines out': download,
  }
  const rows = []
  for (const [title, run] of Object.entries(cases)) {
    const [heaps, speeds]: [number[], number[]] = [[], []]
    for (const name of FRAMEWORKS) heaps.push(await measure(name, (port) => run(port, true), true))
    for (const name of [...FRAMEWORKS, 'by hand']) speeds.push(await measure(name, (port) => run(port, false), false))
    assert.ok(Math.max(...heaps) < MOST_HEAP, `${title} raised the heap by ${heaps.map(megabytes).join(' and ')} MB.`)
    rows.push([title, ...heaps.map(megabytes), ...speeds.map((speed) => (speed / 1000).toFixed(0))])
  }
  printTable(
    'Streams: the most that the heap rose, in MB after a full collection, for 1 GiB in or a million items out to a slow client; and thousands of rows a second',
    ['stream', ...FRAMEWORKS.map((name) => `heap, ${name}`), ...FRAMEWORKS, 'by hand with zod'],
    rows,
  )
}

/** Starts the nth stream, and leaves it at some moment, which may be before its head or after its end. */
async function leave(port: number, n: number): Promise<void> {
  const medium = n % 2 ? 'text/csv' : 'application/jsonl'
  const accept = n % 2 ? 'text/event-stream' : 'application/jsonl'
  const paths = ['/in', '/out?count=100000', '/out?count=5&pause=3', '/out?count=1&pause=60000', '/out?count=1']
  const sending = start(port, paths[n % paths.length]!, { accept, 'content-type': medium }).on('error', () => undefined)
  sending.on('response', (response) => n % 3 && response.on('error', () => undefined).resume())
  if (sending.method === 'POST') sending.write(`${MEDIA[medium].head}${MEDIA[medium].row(n)}\n${'"'.repeat(n % 3)}`)
  else sending.end()
  await sleep(Math.random() * 40)
  sending.destroy()
}

export async function soakStreams(count: number): Promise<void> {
  const rows = []
  for (const framework of FRAMEWORKS) {
    const server = await RemoteServer.start('serve-streams.js', framework)
    const opened = async (): Promise<unknown> => json(await responseTo(start(server.port, '/open').end()))
    const idle = await opened()
    const heaps = []
    for (let [sent, stage] = [0, 1]; stage <= 5; stage++) {
      const client = async (): Promise<void> => {
        while (sent < (stage * count) / 5) await leave(server.port, sent++)
      }
      await Promise.all(times(32, client))
      await sleep(500)
      heaps.push((await server.usage()).heapUsed)
    }
    // A connection that overflowed the server's backlog arrives late, on a retransmission.
    let left = await opened()
    for (let tries = 0; tries < 10 && !isDeepStrictEqual(left, idle); tries++) left = await sleep(500).then(opened)
    server.stop()
    assert.deepEqual(left, idle, `${framework} left something open.`)
    rows.push([framework, count.toLocaleString('en'), heaps.map(megabytes).join(', '), JSON.stringify(left)])
  }
  printTable(
    'Streams whose clients leave at random',
    ['framework', 'streams', 'heap MB after each fifth', 'left open'],
    rows,
  )
}
