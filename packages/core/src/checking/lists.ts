import type { z } from 'zod'
import { faultsIn } from '../context/draft.js'
import { valid } from '../context/verdict.js'
import { after, concurrently } from '../support/maybe-promise.js'
import { holdsEntity } from '../types/entities.js'
import { lengthOf } from '../types/type-info.js'
import { definitionOf, mayBeMissingInOutput, mayBeResized, whenMissing } from '../zod/definition.js'
import { rulesOf } from '../zod/running.js'
import type { Schema } from '../zod/schema.js'
import { broken, draftOfPart, failedUnchecked, PartVerdicts, runOn, type Check, type Checker } from './checker.js'

/** An array or a set. */
export function listChecker(schema: Schema, element: Schema, check: Check): Checker {
  const isSet = definitionOf(schema).type === 'set'
  return (draft) => {
    const { value: input } = draft
    const elements = isSet ? input instanceof Set && [...input] : Array.isArray(input) && input
    if (!elements) {
      return broken({ code: 'invalid_type', expected: isSet ? 'set' : 'array', input, inst: schema }, draft)
    }
    const parts = new PartVerdicts(draft)
    const output: unknown[] = []
    return concurrently(elements, {
      start: (value, at) => check(element, draftOfPart(draft, at, at, element, value)),
      take: (verdict) => void output.push(parts.take(verdict)),
      isDone: () => parts.isFull,
      finish: () => parts.verdict(isSet ? new Set(output) : output),
    })
  }
}

export function tupleChecker(schema: Schema, { items, rest }: z.core.$ZodTupleDef, check: Check): Checker {
  const least = items.findLastIndex((item) => whenMissing(item) === undefined) + 1
  const leastInOutput = items.findLastIndex((item) => !mayBeMissingInOutput(item)) + 1
  return (draft) => {
    const { value: input } = draft
    const about = { input, inst: schema }
    if (!Array.isArray(input)) return broken({ ...about, code: 'invalid_type', expected: 'tuple' }, draft)
    const bound = { ...about, input, origin: 'array', inclusive: true }
    if (!rest && input.length < least) return broken({ ...bound, code: 'too_small', minimum: least }, draft)
    if (!rest && input.length > items.length) return broken({ ...bound, code: 'too_big', maximum: items.length }, draft)

    const parts = new PartVerdicts(draft)
    const output: unknown[] = []
    let hasEnded = false
    const schemas = Array.from({ length: Math.max(items.length, input.length) }, (_, at) => items[at] ?? rest!)
    return concurrently(schemas, {
      start: (item, at) => check(item, draftOfPart(draft, at, at, item, input[at])),
      take(verdict, item, at) {
        hasEnded = at >= input.length && at >= leastInOutput && (!verdict.ok || whenMissing(item) === 'optional')
        if (!hasEnded) output.push(parts.take(verdict))
      },
      isDone: () => hasEnded || parts.isFull,
      finish() {
        while (output.length > Math.max(input.length, leastInOutput) && output.at(-1) === undefined) output.pop()
        return parts.verdict(output)
      },
    })
  }
}

const MOST = ['max_length', 'max_size']
const ANY_SIZE = [...MOST, 'min_length', 'min_size', 'length_equals', 'size_equals']

/** A list that is too long is refused before its elements are checked, and one of any wrong size before they are loaded. */
export function withSizeFirst(schema: Schema, checker: Checker): Checker {
  const definition = definitionOf(schema)
  if (mayBeResized(definition) || !['array', 'tuple', 'set', 'map'].includes(definition.type)) return checker
  const rules = rulesOf(schema, (kind) => (holdsEntity(schema) ? ANY_SIZE : MOST).includes(kind))
  if (!rules) return checker
  return (draft) => {
    // An empty one has nothing that could go unchecked, so the rules around it may run.
    if (!lengthOf(draft.value)) return checker(draft)
    return after(runOn(rules, draft, valid(draft.value)), (size) => {
      if (size.ok) return checker(draft)
      // A reader that stopped at `.max()` has reported it too, but without the schema's own message.
      const others = faultsIn(draft).filter(({ issue, place }) => issue?.code !== 'too_big' || place !== draft.place)
      return failedUnchecked(draft, [...others, ...size.faults])
    })
  }
}
