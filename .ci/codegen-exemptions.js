// Preloaded under --disallow-code-generation-from-strings. These packages cannot work without `new Function`, so they
// get it through node:vm, which the flag leaves alone. That lets the whole suite run while argbind and zod are refused.
import assert from 'node:assert/strict'
import { compileFunction } from 'node:vm'

const EXEMPT = /node_modules\/(find-my-way|fast-json-stringify|ajv|eta)\//

function construct(target, args) {
  const site = {}
  Error.captureStackTrace(site, construct)
  const [, caller = ''] = site.stack.split('\n')
  if (!EXEMPT.test(caller)) return new target(...args)
  return compileFunction(`return function (${args.slice(0, -1).join(', ')}) {\n${args.at(-1)}\n}`)()
}

globalThis.Function = new Proxy(Function, { construct })

assert.throws(() => new Function(''), EvalError, 'Run Node with --disallow-code-generation-from-strings.')
