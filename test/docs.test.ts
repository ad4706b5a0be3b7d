import { execFile, spawn } from 'node:child_process'
import { once } from 'node:events'
import { appendFileSync, existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs'
import { createServer } from 'node:net'
import { basename, dirname, join } from 'node:path'
import { promisify } from 'node:util'
import express from 'express'
import t from 'tap'
import { compileErrors, ROOT } from './support/compile.js'

const run = promisify(execFile)
const pages = ['README.md', ...readdirSync(join(ROOT, 'docs')).map((name) => `docs/${name}`)]
  .filter((page) => page.endsWith('.md') && page !== 'docs/api-report.md')
  .map((page) => [page, readFileSync(join(ROOT, page), 'utf8')])
const blocksIn = (text, language) =>
  [...text.matchAll(new RegExp(`^\`\`\`${language}\n(.*?)^\`\`\`$`, 'gms'))].map(([, code]) => code)

// Inside the package, 'argbind' resolves to the build.
mkdirSync(join(ROOT, '.tap'), { recursive: true })
const folder = mkdtempSync(join(ROOT, '.tap', 'docs-'))
t.teardown(() => rmSync(folder, { recursive: true }))
const folderOf = (page) => join(folder, basename(page, '.md'))

/** A block that starts with a file's name adds to that file. Any other is a file of its own. */
const files = new Set(
  pages.flatMap(([page, text]) => {
    mkdirSync(folderOf(page))
    return blocksIn(text, 'ts').map((code, at) => {
      const file = join(folderOf(page), /^\/\/ (\S+\.ts)\n/.exec(code)?.[1] ?? `${at}.ts`)
      appendFileSync(file, code)
      return file
    })
  }),
)

t.test('each example compiles and runs', async (t) => {
  t.ok(files.size > 10)
  t.strictSame(compileErrors([...files], { noEmit: false, noUnusedLocals: false, outDir: folder, rootDir: folder }), [])
  // The suite also runs on Express 4, which the manual says expressOpenapi does not serve.
  const applies = (file) => !('param' in express.request && readFileSync(file, 'utf8').includes('expressOpenapi'))
  const script = [...files]
    .filter((file) => basename(file) !== 'main.ts' && applies(file))
    .map((file) => `await import(${JSON.stringify(file.replace(/ts$/, 'js'))})`)
    .join('\n')
  const { stderr } = await run(process.execPath, ['--input-type=module', '-e', script], { cwd: folder, env: {} })
  t.equal(stderr, '')
})

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1')
  await once(server, 'listening')
  const { port } = server.address()
  await once(server.close(), 'close')
  return port
}

for (const [page, text] of pages.filter(([, text]) => blocksIn(text, 'console').length > 0)) {
  t.test(`each curl line of ${page} gets the answer that it shows`, async (t) => {
    const port = await freePort()
    const app = spawn(process.execPath, ['main.js'], { cwd: folderOf(page), env: { PORT: port }, stdio: 'inherit' })
    t.teardown(() => app.kill())
    for (const exchange of blocksIn(text, 'console').join('').split(/^\$ /m).slice(1)) {
      const [line, ...shown] = exchange.trim().split('\n')
      const command = `${line.replace('localhost:3000', `127.0.0.1:${port}`)} --retry 30 --retry-delay 1 --retry-connrefused`
      const { stdout } = await run('sh', ['-c', command], { env: { PATH: process.env.PATH } })
      // A line that starts with a space goes on from the one before.
      // A terminal shows neither a byte-order mark, nor the returns and last line break of CSV.
      t.equal(stdout.replace(/^\uFEFF|\r/g, '').trimEnd(), shown.join('\n').replaceAll('\n ', ''), line)
    }
  })
}

const anchorOf = (heading) =>
  heading
    .toLowerCase()
    .replace(/[^\w -]/g, '')
    .replaceAll(' ', '-')

t.test('each link leads to a file and its heading, and the README lists each page', async (t) => {
  const broken = pages.flatMap(([page, text]) =>
    [...text.matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]+))?\)/g)].flatMap(([link, target, anchor]) => {
      const file = join(ROOT, target ? join(dirname(page), target) : page)
      const headings = () =>
        [...readFileSync(file, 'utf8').matchAll(/^#+ (.*)/gm)].map(([, heading]) => anchorOf(heading))
      return existsSync(file) && (!anchor || headings().includes(anchor)) ? [] : `${page}: ${link}`
    }),
  )
  t.strictSame(broken, [])
  const unlisted = pages.slice(1).filter(([page]) => !pages[0][1].includes(`(${page})`))
  t.strictSame(
    unlisted.map(([page]) => page),
    [],
  )
})
