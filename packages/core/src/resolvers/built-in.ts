import { attributeResolver, sessionResolver } from './attributes.js'
import { bodyResolver } from './body.js'
import { formResolver, modelResolver } from './form.js'
import { cookieResolver, headerResolver } from './headers.js'
import { partResolver } from './part.js'
import { rawBodyResolver } from './raw-body.js'
import { resolverOf, type ArgumentResolver } from './resolver.js'
import { matrixResolver, pathResolver, queryResolver } from './url.js'

/** Those whose values a client sends. */
export const CLIENT_RESOLVERS: readonly ArgumentResolver[] = [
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
]

/** The parameter brings the function that gives its value. */
const supplied = (kind: string): ArgumentResolver =>
  resolverOf(kind, ({ options: { resolve } }, request) =>
    typeof resolve === 'function' ? resolve(request) : undefined,
  )

export const BUILT_IN_RESOLVERS: readonly ArgumentResolver[] = [
  ...CLIENT_RESOLVERS,
  sessionResolver,
  attributeResolver,
  ...['request', 'response', 'signal', 'locale', 'links', 'messages', 'formOf', 'custom'].map(supplied),
]
