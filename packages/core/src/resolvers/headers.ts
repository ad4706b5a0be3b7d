import { KeyTree } from '../input/key-tree.js'
import { allCookies, findCookie, headerText, headerValue } from '../request/headers.js'
import { fieldNamesOf } from '../types/navigate.js'
import { resolverOf } from './resolver.js'

export const headerResolver = resolverOf(
  'header',
  { isSent: true, takes: 'name or all' },
  ({ isWhole, lowerCaseName, info }, { exchange: { headers } }) => {
    if (!isWhole) {
      const text = headerText(headers, lowerCaseName)
      return info.shape.kind === 'text' ? text : headerValue(text)
    }
    const declared = new Map(fieldNamesOf(info).map((name) => [name.toLowerCase(), name]))
    return KeyTree.flat(
      Object.keys(headers).map((name) => [declared.get(name) ?? name, headerValue(headerText(headers, name))]),
    )
  },
)

export const cookieResolver = resolverOf(
  'cookie',
  { isSent: true, takes: 'name or all' },
  ({ isWhole, name }, { exchange: { headers } }) =>
    isWhole ? KeyTree.flat(allCookies(headers.cookie)) : findCookie(headers.cookie, name),
)
