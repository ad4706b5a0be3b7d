import { bindValue, type Binding } from '../binding/bind-value.js'
import { voiceOf } from '../binding/messages.js'
import { resultOf } from '../binding/result.js'
import { Settings } from '../binding/settings.js'
import { DEFAULT_PREFIXES } from '../input/key-tree.js'
import { Selection } from '../input/selection.js'
import type { Reader, Role } from '../readers/reader.js'
import type { Shortcut } from '../readers/shortcut.js'
import type { WebRequest } from '../request/web-request.js'
import type { ArgumentResolver, RouteParameter } from '../resolvers/resolver.js'
import { inTurn, isThenable, watched, type MaybePromise } from '../support/maybe-promise.js'
import type { BinderRules } from '../walk/binder-rules.js'
import { nothing } from '../walk/draft.js'
import { Place } from '../walk/place.js'
import { valid, type Valid } from '../walk/verdict.js'
import { Walk, type Site } from '../walk/walk.js'
import type { Rejection } from './problem.js'
import type { Environment } from './scope.js'
import { RequestBinder, type InitBinderHook } from './web-data-binder.js'

/** What became of one argument. */
export type Outcome = Pick<Valid, 'ok' | 'value'> | Rejection

/** An argument that is not ready. The next one may start after `turn`, so conversions run side by side. */
export class Waiting {
  constructor(
    readonly turn: Promise<unknown> | undefined,
    readonly outcome: Promise<Outcome>,
  ) {
    watched(outcome)
  }
}

/** Keeps a resolver's value from being waited for. Fastify's reply, for one, has a `then`. */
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

/** Resolve, run the hooks, convert, validate. */
export function bindArgument(plan: ArgumentPlan, request: WebRequest): Outcome | Waiting {
  const raw = plan.resolver.resolve(plan.parameter, request)
  if (typeof raw === 'string') return prepare(plan, raw, request)
  if (raw instanceof Unawaited) return valid(raw.content)
  return isThenable(raw)
    ? later(Promise.resolve(raw).then((value) => prepare(plan, value, request)))
    : prepare(plan, raw, request)
}

function prepare(plan: ArgumentPlan, raw: unknown, request: WebRequest): Outcome | Waiting {
  if (plan.hooks.length === 0) return convert(plan, raw, request, undefined)
  const binder = new RequestBinder(plan.site.objectName, plan.parameter)
  const running = inTurn(plan.hooks, binder, request)
  if (!running) return convert(plan, raw, request, Settings.rulesOf(binder))
  return later(running.then(() => convert(plan, raw, request, Settings.rulesOf(binder))))
}

function convert(
  plan: ArgumentPlan,
  raw: unknown,
  request: WebRequest,
  rules: BinderRules | undefined,
): Outcome | Waiting {
  return plan.shortcut?.bind(raw, rules) ?? convertFully(plan, raw, request, rules)
}

function convertFully(
  plan: ArgumentPlan,
  raw: unknown,
  request: WebRequest,
  rules: BinderRules | undefined,
): Outcome | Waiting {
  const { reader, site, role, parameter } = plan
  if (!reader && !plan.withResult) return valid(raw)
  const walk = new Walk(site, request, rules, raw instanceof Selection && raw.isForm)
  const sent = raw instanceof Selection ? raw.open(rules?.prefixes ?? DEFAULT_PREFIXES) : raw
  const binding: MaybePromise<Binding> = reader
    ? bindValue(reader, sent, walk, role)
    : { ok: true, value: sent, draft: nothing(Place.root(walk, parameter.info)) }
  return binding instanceof Promise
    ? new Waiting(
        undefined,
        binding.then((each) => outcomeOf(each, plan)),
      )
    : outcomeOf(binding, plan)
}

function outcomeOf(binding: Binding, { withResult, environment: { messages } }: ArgumentPlan): Outcome {
  if (withResult) return valid(resultOf(binding, messages))
  return binding.ok
    ? binding
    : { ok: false, faults: binding.faults, voice: voiceOf(binding.draft.place.walk, messages) }
}

function later(step: Promise<Outcome | Waiting>): Waiting {
  return new Waiting(
    step.then((next) => (next instanceof Waiting ? next.turn : undefined)),
    step.then((next) => (next instanceof Waiting ? next.outcome : next)),
  )
}
