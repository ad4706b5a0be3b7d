// Prints the entry points whose exports differ between import and require.
import { createRequire } from 'node:module'

const require = createRequire(import.meta.url)
const names = Object.keys(require('argbind/package.json').exports)
  .filter((path) => !path.endsWith('.json'))
  .map((path) => `argbind${path.slice(1)}`)

const twice = []
for (const name of names) {
  const required = require(name)
  if (Object.entries(await import(name)).some(([key, value]) => required[key] !== value)) twice.push(name)
}
console.log(JSON.stringify({ twice, checked: names.length }))
