import { isObject, propertyOf } from '../support/objects.js'
import { childOf } from '../types/navigate.js'
import { isRequired } from '../types/type-info.js'
import { resolverOf } from './resolver.js'

/**
 * A session often holds a whole object under one name, as in `{ user: from.session(User) }`. So the name is tried
 * first, and only then does an object without a name take the session's values as its fields.
 */
export const sessionResolver = resolverOf('session', ({ name, isWhole, info }, { exchange }) => {
  const session = dataOf(exchange.attribute('session'))
  const named = propertyOf(session, name)
  if (!isWhole || isObject(named)) return named
  // Only what the app has stored: the session's own `id` must never pass for a user's.
  const stored = Object.entries(session ?? {}).filter(([key]) => key !== 'cookie')
  const isWanted = info.shape.kind === 'record' || stored.some(([key]) => childOf(info, key))
  return isWanted || isRequired(info) ? new Map(stored) : undefined
})

/** @fastify/secure-session keeps the values apart from its own members. */
function dataOf(session: unknown): unknown {
  const data = propertyOf(session, 'data')
  return typeof data === 'function' ? data.call(session) : session
}

/** Always by name, since a request is full of the framework's own properties. */
export const attributeResolver = resolverOf('attribute', ({ name }, { exchange }) => exchange.attribute(name))
