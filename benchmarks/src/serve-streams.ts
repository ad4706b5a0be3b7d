/** Streams in and out on Fastify or Express, each beside a hand-written loop with zod. */
import { once } from 'node:events'
import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http'
import { createInterface } from 'node:readline'
import { setTimeout as sleep } from 'node:timers/promises'
import { controller, derive, from, route, streamOf } from 'argbind'
import * as onExpress from 'argbind/express'
import * as onFastify from 'argbind/fastify'
import { parse } from 'csv-parse'
import express from 'express'
import Fastify from 'fastify'
import { z } from 'zod'
import { frameworkNamed } from './contenders.js'
import { serveRemotely } from './remote.js'

const fields = { sku: z.string().min(1), name: z.string(), status: z.enum(['NEW', 'PAID']) }
const Row = z.object({ ...fields, id: z.int(), price: z.number().min(0), due: z.date() })
const JsonRow = Row.extend({ due: z.coerce.date() })
const CsvRow = JsonRow.extend({ id: z.coerce.number().int(), price: z.coerce.number().min(0) })

/** What is open now. The soak ends with all at 0. */
const open = { iterators: 0, transactions: 0 }
const transaction = derive([], () => ++open.transactions, { dispose: () => open.transactions-- })

async function* rowsOf(count: number, pause = 0, signal?: AbortSignal): AsyncGenerator<z.output<typeof Row>> {
  open.iterators++
  try {
    for (let id = 0; id < count; id++) {
      if (pause > 0) await sleep(pause, undefined, { signal })
      yield { sku: 'TEA', name: 'Green tea, loose', status: 'NEW', id, price: 4.5, due: new Date(id) }
    }
  } finally {
    open.iterators--
  }
}

async function countOf(rows: AsyncIterable<unknown>, check: (row: unknown) => unknown = Boolean): Promise<string> {
  let count = 0
  open.iterators++
  try {
    for await (const row of rows) if (check(row)) count++
  } finally {
    open.iterators--
  }
  return String(count)
}

const out = { count: from.query(z.int()), pause: from.query(z.int().default(0)), signal: from.signal(), transaction }
const routes = [
  route.post('/in', [from.stream(Row, { accepts: ['jsonl', 'csv'] }), transaction], (rows) => countOf(rows)),
  route.get('/out', out, ({ count, pause, signal }) => rowsOf(count, pause, signal), { returns: streamOf(Row) }),
  route.get('/open', [], () => ({
    ...open,
    timers: process.getActiveResourcesInfo().filter((kind) => kind === 'Timeout').length,
  })),
]
const options = { controllers: [controller({ routes })], limits: { streamBytes: 2 ** 31 } }

async function byHand(request: IncomingMessage, response: ServerResponse): Promise<void> {
  if (request.method === 'GET') {
    for await (const row of rowsOf(Number(request.url!.split('=')[1]))) {
      if (!response.write(`${JSON.stringify(Row.parse(row))}\n`)) await once(response, 'drain')
    }
    response.end()
  } else if (request.headers['content-type'] === 'text/csv') {
    response.end(await countOf(request.pipe(parse({ columns: true })), (row) => CsvRow.parse(row)))
  } else {
    response.end(await countOf(createInterface({ input: request }), (line) => JsonRow.parse(JSON.parse(String(line)))))
  }
}

async function serverFor(name: string | undefined): Promise<Server> {
  if (name === 'by hand') return createServer(byHand)
  if (frameworkNamed(name) === 'Express') return createServer(express().use(onExpress.binder(options)))
  const app = Fastify()
  await app.register(onFastify.binder, options).ready()
  return app.server
}

serveRemotely(await serverFor(process.argv[2]))
