import { failure, kept, nothing, type Draft } from '../context/draft.js'
import type { Place } from '../context/place.js'
import { editingAt } from '../editing/precedence.js'
import { segmentIn } from '../input/property-path.js'
import { partsSent } from '../readers/elements.js'
import { getOrCreate } from '../support/cache.js'
import { isObject } from '../support/objects.js'
import { branchesOf, childOf, fieldNamesOf, isContainer } from '../types/navigate.js'
import { declaredEntriesOf, valueAt } from '../types/values.js'
import { storedBranchOf } from '../unions/types/stored-branch.js'

interface Parts {
  readonly isList: boolean
  readonly parts: readonly Draft[]
}

/** The parts of a draft as a form shows them; undefined where it is shown whole. */
export function shownPartsOf(draft: Draft | undefined): Parts | undefined {
  if (draft?.kind === 'group' && draft.shown) {
    return { isList: draft.place.type.shape.kind === 'list', parts: draft.shown }
  }
  if (draft?.kind === 'group' || draft?.kind === 'failure') return unreadPartsOf(draft)
  if (draft?.kind !== 'kept') return draft && 'inner' in draft ? shownPartsOf(draft.inner) : undefined
  const { place, value } = draft
  const type = storedBranchOf(place.type, value)
  if (!isObject(value) || !isContainer(type) || (editingAt(place)?.editor && place.depth > 0)) return undefined
  const keys = new Set([...fieldNamesOf(type), ...[...declaredEntriesOf(value, type)].map(([key]) => key)])
  const holder = value instanceof Set ? [...value] : value
  const parts = [...keys].flatMap((key) => {
    const [child, part] = [childOf(type, key), valueAt(holder, key)]
    if (!child) return []
    const at = place.at(segmentIn(type, key), child)
    return part === undefined ? nothing(at) : kept(at, part)
  })
  return { isList: type.shape.kind === 'list', parts }
}

/**
 * Whether only the typed text is known, as under a union with no branch chosen, or in a list that was too long to keep.
 */
export function isUnread(draft: Draft): boolean {
  return draft.kind === 'group' ? !draft.shown : draft.kind === 'failure' && draft.faults.length === 0
}

/** Where no branch of a union was read, as when its radio button is left unchosen, a form keeps its ticks and rows. */
function unreadPartsOf(draft: Draft): Parts | undefined {
  const { type, sent, parent, context } = draft.place
  if (!isUnread(draft) && type.shape.kind !== 'union') return undefined
  // `?v=a` is `['a']`. For `List = z.array(z.lazy(() => List))` that would be wrapped again for ever.
  if (!branchesOf(type).some(isContainer) || sent === parent?.sent) return undefined
  const unread = getOrCreate(
    context.cacheOf<UnreadParts>(UnreadParts),
    context,
    () => new UnreadParts(context.mostShown),
  )
  return unread.of(draft.place)
}

/** Takes apart what was typed, as long as there is room. */
class UnreadParts {
  readonly #known = new Map<Place, Parts | null>()

  constructor(private room: number) {}

  of(place: Place): Parts | undefined {
    return getOrCreate(this.#known, place, () => this.#takenApart(place)) ?? undefined
  }

  #takenApart(place: Place): Parts | null {
    const { type, sentData } = place
    const pairs = partsSent(sentData, type, place)
    if (pairs.length > this.room) return null
    this.room -= pairs.length
    const parts = pairs.flatMap(([key, part]) => {
      const name = typeof key === 'number' ? key : String(key)
      const child = childOf(type, name)
      return child ? failure(place.at(segmentIn(type, name), child, part), []) : []
    })
    return { isList: type.shape.kind === 'list', parts }
  }
}
