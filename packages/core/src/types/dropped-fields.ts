import { remember } from '../support/cache.js'
import { definitionOf, finiteValuesOf, leafOf, MAX_SCHEMAS, sidesOf, type Definition } from '../zod/definition.js'
import type { Schema } from '../zod/schema.js'

type Answers = Map<Schema, Map<Schema, boolean>>

/**
 * Whether `other` declares a field, at any depth, that a reading by `own` would drop. Undefined where no value fits
 * both. It looks at definitions, since the types are still being described.
 */
export function dropsFields(own: Schema, other: Schema, known: Answers = new Map()): boolean | undefined {
  const [mine, theirs] = [leafOf(own), leafOf(other)]
  const [a, b] = [definitionOf(mine), definitionOf(theirs)]
  const ofEach = (answers: (boolean | undefined)[], test: 'some' | 'every'): boolean | undefined => {
    const given = answers.filter((answer) => answer !== undefined)
    return given.length > 0 ? given[test](Boolean) : undefined
  }
  const against = (part: Schema): boolean | undefined => dropsFields(own, part, known)
  const by = (part: Schema): boolean | undefined => dropsFields(part, other, known)
  if (mine === theirs || b.type === 'unknown' || b.type === 'any') return false
  if (a.type === 'union') return ofEach(a.options.map(by), 'some')
  if (b.type === 'union') return ofEach(b.options.map(against), 'every')
  if (b.type === 'intersection') return ofEach(sidesOf(theirs).map(against), 'some')
  if (a.type === 'intersection') return ofEach(sidesOf(mine).map(by), 'every')

  const [left, right] = [partsOf(a), partsOf(b)]
  if (!left || left.isList !== right?.isList) return undefined
  const answers = remember(known, mine, () => new Map())
  return remember(answers, theirs, () => {
    // A recursive type comes back to this question, and finds nothing new there.
    answers.set(theirs, false)
    return known.size < MAX_SCHEMAS && dropsParts(left, right, known)
  })
}

function dropsParts(left: Parts, right: Parts, known: Answers): boolean {
  const under = (ownPart?: Schema | null, otherPart?: Schema | null): boolean =>
    Boolean(ownPart && otherPart && dropsFields(ownPart, otherPart, known))
  const [ownFields, otherFields] = [new Map(left.named), new Map(right.named)]
  return (
    under(left.rest, right.rest) ||
    [...ownFields].some(([name, part]) => under(part, otherFields.get(name) ?? right.rest)) ||
    [...otherFields].some(([name, part]) => !ownFields.has(name) && (!left.rest || under(left.rest, part)))
  )
}

/** The types of an object's fields or a tuple's positions, and of all else in it. */
interface Parts {
  readonly isList: boolean
  readonly named?: readonly (readonly [name: string, type: Schema])[]
  readonly rest?: Schema | null
}

function partsOf(of: Definition): Parts | undefined {
  if (of.type === 'object') return { isList: false, named: Object.entries(of.shape), rest: of.catchall }
  if (of.type === 'tuple') return { isList: true, named: Object.entries(of.items), rest: of.rest }
  if (of.type === 'array') return { isList: true, rest: of.element }
  const keys = of.type === 'record' && finiteValuesOf(of.keyType)
  if (keys) return { isList: false, named: [...keys].map((key) => [String(key), of.valueType]) }
  return 'valueType' in of ? { isList: of.type === 'set', rest: of.valueType } : undefined
}
