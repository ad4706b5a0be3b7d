import type { Times } from './batches.js'
import { load } from './client.js'
import { CONTENDERS, FRAMEWORKS, type Framework } from './contenders.js'
import { megabytes, RemoteServer } from './remote.js'
import { inOwnProcess, medianOf, printMachine, printTable } from './report.js'
import type { StartUp } from './start-up.js'
import { bundleSizeOf, CLIENT, WITH_DATA_BINDER } from './bundle-size.js'
import { instantiationsOf } from './instantiations.js'
import { WORKLOADS } from './workloads.js'

const RATIOS_ONLY = process.argv.includes('--ratios')
const NAMES = WORKLOADS.map(({ name }) => name)

/** argbind's time over the peer's, at most. */
const TARGETS: Record<Framework, { peer: string; most: Record<string, number> }> = {
  Fastify: { peer: 'Ajv', most: { scalars: 1.05, hook: 1.1, json: 1.05, form: 0.65, reject: 0.9, answer: 1.1 } },
  Express: { peer: 'zod', most: { scalars: 1, hook: 1, json: 1, form: 0.75, reject: 0.9, answer: 1 } },
}

/** What the optimiser makes of the same code differs by a tenth from one process to the next. */
async function bestOfProcesses(framework: Framework): Promise<Times> {
  const best: Times = {}
  const chosen = RATIOS_ONLY ? ['argbind', TARGETS[framework].peer] : []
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
  const { peer, most } = TARGETS[framework]
  const ratios = NAMES.map((workload) => {
    const ratio = (times.argbind![workload]! / times[peer]![workload]!).toFixed(2)
    return `${ratio} (${most[workload]!.toFixed(2)})${Number(ratio) > most[workload]! ? ' missed' : ''}`
  })
  rows.push([`argbind ÷ ${peer} (target)`, ...ratios])
  printTable(`${framework}: microseconds per request, in memory`, ['binding with', ...NAMES], rows)
}

async function overLoopback(framework: Framework, name: string): Promise<(string | number)[]> {
  const server = await RemoteServer.start('serve-contender.js', framework, name)
  const run = async (milliseconds: number): Promise<number> => {
    const end = performance.now() + milliseconds
    let answers = 0
    await load(
      server.port,
      32,
      () => (performance.now() < end ? WORKLOADS[answers % WORKLOADS.length]!.request : undefined),
      () => answers++,
    )
    return (answers * 1000) / milliseconds
  }
  await run(1500)
  const rate = await run(3000)
  const { heapUsed, rss } = await server.usage()
  server.stop()
  return [framework, name, Math.round(rate / 100) * 100, megabytes(heapUsed), megabytes(rss)]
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

const loopback = []
for (const framework of FRAMEWORKS) {
  for (const name of Object.keys(CONTENDERS[framework])) loopback.push(await overLoopback(framework, name))
}
printTable(
  'Over loopback: all workloads in turn, on 32 connections',
  ['framework', 'binding with', 'requests/s', 'heap MB', 'RSS MB'],
  loopback,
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
