import type { Endpoint, RouteOptions } from '../compiling/endpoint.js'
import type { Derivation } from '../declaring/descriptor.js'
import type { Environment } from '../declaring/scope.js'
import { EditorLookup } from '../printing/editor-lookup.js'
import { acceptedBy, type Accepted } from '../resolvers/body.js'
import type { ArgumentResolver, RouteParameter } from '../resolvers/resolver.js'
import type { ResponseWriter } from '../responses/response-writer.js'
import type { Mount } from './mount.js'

type Security = NonNullable<Derivation['security']>

export interface DescribedArgument {
  readonly parameter: RouteParameter
  readonly resolver: ArgumentResolver
  /** A client sends it, as against a session or a resolver of the program's own. */
  readonly isSent: boolean
  /** Its errors go to the handler. */
  readonly withResult: boolean
  /** For a body; undefined where it takes any as it came. */
  readonly accepted: readonly Accepted[] | undefined
  readonly lookup: EditorLookup
}

/** All that a document says of a route. */
export interface DescribedRoute {
  readonly options: Pick<RouteOptions, 'summary' | 'description' | 'operationId' | 'deprecated'>
  readonly tags: readonly string[]
  /** Of all its levels. `null` takes a status off the list. */
  readonly responses: Environment['responses']
  readonly security: readonly Security[]
  /** Its `returns`. */
  readonly responseWriter: Pick<ResponseWriter, 'byStatus' | 'lookup' | 'offer'> | undefined
  readonly args: readonly DescribedArgument[]
  /** Bad input is answered with our problem, and not by the app's own error handling. */
  readonly sendsProblems: boolean
  readonly badInputStatus: number
}

/** Throws for the same wiring mistakes as a binder does. */
export function describeRoute(
  endpoint: Endpoint,
  mount: Mount,
  label: string,
  variables: readonly string[],
): DescribedRoute {
  const { steps, environment, responseWriter } = endpoint.verify(mount, label, variables)
  const derivations = steps.flatMap(({ derivation }) => derivation ?? [])
  return {
    options: endpoint.options,
    tags: environment.tags,
    responses: Object.assign({}, ...derivations.map(({ responses }) => responses), environment.responses),
    responseWriter,
    sendsProblems: environment.errors === 'respond',
    badInputStatus: environment.badInputStatus,
    security: derivations.flatMap(({ security }) => security ?? []),
    args: steps.flatMap(({ argument, inputs }) => {
      if (!argument) return []
      const { parameter, resolver, config, withResult } = argument
      const lookup = new EditorLookup(config, inputs.length > 0 ? 'change' : 'argument')
      return { parameter, resolver, isSent: !config.trusted, withResult, accepted: acceptedBy(parameter), lookup }
    }),
  }
}
