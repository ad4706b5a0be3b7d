import { fileURLToPath } from 'node:url'
import ts from 'typescript'

export const ROOT = fileURLToPath(new URL('../../', import.meta.url))

/** What the compiler has to say about some files, under the project's own settings. */
export function compileErrors(files, overrides = {}) {
  const { options } = ts.parseJsonConfigFileContent(
    ts.readConfigFile(`${ROOT}tsconfig.json`, ts.sys.readFile).config,
    ts.sys,
    ROOT,
  )
  const program = ts.createProgram(files, { ...options, ...overrides })
  const diagnostics = [
    ...files.flatMap((file) => ts.getPreEmitDiagnostics(program, program.getSourceFile(file))),
    ...program.emit().diagnostics,
  ]
  return diagnostics.map((each) => ts.formatDiagnostic(each, ts.createCompilerHost(options)))
}
