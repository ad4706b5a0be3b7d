import { remember } from '../support/cache.js'
import { isObject } from '../support/objects.js'
import type { Schema } from '../zod/schema.js'
import { describe } from './describe.js'
import { declaredCopier, outputOf } from './fresh-copy.js'
import { declaredPartOf, isContainer } from './navigate.js'
import type { TypeInfo } from './type-info.js'
import { branchFor, entriesOf, looksLike } from './values.js'

/** A fresh copy of a stored value, without the fields that its type does not declare. */
export const storedCopy = declaredCopier((type, value) => {
  const likely = branchFor(type, value, outputOf)
  // A transform may have made anything, so it comes last.
  const isVague = ({ schema }: TypeInfo): number => Number(outputOf(schema).piped)
  const others = rivalsIn(type, value).sort((a, b) => isVague(a) - isVague(b))
  return firstHolding(likely, others, value)
})

/** The branch that input is laid over. */
export function storedBranchOf(type: TypeInfo, value: unknown): TypeInfo {
  const others = rivalsIn(type, value).filter((branch) => isContainer(branch) && !branch.piped)
  return firstHolding(branchFor(type, value), others, value)
}

/** The branches that an object may have come out of, where no discriminator tells. */
function rivalsIn({ shape }: TypeInfo, value: unknown): TypeInfo[] {
  if (shape.kind !== 'union' || shape.discriminator !== undefined || !isObject(value)) return []
  return shape.options.map(describe).flatMap((option) => {
    if (option.piped || option.shape.kind !== 'union') return option
    return option.shape.discriminator === undefined ? rivalsIn(option, value) : branchFor(option, value)
  })
}

/** Several branches may look alike from outside, and the wrong one would lose a part of the value. */
function firstHolding(likely: TypeInfo, others: readonly TypeInfo[], value: unknown): TypeInfo {
  if (others.length === 0) return likely
  const known = new Map<Schema, Map<object, boolean>>()

  const holds = (schema: Schema, part: unknown): boolean => {
    if (part === undefined || part === null) return true
    if (!isObject(part)) return holdsAs(outputOf(schema), part)
    const answers = remember(known, schema, () => new Map())
    return remember(answers, part, () => {
      // Stored objects may refer to each other.
      answers.set(part, true)
      return holdsAs(outputOf(schema), part)
    })
  }
  const holdsAs = (type: TypeInfo, part: unknown): boolean => {
    const { shape } = type
    if (type.piped) return true
    if (shape.kind === 'union') return shape.options.some((option) => holds(option, part))
    if (shape.kind === 'entity') return isObject(part) && shape.entity.idOf(part) !== undefined
    if (!looksLike(type, part)) return false
    return (
      !isContainer(type) ||
      [...entriesOf(part)].every(([key, child]) => {
        const declared = declaredPartOf(type, key)
        return declared ? holds(declared.schema, child) : child === undefined
      })
    )
  }
  const candidates = likely.shape.kind === 'union' ? others : [likely, ...others]
  return candidates.find(({ schema }) => holds(schema, value)) ?? likely
}
