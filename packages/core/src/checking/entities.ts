import { findingOfThrown } from '../editing/run-editor.js'
import { HttpError } from '../errors/errors.js'
import { after, type MaybePromise } from '../support/maybe-promise.js'
import type { Entity } from '../types/annotations.js'
import { holdsEntity } from '../types/entities.js'
import { childOf } from '../types/navigate.js'
import type { TypeInfo } from '../types/type-info.js'
import { branchFor, declaredEntriesOf } from '../types/values.js'
import type { Draft, Id } from '../context/draft.js'
import { faultAt, refusal, type Finding } from '../context/fault.js'
import { valid, type Faulty, type Verdict } from '../context/verdict.js'
import type { Walk } from '../context/binding-context.js'
import { unchecked, type Check } from './checker.js'
import { load } from './loading.js'

/** Checks an id, loads what it stands for, and asks `authorize`. */
export function loaded(draft: Id, check: Check): MaybePromise<Verdict> {
  const { place, inner } = draft
  if (place.type.shape.kind !== 'entity') throw new TypeError('Only an entity is read as an id.')
  const { entity } = place.type.shape
  return after(check(entity.id, inner), (id) => {
    if (!id.ok) return unchecked(draft, id.faults)
    return asking(
      draft,
      () => load(entity, id.value, draft),
      (found) => {
        if (found === null || found === undefined) return refused(draft, notFound(entity, draft))
        place.walk.loadsOf(entity).entities.add(found)
        draft.found = found
        return authorized(entity, found, draft)
      },
    )
  })
}

/** A value that stands where an entity belongs, and that was not read as an id. The client cannot have made it up. */
export function admitted(entity: Entity, draft: Draft): MaybePromise<Verdict> {
  const { place, value } = draft
  const { entities } = place.walk.loadsOf(entity)
  if (place.region.isOwn) {
    entities.add(value)
    return valid(value)
  }
  if (entities.has(value)) return authorized(entity, value, draft)
  const english = `must be the id of an existing ${entity.name}`
  return refused(draft, value === undefined ? { code: 'required' } : { code: 'typeMismatch', english })
}

/** The entities in a default are the program's own, and stay good through a pipe. */
export function admitWithin(value: unknown, type: TypeInfo | undefined, walk: Walk): void {
  if (!type || value === undefined || value === null || !holdsEntity(type.schema)) return
  const { shape } = branchFor(type, value)
  if (shape.kind === 'entity') walk.loadsOf(shape.entity).entities.add(value)
  else for (const [key, part] of declaredEntriesOf(value, type)) admitWithin(part, childOf(type, key), walk)
}

function authorized(entity: Entity, found: unknown, draft: Draft): MaybePromise<Verdict> {
  if (!entity.authorize) return valid(found)
  return asking(
    draft,
    () => draft.place.walk.throttled(() => entity.authorize!(found, draft.place.editorContext)),
    (isAllowed) => (isAllowed ? valid(found) : refused(draft, forbidden(entity))),
  )
}

/** Goes on with the program's answer. What it throws is the server's fault, unless it is meant for the client. */
function asking(
  draft: Draft,
  ask: () => unknown,
  next: (answer: unknown) => MaybePromise<Verdict>,
): MaybePromise<Verdict> {
  const refuse = (error: unknown): Faulty => refused(draft, findingOfThrown(error, draft.place.type, false))
  let answer: unknown
  try {
    answer = ask()
  } catch (error) {
    return refuse(error)
  }
  return answer instanceof Promise ? answer.then(next, refuse) : next(answer)
}

function forbidden({ name }: Entity): Finding {
  return { ...refusal(new HttpError(403, `Access to this ${name} is not allowed`)), code: 'forbidden' }
}

function notFound({ name }: Entity, { place }: Draft): Finding {
  const { site, request } = place.walk
  const isInPath = site.source === 'path' || (site.source === 'model' && request?.path(place.field) !== undefined)
  const error = isInPath ? new HttpError(404, `The ${name} was not found`) : undefined
  return { code: 'notFound', english: `names no ${name} that exists`, error }
}

/** Not even a rule with `when` may run around it, since whatever was sent would pass for the entity. */
function refused(draft: Draft, finding: Finding): Faulty {
  return unchecked(draft, [faultAt(draft.place, { rejectedValue: draft.value, ...finding })])
}
