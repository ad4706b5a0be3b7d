// Imports the modules named on the command line, and prints the URL of each script that this loads.
import { Session } from 'node:inspector'
import { createRequire } from 'node:module'
import { pathToFileURL } from 'node:url'

const session = new Session()
session.connect()
session.on('Debugger.scriptParsed', ({ params }) => console.log(params.url))
session.post('Debugger.enable')

// This folder belongs to a workspace, and only the root package can import itself by name.
const root = createRequire(new URL('../../../../package.json', import.meta.url))
for (const name of process.argv.slice(2)) await import(pathToFileURL(root.resolve(name)))
