import { after, firstOf, type MaybePromise } from '../support/maybe-promise.js'
import { holdsEntity } from '../types/entities.js'
import { childOf, declaredPartOf } from '../types/navigate.js'
import { branch, innermost, Presence, refuse, type Branch, type Draft } from '../walk/draft.js'
import type { Place } from '../walk/place.js'
import { leafOf } from '../zod/definition.js'
import type { RawIssue } from '../zod/running.js'
import { hasConverted, judge } from './judging.js'
import { namedValues, type Pair } from './raw.js'
import type { Reader } from './reader.js'

/**
 * `z.xor` takes input that fits one branch alone. The check sees only what the chosen branch has read, so a rival is
 * asked here if it declares a field that was filled in and would be dropped.
 */
export function unlessRivalled(
  chosen: Draft,
  options: readonly Reader[],
  raw: unknown,
  passedOver: readonly number[] = [],
): MaybePromise<Draft> {
  if (chosen.kind !== 'branch' || !hasConverted(chosen)) return chosen
  const { place } = chosen
  const indexOf = ({ inner }: Branch): number => options.findIndex(({ type }) => type === inner.place.type)
  const own = indexOf(chosen)
  const dropped = droppedBy(chosen, raw)
  const filledAmong = (pairs: readonly Pair[], option: Reader): MaybePromise<Draft | undefined> =>
    firstOf(pairs, ([name, part]) => filledFor(option, String(name), part, place))
  // For JSON that fits as it is, the check asks the others as zod does. Only an entity's id needs reading first.
  const isAsItIs = place.isJson && !chosen.verdict
  const rival = firstOf(options, (option, at) => {
    if (at === own || passedOver.includes(at) || (isAsItIs && !holdsEntity(option.type.schema))) return undefined
    return after(filledAmong(dropped, option), (field) => field && fitting(option, raw, place))
  })
  return after(rival, (found) => {
    if (!found) return chosen
    const matches = [own, indexOf(found)].sort((a, b) => a - b)
    // Unless the rival drops a field in turn, it is the one that was meant.
    return after(filledAmong(droppedBy(found, raw), options[own]!), (field) =>
      field ? ambiguous(chosen, matches) : unlessRivalled(found, options, raw, [...passedOver, own]),
    )
  })
}

function droppedBy(draft: Branch, raw: unknown): Pair[] {
  const { type } = innermost(draft).place
  return [...(namedValues(raw) ?? [])].filter(([name]) => !childOf(type, String(name)))
}

function fitting(option: Reader, raw: unknown, place: Place): MaybePromise<Branch | undefined> {
  return after(option.read(raw, place, 'element'), (draft) =>
    after(hasConverted(draft) ? judge(draft) : undefined, (verdict) => {
      const taken = branch(place, draft, verdict)
      return verdict?.ok && taken.kind === 'branch' ? taken : undefined
    }),
  )
}

/** The draft of a branch's field, unless it is left empty, unticked or not allowed. */
function filledFor(option: Reader, name: string, raw: unknown, holder: Place): MaybePromise<Draft | undefined> {
  const type = declaredPartOf(option.type, name)
  if (!type) return undefined
  const place = holder.at(name, type, raw)
  return after(option.readers.of(type.schema).read(place.sent, place, 'element'), (draft) => {
    const isUnticked = draft.value === false && place.walk.isForm && !place.isJson
    return draft.presence === Presence.FILLED && !isUnticked ? draft : undefined
  })
}

function ambiguous({ place, value: input }: Draft, matches: number[]): Draft {
  const inst = leafOf(place.type.schema)
  const issue: RawIssue = { code: 'invalid_union', errors: [], inclusive: false, matches, input, inst }
  return refuse(place, { code: 'invalid_union', issue })
}
