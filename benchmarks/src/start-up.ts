/** Times what argbind adds to the start of a program. It needs a fresh process. */
import { z } from 'zod'
import { reportAndExit } from './report.js'

export interface StartUp {
  readonly importing: number
  readonly registering: number
}

const beforeImport = performance.now()
const { controller, from, route } = await import('argbind')
const importing = performance.now() - beforeImport

const [{ default: express }, { default: Fastify }] = [await import('express'), await import('fastify')]
const [onExpress, onFastify] = [await import('argbind/express'), await import('argbind/fastify')]

const beforeRoutes = performance.now()
const routes = Array.from({ length: 1000 }, (_, at) =>
  route.post(
    `/things${at}/:id`,
    {
      id: from.path(z.int().positive()),
      page: from.query(z.int().default(1)),
      thing: from.body(
        z.object({ name: z.string().min(1), due: z.date().optional(), tags: z.array(z.enum(['a', 'b'])) }),
      ),
    },
    ({ id }) => id,
  ),
)
const options = { controllers: [controller({ routes })] }
if (process.argv[2] === 'Express') express().use(onExpress.binder(options))
else await Fastify().register(onFastify.binder, options).ready()
reportAndExit({ importing, registering: performance.now() - beforeRoutes } satisfies StartUp)
