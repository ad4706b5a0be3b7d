import type { BindingContext } from '../../context/binding-context.js'
import { single } from '../../context/draft.js'
import type { Place } from '../../context/place.js'
import { withoutRefused } from '../../context/pruning.js'
import { withProgramNames } from '../../input/respelling.js'
import { syntheticIntersections } from '../../intersections/types/joined-schemas.js'
import { checkEarly } from '../../readers/early-check.js'
import type { Reader } from '../../readers/reader.js'
import { getOrCreate } from '../../support/cache.js'
import { after, firstOf, type MaybePromise } from '../../support/maybe-promise.js'
import { isObject } from '../../support/objects.js'
import { describe } from '../../types/describe.js'
import { branchesOf, childOf, declaredPartOf } from '../../types/navigate.js'
import type { TypeInfo } from '../../types/type-info.js'
import { entriesOf } from '../../types/values.js'
import { definitionOf, layersOf, wrappedBy } from '../../zod/definition.js'

/**
 * The branch to read, or else those to try. A JSON value that fits a branch as it is belongs to that branch, so "007"
 * never becomes 7. But if that would drop fields which earlier branches declare, those are tried first.
 */
export function branchForJson(
  options: readonly Reader[],
  raw: unknown,
  place: Place,
): MaybePromise<Reader | readonly Reader[]> {
  if (!place.isJson) return options
  const { context } = place
  const known = (type: TypeInfo): Map<unknown, unknown> =>
    getOrCreate(context.cacheOf<Map<unknown, unknown>>(withProgramNames), type, () => new Map())
  const dataFor = (type: TypeInfo): unknown =>
    withoutRefused(withProgramNames(raw, type, context.config.naming, known), place)
  const sizeIn = ({ type }: Reader): Size => sizeOf(dataFor(type), type, context)
  // Where the binder refuses unknown fields, a branch that would drop one does not fit after all.
  const mindsUnknown = ({ type }: Reader): boolean =>
    place.context.rules?.ignoreUnknown === false &&
    type.shape.kind === 'object' &&
    [...entriesOf(dataFor(type))].some(([key]) => !childOf(type, key))
  let toTry: Reader[] | undefined
  let excused: Reader | undefined
  const consider = (option: Reader, at: number): Reader | undefined => {
    const kept = (): number => sizeIn(option).kept
    const needsExcuse = fitsOnlyByIntersection(option.type, dataFor(option.type))
    if (excused) {
      const gain = kept() - sizeIn(excused).kept
      if (needsExcuse && gain <= 0) return undefined
      if (gain < 0) return excused
      excused = toTry = undefined
    }
    const fuller = options.slice(0, at).filter((earlier) => sizeIn(earlier).declared > kept())
    if (mindsUnknown(option)) toTry ??= [...fuller, ...options.slice(at)]
    else if (fuller.length > 0) toTry ??= [...fuller, option]
    else if (needsExcuse) excused = option
    else return option
    return undefined
  }
  const fits = (type: TypeInfo): MaybePromise<boolean> =>
    after(checkEarly(single(place.as(type), dataFor(type))), (verdict) => verdict?.ok === true)
  const found = firstOf(options, (option, at) =>
    after(fits(option.type), (isTaken) => {
      if (!isTaken) return undefined
      // In `z.union([z.int(), z.boolean().catch(false)])`, "7" is 7: a branch that only catches it does not fit as it
      // is.
      const isAsItIs = !option.type.catches || at === 0 || fits(uncaught(option.type))
      return after(isAsItIs, (is) => (is ? consider(option, at) : (excused ?? options.slice(0, at + 1))))
    }),
  )
  return after(found, (option) => option ?? excused ?? toTry ?? options)
}

function uncaught(type: TypeInfo): TypeInfo {
  const catching = layersOf(type.schema).findLast((layer) => definitionOf(layer).type === 'catch')
  return catching ? describe(wrappedBy(catching)!) : type
}

/** In `z.union([Strict, B]).and(C)`, Strict fits keys that it does not know only because C declares them. */
function fitsOnlyByIntersection({ schema }: TypeInfo, data: unknown): boolean {
  const branch = syntheticIntersections.get(definitionOf(schema))?.branch
  if (!branch || !isObject(data)) return false
  return branchesOf(describe(branch)).every(
    ({ shape }) => shape.kind === 'object' && shape.strict && Object.keys(data).some((key) => !shape.fields.has(key)),
  )
}

/** How many parts of some JSON a type keeps, and how many of those it does not merely let through. */
interface Size {
  kept: number
  declared: number
}

function sizeOf(data: unknown, type: TypeInfo, context: BindingContext): Size {
  const size = { kept: 0, declared: 0 }
  if (!isObject(data)) return size
  return getOrCreate(context.cacheOf<Size>(type), data, () => {
    for (const [key, part] of entriesOf(data)) {
      const child = type.shape.kind === 'any' ? type : childOf(type, key)
      if (!child) continue
      const within = sizeOf(part, child, context)
      size.kept += 1 + within.kept
      if (declaredPartOf(type, key)) size.declared += 1 + within.declared
    }
    return size
  })
}
