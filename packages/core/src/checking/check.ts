import { single, type Draft, type Kept } from '../context/draft.js'
import { faulty, valid, type Verdict } from '../context/verdict.js'
import { intersectionChecker } from '../intersections/checking/intersection.js'
import { getOrCreate } from '../support/cache.js'
import { after, type MaybePromise } from '../support/maybe-promise.js'
import { isObject } from '../support/objects.js'
import { entityBehind } from '../types/annotations.js'
import { describe } from '../types/describe.js'
import { holdsEntity } from '../types/entities.js'
import { branchesOf } from '../types/navigate.js'
import { unionChecker } from '../unions/checking/union.js'
import { beforeCallbacks, watchingCallbacks } from '../zod/callbacks.js'
import { coerces, definitionOf, hasAsyncCallback, schemasWithin, variantOf, wrappedBy } from '../zod/definition.js'
import { rulesOf } from '../zod/running.js'
import type { Schema } from '../zod/schema.js'
import { failedUnchecked, runOn, type Checker } from './checker.js'
import { checkedEntity, loaded, trustEntitiesIn } from './entities.js'
import { mapChecker, objectChecker, recordChecker } from './keyed.js'
import { listChecker, tupleChecker, withSizeFirst } from './lists.js'
import { Quick } from './quick.js'
import { withValidations } from './validations.js'
import { wrapperChecker } from './wrappers.js'

const checkers = new WeakMap<Schema, Checker>()

/**
 * Decides whether a draft is valid. It follows the schema layer by layer, as zod does, and leaves single values and all
 * rules to zod. So zod never meets a part that failed to convert, and never chooses a branch.
 */
export function check(schema: Schema, draft: Draft): MaybePromise<Verdict> {
  if (draft.kind === 'kept') return keptVerdict(draft)
  const checker = getOrCreate(checkers, schema, checkerFor)
  const verdict = draft.place.needsFreshStack ? Promise.resolve(draft).then(checker) : checker(draft)
  return draft.place.context.rules?.validators
    ? after(verdict, (each) => withValidations(each, schema, draft))
    : verdict
}

/** As `check`, memoised: several branches of a union may lead to one draft. */
export function checkOnce(schema: Schema, draft: Draft): MaybePromise<Verdict> {
  const { place, value, isValueOnly } = draft
  return isObject(value)
    ? place.once(schema, isValueOnly ? value : draft, () => check(schema, draft))
    : check(schema, draft)
}

function keptVerdict({ value, place }: Kept): Verdict {
  trustEntitiesIn(value, place.type, place.context)
  return valid(value)
}

function checkerFor(schema: Schema): Checker {
  if (wrappedBy(schema)) return withRules(schema, wrapperChecker(schema, check))
  const composite = compositeChecker(schema)
  const checker = composite ? withSizeFirst(schema, withRules(schema, composite)) : leafChecker(schema)
  const quick = composite && Quick.of(schema)
  const takesBranches = ['union', 'intersection'].includes(definitionOf(schema).type)
  const sidesCatch = describe(schema).catches
  const mayBeEntity = branchesOf(describe(schema)).some(({ shape }) => shape.kind === 'entity')
  return function checkCore(draft): MaybePromise<Verdict> {
    switch (draft.kind) {
      case 'failure':
        if (sidesCatch) return checker(draft)
        // A refinement with `when` would otherwise get the client's own object where it expects an entity.
        return (isObject(draft.value) ? holdsEntity(schema) : mayBeEntity)
          ? failedUnchecked(draft, draft.faults)
          : faulty(draft.value, draft.faults)
      case 'id':
        return after(loaded(draft, check), (entity) =>
          entity.ok ? checker(single(draft.place.within({ isFromProgram: true }), entity.value)) : entity,
        )
      case 'branch':
        return takesBranches ? checker(draft) : checkCore(draft.inner)
      default:
        return quick?.verdictOn(draft) ?? checker(draft)
    }
  }
}

/** Undefined for a schema that is checked whole. */
function compositeChecker(schema: Schema): Checker | undefined {
  const definition = definitionOf(schema)
  switch (definition.type) {
    case 'object':
      return objectChecker(schema, definition, check)
    case 'record':
      return recordChecker(schema, definition, check)
    case 'map':
      return mapChecker(schema, definition, check)
    case 'array':
      return listChecker(schema, definition.element, check)
    case 'set':
      return listChecker(schema, definition.valueType, check)
    case 'tuple':
      return tupleChecker(schema, definition, check)
    case 'intersection':
      return intersectionChecker(schema, definition, checkOnce)
    case 'union': {
      // z.json() and a union of literals are checked whole. But where a branch waits, zod lets a later one
      // overtake it, and may leave its promise unwatched.
      const { kind } = describe(schema).shape
      const hasBranches = kind === 'union' || hasAsyncCallback(schema) || (kind === 'choice' && hasPipe(schema))
      return hasBranches ? unionChecker(schema, definition, checkOnce) : undefined
    }
    default:
      return undefined
  }
}

function hasPipe(schema: Schema): boolean {
  return schemasWithin(schema).some((part) => definitionOf(part).type === 'pipe')
}

function leafChecker(declared: Schema): Checker {
  const entity = entityBehind(declared)
  const schema = watchingCallbacks(declared)
  if (entity) {
    return (draft) =>
      after(checkedEntity(entity, draft), (verdict) => (verdict.ok ? runOn(schema, draft, verdict) : verdict))
  }
  const checker: Checker = coerces(schema)
    ? coercingChecker(schema)
    : (draft) => runOn(schema, draft, valid(draft.value))
  return definitionOf(schema).type === 'string' ? textChecker(schema, checker) : checker
}

/** zod runs a refinement even after `z.url()` has failed. One that counts on a URL must not throw at an empty input. */
function textChecker(schema: Schema, checker: Checker): Checker {
  const builtIn = beforeCallbacks(schema)
  return (draft) => {
    if (!draft.place.readMode.mayBeNoValue) return checker(draft)
    return after(runOn(builtIn, draft, valid(draft.value)), (verdict) => {
      if (!verdict.ok) return failedUnchecked(draft, verdict.faults)
      return builtIn === schema ? verdict : checker(draft)
    })
  }
}

/** `z.coerce` would make 0, 1970 or "undefined" of no value. Only the program's own may be meant so. */
function coercingChecker(schema: Schema): Checker {
  const plain = variantOf(schema, { coerce: false })
  return (draft) => {
    const { value, place } = draft
    const isNoValue =
      (value === undefined || value === null) && !place.readMode.pipeRun && !place.readMode.isFromProgram
    return runOn(isNoValue ? plain : schema, draft, valid(value))
  }
}

function withRules(schema: Schema, checker: Checker): Checker {
  const rules = rulesOf(schema)
  return rules ? (draft) => after(checker(draft), (verdict) => runOn(rules, draft, verdict)) : checker
}
