import { asInUrl, type PathVariant } from '@argbind/core/paths'

const PLACEHOLDER = /\{([^}]*)\}/g

/** A path as OpenAPI writes it, such as `/orders/{id}`. The matrix parameters follow the last variable. */
export function templateOf(variant: PathVariant, matrixNames: readonly string[] = []): string {
  const lastVariable = variant.findLastIndex((token) => token.type !== 'text')
  const pieces = asInUrl(variant).map((token, at) => {
    if (token.type === 'text') return token.value.replace(/[{}]/g, encodeURIComponent)
    const names = at === lastVariable ? [token.name, ...matrixNames] : [token.name]
    return names.map((name) => `{${name}}`).join('')
  })
  return pieces.join('') || '/'
}

/** To OpenAPI, paths that differ only in the names of their variables are one path. Matrix names are sent, so they count. */
export function outlineOf(path: string): string {
  return path.replace(/(?<!\})\{[^}]*\}/g, '{}')
}

export function placeholdersIn(path: string): string[] {
  return [...path.matchAll(PLACEHOLDER)].map((match) => match[1]!)
}

/** `get /orders/{id}/items` is `getOrdersByIdItems`. */
export function operationIdOf(method: string, path: string): string {
  const words = path.replace(PLACEHOLDER, ' by $1 ').match(/[a-z\d]+/gi) ?? []
  return method + words.map((word) => word.charAt(0).toUpperCase() + word.slice(1)).join('')
}

export function unusedName(wanted: string, taken: readonly string[]): string {
  let name = wanted
  for (let rank = 2; taken.includes(name); rank++) name = `${wanted}${rank}`
  return name
}
