import { readFile } from 'node:fs/promises'
import { fileURLToPath } from 'node:url'
import { controller, respond, route } from 'argbind'
import { build } from 'esbuild'

const inBrowserFolder = (name: string): string => fileURLToPath(new URL(`../browser/${name}`, import.meta.url))
const typed = (body: unknown, type: string): unknown =>
  respond(body, { headers: { 'content-type': `${type}; charset=utf-8` } })

// A real app bundles ahead of time.
let script: Promise<string> | undefined

async function bundle(): Promise<string> {
  const options = { bundle: true, minify: true, format: 'esm', write: false } as const
  const { outputFiles } = await build({ ...options, entryPoints: [inBrowserFolder('main.ts')] })
  return outputFiles[0]!.text
}

export const page = controller({
  routes: [
    route.get('/', {}, async () => typed(await readFile(inBrowserFolder('index.html'), 'utf8'), 'text/html')),
    route.get('/main.js', {}, async () => typed(await (script ??= bundle()), 'text/javascript')),
  ],
})
