import { execFile } from 'node:child_process'
import { cpSync, mkdtempSync, rmSync } from 'node:fs'
import { createRequire } from 'node:module'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { promisify } from 'node:util'
import { build } from 'esbuild'
import t from 'tap'

const { resolve } = createRequire(import.meta.url)
const consumers = fileURLToPath(new URL('../consumers', import.meta.url))

/** With an empty environment, so that none of tap's loaders helps. */
const node = (args, cwd = consumers) => promisify(execFile)(process.execPath, args, { cwd, env: {} })

// Express and Fastify call require(), which an ES module lacks.
const BANNERS = {
  cjs: '',
  esm: "import { createRequire as makeRequire } from 'node:module'; const require = makeRequire(import.meta.url);",
}

for (const [format, js] of Object.entries(BANNERS)) {
  t.test(`a minified ${format} bundle needs no node_modules`, async (t) => {
    const folder = mkdtempSync(join(tmpdir(), 'bundle-'))
    t.teardown(() => rmSync(folder, { recursive: true }))
    cpSync(join(consumers, 'settings'), folder, { recursive: true })
    const outfile = join(folder, format === 'esm' ? 'app.mjs' : 'app.cjs')
    const entryPoints = [join(consumers, 'bundled.js')]
    const options = { format, banner: { js }, bundle: true, minify: true, platform: 'node' }
    t.strictSame((await build({ entryPoints, outfile, ...options })).warnings, [])

    const { config, ...hosts } = JSON.parse((await node([outfile], folder)).stdout)
    t.strictSame(config, { yaml: 1, json: 2, properties: 3, dotenv: 4 })
    for (const host of ['express', 'fastify', 'fetch']) {
      t.strictSame(hosts[host].order, { order: { n: 5 }, locale: 'de-DE' }, host)
      t.strictSame(hosts[host].late, ['{"n":5}\n', 'bc'], host)
      t.match(hosts[host].broken, /^(?!.*secret).*500/s, `${host} keeps the cause of a 500 to itself`)
    }
  })
}

t.test('jest can require every entry point with its default settings', async (t) => {
  const { stdout } = await node([resolve('jest/bin/jest'), '--config={}', '--runInBand', '--json'])
  t.hasStrict(JSON.parse(stdout), { success: true, numPassedTests: 3 })
})

t.test('CommonJS TypeScript compiles with module: node16', async (t) => {
  const flags = '--ignoreConfig --noEmit --strict --skipLibCheck --target es2022 --module node16 --types node'
  const result = await node([resolve('typescript/bin/tsc'), ...flags.split(' '), 'typed.cts']).catch((error) => error)
  t.strictSame([result.code, result.stdout], [undefined, ''])
})

t.test('a process that both imports and requires has one copy', async (t) => {
  t.strictSame(JSON.parse((await node(['both-ways.js'])).stdout), { twice: [], checked: 7 })
})
