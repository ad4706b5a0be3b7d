/** Recorded webhooks and plain CRUD through 160 routes. `node dist/real-traffic.js Fastify` runs one framework. */
import { frameworkNamed, FRAMEWORKS, TRAFFIC_CONTENDERS, type Framework } from './contenders.js'
import { RemoteServer } from './remote.js'
import { printMachine, printTable } from './report.js'
import { cpuOverSockets } from './sockets.js'
import { TRAFFIC } from './traffic/workloads.js'

const ROUNDS: Record<Framework, number> = { Fastify: 250, Express: 100 }
const WORKLOADS = Object.keys(TRAFFIC)

/** For each workload, a time for each contender. argbind's is the first. */
type Columns = number[][]

async function bestInMemory(servers: readonly RemoteServer[], rounds: number): Promise<Columns> {
  const best = WORKLOADS.map(() => servers.map(() => Infinity))
  for (let round = 0; round < rounds; round++) {
    for (const [column, workload] of WORKLOADS.entries()) {
      const times = best[column]!
      for (const [at, server] of servers.entries()) times[at] = Math.min(times[at]!, await server.ask(workload))
    }
  }
  return best
}

function print(title: string, names: readonly string[], columns: Columns): void {
  const rows = names.map((name, at) => [name, ...columns.map((times) => times[at]!.toFixed(1))])
  const ratios = columns.map(([ours, ...peers]) => (ours! / Math.min(...peers)).toFixed(2))
  printTable(title, ['binding with', ...WORKLOADS], [...rows, ['argbind ÷ the fastest peer', ...ratios]])
}

printMachine()
for (const framework of process.argv[2] ? [frameworkNamed(process.argv[2])] : FRAMEWORKS) {
  const names = Object.keys(TRAFFIC_CONTENDERS[framework])
  const servers: RemoteServer[] = []
  for (const name of names) servers.push(await RemoteServer.start('traffic/serve.js', framework, name))

  print(`${framework}: microseconds per request, in memory`, names, await bestInMemory(servers, ROUNDS[framework]))

  const overSockets: Columns = []
  for (const requests of Object.values(TRAFFIC)) overSockets.push(await cpuOverSockets(servers, requests, 1200))
  print(`${framework}: microseconds of the server's CPU per request, over sockets`, names, overSockets)

  const first: Columns = []
  for (const workload of WORKLOADS) first.push(await Promise.all(servers.map((each) => each.ask(`first ${workload}`))))
  print(`${framework}: microseconds for a route's first request`, names, first)
  for (const server of servers) server.stop()
}
