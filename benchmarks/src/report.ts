import { fork } from 'node:child_process'
import { once } from 'node:events'
import { cpus } from 'node:os'

export function printMachine(): void {
  console.log(`Node ${process.version}, ${cpus().length} cores of ${cpus()[0]?.model}`)
}

export function printTable(
  title: string,
  head: readonly string[],
  rows: readonly (readonly (string | number)[])[],
): void {
  const line = (cells: readonly (string | number)[]): string => `| ${cells.join(' | ')} |`
  console.log(`\n${title}\n\n${[head, head.map(() => '---'), ...rows].map(line).join('\n')}`)
}

export function medianOf(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1]!
}

/** Runs a sibling module in a process of its own, and gives the one message that it sends. */
export async function inOwnProcess<T>(module: string, ...args: string[]): Promise<T> {
  const child = fork(new URL(module, import.meta.url), args)
  let result: T | undefined
  child.on('message', (message) => (result = message as T)) // each module's caller knows what it sends
  const [code] = await once(child, 'close')
  if (code !== 0 || result === undefined) throw new Error(`${module} ${args.join(' ')} failed.`)
  return result
}

export function reportAndExit(result: unknown): void {
  if (process.send) process.send(result, () => process.exit(0))
  else console.log(result)
}
