import { remember } from '../support/cache.js'
import { after, type MaybePromise } from '../support/maybe-promise.js'
import { isObject } from '../support/objects.js'
import { entityBehind } from '../types/annotations.js'
import { describe } from '../types/describe.js'
import { holdsEntity } from '../types/entities.js'
import { branchesOf } from '../types/navigate.js'
import { single, type Draft, type Kept } from '../context/draft.js'
import { faulty, valid, type Verdict } from '../context/verdict.js'
import { beforeCallbacks, watchingCallbacks } from '../zod/callbacks.js'
import { coerces, definitionOf, hasAsyncCallback, schemasWithin, variantOf, wrappedBy } from '../zod/definition.js'
import { rulesOf } from '../zod/running.js'
import type { Schema } from '../zod/schema.js'
import { admitted, admitWithin, loaded } from './entities.js'
import { runOn, unchecked, type Step } from './checker.js'
import { intersectionStep } from '../intersections/checking/intersection.js'
import { mapStep, objectStep, recordStep } from './keyed.js'
import { listStep, tupleStep, withSizeFirst } from './lists.js'
import { Quick } from './quick.js'
import { unionStep } from '../unions/checking/union.js'
import { withValidations } from './validations.js'
import { wrapperStep } from './wrappers.js'

const steps = new WeakMap<Schema, Step>()

/**
 * Decides whether a draft is valid. It follows the schema layer by layer, as zod does, and leaves single values and all
 * rules to zod. So zod never meets a part that failed to convert, and never chooses a branch.
 */
export function check(schema: Schema, draft: Draft): MaybePromise<Verdict> {
  if (draft.kind === 'kept') return keptVerdict(draft)
  const step = remember(steps, schema, stepFor)
  const verdict = draft.place.needsFreshStack ? Promise.resolve(draft).then(step) : step(draft)
  return draft.place.walk.rules?.validators ? after(verdict, (each) => withValidations(each, schema, draft)) : verdict
}

/** For a draft that several branches lead to. */
export function checkOnce(schema: Schema, draft: Draft): MaybePromise<Verdict> {
  const { place, value, isPlain } = draft
  return isObject(value)
    ? place.once(schema, isPlain ? value : draft, () => check(schema, draft))
    : check(schema, draft)
}

function keptVerdict({ value, place }: Kept): Verdict {
  admitWithin(value, place.type, place.walk)
  return valid(value)
}

function stepFor(schema: Schema): Step {
  if (wrappedBy(schema)) return withRules(schema, wrapperStep(schema, check))
  const composite = compositeStep(schema)
  const step = composite ? withSizeFirst(schema, withRules(schema, composite)) : leafStep(schema)
  const quick = composite && Quick.of(schema)
  const takesBranches = ['union', 'intersection'].includes(definitionOf(schema).type)
  const sidesCatch = describe(schema).catches
  const mayBeEntity = branchesOf(describe(schema)).some(({ shape }) => shape.kind === 'entity')
  return function checkCore(draft): MaybePromise<Verdict> {
    switch (draft.kind) {
      case 'failure':
        if (sidesCatch) return step(draft)
        // What was sent must not pass for an entity, at the top or further in.
        return (isObject(draft.value) ? holdsEntity(schema) : mayBeEntity)
          ? unchecked(draft, draft.faults)
          : faulty(draft.value, draft.faults)
      case 'id':
        return after(loaded(draft, check), (entity) =>
          entity.ok ? step(single(draft.place.within({ isOwn: true }), entity.value)) : entity,
        )
      case 'branch':
        return takesBranches ? step(draft) : checkCore(draft.inner)
      default:
        return quick?.verdictOn(draft) ?? step(draft)
    }
  }
}

/** Undefined for a schema that is checked whole. */
function compositeStep(schema: Schema): Step | undefined {
  const definition = definitionOf(schema)
  switch (definition.type) {
    case 'object':
      return objectStep(schema, definition, check)
    case 'record':
      return recordStep(schema, definition, check)
    case 'map':
      return mapStep(schema, definition, check)
    case 'array':
      return listStep(schema, definition.element, check)
    case 'set':
      return listStep(schema, definition.valueType, check)
    case 'tuple':
      return tupleStep(schema, definition, check)
    case 'intersection':
      return intersectionStep(schema, definition, checkOnce)
    case 'union': {
      // z.json() and a union of literals are checked whole. But where a branch waits, zod lets a later one
      // overtake it, and may leave its promise unwatched.
      const { kind } = describe(schema).shape
      const hasBranches = kind === 'union' || hasAsyncCallback(schema) || (kind === 'choice' && hasPipe(schema))
      return hasBranches ? unionStep(schema, definition, checkOnce) : undefined
    }
    default:
      return undefined
  }
}

function hasPipe(schema: Schema): boolean {
  return schemasWithin(schema).some((part) => definitionOf(part).type === 'pipe')
}

function leafStep(declared: Schema): Step {
  const entity = entityBehind(declared)
  const schema = watchingCallbacks(declared)
  if (entity) {
    return (draft) =>
      after(admitted(entity, draft), (verdict) => (verdict.ok ? runOn(schema, draft, verdict) : verdict))
  }
  const step: Step = coerces(schema) ? coercingStep(schema) : (draft) => runOn(schema, draft, valid(draft.value))
  return definitionOf(schema).type === 'string' ? textStep(schema, step) : step
}

/** zod runs a refinement even after `z.url()` has failed. One that counts on a URL must not throw at an empty input. */
function textStep(schema: Schema, step: Step): Step {
  const builtIn = beforeCallbacks(schema)
  return (draft) => {
    if (!draft.place.region.mayBeNoValue) return step(draft)
    return after(runOn(builtIn, draft, valid(draft.value)), (verdict) => {
      if (!verdict.ok) return unchecked(draft, verdict.faults)
      return builtIn === schema ? verdict : step(draft)
    })
  }
}

/** `z.coerce` would make 0, 1970 or "undefined" of no value. Only the program's own may be meant so. */
function coercingStep(schema: Schema): Step {
  const plain = variantOf(schema, { coerce: false })
  return (draft) => {
    const { value, place } = draft
    const isNoValue = (value === undefined || value === null) && !place.region.pipeRun && !place.region.isOwn
    return runOn(isNoValue ? plain : schema, draft, valid(value))
  }
}

function withRules(schema: Schema, step: Step): Step {
  const rules = rulesOf(schema)
  return rules ? (draft) => after(step(draft), (verdict) => runOn(rules, draft, verdict)) : step
}
