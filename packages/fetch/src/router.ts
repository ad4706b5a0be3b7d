import { HttpError } from '@argbind/core'
import type { Endpoint, Exchange, Mount } from '@argbind/core/host'
import { asInUrl, joinPaths, variantsOf } from '@argbind/core/paths'
import { match, TokenData, type MatchFunction, type ParamData } from 'path-to-regexp'

interface Entry {
  readonly method: string
  readonly endpoint: Endpoint
  readonly match: MatchFunction<ParamData>
}

/** Matches as Express does: the first route that fits, whatever the letter case or a slash at the end. */
export class Router {
  readonly #entries: readonly Entry[]

  constructor({ routes, prefix }: Mount) {
    this.#entries = routes.map(({ route, path, endpoint }) => {
      const variants = variantsOf(joinPaths(prefix, path)).map((variant) => new TokenData(asInUrl(variant)))
      return { method: route.method, endpoint, match: match(variants) }
    })
  }

  find(method: string, path: string): { endpoint: Endpoint; variables: Exchange['variables'] } | HttpError {
    try {
      const found = this.#first(method, path) ?? (method === 'HEAD' ? this.#first('GET', path) : undefined)
      return found ?? this.#refusal(path)
    } catch (cause) {
      return new HttpError(400, 'The path has an escape that is not valid UTF-8', { cause })
    }
  }

  #first(method: string, path: string): ReturnType<Router['find']> | undefined {
    for (const entry of this.#entries) {
      const found = entry.method === method && entry.match(path)
      if (found) return { endpoint: entry.endpoint, variables: found.params }
    }
    return undefined
  }

  #refusal(path: string): HttpError {
    const methods = this.#entries
      .filter((entry) => entry.match(path))
      .flatMap(({ method }) => (method === 'GET' ? [method, 'HEAD'] : method))
    if (methods.length === 0) return new HttpError(404, 'No route has this path')
    const allow = [...new Set(methods)].join(', ')
    return new HttpError(405, `This path takes only ${allow}`, { headers: { allow } })
  }
}
