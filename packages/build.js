// Node takes over half a millisecond to load a module, so core's short files are joined. tsc writes the declarations.
import { readdirSync } from 'node:fs'
import { fileURLToPath } from 'node:url'
import { build } from 'esbuild'

const packages = fileURLToPath(new URL('.', import.meta.url))
const names = readdirSync(packages, { withFileTypes: true }).filter((entry) => entry.isDirectory())

await build({
  absWorkingDir: packages,
  entryPoints: names.map(({ name }) => `${name}/src/index.ts`),
  outbase: '.',
  outdir: '../dist',
  chunkNames: 'shared/[hash]',
  bundle: true,
  splitting: true,
  packages: 'external',
  platform: 'node',
  format: 'esm',
  target: 'node20.19',
})
