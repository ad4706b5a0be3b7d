import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { bindConfig } from '../src/index.js'

class Fixture {
  constructor(
    readonly name,
    readonly content,
  ) {}
}

export const file = (name, content) => new Fixture(name, content)
export const yaml = (content) => file('a.yaml', content)
export const json = (content) => file('a.json', content)
export const properties = (content) => file('a.properties', content)
export const dotenv = (content) => file('.env', content)
/** Stands for `process.env`, with these variables added. */
export const env = (variables) => new Fixture(undefined, variables)

/** Binds in a folder of its own, so that files go by their bare names. */
export function bind(type, sources, options = {}) {
  const [folder, home, environment] = [mkdtempSync(join(tmpdir(), 'argbind-')), process.cwd(), process.env]
  const realise = (source) => {
    if (!(source instanceof Fixture)) return source
    if (source.name === undefined) return (process.env = { ...source.content })
    writeFileSync(source.name, source.content)
    return source.name
  }
  process.chdir(folder)
  try {
    return bindConfig(type, { sources: [sources].flat().map(realise), ...options })
  } finally {
    process.env = environment
    process.chdir(home)
    rmSync(folder, { recursive: true })
  }
}

export function errorOf(type, sources, options = {}) {
  let value
  try {
    value = bind(type, sources, options)
  } catch (error) {
    return error
  }
  throw new Error(`Expected a fault, but got ${JSON.stringify(value)}`)
}

/** Each row is a title, a type, its sources, the value, and maybe options. */
export function binds(t, title, rows, shared = {}) {
  t.test(title, async (t) => {
    for (const [name, type, sources, value, options] of rows)
      t.strictSame(bind(type, sources, { ...shared, ...options }), value, name)
  })
}

/** Each row is a title, a type, its sources, how each line of the error starts, and maybe options. */
export function refuses(t, title, rows, shared = {}) {
  t.test(title, async (t) => {
    for (const [name, type, sources, expected, options] of rows) {
      const starts = [expected].flat()
      const lines = errorOf(type, sources, { ...shared, ...options })
        .message.split('\n  ')
        .slice(1)
      const found = lines.map((line, at) => (line.startsWith(starts[at]) ? starts[at] : line))
      t.strictSame(found, starts, name)
    }
  })
}
