import { frameworkNamed } from './contenders.js'
import { serveRemotely } from './remote.js'
import { guardedServer } from './servers/guarded.js'

const [framework, directory, above = 2 ** 20] = process.argv.slice(2)
serveRemotely(
  await guardedServer(frameworkNamed(framework), directory ? { uploads: { directory, above: Number(above) } } : {}),
)
