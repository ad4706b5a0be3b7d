import { CONTENDERS, frameworkNamed } from './contenders.js'
import { serveRemotely } from './remote.js'

serveRemotely(await CONTENDERS[frameworkNamed(process.argv[2])][process.argv[3]!]!())
