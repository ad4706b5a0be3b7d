// Makes dist/browser, which bundlers take for a browser. Its files are not joined, so a bundler drops those that a page does
// not use. It is the whole library, since edge runtimes ask for it too, and a program must have one copy of core.
import { cpSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import path from 'node:path'
import { transform } from 'esbuild'

const NODE_IMPORT = /^import (?:(\w+)|\{([^}]*)\}) from "(node:[^"]+)";/gm

// `Object` stands in for what is missing, so that a class which extends one of Node's can still be defined.
const FROM_NODE = `export function fromNode(module, name) {
  const found = globalThis.process?.getBuiltinModule?.(module)
  return (name ? found?.[name] : found) ?? Object
}
`

/** A bundler refuses an import of Node's even in a file that it drops, so core asks for those at run time. */
function withoutNodeImports(code, pathTo) {
  const asked = code.replace(NODE_IMPORT, (_, whole, members, module) => {
    const names = whole ? [['', whole]] : members.split(',').map((member) => member.trim().split(' as '))
    const lines = names.map(
      ([name, local = name]) => `const ${local} = /* @__PURE__ */ fromNode("${module}", "${name}");`,
    )
    return lines.join('\n')
  })
  return asked === code ? code : `import { fromNode } from "${pathTo('from-node.js')}";\n${asked}`
}

export async function buildForBrowsers(packages, names, internals) {
  const folder = path.join(packages, '../dist/browser')
  const sources = names.flatMap((name) =>
    readdirSync(path.join(packages, name, 'src'), { recursive: true }).map((file) => path.join(name, 'src', file)),
  )
  for (const source of sources.filter((each) => each.endsWith('.cjs'))) {
    cpSync(path.join(packages, source), path.join(folder, source))
  }
  const convert = async (source) => {
    const file = path.join(folder, source.replace(/ts$/, 'js'))
    const pathTo = (target) =>
      `./${path.relative(path.dirname(file), path.join(folder, target))}`.replaceAll(path.sep, '/')
    const { code } = await transform(readFileSync(path.join(packages, source), 'utf8'), {
      loader: 'ts',
      target: 'es2023',
    })
    const linked = code.replace(
      /"@argbind\/core([^"]*)"/g,
      (_, subpath) => `"${pathTo(path.join('core', internals[`.${subpath}`].replace(/ts$/, 'js')))}"`,
    )
    mkdirSync(path.dirname(file), { recursive: true })
    writeFileSync(file, source.startsWith('core') ? withoutNodeImports(linked, pathTo) : linked)
  }
  await Promise.all(sources.filter((each) => each.endsWith('.ts')).map(convert))
  writeFileSync(path.join(folder, 'from-node.js'), FROM_NODE)
}
