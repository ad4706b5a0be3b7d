import type { Place } from '../../context/place.js'
import { EXACT_JSON } from '../../printing/json.js'
import { placeOf, Unwritable, type Write, type Writers, type Written } from '../../printing/notation.js'
import { textAt, unfit } from '../../printing/scalars.js'
import { getOrCreate } from '../../support/cache.js'
import { isObject, propertyOf } from '../../support/objects.js'
import { describe } from '../../types/describe.js'
import { declaredCopy } from '../../types/fresh-copy.js'
import type { TypeInfo, UnionShape } from '../../types/type-info.js'
import { branchFor } from '../../types/values.js'
import { hasRules, tagsOf } from '../../zod/definition.js'
import { keepsRules } from '../../zod/running.js'
import type { Schema } from '../../zod/schema.js'

interface Choice<T> {
  readonly option: Schema
  readonly written: Written<T>
}

const withRules = new WeakMap<Schema, boolean>()

/** Writes by the first branch that fits. */
export function unionWriter<T>(type: TypeInfo, shape: UnionShape, writers: Writers<T>): Write<T> {
  const { notation } = writers
  const write = (value: unknown, place: Place): Written<T> => {
    // Any branch would write a value that need not be whole, so the choice is made as for a response.
    const exact = choose(value, place, shape, writers.in(EXACT_JSON))
    const fits = exact && !(exact.written instanceof Unwritable)
    if (notation.isStrict) {
      // Both notations give JSON data, and differ only where the exact one fails.
      const chosen =
        fits || !notation.fillsGaps ? (exact as Choice<T> | undefined) : choose(value, place, shape, writers)
      return chosen ? chosen.written : refusal(value, place)
    }
    const branch = fits ? describe(exact.option) : branchFor(type, value)
    return branch === type ? textAt(value, place, notation) : writers.of(branch.schema)(value, place)
  }
  const refusal = (value: unknown, place: Place): Unwritable | undefined =>
    value === undefined && type.optional ? undefined : unfit(value, place)
  return (value, holder, segment) => {
    const place = placeOf(type, holder, segment)
    // The branches of a recursive union all lead to the same inner values.
    return isObject(value) ? place.once(write, value, () => write(value, place)) : write(value, place)
  }
}

/**
 * The branch that writes a value. Rules such as `.min()` are run only to choose among those that can. If none can, the
 * one that got furthest in names the field.
 */
function choose<T>(value: unknown, place: Place, shape: UnionShape, writers: Writers<T>): Choice<T> | undefined {
  const options = candidates(value, shape)
  const fitting: Choice<T>[] = []
  let furthest: (Choice<T> & { written: Unwritable }) | undefined
  for (const option of options) {
    const written = writers.of(option)(value, place)
    if (written instanceof Unwritable) {
      if (written.place.depth > (furthest?.written.place ?? place).depth) furthest = { option, written }
    } else if (
      (fitting.length === 0 && option === options.at(-1)) ||
      !getOrCreate(withRules, option, hasRules) ||
      keepsRules(option, value)
    ) {
      return { option, written }
    } else fitting.push({ option, written })
  }
  // `z.strictObject({ id })` refuses a row that has a `passwordHash`, but fits once that is filtered out.
  const fitsOnceFiltered = ({ option }: Choice<T>): boolean => keepsRules(option, declaredCopy(value, describe(option)))
  return (fitting.length > 1 ? fitting.find(fitsOnceFiltered) : undefined) ?? fitting[0] ?? furthest
}

function candidates(value: unknown, { options, discriminator }: UnionShape): readonly Schema[] {
  if (discriminator === undefined) return options
  const tag = propertyOf(value, discriminator)
  const named = options.filter((option) => tagsOf(option, discriminator)?.has(tag))
  return named.length > 0 ? named : options
}
