import { spellingOfId } from '../checking/id-spelling.js'
import { holdsNoValue, Id, mismatch, nothing, single, type Draft } from '../context/draft.js'
import type { Place } from '../context/place.js'
import { Mismatch } from '../formats/mismatch.js'
import { Text, textsOf, Tree } from '../input/sent.js'
import { after, type MaybePromise } from '../support/maybe-promise.js'
import { isObject } from '../support/objects.js'
import type { Shape } from '../types/type-info.js'
import { looksLike } from '../types/values.js'
import { exactSpelling } from './json-numbers.js'
import { Reader } from './reader.js'

/** Reads the id of an entity. */
export class EntityReader extends Reader<Shape & { readonly kind: 'entity' }> {
  readonly #id = this.readers.of(this.shape.entity.id)

  protected convert(raw: unknown, place: Place): MaybePromise<Draft> {
    if (this.#isGivenWhole(raw, place)) return single(place.within({ isFromProgram: true }), raw, undefined, false)
    const { kind } = this.#id.type.shape
    const isSpelt = place.isJson && typeof raw === 'number' && kind !== 'number'
    const sent = isSpelt ? exactSpelling(raw, place) : raw
    if (sent instanceof Mismatch) return mismatch(place, sent, raw)
    // As a JSON string, the digits would go to a text branch even where one for numbers comes first.
    const idPlace = isSpelt && (kind === 'union' || kind === 'choice') ? place.within({ json: undefined }) : place
    return after(this.#id.read(sent, idPlace, 'element'), (draft) =>
      holdsNoValue(draft) ? nothing(place, draft.presence) : new Id(place, draft, keyOf(draft, raw)),
    )
  }

  #isGivenWhole(raw: unknown, place: Place): boolean {
    const isSent = raw instanceof Text || raw instanceof Tree || Array.isArray(raw)
    return place.context.config.trusted && !place.isJson && isObject(raw) && !isSent && !looksLike(this.#id.type, raw)
  }
}

/** An id that cannot be printed is known by the text that it was read from, unless a hook may read that in another way. */
function keyOf({ value, place, faultCount }: Draft, raw: unknown): string | undefined {
  if (faultCount > 0 || (!isObject(value) && !place.type.piped)) return undefined
  const sent = place.context.rules ? [] : textsOf(raw)
  return spellingOfId(value, place) ?? (sent.length === 1 ? `sent ${sent[0]}` : undefined)
}
