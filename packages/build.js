// Makes dist/esm, dist/cjs and dist/browser, beside the declarations that tsc has written to dist/cjs.
import { cpSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import path from 'node:path'
import { fileURLToPath } from 'node:url'
import { build } from 'esbuild'
import { buildForBrowsers } from './build-browser.js'

const packages = fileURLToPath(new URL('.', import.meta.url))
const [esm, cjs] = ['esm', 'cjs'].map((format) => path.join(packages, '../dist', format))
const names = readdirSync(packages, { withFileTypes: true }).flatMap((entry) => (entry.isDirectory() ? entry.name : []))
const target = { platform: 'node', target: 'node20.19' }

/** Leaves out the dependencies, and the CommonJS files that load some of them late. */
const externals = {
  name: 'externals',
  setup({ onResolve }) {
    onResolve({ filter: /\.cjs$/ }, ({ path: file, resolveDir }) => {
      const name = path.basename(file)
      for (const folder of [esm, cjs]) cpSync(path.join(resolveDir, file), path.join(folder, name))
      return { path: `./${name}`, external: true }
    })
    onResolve({ filter: /^[^./]/ }, ({ path: name }) => (name.startsWith('@argbind/') ? undefined : { external: true }))
  },
}

// Node takes over half a millisecond to load a module, so core's short files are joined.
const { metafile } = await build({
  ...target,
  absWorkingDir: packages,
  entryPoints: Object.fromEntries(names.map((name) => [name, `./${name}/src/index.ts`])),
  outdir: esm,
  chunkNames: 'shared-[hash]',
  bundle: true,
  splitting: true,
  format: 'esm',
  metafile: true,
  plugins: [externals],
})

const entryPoints = Object.keys(metafile.outputs).map((file) => path.join(packages, file))

// esbuild imports chunks for side effects that they do not have, and then warns each user who bundles them.
for (const file of entryPoints) {
  writeFileSync(file, readFileSync(file, 'utf8').replace(/^import "\.\/shared-\w+\.js";\n/gm, ''))
}

// The same files once more, for jest and others who cannot require() an ES module. Node and bundlers can, so they load one copy.
await build({ ...target, entryPoints, outdir: cjs, format: 'cjs' })
writeFileSync(path.join(cjs, 'package.json'), '{ "type": "commonjs", "sideEffects": false }\n')

// The workspaces are not published, so their names become paths.
const internals = JSON.parse(readFileSync(path.join(packages, 'core/package.json'), 'utf8')).exports
for (const name of readdirSync(cjs, { recursive: true }).filter((each) => each.endsWith('.d.ts'))) {
  const file = path.join(cjs, name)
  const pathTo = (_, subpath) => {
    const source = path.join(cjs, 'core', internals[`.${subpath}`].replace(/ts$/, 'js'))
    return `'${path.relative(path.dirname(file), source).replaceAll(path.sep, '/')}'`
  }
  writeFileSync(file, readFileSync(file, 'utf8').replace(/['"]@argbind\/core([^'"]*)['"]/g, pathTo))
}

// Both formats share one set of types, so a value typed in one fits the other.
for (const name of names) {
  const source = `'../cjs/${name}/src/index.js'`
  const binderAsDefault = name === 'fastify' ? `export { binder as default } from ${source}\n` : ''
  writeFileSync(path.join(esm, `${name}.d.ts`), `export * from ${source}\n${binderAsDefault}`)
}

await buildForBrowsers(packages, names, internals)
