import type { Signature } from '../declaring/descriptor.js'
import { checkOptions } from '../declaring/option-keys.js'
import { Environment, type Group, type Scope } from '../declaring/scope.js'
import {
  blueprintOf,
  checkHookNames,
  entriesIn,
  wiringError,
  type AnyHandler,
  type RouteDefinition,
} from '../declaring/signature.js'
import type { Limits } from '../errors/limits.js'
import type { Exchange } from '../request/exchange.js'
import type { RouteParameter } from '../resolvers/resolver.js'
import { readsBody, traitsOf } from '../resolvers/traits.js'
import type { Reply } from '../responses/reply.js'
import type { Returns } from '../responses/returned.js'
import type { Plan } from '../serving/plan.js'
import { getOrCreate } from '../support/cache.js'
import type { MaybePromise } from '../support/maybe-promise.js'
import { alternatives } from '../support/text.js'
import { wireNameIn } from '../types/fields.js'
import { requiredFieldsOf } from '../types/navigate.js'
import type { Schema } from '../zod/schema.js'
import { compile } from './compile.js'

/** What a route can set beside its scope. */
export interface RouteOptions<R = undefined> extends Scope {
  /** What the handler answers with. The compiler checks it, and only its declared fields are sent. */
  returns?: R
  /** For the document: the schema of the response for each status. These do not filter. */
  responses?: Record<number, Schema>
  /** For the document: one line on what the route does. */
  summary?: string
  /** For the document: more on it, in Markdown. */
  description?: string
  /** For the document: the name that generated clients give it. */
  operationId?: string
  /** For the document: clients should stop using it. */
  deprecated?: boolean
}

export const ROUTE_KEYS = ['returns', 'summary', 'description', 'operationId', 'deprecated']

/** A binder in its place. */
interface Placed {
  readonly environment: Environment
}

/** A signature with its handler. It is compiled once for each environment that it is reached in. */
export class Endpoint {
  readonly #plans = new WeakMap<Environment, Plan>()
  #last: { readonly environment: Environment; readonly plan: Plan } | undefined

  constructor(
    readonly definition: RouteDefinition,
    readonly options: RouteOptions<Returns | undefined>,
    /** The scopes of its controllers, outermost first. */
    readonly levels: readonly Group[] = [],
  ) {}

  static of(
    label: string,
    signature: Signature,
    handler: (...args: never) => unknown,
    options: RouteOptions<Returns | undefined> = {},
    moreKeys: readonly string[] = [],
  ): Endpoint {
    const entries = entriesIn(label, signature)
    if (typeof handler !== 'function') {
      throw new TypeError(`${label}: the handler must be a function, and come after the signature.`)
    }
    checkOptions(label, options, [...ROUTE_KEYS, ...moreKeys])
    const { requires } = Environment.ROOT.within(options)
    const definition = {
      label,
      entries,
      isPositional: Array.isArray(signature),
      handler: handler as AnyHandler, // its parameters were inferred from this very signature
      wildcards: [],
      returns: options.returns,
    }
    checkHookNames(blueprintOf(definition, requires), options.initBinder)
    return new Endpoint(definition, options)
  }

  serve(exchange: Exchange<Placed>): MaybePromise<Reply> {
    return this.planIn(exchange.mount.environment).run(exchange)
  }

  limitsIn({ environment }: Placed): Readonly<Limits> {
    return this.#environmentIn(environment).limits
  }

  /** Undefined where it reads no body. */
  bodyReadingIn({ environment }: Placed): 'whole' | 'row by row' | undefined {
    const { slots } = blueprintOf(this.definition, this.#environmentIn(environment).requires)
    if (slots.some(({ declaration }) => traitsOf(declaration).isRowByRow)) return 'row by row'
    return slots.some(({ declaration }) => readsBody(declaration)) ? 'whole' : undefined
  }

  /** With the scopes of its controllers and its own. */
  #environmentIn(outer: Environment): Environment {
    if (this.#last?.environment === outer) return this.#last.plan.environment
    return [...this.levels, this.options].reduce((around, level) => around.within(level), outer)
  }

  /** `label` names the route in the messages of wiring mistakes. */
  planIn(outer: Environment, label = this.definition.label): Plan {
    if (this.#last?.environment === outer) return this.#last.plan
    const plan = getOrCreate(this.#plans, outer, () => {
      const environment = this.#environmentIn(outer)
      return compile(blueprintOf({ ...this.definition, label }, environment.requires), environment)
    })
    this.#last = { environment: outer, plan }
    return plan
  }

  /** Compiles the route, and makes sure that its path has the variables that it asks for. */
  verify({ environment }: Placed, label = this.definition.label, variables: readonly string[]): Plan {
    const plan = this.planIn(environment, label)
    for (const { parameter, config } of plan.steps.flatMap(({ argument }) => argument ?? [])) {
      const problem = config.trusted ? undefined : pathProblemOf(parameter, variables)
      if (problem) throw wiringError(label, config.objectName, problem)
    }
    return plan
  }
}

function pathProblemOf(
  { kind, wireName, info, isWhole, naming }: RouteParameter,
  variables: readonly string[],
): string | undefined {
  if (kind === 'matrix' && variables.length === 0) {
    return 'is a matrix variable, but the path has no variable to carry it. Add one, as in /cars/:car'
  }
  const missing = (isWhole ? requiredFieldsOf(info).map((name) => wireNameIn(info, name, naming)) : [wireName]).find(
    (each) => !variables.includes(each),
  )
  if (kind !== 'path' || missing === undefined) return undefined
  const others = alternatives([...new Set(variables)].map((each) => `"${each}"`))
  const fix = others ? `Use ${others}, or add :${missing} to the path` : `Add :${missing} to the path, with the colon`
  return `asks for the path variable "${missing}", which the path lacks. ${fix}`
}
