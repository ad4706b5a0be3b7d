/** What routes with `returns`, and calls of them, cost the compiler. */
import { rmSync, writeFileSync } from 'node:fs'
import { fileURLToPath } from 'node:url'
import ts from 'typescript'
import { times } from './bodies.js'

const routeOf = (at: number): string => `
const Order${at} = z.object({ id: z.int(), status: z.enum(['NEW', 'DONE']), due: z.date(), items: z.array(z.object({ sku${at}: z.string() })) })
export const route${at} = route.post(
  '/orders${at}/:id',
  { id: from.path(z.int()), page: from.query(z.int().default(1)), order: from.body(Order${at}) },
  ({ id, order }) => ({ id, status: 'NEW', due: order.due, items: order.items }),
  { returns: Order${at} },
)`

const callOf = (at: number): string => `
export const due${at}: Date = (
  await api.call(route${at}, { id: 1, order: { id: 1, status: 'NEW', due: new Date(), items: [{ sku${at}: 'a' }] } })
).due`

const CLIENT = "import { client } from 'argbind/client'\nconst api = client({ baseUrl: '' })"

export function instantiationsOf(routes: number, calls = 0): number {
  const calling = calls > 0 ? `\n${CLIENT}${times(calls, callOf).join('')}` : ''
  const file = fileURLToPath(new URL('routes.ts', import.meta.url))
  writeFileSync(
    file,
    `import { from, route } from 'argbind'\nimport { z } from 'zod'\n${times(routes, routeOf).join('')}${calling}`,
  )
  const program = ts.createProgram([file], {
    strict: true,
    skipLibCheck: true,
    module: ts.ModuleKind.NodeNext,
    types: ['node'],
  })
  const [error] = program.getSemanticDiagnostics(program.getSourceFile(file))
  rmSync(file)
  if (error) throw new Error(ts.flattenDiagnosticMessageText(error.messageText, '\n'))
  return program.getInstantiationCount()
}
