import { load } from './client.js'
import type { RemoteServer } from './remote.js'
import { medianOf } from './report.js'

const ROUNDS = 9
const CONNECTIONS = 32

/**
 * Microseconds of each server's CPU for one request over loopback, with the kernel's and the collector's share: the median
 * of rounds in which the servers take turns. Requests per second would mostly measure the client, which shares the machine.
 */
export async function cpuOverSockets(
  servers: readonly RemoteServer[],
  requests: readonly Buffer[],
  count: number,
): Promise<number[]> {
  const run = async (server: RemoteServer, total: number): Promise<number> => {
    let sent = 0
    const next = (): Buffer | undefined => (sent < total ? requests[sent++ % requests.length] : undefined)
    const before = await server.ask('cpu')
    await load(server.port, CONNECTIONS, next, () => undefined)
    return ((await server.ask('cpu')) - before) / total
  }
  // Until the optimiser is done, its threads take more CPU than the requests.
  for (const server of servers) await run(server, count * 5)
  const rounds = servers.map((): number[] => [])
  for (let round = 0; round < ROUNDS; round++) {
    for (const [at, server] of servers.entries()) rounds[at]!.push(await run(server, count))
  }
  return rounds.map(medianOf)
}
