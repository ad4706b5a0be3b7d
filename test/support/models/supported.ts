// Random schemas of the supported set. One seed gives the same schema each time, in whichever names are asked for.
import { z } from 'zod'
import { dateFormat, format, instance } from '../../../packages/core/src/index.js'
import { Dice } from './dice.js'

const among =
  (...values) =>
  (dice) =>
    dice.pick(...values)

/** Each gives a schema, and a maker of the JSON that suits it. */
const LEAVES = [
  () => [z.string(), among('ab', 'hello', 'x,y', 'é&<"')],
  () => [z.string().trim().min(2).max(6), among('ab', 'word')],
  () => [z.email(), among('a@example.com')],
  () => [z.uuid(), among('3f2b8c1e-9d4a-4e6f-8a7b-0c1d2e3f4a5b')],
  () => [z.int(), among(0, 7, -2)],
  () => [z.int().min(1).max(9), among(1, 9)],
  () => [z.number(), among(0.5, 13)],
  () => [z.boolean(), among(true, false)],
  () => [z.enum(['red', 'DARK_GREEN']), among('red', 'DARK_GREEN')],
  () => [z.literal(5), among(5)],
  () => [z.bigint(), among('9007199254740993', 12)],
  () => [z.date(), among('2024-12-31T09:30:00.000Z', '2024-02-29T23:59:59Z')],
  () => [format(z.date(), dateFormat('dd/MM/yyyy')), among('31/12/2024')],
  () => [instance(URL), among('https://example.com/a')],
  () => [z.union([z.int(), z.literal('none')]), among(3, 'none')],
  () => [z.codec(z.int(), z.string(), { decode: (n) => `#${n}`, encode: (text) => Number(text.slice(1)) }), among(4)],
  (called) => [z.int().refine((n) => (called(n), n !== 13)), among(1, 2, 13)],
]

const NAMES = ['userId', 'firstName', 'HTMLBody', 'address2', 'isOK', 'note']

/**
 * An object, with `sample(dice)` for JSON that mostly suits it, and the `paths` of its fields. `declared` and `sent` give a
 * name as the schema and as the JSON have it. `called` sees each value that a refinement gets.
 */
export function supportedObject(
  seed,
  { names = NAMES, declared = String, sent = declared, called = () => {}, leaves = [] } = {},
) {
  const dice = new Dice(seed)
  const paths = []
  const keyed = (entries, spell) => Object.fromEntries(entries.map(([name, part]) => [spell(name), part]))

  const fieldsOf = (depth, path, among = names) => {
    const first = dice.below(among.length)
    return [among[first], ...dice.times(2, (at) => among[(first + at + 1) % among.length])].map((name) => {
      paths.push([...path, name])
      return [name, wrapped(any(depth - 1, [...path, name]))]
    })
  }
  const objectOf = (fields, make = z.object) => [
    make(
      keyed(
        fields.map(([name, [schema]]) => [name, schema]),
        declared,
      ),
    ),
    (dice) =>
      keyed(
        fields.map(([name, [, sample]]) => [name, sample(dice)]),
        sent,
      ),
  ]
  const tagged = (depth, path, union) => {
    const branches = ['x', 'y'].map((tag) =>
      objectOf([['kindOf', [z.literal(tag), () => tag]], ...fieldsOf(depth, path)]),
    )
    return [union(branches.map(([schema]) => schema)), (dice) => dice.pick(...branches)[1](dice)]
  }
  const around = (make, gather) => (depth, path) => {
    const [schema, sample] = any(depth - 1, gather === byKey ? [...path, '*'] : path)
    return [make(schema), (dice) => gather(dice.times(2, () => sample(dice)))]
  }
  const byKey = (parts) => Object.fromEntries(parts.map((part, at) => [['someKey', 'other_key'][at], part]))
  const containers = [
    (depth, path) => objectOf(fieldsOf(depth, path)),
    (depth, path) => objectOf(fieldsOf(depth, path), z.strictObject),
    (depth, path) =>
      objectOf(fieldsOf(depth, path), (shape) =>
        z.object(shape).refine((value) => (called(Object.keys(value).length), true)),
      ),
    around(z.array, (parts) => parts),
    around(
      (element) => z.array(element).max(1),
      (parts) => parts,
    ),
    around(z.set, (parts) => parts.slice(0, 1)),
    around((value) => z.record(z.string(), value), byKey),
    around((value) => z.map(z.string(), value), byKey),
    (depth, path) => {
      const parts = [any(depth - 1, path), any(0, path)]
      return [z.tuple(parts.map(([schema]) => schema)), (dice) => parts.map(([, sample]) => sample(dice))]
    },
    (depth, path) => tagged(depth, path, (branches) => z.discriminatedUnion(declared('kindOf'), branches)),
    (depth, path) => tagged(depth, path, z.union),
    (depth, path) => {
      const sides = [names.slice(0, 3), names.slice(3)].map((among) => objectOf(fieldsOf(depth, path, among)))
      return [sides[0][0].and(sides[1][0]), (dice) => ({ ...sides[0][1](dice), ...sides[1][1](dice) })]
    },
    (depth, path) => {
      const [leaf, sample] = any(0, path)
      const Tree = z.lazy(() => z.object({ [declared('ownValue')]: leaf, [declared('subTrees')]: z.array(Tree) }))
      const tree = (dice, levels = 2) => ({
        [sent('ownValue')]: sample(dice),
        [sent('subTrees')]: dice.times(levels, () => tree(dice, levels - 1)),
      })
      return [Tree, tree]
    },
  ]
  const any = (depth, path) =>
    depth > 0 && dice.below(2) ? dice.pick(...containers)(depth, path) : dice.pick(...LEAVES, ...leaves)(called)
  const or = (none, sample) => (dice) => (dice.below(3) ? sample(dice) : none)
  const wrapped = ([schema, sample]) =>
    dice.pick(
      ...Array(4).fill(() => [schema, sample]),
      () => [schema.optional(), or(undefined, sample)],
      () => [schema.nullable(), or(null, sample)],
      () => [schema.nullish(), or(undefined, or(null, sample))],
      () => [z.int().default(3), or(undefined, among(1, 2))],
      () => [z.array(z.string()).default(['a']), or(undefined, among([], ['b']))],
    )()

  const [schema, sample] = objectOf(fieldsOf(3, []))
  return { schema, paths, sample: (dice) => JSON.parse(JSON.stringify(sample(dice))) }
}
