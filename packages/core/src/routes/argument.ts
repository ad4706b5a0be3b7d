import { bindValue } from '../binding/bind-value.js'
import { voiceOf } from '../binding/messages.js'
import { resultOf } from '../binding/result.js'
import { Settings } from '../binding/settings.js'
import { HttpError } from '../errors/errors.js'
import { DEFAULT_PREFIXES } from '../input/key-tree.js'
import { Selection } from '../input/selection.js'
import type { BinderRules } from '../readers/binder-rules.js'
import { FAILED } from '../readers/fault.js'
import type { Reader, Role } from '../readers/reader.js'
import type { Shortcut } from '../readers/shortcut.js'
import { Walk, type Site } from '../readers/walk.js'
import type { WebRequest } from '../request/web-request.js'
import type { ArgumentResolver, RouteParameter } from '../resolvers/resolver.js'
import { inTurn, isThenable, watched } from '../support/maybe-promise.js'
import { Rejection } from './reply.js'
import type { Environment } from './scope.js'
import { RequestBinder, type InitBinderHook } from './web-data-binder.js'

/** An argument that is not ready. The next one may start after `turn`, so conversions run side by side. */
export class Waiting {
  constructor(
    readonly turn: Promise<unknown> | undefined,
    readonly outcome: Promise<unknown>,
  ) {
    watched(outcome)
  }
}

/** Keeps anything from waiting for what it holds. Fastify's reply, for one, has a `then`. */
export class Unawaited {
  constructor(readonly content: unknown) {}
}

/** All that was decided about one argument when its route was compiled. */
export interface ArgumentPlan {
  /** Its key in a record signature, or its position in a list. */
  readonly key: string
  readonly parameter: RouteParameter
  readonly resolver: ArgumentResolver
  /** Undefined where the resolver's value needs no binding. */
  readonly reader: Reader | undefined
  readonly shortcut: Shortcut | undefined
  readonly hooks: readonly InitBinderHook[]
  readonly site: Site
  readonly role: Role
  readonly withResult: boolean
  readonly environment: Environment
}

/** Resolve, run the hooks, convert, validate. Gives the value, a Rejection, or a Waiting for either. */
export function bindArgument(plan: ArgumentPlan, request: WebRequest): unknown {
  const raw = plan.resolver.resolve(plan.parameter, request)
  if (typeof raw === 'string') return prepare(plan, raw, request)
  if (raw instanceof Unawaited) return raw.content
  return isThenable(raw)
    ? later(Promise.resolve(raw).then((value) => new Unawaited(prepare(plan, value, request))))
    : prepare(plan, raw, request)
}

function prepare(plan: ArgumentPlan, raw: unknown, request: WebRequest): unknown {
  if (plan.hooks.length === 0) return convert(plan, raw, request, undefined)
  const binder = new RequestBinder(plan.site.objectName, plan.parameter)
  const running = inTurn(plan.hooks, binder, request)
  if (!running) return convert(plan, raw, request, Settings.rulesOf(binder))
  return later(running.then(() => new Unawaited(convert(plan, raw, request, Settings.rulesOf(binder)))))
}

function convert(plan: ArgumentPlan, raw: unknown, request: WebRequest, rules: BinderRules | undefined): unknown {
  return plan.shortcut?.bind(raw, rules) ?? convertFully(plan, raw, request, rules)
}

function convertFully(plan: ArgumentPlan, raw: unknown, request: WebRequest, rules: BinderRules | undefined): unknown {
  if (!plan.reader && !plan.withResult) return raw
  const walk = new Walk(plan.site, request, rules)
  if (raw instanceof Selection) walk.isForm = raw.isForm
  const sent = raw instanceof Selection ? raw.open(rules?.prefixes ?? DEFAULT_PREFIXES) : raw
  const outcome = plan.reader ? bindValue(plan.reader, sent, walk, plan.role) : sent
  return outcome instanceof Promise
    ? new Waiting(
        undefined,
        outcome.then((value) => conclude(plan, sent, value, walk)),
      )
    : conclude(plan, sent, outcome, walk)
}

function conclude(
  { withResult, reader, role, environment }: ArgumentPlan,
  sent: unknown,
  outcome: unknown,
  walk: Walk,
): unknown {
  if (outcome !== FAILED && !withResult) return outcome
  const decisive = walk.faults.find(({ status }) => status !== undefined)
  if (decisive) throw new HttpError(decisive.status!, `The ${decisive.type!.name} was not found`)
  const voice = voiceOf(walk, reader, environment.messages)
  return withResult
    ? resultOf(outcome, walk, voice, () => reader?.read(sent, walk, role))
    : new Rejection(walk.faults, voice)
}

function later(step: Promise<Unawaited>): Waiting {
  return new Waiting(
    step.then(({ content }) => (content instanceof Waiting ? content.turn : undefined)),
    step.then(({ content }) => (content instanceof Waiting ? content.outcome : content)),
  )
}
