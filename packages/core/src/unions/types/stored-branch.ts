import { isObject } from '../../support/objects.js'
import { describe } from '../../types/describe.js'
import { outputOf } from '../../types/fresh-copy.js'
import { declaredPartOf, isTakenApart } from '../../types/navigate.js'
import type { TypeInfo } from '../../types/type-info.js'
import { branchFor, declaredEntriesOf, isKeyedValue, isMissing, looksLike, valueAt } from '../../types/values.js'
import { leafOf } from '../../zod/definition.js'
import { tagsFor } from './tags.js'

/**
 * The branch of a union that a stored value belongs to. For `{ p: { a } } | { p: { a, b? } }` and a stored `b`, that is
 * the second: the first fits too, but would lose `b`.
 */
export function storedBranchOf(type: TypeInfo, value: unknown, likely = branchFor(type, value)): TypeInfo {
  if (type.shape.kind !== 'union') return likely
  const branches = unpipedBranchesOf(type)
  const ofClass = branches.find((each) => each.shape.kind === 'instance' && looksLike(each, value))
  if (ofClass) return ofClass
  const { discriminator } = type.shape
  const isNamed = discriminator !== undefined && (valueAt(value, discriminator) ?? null) !== null
  const lead = (best: TypeInfo, rival: TypeInfo): number =>
    (!isNamed && tagsFor(value, [best], [rival])) || fieldsGained(value, best, rival)
  return branches
    .filter(({ shape }) => shape.kind === likely.shape.kind)
    .reduce((best, rival) => (lead(best, rival) > 0 ? rival : best), likely)
}

function unpipedBranchesOf({ shape }: TypeInfo): TypeInfo[] {
  const options = shape.kind === 'union' ? shape.options.map(describe).filter(({ piped }) => !piped) : []
  return options.flatMap((option) => (option.shape.kind === 'union' ? unpipedBranchesOf(option) : option))
}

/** Outweighs any gain. */
const LOSS = -Infinity

/**
 * How many more of a value's fields the rival branch declares than `own`, at any depth, or LOSS if it fits worse
 * anywhere. A loose object gains nothing: a row mostly has columns that no type is meant to keep.
 */
function fieldsGained(value: unknown, own: TypeInfo | undefined, rival: TypeInfo, holders: object[] = []): number {
  if (own && leafOf(own.schema) === leafOf(rival.schema)) return 0
  const branchIn = ({ schema }: TypeInfo): TypeInfo => branchFor(outputOf(schema), value, outputOf)
  const [before, after] = [own && branchIn(own), branchIn(rival)]
  // A stored list belongs to the list branch rather than to an object branch, whatever is wrong within it.
  if (before && !mayBeOfKind(before, value) && mayBeOfKind(after, value)) return 1
  if (!after.piped && !fits(after, value)) return LOSS
  if (!isObject(value)) return 0
  if (before && isTakenApart(before) !== isTakenApart(after)) return LOSS
  if (!isTakenApart(after)) return 0
  // Stored objects may refer to each other.
  if (holders.includes(value)) return LOSS
  const holdersOfParts = [...holders, value]
  let gained = 0
  for (const [key, part] of declaredEntriesOf(value, before ?? after, after)) {
    if (part === undefined || part === null) continue
    const [ownPart, rivalPart] = [before && declaredPartOf(before, key), declaredPartOf(after, key)]
    if (rivalPart) gained += fieldsGained(part, ownPart, rivalPart, holdersOfParts)
    if (ownPart && !rivalPart) return LOSS
    if (before && !ownPart && rivalPart) gained += namesField(after, key) ? 1 : LOSS
    if (gained === LOSS) break
  }
  return gained
}

/** No required field is missing or null. */
function fits(type: TypeInfo, value: unknown): boolean {
  const { shape } = type
  if (!mayBeOfKind(type, value)) return false
  return [...(shape.kind === 'object' ? shape.fields : [])].every(
    ([name, field]) => describe(field).optional || !isMissing(valueAt(value, name), describe(field)),
  )
}

/**
 * Whether the value is an object, a list or a single value as the type is. Its fields are not looked at, since an older
 * row may lack some.
 */
function mayBeOfKind(type: TypeInfo, value: unknown): boolean {
  if (type.piped) return true
  return type.shape.kind === 'object' ? isKeyedValue(value) : type.shape.kind !== 'union' && looksLike(type, value)
}

function namesField({ shape }: TypeInfo, key: PropertyKey): boolean {
  return shape.kind === 'object' && shape.fields.has(String(key))
}
