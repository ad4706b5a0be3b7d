import { Wire } from '../printing/wire.js'
import { acceptedBy, type Accepted } from '../resolvers/body.js'
import type { ArgumentResolver, RouteParameter } from '../resolvers/resolver.js'
import type { Endpoint, RouteOptions } from './endpoint.js'
import type { Mount } from './mount.js'

export interface DescribedArgument {
  readonly parameter: RouteParameter
  readonly resolver: ArgumentResolver
  /** A client sends it, as against a session or a resolver of the program's own. */
  readonly isSent: boolean
  /** Its errors go to the handler. */
  readonly withResult: boolean
  /** For a body; undefined where it takes any as it came. */
  readonly accepted: readonly Accepted[] | undefined
  readonly wire: Wire
}

/** All that a document says of a route. */
export interface DescribedRoute extends Pick<RouteOptions, 'summary' | 'tags' | 'responses'> {
  readonly args: readonly DescribedArgument[]
  /** Bad input is answered with our problem, and not by the app's own error handling. */
  readonly answersProblems: boolean
}

/** Throws for the same wiring mistakes as a binder does. */
export function describeRoute(
  endpoint: Endpoint,
  mount: Mount,
  label: string,
  variables: readonly string[],
): DescribedRoute {
  const { args, environment } = endpoint.verify(mount, label, variables)
  const { summary, tags, responses } = endpoint.options
  return {
    summary,
    tags,
    responses,
    answersProblems: environment.errors === 'respond',
    args: args.map(({ parameter, resolver, site, withResult }) => ({
      parameter,
      resolver,
      isSent: !site.trusted,
      withResult,
      accepted: acceptedBy(parameter),
      wire: new Wire(site),
    })),
  }
}
