// Models that are made of other models.
import { z } from 'zod'
import { Dice } from './dice.js'
import { holds, isKeyed, model } from './model.js'

const passesRefinement = (value) => value !== 13 && value !== 'ab' && value?.length !== 3 && value?.a !== 13
const FALLBACK = { fallback: [] }
export const isFallback = (value) => value?.fallback?.length === 0
const sometimes = (inner, nothing) => (dice) => (dice.below(3) ? inner.sample(dice) : nothing)
const same = (schema, inner) => model(schema, inner.sample, inner.isOutput)
const refined = (schema, inner) =>
  model(schema, inner.sample, (value) => passesRefinement(value) && inner.isOutput(value))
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

/** Each takes the witness and the models of its parts. These mean the same in JSON, a form and XML. */
export const PORTABLE_KINDS = {
  refine: (witness, a) => refined(a.schema.refine(witness.watch(passesRefinement)), a),
  awaitedRefine: (witness, a) => refined(a.schema.refine(witness.watch(async (value) => passesRefinement(value))), a),
  eagerRefine: (witness, a) => refined(a.schema.refine(witness.watch(passesRefinement), { when: () => true }), a),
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

export const OTHER_KINDS = {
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
  bothRecords: (_, a, b) =>
    model(
      z.record(z.enum(['a']), a.schema).and(z.record(z.string().regex(/^b/), b.schema)),
      fields(a, b),
      (value) => a.isOutput(value.a) && (!('b' in value) || b.isOutput(value.b)),
    ),
  objectAndRecords: (_, a, b) =>
    model(
      z
        .object({})
        .and(z.record(z.enum(['a']), a.schema))
        .and(z.record(z.enum(['b']), b.schema)),
      fields(a, b),
      hasFields(a, b),
    ),
  sharedRecord: (_, a, b) =>
    model(
      z.record(z.string(), z.object({ a: a.schema })).and(z.record(z.enum(['k']), z.object({ b: b.schema }))),
      (dice) => ({ k: fields(a, b)(dice) }),
      (value) => hasFields(a, b)(value.k),
    ),
  fieldInRecord: (_, a, b) =>
    model(
      z.object({ k: z.object({ a: a.schema }) }).and(z.record(z.string(), z.object({ b: b.schema }))),
      (dice) => ({ k: fields(a, b)(dice) }),
      (value) => hasFields(a, b)(value.k),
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
