// Lets Node run our .ts files: `node --import ./test/support/loader.js file.ts`. tap does so for each test file.
import module from 'node:module'
import { setFlagsFromString } from 'node:v8'

const major = parseInt(process.versions.node)

// A test file ends before most optimised code has paid for itself, so V8 should wait longer. Later Nodes lack the flag.
if (major === 20) setFlagsFromString('--interrupt-budget=2000000')

// Hooks on the main thread are quicker. Before Node 25 they do not mix with tap's, which run on another.
if (major >= 25) module.registerHooks(await import('./loader-hooks.js'))
else module.register('./loader-hooks.js', import.meta.url)
