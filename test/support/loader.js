// Lets Node run our .ts files: `node --import ./test/support/loader.js file.ts`. tap does so for each test file.
import module from 'node:module'

// Hooks on the main thread are quicker. Before Node 25 they do not mix with tap's, which run on another.
if (parseInt(process.versions.node) >= 25) module.registerHooks(await import('./loader-hooks.js'))
else module.register('./loader-hooks.js', import.meta.url)
