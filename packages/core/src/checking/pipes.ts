import { z } from 'zod'
import { holds, single, type Draft } from '../context/draft.js'
import type { Fault } from '../context/fault.js'
import { faultsOf, faulty, isAborted, valid, validationsOf, type Verdict } from '../context/verdict.js'
import { once } from '../support/cache.js'
import { after, type MaybePromise } from '../support/maybe-promise.js'
import { isObject } from '../support/objects.js'
import { describe } from '../types/describe.js'
import { definitionOf, schemasWithin } from '../zod/definition.js'
import type { Schema } from '../zod/schema.js'
import type { Check, Checker } from './checker.js'
import { withOwnValue } from './validations.js'

/** A pipe, a transform, a preprocessor or a codec. */
export function pipeChecker(
  schema: Schema,
  { in: first, transform: decode, out }: z.core.$ZodPipeDef,
  check: Check,
): Checker {
  const next = decode ? z.transform(decode).pipe(out) : out
  const checker: Checker = (draft) =>
    after(check(first, draft), (verdict) => piped(verdict, draft, (input) => check(next, orNull(input, draft, next))))
  const isPreprocessor = definitionOf(first).type === 'transform'
  const isRecursive = once(() => [first, out].some((side) => schemasWithin(side).includes(schema)))
  // Several branches of a union may reach one input. A transform must run on it once, since it may change it in place.
  return (draft) => {
    const { place, value } = draft
    // A preprocessor such as Number would make 0 of the null that clears a field. Further on, a null is a value.
    if (isPreprocessor && place.isCleared && !place.readMode.pipeRun && holds(draft, null)) return check(next, draft)
    if (!isObject(value)) return checker(draft)
    if (draft.kind === 'branch' && draft.verdict) return place.once(checker, draft, () => checker(draft))
    return place.readMode.pipeRun && isRecursive() ? place.once(checker, value, () => checker(draft)) : checker(draft)
  }
}

function piped(first: Verdict, { place }: Draft, next: Checker): MaybePromise<Verdict> {
  // As in zod, unknown fields leave the rest of the value fit to go on with.
  const isUnknownField = ({ code, continues }: Fault): boolean => code === 'unknownField' && continues === true
  if (!first.ok && (first.isAborted || !first.faults.every(isUnknownField))) return { ...first, isAborted: true }
  // `addValidator(String, …)` does not run for `z.string().transform(Number)`, since the handler gets a number.
  const earlier = validationsOf(first)
    .filter((each) => typeof each.validator.type !== 'function' || each.place.depth > place.depth)
    .map(withOwnValue)
  return after(next(single(place.within({ pipeRun: place.readMode.pipeRun ?? {} }), first.value)), (second) => {
    if (!first.ok) return faulty(second.value, [...first.faults, ...faultsOf(second)], isAborted(second))
    return second.ok && earlier.length > 0 ? valid(second.value, [...earlier, ...second.validations]) : second
  })
}

/** `?n=` for `z.preprocess(f, z.int().nullable())` is null if `f` gives undefined, as it is with no preprocessor. */
function orNull(output: Draft, sent: Draft, next: Schema): Draft {
  const { json, pipeRun, isFromProgram } = sent.place.readMode
  if (output.value !== undefined || !holds(sent, undefined) || json || pipeRun || isFromProgram) return output
  const { nullable, optional } = describe(next)
  return nullable && !optional ? single(output.place, null) : output
}
