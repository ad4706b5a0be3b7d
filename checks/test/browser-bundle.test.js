import { fileURLToPath } from 'node:url'
import { gzipSync } from 'node:zlib'
import { build } from 'esbuild'
import t from 'tap'
import * as vite from 'vite'

const entry = fileURLToPath(new URL('../consumers/browser.js', import.meta.url))
const SERVER_CODE = /\/core\/src\/(?:serving|readers|checking|binding)\/|multipart|saxes|papaparse|negotiator/

/** Each gives the code, the files that are in it, and its warnings. */
const BUNDLERS = {
  async esbuild() {
    const options = { bundle: true, minify: true, format: 'esm', external: ['zod'], write: false, metafile: true }
    const { outputFiles, metafile, warnings } = await build({ entryPoints: [entry], ...options })
    const inputs = Object.entries(Object.values(metafile.outputs)[0].inputs)
    return [outputFiles[0].text, inputs.flatMap(([file, { bytesInOutput }]) => (bytesInOutput ? file : [])), warnings]
  },
  async Vite() {
    const warnings = []
    const customLogger = { ...vite.createLogger('silent'), warn: (text) => warnings.push(text) }
    const rolldownOptions = { input: entry, external: ['zod'], preserveEntrySignatures: 'strict' }
    const { output } = await vite.build({ configFile: false, customLogger, build: { write: false, rolldownOptions } })
    const modules = Object.entries(output[0].modules)
    return [output[0].code, modules.flatMap(([file, { renderedLength }]) => (renderedLength ? file : [])), warnings]
  },
}

for (const [name, bundle] of Object.entries(BUNDLERS)) {
  t.test(`${name} bundles the client for a browser, with none of the server's code`, async (t) => {
    const [code, files, warnings] = await bundle()
    t.strictSame(warnings, [])
    t.notMatch(code, /(?:from|import|require\()\s*["'`]node:/)
    t.strictSame(
      files.filter((file) => SERVER_CODE.test(file)),
      [],
    )
    t.ok(gzipSync(code).length < 45_000, `${gzipSync(code).length} bytes gzipped, without zod`)
  })
}
