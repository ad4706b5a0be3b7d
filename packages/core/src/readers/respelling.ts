import { after, mapAll, type MaybePromise } from '../support/maybe-promise.js'
import { describe } from '../types/describe.js'
import { single } from '../walk/draft.js'
import type { Place } from '../walk/place.js'
import { definitionOf, layersOf } from '../zod/definition.js'
import type { Schema } from '../zod/schema.js'
import { judge } from './judging.js'
import { namedValues } from './raw.js'

/**
 * Each record of an intersection may give a key another spelling, as `.toLowerCase()` does. This tells the place's
 * field patterns of them, so that `ROLE` is refused where `role` is.
 */
export function withRespellings(raw: unknown, place: Place): MaybePromise<Place> {
  const { gate, type } = place
  const keyTypes = sidesOf(type.schema).flatMap(keyTypeOf)
  const sent = keyTypes.length > 0 && namedValues(raw)
  if (!gate || !sent) return place
  const spellingsOf = (name: string): MaybePromise<[string, string[]]> =>
    after(
      mapAll(keyTypes, (key) => judge(single(place.atKey({ key: name }, describe(key), name), name))),
      (verdicts) => [name, verdicts.flatMap((verdict) => (verdict?.ok ? String(verdict.value) : []))],
    )
  const all = mapAll([...sent], ([name]) => spellingsOf(String(name)))
  return after(all, (spellings) => place.behind(gate.knowing(new Map(spellings))))
}

/** Empty for a schema that is no intersection. */
function sidesOf(schema: Schema): Schema[] {
  const definition = definitionOf(layersOf(schema).at(-1)!)
  if (definition.type !== 'intersection') return []
  return [definition.left, definition.right].flatMap((side) => [side, ...sidesOf(side)])
}

function keyTypeOf(schema: Schema): Schema[] {
  const { shape } = describe(schema)
  return shape.kind === 'record' ? [shape.key] : []
}
