/** What a page pays for the client. */
import { fileURLToPath } from 'node:url'
import { gzipSync } from 'node:zlib'
import { buildSync } from 'esbuild'

export const CLIENT =
  "export { from, operation } from 'argbind'; export { client, ResponseError } from 'argbind/client'"
export const WITH_DATA_BINDER = `${CLIENT}; export { DataBinder } from 'argbind'`

/** In kilobytes, minified and gzipped, without zod. */
export function bundleSizeOf(contents: string): string {
  const stdin = { contents, resolveDir: fileURLToPath(new URL('.', import.meta.url)) }
  const { outputFiles } = buildSync({
    stdin,
    bundle: true,
    minify: true,
    format: 'esm',
    external: ['zod'],
    write: false,
  })
  return (gzipSync(outputFiles[0]!.contents).length / 1000).toFixed(1)
}
