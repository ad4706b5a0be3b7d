/** One contender in a process of its own, so that none spoils another's inline caches. */
import assert from 'node:assert/strict'
import { MemoryConnection } from '../connection.js'
import { frameworkNamed, TRAFFIC_CONTENDERS } from '../contenders.js'
import { serveRemotely } from '../remote.js'
import { medianOf } from '../report.js'
import { TRAFFIC } from './workloads.js'

const server = await TRAFFIC_CONTENDERS[frameworkNamed(process.argv[2])][process.argv[3]!]!()
const connection = new MemoryConnection(server)

const questions: Record<string, () => Promise<number>> = {}
for (const [workload, requests] of Object.entries(TRAFFIC)) {
  const times: number[] = []
  for (const request of requests) {
    times.push(await connection.time(request, 1))
    assert.equal(connection.status, 200, `${process.argv[3]} on ${workload}: ${connection.answer}`)
  }
  questions[`first ${workload}`] = async () => medianOf(times.slice(0, 40))
  questions[workload] = () => connection.timeEach(requests)
}
serveRemotely(server, questions)
