import { KeyTree } from '../input/key-tree.js'
import { headerNamesOf } from '../request/header-names.js'
import { allCookies, findCookie, headerText, headerValue } from '../request/headers.js'
import { wireNamesOf } from '../types/fields.js'
import { resolverOf } from './resolver.js'

export const headerResolver = resolverOf(
  'header',
  ({ isWhole, headerNames, info, naming }, { exchange: { headers } }) => {
    if (!isWhole) {
      const text = headerText(headers, headerNames[0]!) ?? (headerNames[1] && headerText(headers, headerNames[1]))
      return info.shape.kind === 'text' ? text : headerValue(text)
    }
    const sentFor = (name: string): string | undefined =>
      headerNamesOf(name).find((each) => Object.hasOwn(headers, each))
    const declared = new Map(wireNamesOf(info, naming).map((name) => [sentFor(name), name]))
    return KeyTree.flat(
      Object.keys(headers).map((name) => [declared.get(name) ?? name, headerValue(headerText(headers, name))]),
    )
  },
)

export const cookieResolver = resolverOf('cookie', ({ isWhole, wireName }, { exchange: { headers } }) =>
  isWhole ? KeyTree.flat(allCookies(headers.cookie)) : findCookie(headers.cookie, wireName),
)
