import { HttpError } from '../errors/errors.js'
import { DEFAULT_PREFIXES, KeyTree, NO_PREFIXES, type Pairs } from '../input/key-tree.js'
import { Selection } from '../input/selection.js'
import { verbatim, type Decoded } from '../input/sent.js'
import { decode, PATH } from '../input/urlencoded.js'
import type { WebRequest } from '../request/web-request.js'
import { wireNamesOf } from '../types/fields.js'
import { select } from './keyed.js'
import { resolverOf } from './resolver.js'

export const pathResolver = resolverOf('path', (parameter, request) => {
  const { wireName: name, info, naming } = parameter
  if (parameter.isWhole) {
    return KeyTree.flat(
      pathPairs(request).filter(
        ([key]) => info.shape.kind !== 'object' || wireNamesOf(info, naming).includes(key) || info.shape.rest,
      ),
    )
  }
  const raw = request.pathVariable(name)
  if (raw === '' && !info.optional && name !== '*' && request.exchange.variables[name] === '') {
    throw new HttpError(404)
  }
  if (raw && info.shape.kind === 'list' && (parameter.isWildcard || Array.isArray(request.exchange.variables[name]))) {
    return segmentsOf(request.spelling(name))
  }
  return raw === '' && info.optional ? undefined : raw
})

function segmentsOf(spelling: string): Decoded[] {
  return spelling
    .split('/')
    .map((segment) => decode(segment, PATH))
    .map((text) => (typeof text === 'string' ? verbatim(text) : text))
}

export function pathPairs(request: WebRequest): Pairs {
  return Object.keys(request.exchange.variables)
    .map((name) => [name, request.pathVariable(name)] as const)
    .filter(([, raw]) => raw !== undefined)
}

export const queryResolver = resolverOf('query', (parameter, { queryString: query }) => {
  if (!query.hasSimpleKeys || parameter.isWhole) return select(parameter, [query.source])
  // A plain query holds no marker and no stand-in, unless a hook gives them other prefixes.
  return (
    query.find(parameter.wireName) ??
    new Selection((prefixes) =>
      prefixes === DEFAULT_PREFIXES || prefixes === NO_PREFIXES
        ? undefined
        : query.source.tree(prefixes).get(parameter.wireName),
    )
  )
})

export const matrixResolver = resolverOf('matrix', (parameter, request) => select(parameter, [request.matrix]))
