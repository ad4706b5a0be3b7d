// Random schemas for the property tests. A recipe is plain data, so that fast-check can shrink and print it.
import fc from 'fast-check'
import { z } from 'zod'
import { dateFormat, entity, format, instance } from '../../packages/core/src/index.js'

/** Repeatable choices from a seed. */
export class Dice {
  constructor(private state) {}

  below(count) {
    this.state = (Math.imul(this.state, 1664525) + 1013904223) >>> 0
    return Math.floor((this.state / 2 ** 32) * count)
  }

  pick(...choices) {
    return choices[this.below(choices.length)]
  }

  times(most, make) {
    return Array.from({ length: this.below(most + 1) }, (_, at) => make(at))
  }
}

export class Code {
  constructor(public text) {}

  static parse(text) {
    if (!/^c\d$/.test(text)) throw new Error('no code')
    return new Code(text)
  }

  toString() {
    return this.text
  }
}

/** Sees all that the program's callbacks are given, and all that `find` and `authorize` have let through. */
export class Witness {
  calls = []
  authorized = new WeakSet()

  watch(callback) {
    return (value) => (this.calls.push(value), callback(value))
  }
}

const model = (schema, sample, isOutput) => ({ schema, sample, isOutput })
const isText = (value) => typeof value === 'string'
const isKeyed = (value) => Object.prototype.toString.call(value) === '[object Object]'
/** The rule of every refinement. */
const isLucky = (value) => value !== 13 && value !== 'ab' && value?.length !== 3 && value?.a !== 13
const UUID = '3f2b8c1e-9d4a-4e6f-8a7b-0c1d2e3f4a5b'

const among = (schema, ...values) =>
  model(
    schema,
    (dice) => dice.pick(...values),
    (value) => values.includes(value),
  )

/** JSON holds these as they are. */
const NATIVE_LEAVES = {
  int: () => model(z.int(), (dice) => dice.pick(0, 7, 13, -2), Number.isInteger),
  small: () =>
    model(
      z.int().min(1).max(9),
      (dice) => dice.pick(1, 9),
      (value) => Number.isInteger(value) && value >= 1 && value <= 9,
    ),
  number: () => model(z.number(), (dice) => dice.pick(0.5, 13, 2), Number.isFinite),
  text: () => model(z.string(), (dice) => dice.pick('ab', 'hello', 'x,y', 'é&<'), isText),
  word: () =>
    model(
      z.string().trim().min(2),
      (dice) => dice.pick('ab', ' word '),
      (value) => isText(value) && value.length > 1,
    ),
  email: () =>
    model(
      z.email(),
      () => 'a@example.com',
      (value) => isText(value) && value.includes('@'),
    ),
  uuid: () => among(z.uuid(), UUID),
  template: () =>
    model(
      z.templateLiteral(['n', z.int()]),
      () => 'n4',
      (value) => /^n-?\d+$/.test(value),
    ),
  boolean: () => among(z.boolean(), true, false),
  enum: () => among(z.enum(['red', 'green']), 'red', 'green'),
  literal: () => among(z.literal(5), 5),
  stringbool: () =>
    model(
      z.stringbool(),
      (dice) => dice.pick('yes', 'off'),
      (value) => typeof value === 'boolean',
    ),
}

/** A form could not say these. */
const JSON_LEAVES = {
  blank: () => model(z.string(), (dice) => dice.pick('', ' '), isText),
  blankEnum: () => among(z.enum([',', '\t', '']), ',', '\t', ''),
  null: () => among(z.null(), null),
  unknown: () =>
    model(
      z.unknown(),
      (dice) => dice.pick(null, '007', [1], { a: 1 }),
      () => true,
    ),
  json: () =>
    model(
      z.json(),
      (dice) => dice.pick(null, '7', [{ a: [] }]),
      (value) => value !== undefined,
    ),
  custom: (witness) =>
    model(z.custom(witness.watch((value) => /^\d+px$/.test(isText(value) ? value : ''))), () => '4px', isText),
}

const isDate = (value) => value instanceof Date && !Number.isNaN(value.getTime())
const doc = (witness, later) =>
  model(
    entity({
      name: 'doc',
      id: z.int(),
      find: (id) => later(id === 0 ? undefined : { id }),
      idOf: ({ id }) => id,
      authorize: (found) => later(found.id !== 13 && !!witness.authorized.add(found)),
    }),
    (dice) => dice.pick(1, 7, 7, 2, 9, 13),
    (value) => witness.authorized.has(value),
  )

/** zod alone would refuse what is sent for these. */
const CONVERTED_LEAVES = {
  date: () => model(z.date(), () => '2024-12-31T09:30:00Z', isDate),
  day: () => model(format(z.date(), dateFormat('dd/MM/yyyy')), () => '31/12/2024', isDate),
  bigint: () =>
    model(
      z.bigint(),
      () => '9007199254740993',
      (value) => typeof value === 'bigint',
    ),
  code: () =>
    model(
      instance(Code),
      (dice) => dice.pick('c1', 'c2'),
      (value) => value instanceof Code,
    ),
  awaited: () =>
    model(
      format(z.int(), async (text) => text.length),
      () => 'four',
      Number.isInteger,
    ),
  entity: (witness) => doc(witness, (value) => value),
  awaitedEntity: (witness) => doc(witness, async (value) => value),
}

const FALLBACK = { fallback: [] }
const isFallback = (value) => value?.fallback?.length === 0
const sometimes = (inner, nothing) => (dice) => (dice.below(3) ? inner.sample(dice) : nothing)
const same = (schema, inner) => model(schema, inner.sample, inner.isOutput)
const lucky = (schema, inner) => model(schema, inner.sample, (value) => isLucky(value) && inner.isOutput(value))
const boxed = (schema, inner) => model(schema, inner.sample, (value) => 'box' in value && inner.isOutput(value.box))
const listOf = (inner) => (dice) => dice.times(3, () => inner.sample(dice) ?? null)
const keyedBy =
  (inner, ...keys) =>
  (dice) =>
    Object.fromEntries(dice.times(keys.length, (at) => [keys[at], inner.sample(dice)]))
const fields = (a, b) => (dice) => ({ a: a.sample(dice), b: b.sample(dice) })
const hasFields = (a, b) => (value) => isKeyed(value) && a.isOutput(value.a) && b.isOutput(value.b)
const either = (schema, a, b) =>
  model(
    schema,
    (dice) => dice.pick(a, b).sample(dice),
    (value) => [a, b].some((each) => holds(each, value)),
  )
const tagged = (tag, inner) =>
  model(
    z.object({ tag: z.literal(tag), a: inner.schema }),
    (dice) => ({ tag, a: inner.sample(dice) }),
    (value) => value.tag === tag && inner.isOutput(value.a),
  )

export function holds({ isOutput }, value) {
  try {
    return isOutput(value)
  } catch {
    return false
  }
}

/** Each takes the witness and the models of its parts. These mean the same in JSON, a form and XML. */
const PORTABLE_KINDS = {
  refine: (witness, a) => lucky(a.schema.refine(witness.watch(isLucky)), a),
  awaitedRefine: (witness, a) => lucky(a.schema.refine(witness.watch(async (value) => isLucky(value))), a),
  eagerRefine: (witness, a) => lucky(a.schema.refine(witness.watch(isLucky), { when: () => true }), a),
  transform: (witness, a) => boxed(a.schema.transform(witness.watch((box) => ({ box }))), a),
  awaitedTransform: (witness, a) => boxed(a.schema.transform(witness.watch(async (box) => ({ box }))), a),
  codec: (witness, a) =>
    boxed(
      z.codec(a.schema, z.object({ box: z.unknown() }), {
        decode: witness.watch((box) => ({ box })),
        encode: ({ box }) => box,
      }),
      a,
    ),
  pipe: (_, a) => same(a.schema.pipe(z.unknown()), a),
  lazy: (_, a) =>
    same(
      z.lazy(() => a.schema),
      a,
    ),
  readonly: (_, a) => same(a.schema.readonly(), a),
  array: (_, a) => model(z.array(a.schema), listOf(a), (value) => Array.isArray(value) && value.every(a.isOutput)),
  pair: (_, a) =>
    model(
      z.array(a.schema).min(1).max(2),
      listOf(a),
      (value) => [1, 2].includes(value.length) && value.every(a.isOutput),
    ),
  set: (_, a) => model(z.set(a.schema), listOf(a), (value) => value instanceof Set && [...value].every(a.isOutput)),
  record: (_, a) =>
    model(
      z.record(z.string(), a.schema),
      keyedBy(a, 'k', 'l'),
      (value) => isKeyed(value) && Object.values(value).every(a.isOutput),
    ),
  object: (_, a, b) => model(z.object({ a: a.schema, b: b.schema }), fields(a, b), hasFields(a, b)),
  strict: (_, a, b) => model(z.strictObject({ a: a.schema, b: b.schema }), fields(a, b), hasFields(a, b)),
  catchall: (_, a, b) =>
    model(
      z.object({ a: a.schema }).catchall(b.schema),
      fields(a, b),
      ({ a: first, ...rest }) => a.isOutput(first) && Object.values(rest).every(b.isOutput),
    ),
  both: (_, a, b) => model(z.object({ a: a.schema }).and(z.object({ b: b.schema })), fields(a, b), hasFields(a, b)),
  bothStrict: (_, a, b) =>
    model(z.strictObject({ a: a.schema }).and(z.strictObject({ b: b.schema })), fields(a, b), hasFields(a, b)),
  twice: (_, a) => same(a.schema.and(a.schema), a),
  tagged: (_, a, b) =>
    either(z.discriminatedUnion('tag', [tagged('x', a).schema, tagged('y', b).schema]), tagged('x', a), tagged('y', b)),
  plainTagged: (_, a, b) =>
    either(z.union([tagged('x', a).schema, tagged('y', b).schema]), tagged('x', a), tagged('y', b)),
}

const OTHER_KINDS = {
  optional: (_, a) =>
    model(a.schema.optional(), sometimes(a, undefined), (value) => value === undefined || a.isOutput(value)),
  nullable: (_, a) => model(a.schema.nullable(), sometimes(a, null), (value) => value === null || a.isOutput(value)),
  default: (_, a) =>
    model(a.schema.default(FALLBACK), sometimes(a, undefined), (value) => isFallback(value) || a.isOutput(value)),
  prefault: (_, a) => model(a.schema.prefault(a.sample(new Dice(1))), sometimes(a, undefined), a.isOutput),
  nonoptional: (_, a) => same(a.schema.optional().nonoptional(), a),
  catch: (witness, a) =>
    model(
      a.schema.catch(({ value }) => witness.watch(() => FALLBACK)(value)),
      a.sample,
      (value) => isFallback(value) || a.isOutput(value),
    ),
  success: (_, a) => model(z.success(a.schema), a.sample, (value) => typeof value === 'boolean'),
  preprocess: (witness, a) =>
    same(
      z.preprocess(
        witness.watch((value) => value),
        a.schema,
      ),
      a,
    ),
  map: (_, a) =>
    model(z.map(z.int(), a.schema), keyedBy(a, '1', '2'), (value) =>
      [...value].every(([key, part]) => Number.isInteger(key) && a.isOutput(part)),
    ),
  numbered: (_, a) =>
    model(z.record(z.int(), a.schema), keyedBy(a, '1', '2'), (value) => Object.values(value).every(a.isOutput)),
  exhaustive: (_, a) => model(z.record(z.enum(['a', 'b']), a.schema), fields(a, a), hasFields(a, a)),
  partial: (_, a) =>
    model(z.partialRecord(z.enum(['a', 'b']), a.schema), keyedBy(a, 'a', 'b'), (value) =>
      Object.values(value).every(a.isOutput),
    ),
  looseRecord: (_, a) =>
    model(
      z.looseRecord(z.string().regex(/^k/), a.schema),
      keyedBy(a, 'k', 'l'),
      (value) => !('k' in value) || a.isOutput(value.k),
    ),
  loose: (_, a, b) => model(z.looseObject({ a: a.schema }), fields(a, b), (value) => a.isOutput(value.a)),
  tuple: (_, a, b) =>
    model(
      z.tuple([a.schema, b.schema]),
      (dice) => [a.sample(dice), b.sample(dice)],
      (value) => value.length <= 2 && a.isOutput(value[0]) && b.isOutput(value[1]),
    ),
  rest: (_, a, b) =>
    model(
      z.tuple([a.schema], b.schema),
      (dice) => [a.sample(dice), ...listOf(b)(dice)],
      ([first, ...rest]) => a.isOutput(first) && rest.every(b.isOutput),
    ),
  union: (_, a, b) => either(z.union([a.schema, b.schema]), a, b),
  xor: (_, a, b) => either(z.xor([a.schema, b.schema]), a, b),
}

const LEAVES = { ...NATIVE_LEAVES, ...JSON_LEAVES, ...CONVERTED_LEAVES }
const KINDS = { ...PORTABLE_KINDS, ...OTHER_KINDS }

/** A recipe is the name of a leaf, or a list of a kind's name and its parts. */
export function modelOf(recipe, witness = new Witness()) {
  if (typeof recipe === 'string') return LEAVES[recipe](witness)
  const [kind, ...parts] = recipe
  return KINDS[kind](witness, ...parts.map((part) => modelOf(part, witness)))
}

export const mentions = (recipe, pattern) => [recipe].flat(Infinity).some((name) => pattern.test(name))

/** Start-up refuses an entity behind a preprocessor, and the compiler an id as a prefault. */
const isLoadable = (recipe) =>
  typeof recipe === 'string' ||
  (!(/^pre/.test(recipe[0]) && mentions(recipe, /entity/i)) && recipe.slice(1).every(isLoadable))

function recipes(leaves, kinds, depth = 4) {
  const leaf = fc.constantFrom(...Object.keys(leaves))
  if (depth === 0) return leaf
  const part = recipes(leaves, kinds, depth - 1)
  const composed = fc
    .tuple(fc.constantFrom(...Object.keys(kinds)), part, part)
    .map((recipe) => recipe.slice(0, kinds[recipe[0]].length))
  return fc.oneof({ withCrossShrink: true }, { arbitrary: leaf, weight: 1 }, { arbitrary: composed, weight: 3 })
}

export const anyRecipe = recipes(LEAVES, KINDS).filter(isLoadable)
export const nativeRecipe = recipes({ ...NATIVE_LEAVES, ...JSON_LEAVES }, KINDS).filter(
  (recipe) => !mentions(recipe, /^(set|map)$/),
)
export const portableRecipe = recipes({ ...NATIVE_LEAVES, ...CONVERTED_LEAVES }, PORTABLE_KINDS)
/** Start-up refuses a transform or an editor with no print in an answer, and the fallbacks here are not of their types. */
export const writableRecipe = recipes(
  without(LEAVES, /^awaited$/),
  without(KINDS, /transform|^pre|default|catch$|success/i),
).filter(isLoadable)

function without(kinds, pattern) {
  return Object.fromEntries(Object.entries(kinds).filter(([name]) => !pattern.test(name)))
}

const HOSTILE = [
  undefined,
  null,
  '',
  ' ',
  'x',
  '7',
  'RED',
  13,
  0,
  1.5,
  true,
  [],
  {},
  ['x'],
  [[]],
  { id: 1 },
  { a: null },
  { constructor: 1 },
]

/** The data with about one part in seven replaced by something else. */
export function spoil(data, dice) {
  if (dice.below(7) === 0) return dice.pick(...HOSTILE)
  if (Array.isArray(data)) return data.map((part) => spoil(part, dice))
  if (!isKeyed(data)) return data
  const extra = dice.below(9) === 0 ? { extra: 1 } : {}
  return { ...Object.fromEntries(Object.entries(data).map(([key, part]) => [key, spoil(part, dice)])), ...extra }
}
