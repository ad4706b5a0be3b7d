import { isObject } from '../support/objects.js'
import { leafOf } from '../zod/definition.js'
import { describe } from './describe.js'
import { declaredCopier, outputOf } from './fresh-copy.js'
import { declaredPartOf, isContainer } from './navigate.js'
import type { TypeInfo } from './type-info.js'
import { branchFor, entriesOf, looksLike } from './values.js'

/** A fresh copy of a stored value, without the fields that its type does not declare. */
export const storedCopy = declaredCopier((type, value) => storedBranchOf(type, value, branchFor(type, value, outputOf)))

/** Branches that look alike from outside may differ further in, and the wrong one would lose a part of the value. */
export function storedBranchOf(type: TypeInfo, value: unknown, likely = branchFor(type, value)): TypeInfo {
  if (type.shape.kind !== 'union') return likely
  return unpipedBranchesOf(type)
    .filter(({ shape }) => shape.kind === likely.shape.kind)
    .reduce((best, rival) => (fieldsGained(value, best, rival) > 0 ? rival : best), likely)
}

function unpipedBranchesOf({ shape }: TypeInfo): TypeInfo[] {
  const options = shape.kind === 'union' ? shape.options.map(describe).filter(({ piped }) => !piped) : []
  return options.flatMap((option) => (option.shape.kind === 'union' ? unpipedBranchesOf(option) : option))
}

/**
 * How many more of a value's fields the rival names, at any depth. To keep just any key counts for nothing: a stored
 * row mostly has columns that no type is meant to keep.
 */
function fieldsGained(value: unknown, own: TypeInfo, rival: TypeInfo): number {
  if (!isObject(value) || leafOf(own.schema) === leafOf(rival.schema)) return 0
  const [before, after] = [branchFor(own, value), branchFor(rival, value)]
  if (rival.piped || after.piped) return 0
  if (after.shape.kind === 'union' || !looksLike(after, value)) return -Infinity
  if (!isContainer(after)) return 0
  // What is kept whole, such as an entity, can only lose.
  if (own.piped || before.piped || !isContainer(before)) return -Infinity
  let gained = 0
  for (const [key, part] of entriesOf(value)) {
    const [ownPart, rivalPart] = [declaredPartOf(before, key), declaredPartOf(after, key)]
    if (ownPart) gained += rivalPart ? fieldsGained(part, ownPart, rivalPart) : -1
    else if (after.shape.kind === 'object' && after.shape.fields.has(String(key))) gained++
  }
  return gained
}
