import type { Times } from './batches.js'
import { CONTENDERS, FRAMEWORKS, type Framework } from './contenders.js'
import { megabytes, RemoteServer } from './remote.js'
import { inOwnProcess, medianOf, printMachine, printTable } from './report.js'
import { cpuOverSockets } from './sockets.js'
import type { StartUp } from './start-up.js'
import { bundleSizeOf, CLIENT, WITH_DATA_BINDER } from './bundle-size.js'
import { instantiationsOf } from './instantiations.js'
import { WORKLOADS } from './workloads.js'

const RATIOS_ONLY = process.argv.includes('--ratios')
const NAMES = WORKLOADS.map(({ name }) => name)

const PEERS: Record<Framework, string> = { Fastify: 'Ajv', Express: 'zod' }

/** What the optimiser makes of the same code differs by a tenth from one process to the next. */
async function bestOfProcesses(framework: Framework): Promise<Times> {
  const best: Times = {}
  const chosen = RATIOS_ONLY ? ['argbind', PEERS[framework]] : []
  for (let run = 0; run < 5; run++) {
    for (const [name, times] of Object.entries(await inOwnProcess<Times>('batches.js', framework, ...chosen))) {
      const known = best[name] ?? times
      best[name] = Object.fromEntries(NAMES.map((each) => [each, Math.min(known[each]!, times[each]!)]))
    }
  }
  return best
}

async function compareInMemory(framework: Framework): Promise<void> {
  const times = await bestOfProcesses(framework)
  const rows = Object.entries(times).map(([name, best]) => [
    name,
    ...NAMES.map((workload) => best[workload]!.toFixed(1)),
  ])
  const peer = PEERS[framework]
  const ratios = NAMES.map((workload) => (times.argbind![workload]! / times[peer]![workload]!).toFixed(2))
  rows.push([`argbind ÷ ${peer}`, ...ratios])
  printTable(`${framework}: microseconds per request, in memory`, ['binding with', ...NAMES], rows)
}

async function compareOverSockets(framework: Framework): Promise<(string | number)[][]> {
  const names = Object.keys(CONTENDERS[framework])
  const servers = await Promise.all(names.map((name) => RemoteServer.start('serve-contender.js', framework, name)))
  const requests = WORKLOADS.map(({ request }) => request)
  const times = await cpuOverSockets(servers, requests, 6000)
  const usages = await Promise.all(servers.map((server) => server.usage()))
  for (const server of servers) server.stop()
  return usages.map(({ heapUsed, rss }, at) => [
    framework,
    names[at]!,
    times[at]!.toFixed(1),
    megabytes(heapUsed),
    megabytes(rss),
  ])
}

async function startUp(framework: Framework): Promise<string[]> {
  const runs: StartUp[] = []
  for (let run = 0; run < 5; run++) runs.push(await inOwnProcess<StartUp>('start-up.js', framework))
  const median = (key: keyof StartUp): string => medianOf(runs.map((run) => run[key])).toFixed(0)
  return [framework, median('importing'), median('registering')]
}

printMachine()
for (const framework of FRAMEWORKS) await compareInMemory(framework)
if (RATIOS_ONLY) process.exit(0)

const overSockets = []
for (const framework of FRAMEWORKS) overSockets.push(...(await compareOverSockets(framework)))
printTable(
  'Over sockets: all workloads in turn',
  ['framework', 'binding with', 'CPU µs per request', 'heap MB', 'RSS MB'],
  overSockets,
)

const starts = []
for (const framework of FRAMEWORKS) starts.push(await startUp(framework))
printTable(
  'Start-up: milliseconds, the median of five processes',
  ['framework', 'importing argbind after zod', 'declaring and registering 1,000 routes'],
  starts,
)

console.log(
  `\n300 routes with returns cost tsc ${instantiationsOf(300).toLocaleString('en')} instantiations (target 400,000).`,
)
console.log(`With 300 calls of them: ${instantiationsOf(300, 300).toLocaleString('en')} (target 700,000).`)
console.log(
  `A browser gets ${bundleSizeOf(CLIENT)} KB for the client (target 45), and ${bundleSizeOf(WITH_DATA_BINDER)} KB with DataBinder, gzipped and without zod.`,
)
