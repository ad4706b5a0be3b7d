import { frameworkNamed } from './contenders.js'
import { serveRemotely } from './remote.js'
import { guardedServer } from './servers/guarded.js'

serveRemotely(await guardedServer(frameworkNamed(process.argv[2])))
