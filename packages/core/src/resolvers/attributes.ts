import { isObject, propertyOf } from '../support/objects.js'
import { fieldNamesOf } from '../types/navigate.js'
import { isRequired } from '../types/type-info.js'
import { resolverOf, type RouteParameter } from './resolver.js'

/**
 * Sessions and requests hold whole objects under one name, as in `{ user: from.session(User) }`. So the name is tried
 * first, and only then does an object without a name take the source's values as its fields.
 */
function lookUp(
  { name, isWhole, info }: RouteParameter,
  get: (name: string) => unknown,
  allNames: () => string[],
): unknown {
  const named = get(name)
  if (!isWhole || isObject(named)) return named
  const names = info.shape.kind === 'record' ? allNames() : fieldNamesOf(info)
  const found = names.map((each) => [each, get(each)] as const).filter(([, value]) => value !== undefined)
  return found.length > 0 || isRequired(info) ? new Map(found) : undefined
}

export const sessionResolver = resolverOf('session', (parameter, { exchange }) => {
  const session = exchange.attribute('session')
  return lookUp(
    parameter,
    (name) => propertyOf(session, name),
    () => Object.keys(session ?? {}).filter((name) => name !== 'cookie'),
  )
})

export const attributeResolver = resolverOf('attribute', (parameter, { exchange }) =>
  lookUp(
    parameter,
    (name) => exchange.attribute(name),
    () => [],
  ),
)
