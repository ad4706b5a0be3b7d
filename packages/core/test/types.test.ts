import t from 'tap'
import { compileErrors, ROOT } from './support/compile.js'

t.strictSame(
  compileErrors([`${ROOT}packages/core/test/types/inference.ts`]),
  [],
  'types are inferred, and wrong uses do not compile',
)
