import type { BindingContext } from '../context/binding-context.js'
import type { Draft, Id } from '../context/draft.js'
import { faultAt, refusal, type FaultDetails } from '../context/fault.js'
import { valid, type Faulty, type Verdict } from '../context/verdict.js'
import { faultOfThrown } from '../editing/run-editor.js'
import { HttpError } from '../errors/errors.js'
import { printPath } from '../input/property-path.js'
import { after, type MaybePromise } from '../support/maybe-promise.js'
import type { Entity } from '../types/annotations.js'
import { holdsEntity } from '../types/entities.js'
import { childOf } from '../types/navigate.js'
import type { TypeInfo } from '../types/type-info.js'
import { branchFor, declaredEntriesOf } from '../types/values.js'
import { failedUnchecked, type Check } from './checker.js'
import { loadEntity } from './loading.js'

/** Checks an id, loads what it stands for, and asks `authorize`. */
export function loaded(draft: Id, check: Check): MaybePromise<Verdict> {
  const { place, inner } = draft
  if (place.type.shape.kind !== 'entity') throw new TypeError('Only an entity is read as an id.')
  const { entity } = place.type.shape
  return after(check(entity.id, inner), (id) => {
    if (!id.ok) return failedUnchecked(draft, id.faults)
    return asking(
      draft,
      () => loadEntity(entity, id.value, draft),
      (found) => {
        if (found === null || found === undefined) return refused(draft, notFound(entity, draft))
        place.context.loadsOf(entity).entities.add(found)
        draft.found = found
        return authorized(entity, found, draft)
      },
    )
  })
}

/**
 * Checks a value that was not read as an id, as one from a transform. It passes only if `find` or the program supplied
 * it.
 */
export function checkedEntity(entity: Entity, draft: Draft): MaybePromise<Verdict> {
  const { place, value } = draft
  const { entities } = place.context.loadsOf(entity)
  if (place.readMode.isFromProgram) {
    entities.add(value)
    return valid(value)
  }
  if (entities.has(value)) return authorized(entity, value, draft)
  const english = `must be the id of an existing ${entity.name}`
  return refused(draft, value === undefined ? { code: 'required' } : { code: 'typeMismatch', english })
}

/**
 * Notes the entities in a default or a stored value as the program's own, so that they pass when a pipe checks them
 * again.
 */
export function trustEntitiesIn(value: unknown, type: TypeInfo | undefined, context: BindingContext): void {
  if (!type || value === undefined || value === null || !holdsEntity(type.schema)) return
  const { shape } = branchFor(type, value)
  if (shape.kind === 'entity') context.loadsOf(shape.entity).entities.add(value)
  else for (const [key, part] of declaredEntriesOf(value, type)) trustEntitiesIn(part, childOf(type, key), context)
}

function authorized(entity: Entity, found: unknown, draft: Draft): MaybePromise<Verdict> {
  if (!entity.authorize) return valid(found)
  return asking(
    draft,
    () => draft.place.context.throttled(() => entity.authorize!(found, draft.place.editorContext)),
    (isAllowed) => (isAllowed ? valid(found) : refused(draft, forbidden(entity))),
  )
}

/** Goes on with the program's answer. What it throws is the server's fault, unless it is meant for the client. */
function asking(
  draft: Draft,
  ask: () => unknown,
  next: (answer: unknown) => MaybePromise<Verdict>,
): MaybePromise<Verdict> {
  const refuse = (error: unknown): Faulty => refused(draft, faultOfThrown(error, draft.place.type, false))
  let answer: unknown
  try {
    answer = ask()
  } catch (error) {
    return refuse(error)
  }
  return answer instanceof Promise ? answer.then(next, refuse) : next(answer)
}

function forbidden({ name }: Entity): FaultDetails {
  return { ...refusal(new HttpError(403, `Access to this ${name} is not allowed`)), code: 'forbidden' }
}

function notFound({ name }: Entity, { place }: Draft): FaultDetails {
  const { config, request } = place.context
  const names = [place.field, printPath(config.wireName, place.wirePath)]
  const isInPath =
    config.source === 'path' || (config.source === 'model' && names.some((name) => request?.path(name) !== undefined))
  const error = isInPath ? new HttpError(404, `The ${name} was not found`) : undefined
  return { code: 'notFound', english: `names no ${name} that exists`, error }
}

/** Not even a rule with `when` may run around it, since whatever was sent would pass for the entity. */
function refused(draft: Draft, details: FaultDetails): Faulty {
  return failedUnchecked(draft, [faultAt(draft.place, { rejectedValue: draft.value, ...details })])
}
