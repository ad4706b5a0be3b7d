/** Times one framework's contenders in interleaved batches. `node dist/batches.js Fastify [CONTENDER…]` runs it alone. */
import assert from 'node:assert/strict'
import { MemoryConnection } from './connection.js'
import { CONTENDERS, frameworkNamed } from './contenders.js'
import { reportAndExit } from './report.js'
import { handled, WORKLOADS } from './workloads.js'

/** Contender → workload → microseconds per request in its best batch. */
export type Times = Record<string, Record<string, number>>

const BATCH = 300
const [framework, ...chosen] = process.argv.slice(2)
const rounds = framework === 'Fastify' ? 100 : 30
const connections = new Map<string, MemoryConnection>()
for (const [name, start] of Object.entries(CONTENDERS[frameworkNamed(framework)])) {
  if (chosen.length === 0 || chosen.includes(name)) connections.set(name, new MemoryConnection(await start()))
}

for (const [name, connection] of connections) {
  for (const { name: workload, request, status, values, answer } of WORKLOADS) {
    handled.last = undefined
    await connection.time(request, 1)
    assert.equal(connection.status, name === 'nothing' ? 200 : status, `${name} on ${workload}: ${connection.answer}`)
    // Cloning leaves the data of class instances and prototype-free objects.
    if (name !== 'nothing') assert.deepEqual(structuredClone(handled.last), values, `${name} on ${workload}`)
    if (name !== 'nothing' && answer) assert.deepEqual(connection.body, answer, `${name} on ${workload}`)
  }
}

const times: Times = Object.fromEntries([...connections.keys()].map((name) => [name, {}]))
for (let round = 0; round < rounds; round++) {
  for (const { name: workload, request } of WORKLOADS) {
    // In a fixed order, garbage collections would fall on the same contender each round.
    for (const [name, connection] of [...connections].sort(() => Math.random() - 0.5)) {
      const best = times[name]!
      best[workload] = Math.min(best[workload] ?? Infinity, await connection.time(request, BATCH))
    }
  }
}
reportAndExit(times)
