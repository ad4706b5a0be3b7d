import { bindValue, type Binding } from '../binding/bind-value.js'
import { formState } from '../binding/form-state.js'
import type { JsonBinder } from '../binding/json-binder.js'
import { resultOf } from '../binding/result.js'
import { Settings } from '../binding/settings.js'
import type { BinderRules } from '../context/binder-rules.js'
import { BindingContext, type BindingConfig } from '../context/binding-context.js'
import { kept, nothing } from '../context/draft.js'
import { Place } from '../context/place.js'
import { valid } from '../context/verdict.js'
import { RequestBinder, type InitBinderHook } from '../declaring/web-data-binder.js'
import { JsonDocument } from '../input/json.js'
import { KeyTree } from '../input/key-tree.js'
import { Selection } from '../input/selection.js'
import { fieldsOfStored } from '../onto/stored-value.js'
import type { Reader, Role } from '../readers/reader.js'
import type { Shortcut } from '../readers/shortcut.js'
import type { WebRequest } from '../request/web-request.js'
import type { ArgumentResolver, RouteParameter } from '../resolvers/resolver.js'
import { traitsOf } from '../resolvers/traits.js'
import { Unawaited } from '../resolvers/unawaited.js'
import { RowSource } from '../streams/resolvers/stream.js'
import { RowStream } from '../streams/serving/row-stream.js'
import { after, inSequence, isThenable, type MaybePromise } from '../support/maybe-promise.js'
import { isObject } from '../support/objects.js'
import { Pending, type Outcome } from './outcome.js'

/** All that was decided about one argument when its route was compiled. */
export interface ArgumentPlan {
  readonly parameter: RouteParameter
  readonly resolver: ArgumentResolver
  /** Undefined where the resolver's value needs no binding. */
  readonly reader: Reader | undefined
  readonly shortcut: Shortcut | undefined
  /** For a source that may give JSON. */
  readonly jsonBinder: JsonBinder | undefined
  readonly hooks: readonly InitBinderHook[]
  readonly config: BindingConfig
  readonly role: Role
  readonly withResult: boolean
  /** It binds nothing, and only shows a form. */
  readonly isDisplay: boolean
}

/** Resolve, run the hooks, convert, validate. `stored` is what the input is laid over, if anything. */
export function bindArgument(plan: ArgumentPlan, request: WebRequest, stored: unknown): Outcome | Pending {
  const raw = plan.resolver.resolve(plan.parameter, request)
  if (typeof raw === 'string') return prepare(plan, raw, request, stored)
  if (raw instanceof Unawaited) return valid(raw.content)
  return isThenable(raw)
    ? Pending.for(Promise.resolve(raw).then((value) => prepare(plan, value, request, stored)))
    : prepare(plan, raw, request, stored)
}

function prepare(plan: ArgumentPlan, raw: unknown, request: WebRequest, stored: unknown): Outcome | Pending {
  if (plan.hooks.length === 0) {
    return plan.shortcut?.(raw, undefined) ?? convert(plan, raw, request, undefined, stored)
  }
  const binder = new RequestBinder(plan.config.objectName, plan.parameter)
  const running = inSequence(plan.hooks, binder, request)
  if (running) return Pending.for(running.then(() => convert(plan, raw, request, Settings.rulesOf(binder), stored)))
  const rules = Settings.rulesOf(binder)
  return plan.shortcut?.(raw, rules) ?? convert(plan, raw, request, rules, stored)
}

function convert(
  plan: ArgumentPlan,
  raw: unknown,
  request: WebRequest,
  rules: BinderRules | undefined,
  stored: unknown,
): Outcome | Pending {
  const { reader, config, parameter } = plan
  if (!reader && !plan.withResult) return valid(raw)
  const context = new BindingContext(config, request, rules, raw instanceof Selection && raw.isForm)
  if (plan.isDisplay) {
    return valid(formState([], kept(Place.root(context, parameter.info), fieldsOfStored(stored, parameter.info) ?? {})))
  }
  if (reader && raw instanceof RowSource) {
    const bindRow = (row: unknown): MaybePromise<Binding> =>
      bindSent(plan, reader, row, new BindingContext(config, request, rules), undefined)
    return valid(new RowStream(raw, Place.root(context, reader.type), bindRow))
  }
  const sent = raw instanceof Selection ? raw.open(context.prefixes) : raw
  const asOneText = rules?.editors && planForOneText(plan, sent, request, rules)
  if (asOneText) {
    return convert(asOneText.plan, new Selection(() => asOneText.text, context.isForm), request, rules, stored)
  }
  if (isObject(stored)) context.change = isMergePatch(plan, request) ? 'merge patch' : 'edit'
  const binding: MaybePromise<Binding> = reader
    ? bindSent(plan, reader, sent, context, stored)
    : { ok: true, value: sent, draft: nothing(Place.root(context, parameter.info)) }
  const outcome: MaybePromise<Outcome> = plan.withResult ? after(binding, (each) => valid(resultOf(each))) : binding
  return outcome instanceof Promise ? new Pending(undefined, outcome) : outcome
}

function bindSent(
  plan: ArgumentPlan,
  reader: Reader,
  sent: unknown,
  context: BindingContext,
  stored: unknown,
): MaybePromise<Binding> {
  const { jsonBinder, role, config } = plan
  if (!jsonBinder || !(sent instanceof JsonDocument) || context.change) {
    return bindValue(reader, sent, context, role, stored)
  }
  return after(
    jsonBinder.bind(sent, context),
    (binding) => binding ?? bindValue(reader, sent, new BindingContext(config, context.request, context.rules), role),
  )
}

/** `?student={"name":"Mei"}` is one text, and not a query to take whole, where a hook has given Student an editor. */
function planForOneText(
  plan: ArgumentPlan,
  sent: unknown,
  request: WebRequest,
  rules: BinderRules,
): { plan: ArgumentPlan; text: unknown } | undefined {
  const { parameter, reader } = plan
  if (!(sent instanceof KeyTree) || plan.config.name !== '' || traitsOf(parameter).takes !== 'name or all') {
    return undefined
  }
  const text = sent.get(parameter.kind === 'header' ? parameter.headerNames[0]! : parameter.wireName)
  const config = { ...plan.config, name: parameter.name, wireName: parameter.wireName }
  const editing = reader?.editors.at(Place.root(new BindingContext(config, request, rules), reader.type))
  const isRead = (editing?.editor || editing?.json) && text !== undefined && !(text instanceof KeyTree)
  return isRead ? { plan: { ...plan, config, role: 'field' }, text } : undefined
}

function isMergePatch({ parameter }: ArgumentPlan, request: WebRequest): boolean {
  return traitsOf(parameter).body === 'all' && request.body.media.type === 'application/merge-patch+json'
}
