import { execFileSync, spawnSync } from 'node:child_process'
import t from 'tap'

/** Binds a valid and an invalid value in a process of its own, after `prepare` has had its way with zod. */
function bindAfter(prepare) {
  const script = `
    import { z } from 'zod'
    ${prepare}
    const { ConversionService } = await import('argbind')
    const attempt = (n) => {
      try { return new ConversionService().convert({ n }, z.object({ n: z.int().min(1) })).n } catch (error) { return error.message }
    }
    console.log(JSON.stringify([attempt('1'), attempt('0')]))`
  const { stdout, stderr } = spawnSync(process.execPath, ['--input-type=module', '-e', script], {
    cwd: new URL('../../../', import.meta.url),
    env: {},
    encoding: 'utf8',
  })
  return stdout ? JSON.parse(stdout) : stderr
}

const everySchema = (change) => `z.config({ postProcessor(schema) { ${change} } })`

t.test('with jitless set, no code is generated', async (t) => {
  const forbid = 'globalThis.Function = new Proxy(Function, { construct() { process.exit(1) } })'
  t.strictSame(bindAfter(`z.config({ jitless: true }); ${forbid}`), [1, 'n: must be at least 1'])
})

t.test('works where code generation is forbidden', async (t) => {
  const script = `
    import { z } from 'zod'
    import { DataBinder } from 'argbind'
    const binder = DataBinder.of(z.object({ rows: z.array(z.object({ n: z.int().min(1) })) }))
    console.log(JSON.stringify([binder.bind({ 'rows[0].n': '1' }).value, binder.bind({ 'rows[0].n': '0' }).errors[0].code]))`
  const output = execFileSync(
    process.execPath,
    ['--disallow-code-generation-from-strings', '--input-type=module', '-e', script],
    { env: {} },
  )
  t.strictSame(JSON.parse(String(output)), [{ rows: [{ n: 1 }] }, 'too_small'])
})

t.test('with a zod that has changed inside, nothing is bound', async (t) => {
  const changes = {
    '_zod.run': 'schema._zod.run = (payload) => payload',
    '_zod.parent': "Object.defineProperty(schema._zod, 'parent', { get() {}, set() {} })",
    '_zod.optin': "Object.defineProperty(schema._zod, 'optin', { get() {}, set() {} })",
  }
  for (const [name, change] of Object.entries(changes)) {
    const refusal = new RegExp(`argbind cannot work with zod 4.*${name}`)
    t.match(bindAfter(everySchema(change)), [refusal, refusal], name)
  }
})
