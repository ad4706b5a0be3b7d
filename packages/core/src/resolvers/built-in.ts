import { streamResolver } from '../streams/resolvers/stream.js'
import { attributeResolver, sessionResolver } from './attributes.js'
import { bodyResolver } from './body.js'
import { formResolver, modelResolver } from './form.js'
import { cookieResolver, headerResolver } from './headers.js'
import { partResolver } from './part.js'
import { rawBodyResolver } from './raw-body.js'
import { resolverOf, type BuiltInResolver } from './resolver.js'
import { matrixResolver, pathResolver, queryResolver } from './url.js'

/** The parameter brings the function that gives its value. */
function supplied(kind: string): BuiltInResolver {
  return resolverOf(kind, ({ options: { resolve } }, request) =>
    typeof resolve === 'function' ? resolve(request) : undefined,
  )
}

/** The table of sources. A new one is a resolver here, its row in `traits.ts`, and a function in `from`. */
export const BUILT_IN_RESOLVERS: readonly BuiltInResolver[] = [
  pathResolver,
  queryResolver,
  headerResolver,
  cookieResolver,
  matrixResolver,
  formResolver,
  modelResolver,
  partResolver,
  bodyResolver,
  rawBodyResolver,
  streamResolver,
  sessionResolver,
  attributeResolver,
  ...['formOf', 'request', 'response', 'signal', 'locale', 'links', 'messages', 'custom'].map((kind) => supplied(kind)),
]
