import { failedUnchecked } from '../../checking/checker.js'
import { Quick } from '../../checking/quick.js'
import { branch, faultsIn, innermost, mismatch, nothing, Presence, type Draft } from '../../context/draft.js'
import { isRefusal, type Fault } from '../../context/fault.js'
import type { Place } from '../../context/place.js'
import { faultsOf, unionFailure, type Verdict } from '../../context/verdict.js'
import { Mismatch } from '../../formats/mismatch.js'
import { rejectable, Tree } from '../../input/sent.js'
import { checkEarly, hasConverted, hasWon } from '../../readers/early-check.js'
import { unionOverlayAt } from '../../readers/overlay.js'
import { Reader, type Role } from '../../readers/reader.js'
import { after, firstOf, type MaybePromise } from '../../support/maybe-promise.js'
import { isObject } from '../../support/objects.js'
import { holdsEntity } from '../../types/entities.js'
import { branchesOf } from '../../types/navigate.js'
import type { UnionShape } from '../../types/type-info.js'
import { entriesOf } from '../../types/values.js'
import { unlessAmbiguous } from './exclusive.js'
import { branchForJson } from './json-branch.js'

/** What one branch made of the input. Only one that converted has a verdict. */
interface Attempt {
  readonly draft: Draft
  readonly verdict?: Verdict | undefined
}

/** Tries the branches in their declared order. */
export class UnionReader extends Reader<UnionShape> {
  #options: readonly Reader[] | undefined

  protected convert(raw: unknown, place: Place, role: Role): MaybePromise<Draft> {
    if (raw === '' && this.type.defaultValue && !place.isJson && !place.refusesBlanks) {
      return nothing(place, Presence.BLANK)
    }
    const all = (this.#options ??= this.shape.options.map((option) => this.readers.of(option)))
    const merging = unionOverlayAt(place)?.branchOrder(all, raw)
    const choose = (): MaybePromise<Draft> => {
      const chosen = merging ? firstFitting(merging, raw, place, role) : readBranch(all, raw, place, role)
      return this.shape.mode === 'exclusive' ? after(chosen, (draft) => unlessAmbiguous(draft, all, raw)) : chosen
    }
    if (!isObject(raw)) return after(choose(), plainIfAnyBranchWillDo)
    // An XML element can be reached both as a value and as a list of one. An earlier failure holds for either. An
    // earlier success is read again, if a hook or `authorize` may go by the path.
    const adopt = (earlier: MaybePromise<Draft>): MaybePromise<Draft> =>
      after(earlier, (draft) => {
        if (!hasWon(draft) || !(place.context.rules || holdsEntity(this.type.schema))) return draft
        const winner = all.filter(({ type }) => type === draft.inner.place.type)
        return after(firstFitting(winner, raw, place, 'element'), (again) => (hasWon(again) ? again : choose()))
      })
    // What was read over a stored value must not be reused where nothing is stored.
    return place.once(merging ? all : this, raw, choose, adopt)
  }
}

/**
 * In `z.union([z.string(), z.int()])` a value that passed is the same by whichever branch. The choice is forgotten,
 * which spares a long list a draft for each element.
 */
function plainIfAnyBranchWillDo(draft: Draft): Draft {
  const { place, value } = draft
  if (draft.kind !== 'branch' || !draft.inner.isValueOnly || isObject(value) || place.context.rules?.validators) {
    return draft
  }
  const hasPassed = draft.verdict ? draft.verdict.ok : place.isJson && value === place.sent
  return hasPassed && Quick.of(place.type.schema)?.keepsValues ? { ...draft, isValueOnly: true } : draft
}

/** Reads the branch that JSON fits as it is, or else the first that the input can be converted for. */
export function readBranch(all: readonly Reader[], raw: unknown, place: Place, role: Role): MaybePromise<Draft> {
  const options = place.isJson && isObject(raw) ? all.filter((option) => mayRead(option, raw)) : all
  return after(options.length === 1 ? options[0]! : branchForJson(options, raw, place), (choice) =>
    choice instanceof Reader
      ? after(choice.read(raw, place, role), (draft) => branch(place, draft))
      : firstFitting(choice, raw, place, role === 'whole' ? role : 'element'),
  )
}

/** Whether a branch could take a JSON list or object at all. */
function mayRead({ editors, type }: Reader, raw: object): boolean {
  const kinds = Array.isArray(raw) ? ['list', 'any'] : ['object', 'record', 'any']
  return (
    !editors.isBuiltIn ||
    type.catches ||
    branchesOf(type).some(({ shape, catches }) => catches || kinds.includes(shape.kind))
  )
}

function firstFitting(options: readonly Reader[], raw: unknown, place: Place, role: Role): MaybePromise<Draft> {
  const losers: Attempt[] = []
  const unsent: Attempt[] = []
  const consider = (tried: Attempt): Attempt | undefined => {
    // In `z.union([Book, z.int()])`, a forbidden book is a 403. The next branch would misread its id as a number.
    const fits = hasConverted(tried.draft) && (!tried.verdict || faultsOf(tried.verdict).every(isRefusal))
    if (fits && (tried.draft.presence > Presence.UNSENT || !(raw instanceof Tree))) return tried
    if (fits) unsent.push(tried)
    else losers.push(tried)
    return undefined
  }
  const found = firstOf(options, (option) =>
    after(option.read(raw, place, role), (draft) =>
      after(hasConverted(draft) ? checkEarly(draft) : undefined, (verdict) => consider({ draft, verdict })),
    ),
  )
  return after(found, (first) => {
    const winner = first ?? unsent.find(({ draft }) => mayWinUnsent(draft, losers))
    return winner ? branch(place, winner.draft, winner.verdict) : closest(losers, raw, place)
  })
}

/**
 * A branch such as `{ sort: z.string().default('id') }` fits though nothing was sent for it. It wins only if nothing
 * was sent for another branch either. One that gives `{}` also wins where only blank text was sent, unless it would
 * replace a stored value.
 */
function mayWinUnsent(unsent: Draft, losers: readonly Attempt[]): boolean {
  const isFallback = !unsent.place.overlay && [...entriesOf(unsent.value)].length === 0
  return losers.every(
    ({ draft, verdict }) =>
      draft.presence === Presence.UNSENT || (isFallback && verdict && draft.presence < Presence.FILLED),
  )
}

/**
 * The errors to report where no branch fits. For `z.union([z.int().min(5), z.boolean()])`, "3" reports the minimum,
 * since it converted. If none did, the branch that got furthest into the input reports.
 */
function closest(losers: readonly Attempt[], raw: unknown, place: Place): Draft {
  const converted = losers.find(({ verdict }) => verdict)
  if (converted?.verdict?.ok === false) {
    const faults = converted.verdict.faults.filter((fault) => !isRefusal(fault))
    const isWhole = faults.length === converted.verdict.faults.length
    // "1" converts to a number and to a boolean. Only branches of the chosen one's type decide whether outer
    // refinements run.
    const alike = losers.filter(({ draft }) => typeof draft.value === typeof converted.draft.value)
    const verdicts = alike.map(({ verdict }) => verdict)
    // `z.email().optional()` has read "" as no value, where zod would find a second branch that breaks a rule.
    if (raw === '' && place.isJson && losers.some(({ draft }) => draft.kind === 'nothing')) {
      verdicts.push(converted.verdict)
    }
    return branch(
      place,
      converted.draft,
      isWhole ? unionFailure(converted.verdict, verdicts) : failedUnchecked(converted.draft, faults),
    )
  }
  const failed = losers
    .map(({ draft }) => ({ draft, faults: faultsIn(draft).filter((fault) => !isRefusal(fault)) }))
    .filter(({ faults }) => faults.length > 0)
  if (failed.length === 0 && losers[0]) return branch(place, losers[0].draft)

  const [furthest] = failed
    .filter(({ faults }) => faults.some(({ field, code }) => field !== place.field || code !== 'typeMismatch'))
    .sort(
      (a, b) =>
        filledIn(b.draft) - filledIn(a.draft) ||
        a.faults.length - b.faults.length ||
        depthOf(b.faults) - depthOf(a.faults),
    )
  // The branch did not convert, so its refinements are not run on what may have been meant for another.
  if (furthest) return branch(place, furthest.draft, failedUnchecked(furthest.draft, furthest.faults))
  // As in "must be an integer, or true or false".
  const reasons = new Set(failed.map(({ faults: [fault] }) => fault!.message ?? fault!.english))
  const sentence = [...reasons].join(', or ').replaceAll(', or must be ', ', or ')
  return mismatch(place, new Mismatch(sentence || 'must fit one of the allowed types'), rejectable(raw))
}

/** Outside JSON any value may be a list of one, so depth says nothing. */
function depthOf([first]: readonly Fault[]): number {
  return first?.place?.isJson ? first.place.depth : 0
}

function filledIn(draft: Draft): number {
  const inner = innermost(draft)
  return inner.kind === 'group' ? inner.filled : 0
}
