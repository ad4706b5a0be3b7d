import { fork, type ChildProcess } from 'node:child_process'
import { once } from 'node:events'
import { existsSync, readdirSync, readFileSync } from 'node:fs'
import type { Server } from 'node:http'
import type { AddressInfo } from 'node:net'

export interface Usage extends NodeJS.MemoryUsage {
  /** The most resident memory so far. */
  readonly peak: number
  /** Open files and sockets. */
  readonly descriptors: number
}

/** On Linux, `maxRSS` starts at the size of the parent process. */
function peakMemory(): number {
  const status = existsSync('/proc/self/status') ? readFileSync('/proc/self/status', 'utf8') : ''
  return 1024 * Number(/VmHWM:\s*(\d+)/.exec(status)?.[1] ?? process.resourceUsage().maxRSS)
}

function cpuMicroseconds(): number {
  const { user, system } = process.cpuUsage()
  return user + system
}

/** In a server's process: listens on loopback, and answers some questions. "usage" is its memory after a full collection. */
export function serveRemotely(server: Server, questions: Record<string, () => Promise<number>> = {}): void {
  server.listen(0, '127.0.0.1', () => process.send!((server.address() as AddressInfo).port)) // a TCP server has a port
  process.on('message', async (question: string) => {
    if (question !== 'usage') {
      return void process.send!(question === 'cpu' ? cpuMicroseconds() : await questions[question]!())
    }
    gc!()
    const descriptors = existsSync('/dev/fd') ? readdirSync('/dev/fd').length : 0
    process.send!({
      ...process.memoryUsage(),
      peak: peakMemory(),
      descriptors,
    } satisfies Usage)
  })
  process.on('disconnect', () => process.exit(0))
}

/** A server in a process of its own, on a 256 MB heap. */
export class RemoteServer {
  private constructor(
    private readonly child: ChildProcess,
    readonly port: number,
  ) {}

  static async start(module: string, ...args: string[]): Promise<RemoteServer> {
    const child = fork(new URL(module, import.meta.url), args, {
      execArgv: ['--expose-gc', '--max-old-space-size=256'],
    })
    child.once('exit', (code, signal) => {
      if (code !== 0) throw new Error(`${module} ${args.join(' ')} ended with ${code ?? signal}.`)
    })
    const [port] = await once(child, 'message')
    return new RemoteServer(child, port)
  }

  async usage(): Promise<Usage> {
    this.child.send('usage')
    return (await once(this.child, 'message'))[0]
  }

  async ask(question: string): Promise<number> {
    this.child.send(question)
    return (await once(this.child, 'message'))[0]
  }

  stop(): void {
    this.child.disconnect()
  }
}

export function megabytes(bytes: number): string {
  return (bytes / 1e6).toFixed(1)
}
