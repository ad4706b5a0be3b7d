import { readFileSync } from 'node:fs'
import t from 'tap'
import { compileErrors, ROOT } from './support/compile.js'

const [inference, returns, client] = ['inference', 'returns', 'client'].map((name) => `${ROOT}test/types/${name}.ts`)
const errors = compileErrors([inference, returns, client])

t.strictSame(
  errors.filter((error) => !error.includes('returns.ts(')),
  [],
  'types are inferred, and wrong uses do not compile',
)

for (const [at, line] of readFileSync(returns, 'utf8').split('\n').entries()) {
  const [code, words] = line.split(/(?<=\)) \/\/ /)
  const found = errors.find((error) => error.includes(`returns.ts(${at + 1},`))
  if (words) t.match(found, words, `${code} names what is wrong`)
  else if (found) t.fail(found)
}
