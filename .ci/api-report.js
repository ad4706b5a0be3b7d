// Compares the built declarations with docs/api-report.md, or with --write rewrites it.
import { spawnSync } from 'node:child_process'
import { readFileSync, writeFileSync } from 'node:fs'
import path from 'node:path'
import * as prettier from 'prettier'
import ts from 'typescript'

const REPORT = 'docs/api-report.md'
const DIST = path.resolve('dist') + path.sep

const manifest = JSON.parse(readFileSync('package.json', 'utf8'))
const entries = Object.entries(manifest.exports)
  .filter(([, target]) => target.types)
  .map(([subpath, { types }]) => ({ name: path.posix.join(manifest.name, subpath), file: types.require }))

const program = ts.createProgram(
  entries.map(({ file }) => path.resolve(file)),
  { module: ts.ModuleKind.NodeNext, types: ['node'] },
)
const checker = program.getTypeChecker()
const printer = ts.createPrinter({ removeComments: true })

const isOurs = (node) => path.resolve(node.getSourceFile().fileName).startsWith(DIST)
const resolved = (symbol) => (symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol)
const statementOf = (node) => (ts.isVariableDeclaration(node) ? node.parent.parent : node)

/** The statements of ours that declare a symbol at the top of a file. Augmentations are listed on their own. */
function statementsOf(symbol) {
  const statements = (symbol.declarations ?? []).map(statementOf)
  return statements.filter((node) => isOurs(node) && node.parent && ts.isSourceFile(node.parent))
}

/** A private constructor stays, since it tells that the class cannot be constructed. */
function isPrivate(member) {
  if (ts.isConstructorDeclaration(member)) return false
  const isHashed = member.name !== undefined && ts.isPrivateIdentifier(member.name)
  return isHashed || (ts.getCombinedModifierFlags(member) & ts.ModifierFlags.Private) !== 0
}

function withoutPrivateMembers(node) {
  if (!ts.isClassDeclaration(node)) return node
  const { modifiers, name, typeParameters, heritageClauses, members } = node
  const visible = members.filter((member) => !isPrivate(member))
  return ts.factory.updateClassDeclaration(node, modifiers, name, typeParameters, heritageClauses, visible)
}

/** Without the paths of inner files, so that moving one changes nothing here. */
function print(statement) {
  return printer
    .printNode(ts.EmitHint.Unspecified, withoutPrivateMembers(statement), statement.getSourceFile())
    .replace(/^(export )?(default )?(declare (?!module|global))?/, '')
    .replace(/import\(["']\.[^)]*\)\./g, '')
    .replace(/["'][./]+\/core\/src\/index\.js["']/, `'${manifest.name}'`)
}

function entryPoint({ name, file }) {
  const source = program.getSourceFile(path.resolve(file))
  if (!source) throw new Error(`${file} is missing. Run "npm run build".`)
  const exports = checker
    .getExportsOfModule(checker.getSymbolAtLocation(source))
    .map((symbol) => ({ name: symbol.name, symbol: resolved(symbol) }))
    .sort((a, b) => a.name.localeCompare(b.name, 'en'))
  const augmentations = program
    .getSourceFiles()
    .filter((each) => path.resolve(each.fileName).startsWith(path.dirname(path.resolve(file)) + path.sep))
    .flatMap((each) => each.statements.filter(ts.isModuleDeclaration))
    .filter((node) => ts.isStringLiteral(node.name) || node.flags & ts.NodeFlags.GlobalAugmentation)
  return { name, exports, augmentations }
}

function printExport({ name, symbol }) {
  if (name !== symbol.name) return [`export { ${symbol.name} as ${name} }`]
  return statementsOf(symbol).map((statement) => `export ${print(statement)}`)
}

/** Every statement that the public ones mention, directly or through others, and that is not public itself. */
function mentionedBy(publicStatements) {
  const found = new Set(publicStatements)
  const visit = (node) => {
    const symbol = ts.isIdentifier(node) ? checker.getSymbolAtLocation(node) : undefined
    if (symbol) for (const statement of statementsOf(resolved(symbol))) found.add(statement)
    ts.forEachChild(node, visit)
  }
  // A Set's iterator also reaches what is added on the way.
  for (const statement of found) ts.forEachChild(withoutPrivateMembers(statement), visit)
  return [...found].filter((statement) => !publicStatements.includes(statement))
}

function section(title, declarations) {
  return `## ${title}\n\n\`\`\`typescript\n${declarations.join('\n\n')}\n\`\`\``
}

async function reportOf(points) {
  const publicStatements = points.flatMap(({ exports, augmentations }) => [
    ...exports.flatMap(({ symbol }) => statementsOf(symbol)),
    ...augmentations,
  ])
  const fromItsName = (declaration) => declaration.replace(/^\w+ /, '')
  const mentioned = mentionedBy(publicStatements)
    .map(print)
    .sort((a, b) => fromItsName(a).localeCompare(fromItsName(b), 'en'))
  const markdown = [
    '# API report',
    'Every export of every entry point. `npm run api:report` writes this page, and CI fails when it is out of date.',
    ...points.map(({ name, exports, augmentations }) =>
      section(name, [...exports.flatMap(printExport), ...augmentations.map(print).sort()]),
    ),
    section('Mentioned above, but not exported', mentioned),
  ].join('\n\n')
  return prettier.format(markdown, { ...(await prettier.resolveConfig(REPORT)), filepath: REPORT })
}

function fail(message) {
  console.error(message)
  process.exitCode = 1
}

const points = entries.map(entryPoint)
for (const point of points) {
  console.log(`${point.name}: ${point.exports.length} exports`)
  for (const { name, symbol } of point.exports)
    if (symbol.getDocumentationComment(checker).length === 0) fail(`${name} of ${point.name} needs a doc comment.`)
}

const report = await reportOf(points)
if (process.argv.includes('--write')) writeFileSync(REPORT, report)
else if (report !== readFileSync(REPORT, 'utf8')) {
  spawnSync('diff', ['-u', REPORT, '-'], { input: report, stdio: ['pipe', 'inherit', 'inherit'] })
  fail(`The public API has changed. If that is meant, run "npm run api:report" and commit ${REPORT}.`)
}
