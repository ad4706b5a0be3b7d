// Fails unless the last test run covered enough of packages/*/src. Reads tap's json-summary report.
import { readdirSync, readFileSync } from 'node:fs'
import path from 'node:path'
import ts from 'typescript'

const MINIMUM_PERCENT = 95

const report = JSON.parse(readFileSync('.tap/report/coverage-summary.json', 'utf8'))
const sources = readdirSync('packages', { recursive: true })
  .filter((file) => /^[^/]+\/src\/.*\.ts$/.test(file))
  .map((file) => path.join('packages', file))
  .filter(hasCode)

/** A file of types alone is never loaded. */
function hasCode(file) {
  const compilerOptions = { module: ts.ModuleKind.ESNext, removeComments: true }
  const { outputText } = ts.transpileModule(readFileSync(file, 'utf8'), { compilerOptions })
  return outputText.trim() !== 'export {};'
}

/** tap reports only the files that were loaded. Any other counts as not covered at all. */
function countsOf(file, measure) {
  const reported = report[path.resolve(file)]
  if (reported) return reported[measure]
  return { covered: 0, total: measure === 'lines' ? readFileSync(file, 'utf8').split('\n').length : 1 }
}

for (const measure of ['lines', 'branches']) {
  const files = sources.map((file) => ({ file, ...countsOf(file, measure) }))
  const covered = files.reduce((sum, each) => sum + each.covered, 0)
  const total = files.reduce((sum, each) => sum + each.total, 0)
  const percent = (100 * covered) / total
  console.log(`${measure}: ${percent.toFixed(2)}% (${covered} of ${total} in ${files.length} files)`)
  if (percent >= MINIMUM_PERCENT) continue

  process.exitCode = 1
  console.log(`That is under ${MINIMUM_PERCENT}%. The most ${measure} are missed in:`)
  const missed = (each) => each.total - each.covered
  for (const each of files.sort((a, b) => missed(b) - missed(a)).slice(0, 10))
    console.log(`  ${missed(each)}\t${each.file}`)
}
