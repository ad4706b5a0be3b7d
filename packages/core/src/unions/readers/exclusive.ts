import { branch, failureAt, innermost, Presence, type Branch, type Draft } from '../../context/draft.js'
import type { Place } from '../../context/place.js'
import { segmentIn } from '../../input/property-path.js'
import { checkEarly, hasConverted } from '../../readers/early-check.js'
import { partsSent } from '../../readers/elements.js'
import type { Reader } from '../../readers/reader.js'
import { after, firstOf, type MaybePromise } from '../../support/maybe-promise.js'
import { isObject } from '../../support/objects.js'
import { holdsEntity } from '../../types/entities.js'
import { branchesOf, childOf, declaredPartOf, isContainer } from '../../types/navigate.js'
import type { TypeInfo } from '../../types/type-info.js'
import { leafOf } from '../../zod/definition.js'
import type { RawIssue } from '../../zod/running.js'

/**
 * `z.xor` takes input that fits one branch alone. The check sees only what the chosen branch has read, so a rival is
 * asked here if it declares a field that was filled in and would be dropped.
 */
export function unlessAmbiguous(
  chosen: Draft,
  options: readonly Reader[],
  raw: unknown,
  passedOver: readonly number[] = [],
): MaybePromise<Draft> {
  if (chosen.kind !== 'branch' || !hasConverted(chosen)) return chosen
  const { place } = chosen
  const indexOf = ({ inner }: Branch): number => options.findIndex(({ type }) => type === inner.place.type)
  const own = indexOf(chosen)
  const droppedBy = (draft: Branch, other: Reader): MaybePromise<Draft | undefined> =>
    droppedField(innermost(draft).place.type, other, raw, place)
  // For JSON that fits as it is, the check asks the others as zod does. Only an entity's id needs reading first.
  const isAsItIs = place.isJson && !chosen.verdict
  const rival = firstOf(options, (option, at) => {
    if (at === own || passedOver.includes(at) || (isAsItIs && !holdsEntity(option.type.schema))) return undefined
    return after(droppedBy(chosen, option), (field) => field && fitting(option, raw, place))
  })
  return after(rival, (found) => {
    if (!found) return chosen
    const matches = [own, indexOf(found)].sort((a, b) => a - b)
    // With `z.xor([{ a }, { a, b }])` and both fields sent, the second loses nothing, so it was meant.
    return after(droppedBy(found, options[own]!), (field) =>
      field ? ambiguous(chosen, matches) : unlessAmbiguous(found, options, raw, [...passedOver, own]),
    )
  })
}

function fitting(option: Reader, raw: unknown, place: Place): MaybePromise<Branch | undefined> {
  return after(option.read(raw, place, 'element'), (draft) =>
    after(hasConverted(draft) ? checkEarly(draft) : undefined, (verdict) => {
      const taken = branch(place, draft, verdict)
      return verdict?.ok && taken.kind === 'branch' ? taken : undefined
    }),
  )
}

/** A field at any depth that a rival declares and a type lacks, unless it is left empty, unticked or not allowed. */
function droppedField(type: TypeInfo, rival: Reader, raw: unknown, holder: Place): MaybePromise<Draft | undefined> {
  return firstOf(isObject(raw) ? partsSent(raw, type, holder) : [], ([key, part]) => {
    const name = String(key)
    const [own, declared] = [childOf(type, name), declaredPartOf(rival.type, name)]
    if (!declared || declared === own) return undefined
    const reader = rival.readers.of(declared.schema)
    const place = holder.at(segmentIn(rival.type, typeof key === 'number' ? key : name), declared, part)
    if (own) return branchesOf(own).every(isContainer) ? droppedField(own, reader, place.sent, place) : undefined
    return after(reader.read(place.sent, place, 'element'), (draft) => {
      const isUnticked = draft.value === false && place.isForm
      return draft.presence === Presence.FILLED && !isUnticked ? draft : undefined
    })
  })
}

function ambiguous({ place, value: input }: Draft, matches: number[]): Draft {
  const inst = leafOf(place.type.schema)
  const issue: RawIssue = { code: 'invalid_union', errors: [], inclusive: false, matches, input, inst }
  return failureAt(place, { code: 'invalid_union', issue })
}
