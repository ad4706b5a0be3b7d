import { execFile } from 'node:child_process'
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { promisify } from 'node:util'
import compress from '@fastify/compress'
import { createClient } from '@hey-api/openapi-ts'
import { controller, route, streamOf } from 'argbind'
import * as onExpress from 'argbind/express'
import * as onFastify from 'argbind/fastify'
import { openapi } from 'argbind/openapi'
import compression from 'compression'
import express from 'express'
import Fastify from 'fastify'
import t from 'tap'
import { z } from 'zod'
import { listen } from './support.js'

async function* oneAndThenNothing() {
  yield { n: 1 }
  await new Promise(() => {})
}
const returns = streamOf(z.object({ n: z.int() }).meta({ id: 'Tick' }))
const options = { controllers: [controller({ routes: [route.get('/ticks', [], oneAndThenNothing, { returns })] })] }

const APPS = {
  compression: () => express().use(compression({ threshold: 0, filter: () => true }), onExpress.binder(options)),
  '@fastify/compress': () => Fastify().register(compress, { threshold: 0 }).register(onFastify.binder, options),
}

for (const [plugin, make] of Object.entries(APPS)) {
  t.test(`${plugin} holds no item back`, async (t) => {
    const origin = await listen(t, make())
    for (const [accept, first] of [
      ['text/event-stream', 'data: {"n":1}\n\n'],
      ['application/jsonl', '{"n":1}\n'],
    ]) {
      const { body } = await fetch(`${origin}/ticks`, { headers: { accept, 'accept-encoding': 'gzip' } })
      const reader = body.pipeThrough(new TextDecoderStream()).getReader()
      t.equal((await reader.read()).value, first, accept)
      await reader.cancel()
    }
  })
}

t.test('@hey-api/openapi-ts makes typed events of the document', async (t) => {
  const cache = fileURLToPath(new URL('../node_modules/.cache', import.meta.url))
  mkdirSync(cache, { recursive: true })
  const folder = mkdtempSync(join(cache, 'events-'))
  t.teardown(() => rmSync(folder, { recursive: true }))
  const input = openapi(options, { title: 'Ticks', version: '1' })
  await createClient({ input, output: join(folder, 'api'), logs: { level: 'silent', file: false } })
  writeFileSync(
    join(folder, 'main.ts'),
    `import { getTicks } from './api/index.js'
    for await (const tick of (await getTicks()).stream) {
      tick satisfies { n: number }
      // @ts-expect-error -- it is no \`any\`
      tick satisfies string
    }`,
  )
  const flags = '--ignoreConfig --noEmit --strict --skipLibCheck --target es2022 --module preserve main.ts'.split(' ')
  const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc')
  const result = await promisify(execFile)(process.execPath, [tsc, ...flags], { cwd: folder, env: {} }).catch(
    (error) => error,
  )
  t.strictSame([result.code, result.stdout], [undefined, ''])
})
