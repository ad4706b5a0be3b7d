import { encodePathText, variablesOf, type PathVariant } from '../../core/src/internal.js'

/** A path as OpenAPI writes it. */
export interface Template {
  /** Such as `/orders/{id}`. */
  readonly path: string
  readonly variables: readonly string[]
  readonly wildcards: readonly string[]
  /** The name of the parameter that holds the matrix variables, where there are any. */
  readonly matrix: string | undefined
}

const PLACEHOLDER = /\{([^}]*)\}/g

export function templateOf(variant: PathVariant, hasMatrix: boolean): Template {
  const variables = variablesOf(variant)
  const matrix = hasMatrix && variables.length > 0 ? unusedName('matrix', variables) : undefined
  const lastVariable = variant.findLastIndex((token) => token.type !== 'text')
  const pieces = variant.map((token, at) => {
    if (token.type === 'text') return encodePathText(token.value).replace(/[{}]/g, encodeURIComponent)
    return at === lastVariable && matrix !== undefined ? `{${token.name}}{${matrix}}` : `{${token.name}}`
  })
  return { path: pieces.join('') || '/', variables, wildcards: variablesOf(variant, 'wildcard'), matrix }
}

/** To OpenAPI, paths that differ only in the names of their variables are one path. */
export function outlineOf(path: string): string {
  return path.replace(PLACEHOLDER, '{}')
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
