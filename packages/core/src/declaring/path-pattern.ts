import { parse, type Group, type Token } from 'path-to-regexp'

/** Text, a parameter or a wildcard. */
export type PathToken = Exclude<Token, Group>

/** A pattern with each optional part either in or out, which is all that every router understands. */
export type PathVariant = readonly PathToken[]

/** Those with the most optional parts come first. */
export function variantsOf(pattern: string): PathVariant[] {
  return expand(parse(pattern).tokens).map((variant) =>
    variant.length === 0 ? [{ type: 'text', value: '/' }] : joinText(variant),
  )
}

function expand(tokens: readonly Token[]): PathToken[][] {
  return tokens.reduce<PathToken[][]>(
    (starts, token) => {
      const endings = token.type === 'group' ? [...expand(token.tokens), []] : [[token]]
      return starts.flatMap((start) => endings.map((ending) => [...start, ...ending]))
    },
    [[]],
  )
}

function joinText(tokens: readonly PathToken[]): PathToken[] {
  const joined: PathToken[] = []
  for (const token of tokens) {
    const last = joined.at(-1)
    if (token.type === 'text' && last?.type === 'text') {
      joined[joined.length - 1] = { type: 'text', value: last.value + token.value }
    } else joined.push(token)
  }
  return joined
}

export function variablesOf(variant: PathVariant, type?: 'wildcard'): string[] {
  return variant.flatMap((token) => (token.type !== 'text' && (!type || token.type === type) ? [token.name] : []))
}

/** The names in a pattern of any of the routers, whose syntaxes agree on `:name`. A bare wildcard is called `*`. */
export function variablesInRouterPath(path: string): string[] {
  return [...path.replaceAll('::', '').matchAll(/[:*](?:([\p{ID_Continue}$]+)|"([^"]+)")|\*/gu)].map(
    ([, name, quoted]) => name ?? quoted ?? '*',
  )
}

export function joinPaths(outer: string, inner: string): string {
  const start = outer.replace(/\/$/, '')
  if (inner === '' || (inner === '/' && start !== '')) return start
  return /^\{?\//.test(inner) ? start + inner : `${start}/${inner}`
}

/** With its literal text as it stands in a URL. */
export function asInUrl(variant: PathVariant): PathToken[] {
  const encode = (text: string): string => text.replace(/[^!-~]+/g, encodeURIComponent)
  return variant.map((token) => (token.type === 'text' ? { ...token, value: encode(token.value) } : token))
}
