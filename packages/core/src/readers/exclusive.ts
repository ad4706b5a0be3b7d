import { after, firstOf, type MaybePromise } from '../support/maybe-promise.js'
import { childOf, declaredPartOf } from '../types/navigate.js'
import { innermost, Presence, refuse, type Draft } from '../walk/draft.js'
import type { Place } from '../walk/place.js'
import { leafOf } from '../zod/definition.js'
import type { RawIssue } from '../zod/running.js'
import { hasConverted, judge } from './judging.js'
import { namedValues } from './raw.js'
import type { Reader } from './reader.js'

/**
 * `z.xor` takes input that fits one branch alone. The check sees only what the chosen branch has read, so a rival is
 * asked here if it declares a field that was filled in and would be dropped.
 */
export function unlessRivalled(chosen: Draft, options: readonly Reader[], raw: unknown): MaybePromise<Draft> {
  if (chosen.kind !== 'branch' || !hasConverted(chosen)) return chosen
  const { place } = chosen
  const own = options.findIndex(({ type }) => type === chosen.inner.place.type)
  const { type: read } = innermost(chosen).place
  const dropped = [...(namedValues(raw) ?? [])].filter(([name]) => !childOf(read, String(name)))
  const fits = (draft: Draft): MaybePromise<boolean> =>
    hasConverted(draft) && after(judge(draft), (verdict) => verdict?.ok === true)
  const rival = firstOf(options, (option, at) =>
    after(at !== own && firstOf(dropped, ([name, part]) => filledFor(option, String(name), part, place)), (filled) =>
      filled
        ? after(after(option.read(raw, place, 'element'), fits), (isRival) => (isRival ? at : undefined))
        : undefined,
    ),
  )
  return after(rival, (at) => (at === undefined ? chosen : ambiguous(chosen, [Math.min(own, at), Math.max(own, at)])))
}

/** The draft of a branch's field, unless it is left empty, merely marked or not allowed. */
function filledFor(option: Reader, name: string, raw: unknown, holder: Place): MaybePromise<Draft | undefined> {
  const type = declaredPartOf(option.type, name)
  if (!type) return undefined
  const place = holder.at(name, type, raw)
  return after(option.readers.of(type.schema).read(place.sent, place, 'element'), (draft) =>
    draft.presence === Presence.FILLED ? draft : undefined,
  )
}

function ambiguous({ place, value: input }: Draft, matches: number[]): Draft {
  const inst = leafOf(place.type.schema)
  const issue: RawIssue = { code: 'invalid_union', errors: [], inclusive: false, matches, input, inst }
  return refuse(place, { code: 'invalid_union', issue })
}
