// Strips types with esbuild, one module at a time and with a source map, so stack traces and coverage follow the sources.
import { createHash } from 'node:crypto'
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { fileURLToPath } from 'node:url'

const require = createRequire(import.meta.url)
const CACHE = fileURLToPath(new URL('../../node_modules/.cache/argbind-tests/', import.meta.url))
const { version } = require('esbuild/package.json')

// No minifying, not even of white space: the coverage report would then call every line covered.
const OPTIONS = {
  loader: 'ts',
  target: 'node20',
  sourcemap: 'inline',
  sourcesContent: false,
  tsconfigRaw: { compilerOptions: { verbatimModuleSyntax: true } },
}

/** Our modules import `./a.ts` as `./a.js`. */
export function resolve(specifier, context, nextResolve) {
  if (/^\.\.?\/.*\.js$/.test(specifier) && context.parentURL?.startsWith('file:')) {
    const source = new URL(specifier.replace(/js$/, 'ts'), context.parentURL)
    if (existsSync(source)) return { url: source.href, format: 'module', shortCircuit: true }
  }
  return nextResolve(specifier, context)
}

export function load(url, context, nextLoad) {
  if (!/^file:.*\.ts$/.test(url)) return nextLoad(url, context)
  return { format: 'module', source: compiled(url), shortCircuit: true }
}

/** The cache is keyed by all that goes into the output, so an entry is never stale. */
function compiled(url) {
  const source = readFileSync(new URL(url), 'utf8')
  const options = { ...OPTIONS, sourcefile: url }
  const key = JSON.stringify([version, options, source])
  const file = CACHE + createHash('sha256').update(key).digest('hex')
  if (existsSync(file)) return readFileSync(file, 'utf8')

  const { code } = require('esbuild').transformSync(source, options)
  mkdirSync(CACHE, { recursive: true })
  // Test files run side by side, and none may read half an entry.
  writeFileSync(`${file}.${process.pid}`, code)
  renameSync(`${file}.${process.pid}`, file)
  return code
}
