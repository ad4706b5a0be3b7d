import type { z } from 'zod'
import { broken, issuesOf, type Check, type Checker } from '../../checking/checker.js'
import { single, type Branch, type Draft } from '../../context/draft.js'
import { stoppingRules, unionFailure, type Faulty, type Verdict } from '../../context/verdict.js'
import { after, firstOf, mapAll, type MaybePromise } from '../../support/maybe-promise.js'
import { isObject, propertyOf } from '../../support/objects.js'
import { sidesOf, tagsOf, unionModeOf, withParents } from '../../zod/definition.js'
import { finalized } from '../../zod/running.js'
import type { Schema } from '../../zod/schema.js'
import { valueForRivals } from './rivals.js'

type UnionDefinition = z.core.$ZodUnionDef & Partial<Pick<z.core.$ZodDiscriminatedUnionDef, 'discriminator'>>

/** Follows the branch that a reader chose. A value that no reader saw, as after a transform, is tried on each in turn. */
export function unionChecker(schema: Schema, definition: UnionDefinition, check: Check): Checker {
  const { options, discriminator } = definition
  const mode = unionModeOf(definition)
  const unfit = (draft: Draft, more: object): Faulty =>
    broken({ code: 'invalid_union', errors: [], input: draft.value, inst: schema, ...more }, draft)

  const alone = (chosen: Schema, verdict: Verdict, draft: Draft, isConverted = false): MaybePromise<Verdict> => {
    if (mode !== 'exclusive' || !verdict.ok) return verdict
    const rivals = options.toSpliced(options.indexOf(chosen), 1)
    const { place } = draft
    const value = valueForRivals(draft, isConverted)
    return after(
      mapAll(rivals, (rival) => check(rival, single(place, value))),
      (verdicts) => {
        const all = verdicts.toSpliced(options.indexOf(chosen), 0, verdict)
        const matches = all.flatMap(({ ok }, at) => (ok ? at : []))
        return matches.length > 1 ? unfit(draft, { inclusive: false, matches }) : verdict
      },
    )
  }

  const follow = ({ inner, verdict }: Branch): MaybePromise<Verdict> => {
    const { schema: read } = inner.place.type
    const sides = options.includes(read) ? [read] : options.filter((each) => wasReadAs(inner, each))
    const [option] = sides
    if (!option) return checker(inner)
    // Where both sides of an intersection have these branches, there is no telling which is this side's.
    if (sides.length > 1) return tryEach(inner, sides)
    return after((option === read && verdict) || check(option, inner), (found) =>
      alone(option, found, inner, verdict !== undefined),
    )
  }

  const tryEach = (draft: Draft, among: readonly Schema[] = options): MaybePromise<Verdict> => {
    const failures: Faulty[] = []
    const found = firstOf(among, (option) =>
      after(check(option, draft), (verdict) =>
        verdict.ok ? alone(option, verdict, draft) : void failures.push(verdict),
      ),
    )
    const errors = (): z.core.$ZodIssue[][] =>
      failures.map(({ faults }) => issuesOf(faults, draft.place).map((issue) => finalized(issue)))
    return after(found, (verdict) => verdict ?? closest(failures, draft) ?? unfit(draft, { errors: errors() }))
  }

  const checker: Checker = (draft) => {
    if (draft.kind === 'branch') return follow(draft)
    if (discriminator === undefined) return tryEach(draft)
    const { value: input } = draft
    if (!isObject(input)) return broken({ code: 'invalid_type', expected: 'object', input, inst: schema }, draft)
    const named = options.filter((option) => tagsOf(option, discriminator)?.has(propertyOf(input, discriminator)))
    if (named.length === 1) return check(named[0]!, draft)
    if (mode === 'fallback') return tryEach(draft)
    const tags = options.flatMap((option) => [...(tagsOf(option, discriminator) ?? [])])
    return unfit(draft, { path: [discriminator], discriminator, options: tags })
  }
  // As in zod, no refinement around the union runs after a branch's transform was skipped, or after `z.xor` has failed.
  const asUnion = (verdict: Verdict): Verdict =>
    !verdict.ok && (verdict.isAborted || mode === 'exclusive') ? stoppingRules(verdict) : verdict
  return discriminator === undefined ? (draft) => after(checker(draft), asUnion) : checker
}

function wasReadAs(draft: Draft, side: Schema): boolean {
  return isSideOf(draft.place.type.schema, side) || (draft.kind === 'branch' && wasReadAs(draft.inner, side))
}

/** A union within an intersection is read as a union of intersections, or of wider variants of its branches. */
function isSideOf(whole: Schema, side: Schema): boolean {
  return withParents(whole).includes(side) || sidesOf(whole).some((each) => isSideOf(each, side))
}

/** Of the branches whose type and tags fit the value, the one with the fewest errors. */
function closest(failures: readonly Faulty[], { place }: Draft): Faulty | undefined {
  const isOfOtherType = ({ faults }: Faulty): boolean =>
    faults.some(({ code, field, place: at }) =>
      code === 'invalid_value'
        ? field === place.field || at?.parent?.field === place.field
        : (code === 'typeMismatch' || code === 'required') && field === place.field,
    )
  const [nearest] = failures.filter((each) => !isOfOtherType(each)).sort((a, b) => a.faults.length - b.faults.length)
  return nearest && unionFailure(nearest, failures)
}
