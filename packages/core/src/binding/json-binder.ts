import type { BinderRules } from '../context/binder-rules.js'
import { BindingContext, type BindingConfig } from '../context/binding-context.js'
import { single, type Draft } from '../context/draft.js'
import { Place } from '../context/place.js'
import type { Validation } from '../context/verdict.js'
import { Deferred } from '../generated/deferred.js'
import { hasOwnCallback } from '../generated/leaves.js'
import { mayGenerateFor, MISS } from '../generated/program.js'
import { generateReader, type GeneratedReader } from '../generated/reading.js'
import type { JsonDocument } from '../input/json.js'
import type { Reader } from '../readers/reader.js'
import { getOrCreate, once } from '../support/cache.js'
import { after, type MaybePromise } from '../support/maybe-promise.js'
import { holdsEntity } from '../types/entities.js'
import { everyPart } from '../types/navigate.js'
import type { TypeInfo } from '../types/type-info.js'
import { hasAsyncCallback, schemasWithin } from '../zod/definition.js'
import { atOnce, rejection, type Binding } from './bind-value.js'
import { runValidations } from './validators.js'

/** A hook may take its settings from the request, and code is not generated for each of endlessly many. */
const MOST_VARIANTS = 8

/** Binds one argument's JSON by generated code, where that can. There is one function for each way that hooks set its binder. */
export class JsonBinder {
  readonly #variants = new Map<string, GeneratedReader | undefined>()
  readonly #isPossible: () => boolean

  constructor(
    private readonly reader: Reader,
    config: BindingConfig,
  ) {
    const { schema } = reader.type
    this.#isPossible = once(
      () => mayGenerateFor(schema) && !holdsEntity(schema) && (!config.keepsFormState || isReadAtOnce(reader)),
    )
  }

  /** Undefined where the full path has to start over. */
  bind(document: JsonDocument, context: BindingContext): MaybePromise<Binding | undefined> {
    const root = Place.root(context, this.reader.type, document).inDocument(document)
    const read = this.#readerAt(root)
    const deferred = new Deferred(context)
    const value = read && !isPrototypePolluted() ? read(document.value, deferred, root, 0) : MISS
    if (value === MISS) return undefined
    return after(deferred.finish(), (hasPassed) =>
      hasPassed ? this.#conclude(value, deferred.validations, root) : undefined,
    )
  }

  #conclude(value: unknown, validations: readonly Validation[], root: Place): MaybePromise<Binding> {
    const draft = single(root, value)
    const shown = root.context.config.keepsFormState ? once(() => this.#readForDisplay(root)) : undefined
    const success = { ok: true, value, draft, shown } as const
    if (validations.length === 0) return success
    return after(runValidations(validations), (faults) =>
      faults.length > 0 ? rejection(faults, shown?.() ?? draft) : success,
    )
  }

  /** Few handlers ask a JSON body's result what was typed, so its drafts are made only then. */
  #readForDisplay({ context, type, sent }: Place): Draft {
    const { config, request, rules } = context
    const place = Place.root(new BindingContext({ ...config, async: false }, request, rules), type, sent)
    return atOnce(this.reader.bind(place, 'whole'))
  }

  #readerAt(root: Place): GeneratedReader | undefined {
    const { rules, config } = root.context
    const key = rules ? keyOf(rules) : ''
    if (this.#variants.has(key) || this.#variants.size >= MOST_VARIANTS) return this.#variants.get(key)
    const mayWait = config.keepsFormState && rules !== undefined && this.reader.editors.areOverriddenBy(rules)
    const isServed = this.#isPossible() && !mayWait && requiresOnlyFields(root)
    return this.#variants.set(key, isServed ? generateReader(root) : undefined).get(key)
  }
}

/** Whether reading runs nothing that may wait, so that it can be done within `fieldText()`. */
function isReadAtOnce({ type, readers }: Reader): boolean {
  const isAtOnce = (part: TypeInfo): boolean =>
    readers.of(part.schema).editors.isBuiltIn &&
    !(part.shape.kind === 'union' && schemasWithin(part.schema).some(hasOwnCallback))
  return !hasAsyncCallback(type.schema) && everyPart(type, isAtOnce)
}

/** Whether each of `setRequiredFields` starts with a field of the argument, which the full path then reads. */
function requiresOnlyFields({ type: { shape }, context }: Place): boolean {
  return context.rules?.required?.every(([first]) => shape.kind === 'object' && !shape.rest && first !== '*') ?? true
}

/** Generated code reads `body.isAdmin` as JavaScript does, and would find what someone has put on every object. */
function isPrototypePolluted(): boolean {
  return Object.keys(Object.prototype).length > 0
}

const ids = new WeakMap<object, number>()
let lastId = 0

/** All of a binder's settings that generated code depends on. */
function keyOf({ allowed, disallowed, required, ignoreUnknown, validators, editors }: BinderRules): string {
  const idOf = (type: object): number => getOrCreate(ids, type, () => ++lastId)
  const edited: number[] = []
  for (let editor = editors; editor; editor = editor.previous) edited.push(idOf(editor.type))
  return JSON.stringify([
    allowed,
    disallowed,
    required,
    ignoreUnknown,
    validators?.map(({ type }) => idOf(type)),
    edited,
  ])
}
