import type { Id } from '../context/draft.js'
import type { Place } from '../context/place.js'
import { HttpError } from '../errors/errors.js'
import { getOrCreate } from '../support/cache.js'
import { after, markHandled, type MaybePromise } from '../support/maybe-promise.js'
import { util } from '../support/node-modules.js'
import { isObject } from '../support/objects.js'
import type { Entity } from '../types/annotations.js'
import { describe } from '../types/describe.js'
import { spellingOfId } from './id-spelling.js'

/** Databases take only so many parameters in one query. */
const MOST_IDS_IN_A_CALL = 1000

/** The entity that an id stands for, nothing, or a promise of either. Each id is loaded once per request. */
export function loadEntity(entity: Entity, id: unknown, { place, key: spelling }: Id): unknown {
  const { context } = place
  const { byId, bySpelling } = context.loadsOf(entity)
  // Two ids may print alike, and yet differ.
  const twin = isObject(id) && spelling !== undefined ? getOrCreate(bySpelling, spelling, () => id) : undefined
  const key = twin && util().isDeepStrictEqual(twin, id) ? twin : id
  if (!byId.has(key)) {
    const { fields } = context.config.limits
    if (byId.size >= fields) {
      throw new HttpError(400, `There are more than ${fields} ids of ${entity.name} (limit "fields")`, {
        limit: 'fields',
      })
    }
    byId.set(key, find(entity, id, place))
  }
  return byId.get(key)
}

function find(entity: Entity, id: unknown, place: Place): unknown {
  const { context } = place
  if (entity.findMany && context.config.async) return inNextBatch(entity, id, place)
  if (entity.find) return context.throttled(() => entity.find!(id, place.editorContext))
  // A caller that cannot wait cannot gather a batch either.
  return after(findAll(entity, [id], place), ([found]) => found)
}

interface Batch {
  readonly ids: unknown[]
  readonly found: Promise<unknown[]>
}

/** The check meets all the ids of an argument before it first waits, so the batch is complete a moment later. */
function inNextBatch(entity: Entity, id: unknown, place: Place): Promise<unknown> {
  const open = place.context.cacheOf<Batch>(inNextBatch)
  const batch = getOrCreate(open, entity, (): Batch => {
    const ids: unknown[] = []
    const found = Promise.resolve().then(() => {
      if (open.get(entity)?.ids === ids) open.delete(entity)
      return findAll(entity, ids, place)
    })
    return { ids, found }
  })
  const at = batch.ids.push(id) - 1
  if (batch.ids.length === MOST_IDS_IN_A_CALL) open.delete(entity)
  return markHandled(batch.found.then((all) => all[at]))
}

/** In the order of the ids, with undefined for each that was not found. */
function findAll(entity: Entity, ids: readonly unknown[], place: Place): MaybePromise<unknown[]> {
  // The program may sort the list that it is given.
  const given = place.context.throttled(() => entity.findMany!([...ids], place.editorContext))
  return after(given, (rows) => {
    if (!Array.isArray(rows)) throw new TypeError(`findMany of the entity "${entity.name}" must give a list.`)
    const found = rows.filter((row) => row !== null && row !== undefined)
    const keyOf = (id: unknown): string | undefined => matchKeyOf(id, entity, place)
    const byKey = new Map(found.map((row) => [keyOf(entity.idOf(row)), row]))
    return ids.map((id) => {
      const key = keyOf(id)
      return key === undefined ? found.find((row) => util().isDeepStrictEqual(entity.idOf(row), id)) : byKey.get(key)
    })
  })
}

/** Drivers give a BIGINT column as text, so the row "7" is that of the id 7, unless the id's type tells the two apart. */
function matchKeyOf(id: unknown, entity: Entity, place: Place): string | undefined {
  return isObject(id) || describe(entity.id).shape.kind === 'union' ? spellingOfId(id, place) : String(id)
}
