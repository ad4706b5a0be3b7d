import { spawnSync } from 'node:child_process'
import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { basename, dirname, join } from 'node:path'
import express from 'express'
import t from 'tap'
import { compileErrors, ROOT } from './support/compile.js'

const pages = ['README.md', ...readdirSync(join(ROOT, 'docs')).map((name) => `docs/${name}`)]
  .filter((page) => page.endsWith('.md') && page !== 'docs/api-report.md')
  .map((page) => [page, readFileSync(join(ROOT, page), 'utf8')])

t.test('each example compiles and runs', async (t) => {
  // Inside the package, 'argbind' resolves to the build.
  mkdirSync(join(ROOT, '.tap'), { recursive: true })
  const folder = mkdtempSync(join(ROOT, '.tap', 'docs-'))
  t.teardown(() => rmSync(folder, { recursive: true }))
  const files = pages.flatMap(([page, text]) =>
    [...text.matchAll(/^```ts\n(.*?)^```$/gms)].map(([, code], at) => {
      const file = join(folder, `${basename(page, '.md')}-${at}.ts`)
      writeFileSync(file, code)
      return file
    }),
  )
  t.ok(files.length > 10)
  t.strictSame(compileErrors(files, { noEmit: false, noUnusedLocals: false, outDir: folder, rootDir: folder }), [])
  // The suite also runs on Express 4, which the manual says expressOpenapi does not serve.
  const applies = (file) => !('param' in express.request && readFileSync(file, 'utf8').includes('expressOpenapi'))
  const script = files
    .filter(applies)
    .map((file) => `await import(${JSON.stringify(file.replace(/ts$/, 'js'))})`)
    .join('\n')
  const { status, stderr } = spawnSync(process.execPath, ['--input-type=module', '-e', script], {
    cwd: folder,
    env: {},
    encoding: 'utf8',
    timeout: 60_000,
  })
  t.strictSame([status, stderr], [0, ''])
})

t.test('each link leads to a file, and the README lists each page', async (t) => {
  const links = pages.flatMap(([page, text]) =>
    [...text.matchAll(/\]\((?!https?:)([^)#]+)/g)].map(([, target]) => join(ROOT, dirname(page), target)),
  )
  t.strictSame(
    links.filter((target) => !existsSync(target)),
    [],
  )
  t.strictSame(
    pages
      .slice(1)
      .map(([page]) => page)
      .filter((page) => !pages[0][1].includes(`(${page})`)),
    [],
  )
})
