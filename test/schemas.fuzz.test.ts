import { asForm, asXml, leavesOf } from './support/encodings.js'
// Properties of binding that hold for every schema, tried on random ones.
import { deepStrictEqual, ok } from 'node:assert'
import { inspect, isDeepStrictEqual } from 'node:util'
import fc from 'fast-check'
import Fastify from 'fastify'
import t from 'tap'
import { z } from 'zod'
import { binder } from '../packages/fastify/src/index.js'
import { controller, from, onto, route, withResult } from '../packages/core/src/index.js'
import { Dice } from './support/models/dice.js'
import { isFallback } from './support/models/kinds.js'
import { holds, Witness } from './support/models/model.js'
import {
  anyRecipe,
  mentions,
  modelOf,
  nativeRecipe,
  nests,
  portableRecipe,
  rivalsRecipe,
  withoutWaiting,
} from './support/models/recipes.js'
import { spoil } from './support/models/spoil.js'
import { objectData, overlapping, viewOf } from './support/models/views.js'
import { RUNS } from './support/runs.js'
import { form, json, xml } from './support/table.js'

/** Each variant is a descriptor and perhaps route options. Gives a function for each, from a request to what became of it. */
async function serve(...variants) {
  let received, thrown
  const routes = variants.map(([v, options], at) =>
    route.post(`/${at}`, { v }, ({ v }) => void (received = v), options),
  )
  const app = Fastify().setErrorHandler((error, _, reply) => ((thrown = error), reply.code(500).send()))
  await app.register(binder, { controllers: [controller({ routes })] })
  return variants.map((_, at) => async ({ body, headers, url = '' }) => {
    const answer = await app.inject({ method: 'POST', url: `/${at}${url}`, headers, payload: body })
    if (answer.statusCode >= 500) throw thrown
    if (answer.statusCode !== 204) return { status: answer.statusCode, errors: named(answer.json().errors) }
    if (!received?.fieldText) return { status: 204, value: received }
    return received.ok ? { status: 204, value: received.value } : { status: 400, errors: named(received.errors) }
  })
}

const named = (errors) => errors.map(({ field, code }) => `${field}: ${code}`).sort()
const body = (shape) => from.body(z.object(shape), { accepts: ['json', 'form', 'xml'] })
const asJson = (data) => JSON.parse(JSON.stringify(data))

/** Some values that were made for the model, and some that were then spoilt. */
function samplesOf(model, seed) {
  const dice = new Dice(seed)
  return [0, 0, 1, 1, 1, 1].map((isSpoilt) =>
    asJson({ v: isSpoilt ? spoil(model.sample(dice), dice) : model.sample(dice) }),
  )
}

function property(title, recipes, check) {
  t.test(title, () => fc.assert(fc.asyncProperty(recipes, fc.nat(), check), { ...RUNS, includeErrorInReport: true }))
}

const hasEmptyPart = (data) =>
  typeof data === 'object' && (Object.keys(data).length === 0 || Object.values(data).some(hasEmptyPart))

const holdsFallback = (data) => isFallback(data) || (Object(data) === data && Object.values(data).some(holdsFallback))

property('JSON that zod accepts binds to what zod gives', nativeRecipe, async (recipe, seed) => {
  // z.success loses the issues of a union's branch, though it keeps all others.
  fc.pre(!nests(recipe, /^success$/, /^(union|plainTagged)$/))
  const model = modelOf(recipe)
  // When zod 4.6 has to wait, it misplaces the rest of a tuple, lets a later branch overtake an earlier one, and
  // forgives a key that two strict objects both refuse. So it is asked about a twin that never waits.
  const twin = z.object({ v: modelOf(withoutWaiting(recipe)).schema })
  const [bind] = await serve([body({ v: model.schema })])
  for (const [at, data] of samplesOf(model, seed).entries()) {
    const parsed = await twin.safeParseAsync(data).catch(() => ({ success: false }))
    // By the rules, text converts and blanks drop out before .catch() has its turn, and a union keeps declared fields.
    if (!parsed.success || (at > 1 && mentions(recipe, /^(catch|success|union|xor)$/))) continue
    // What was made for a later branch is just as spoilt to an earlier one that catches.
    if (nests(recipe, /^(union|xor)$/, /^catch$/) && holdsFallback(parsed.data)) continue
    const result = await bind(json(data))
    // And no value is `required`, where zod lets a tuple with a rest leave out its z.unknown().
    const lacksFirst = result.errors?.every((error) => error.endsWith('[0]: required'))
    if (at > 1 && lacksFirst && nests(recipe, /^rest$/, /^unknown$/)) continue
    deepStrictEqual(result, { status: 204, value: parsed.data }, inspect(data, { depth: null }))
  }
})

property(
  'an intersection keeps what any side takes, at every depth',
  fc.integer({ min: 1, max: 3 }),
  async (depth, seed) => {
    const dice = new Dice(seed)
    const data = { v: objectData(dice, depth) }
    const shape = { v: viewOf(data.v, dice).and(viewOf(data.v, dice)) }
    const [bind] = await serve([body(shape)])
    const [result, expected] = [await bind(json(data)), z.object(shape).parse(data)]
    if (!overlapping.has(dice)) return deepStrictEqual(result, { status: 204, value: expected })
    // A union may prefer a branch that keeps more, and a missing z.json() is null.
    deepStrictEqual(result.errors, undefined)
    const sent = new Set(leavesOf(data).map(String))
    deepStrictEqual(
      leavesOf(result.value).filter((leaf) => leaf[1] !== null && !sent.has(String(leaf))),
      [],
    )
  },
)

property(
  'a success is of the output type, and no marker or unloaded entity gets out',
  anyRecipe,
  async (recipe, seed) => {
    const witness = new Witness()
    const model = modelOf(recipe, witness)
    const [bind] = await serve([body({ v: model.schema })])
    for (const data of samplesOf(model, seed)) {
      for (const request of [json(data), form(asForm(data))]) {
        const { status, value } = await bind(request)
        ok(status !== 204 || holds(model, value.v), `${request.body} gave ${inspect(value, { depth: null })}`)
        const shown = inspect([value, witness.calls.splice(0)], { depth: null })
        ok(!/Symbol\(|\b(?!Code|Set|Map)[A-Z]\w+ \{/.test(shown), `${request.body} showed ${shown}`)
      }
    }
  },
)

property('what does not concern a value changes no result', anyRecipe, async (recipe, seed) => {
  const model = modelOf(recipe)
  const { schema: v } = model
  class Unrelated {}
  const hooked = (initBinder) => [body({ v }), { initBinder }]
  const variants = {
    'an async hook': hooked(async (binder) => binder.setTimeZone('UTC')),
    'a pattern for no field': hooked((binder) => binder.setDisallowedFields('nothing')),
    'an editor of another type': hooked((binder) => binder.registerCustomEditor(Unrelated, () => new Unrelated())),
    'a validator of another type': hooked((binder) =>
      binder.addValidator(Unrelated, (_, errors) => errors.reject('unrelated')),
    ),
    withResult: [withResult(body({ v }))],
    'an async rule around it': [
      from.body(
        z.object({ v }).refine(async () => true),
        { accepts: ['json', 'form'] },
      ),
    ],
    'a sibling that is caught': [body({ v, sibling: z.int().catch(1) })],
  }
  const [plain, ...others] = await serve([body({ v })], ...Object.values(variants))
  const [strict] = await serve([body({ v }), { limits: { errors: 1 } }])
  for (const data of samplesOf(model, seed)) {
    for (const request of [json({ ...data, sibling: 'x' }), form(asForm({ ...data, sibling: 'x' }))]) {
      const expected = await plain(request)
      for (const [at, bind] of others.entries()) {
        const result = await bind(request)
        delete result.value?.sibling
        deepStrictEqual(
          result,
          expected,
          `${Object.keys(variants)[at]} on ${request.body}: ${inspect([result, expected], { depth: null })}`,
        )
      }
      // A list that is given up early never gets to its forbidden entity, and .catch() may then replace it.
      if (expected.status === 403 && nests(recipe, /^catch$/, /entity/i)) continue
      deepStrictEqual((await strict(request)).value, expected.value, `a low limit of errors on ${request.body}`)
    }
  }
})

property(
  'a rule never meets a value that a low limit of errors has left unchecked',
  anyRecipe,
  async (recipe, seed) => {
    const model = modelOf(recipe)
    const seen = []
    const Watched = z.object({ first: z.array(z.int().min(1)), v: model.schema }).refine((value) => seen.push(value))
    const binds = await serve([from.body(Watched)], [from.body(Watched), { limits: { errors: 1 } }])
    for (const data of samplesOf(model, seed)) {
      const seenBy = async (bind) => (await bind(json({ first: [0, 0, 0].slice(seed % 4), ...data })), seen.splice(0))
      const [always, limited] = [await seenBy(binds[0]), await seenBy(binds[1])]
      // A list that is given up early never gets to its forbidden entity, and .catch() may then replace it.
      if (limited.length > 0 && !nests(recipe, /^catch$/, /entity/i))
        deepStrictEqual(limited, always, JSON.stringify(data))
    }
  },
)

property(
  'a rule meets JSON that needs no converting only where zod would run it',
  fc.oneof(nativeRecipe, rivalsRecipe),
  async (recipe, seed) => {
    const seen = []
    const model = modelOf(withoutWaiting(recipe))
    const Watched = z.object({ v: model.schema }).refine((value) => seen.push(value))
    const [bind] = await serve([from.body(Watched)])
    for (const data of samplesOf(model, seed)) {
      const { status } = await bind(json(data))
      if (!isDeepStrictEqual(seen.splice(0), [data]) || status === 204) continue
      Watched.safeParse(data)
      deepStrictEqual(seen.splice(0).length, 1, JSON.stringify(data))
    }
  },
)

property('z.xor refuses what both its branches take', anyRecipe, async (recipe, seed) => {
  // The other branches are asked about what the first has read. That says too little of input which is blank, as a
  // spoilt sample may be, or which could not be read and was caught.
  fc.pre(!mentions(recipe, /^catch$/))
  const model = modelOf(recipe)
  const [one, other] = [z.object({ v: model.schema }), z.object({ v: model.schema })]
  const [bind] = await serve([from.body(z.xor([one, other]), { accepts: ['json', 'form'] })])
  for (const data of samplesOf(model, seed).slice(0, 2)) {
    for (const request of [json(data), form(asForm({ ...data, other: 1 }))]) {
      const result = await bind(request)
      ok(result.status !== 204, `${request.body} gave ${inspect(result.value, { depth: null })}`)
    }
  }
})

property('an argument binds as it does when it is a field', anyRecipe, async (recipe, seed) => {
  const model = modelOf(recipe)
  const [alone, watched] = await serve([from.query('v', model.schema)], [withResult(from.query('v', model.schema))])
  for (const data of samplesOf(model, seed)) {
    const request = { url: `?${asForm(data)}` }
    deepStrictEqual(await alone(request), await watched(request), request.url)
  }
})

property('a long list binds as a short one does', anyRecipe, async (recipe, seed) => {
  const model = modelOf(recipe)
  const [bind] = await serve([body({ rows: z.array(z.object({ v: model.schema })) })])
  const row = samplesOf(model, seed)[seed % 4]
  const [short, long] = [await bind(json({ rows: [row] })), await bind(json({ rows: Array(1100).fill(row) }))]
  deepStrictEqual([long.status, long.value?.rows.at(-1)], [short.status, short.value?.rows[0]], JSON.stringify(row))
})

property('the same data binds alike as JSON, a form and XML', portableRecipe, async (recipe, seed) => {
  const model = modelOf(recipe)
  const [bind] = await serve([body({ v: model.schema })])
  const dice = new Dice(seed)
  // Keys cannot say that a list or a record is there but empty.
  for (const data of [1, 2, 3, 4].map(() => ({ v: model.sample(dice) })).filter((data) => !hasEmptyPart(data))) {
    const { status, value } = await bind(json(data))
    for (const request of [form(asForm(data)), xml(asXml(data))]) {
      const result = await bind(request)
      deepStrictEqual(
        [result.status, result.value],
        [status, value],
        `${request.body}: ${inspect(result, { depth: null })}`,
      )
    }
  }
})

/** A key that is undefined is as good as none. */
function withoutUndefined(value) {
  if (Array.isArray(value)) return value.map(withoutUndefined)
  if (value instanceof Set || value instanceof Map) return new value.constructor([...value].map(withoutUndefined))
  if (!value || ![Object.prototype, null].includes(Object.getPrototypeOf(value))) return value
  const defined = Object.entries(value).filter(([, part]) => part !== undefined)
  return Object.fromEntries(defined.map(([key, part]) => [key, withoutUndefined(part)]))
}

const shownInFull = (value) => inspect(withoutUndefined(value), { depth: null, sorted: true })

property(
  'an edit gives a value of the output type, and keeps what it may not touch',
  anyRecipe,
  async (recipe, seed) => {
    // Without a tag, a stored value's branch is a guess. And the copy of a transform's output knows no entity in it.
    fc.pre(!mentions(recipe, /^(union|xor)$/) && !nests(recipe, /transform|^(codec|pipe)$/i, /entity/i))
    // The models' prefault may be text that is yet to be converted, which .optional() lets pass as none.
    fc.pre(!nests(recipe, /^optional$/, /^prefault$/))
    const model = modelOf(recipe)
    const shape = { v: model.schema, n: z.int() }
    const editing = onto(
      from.custom(() => stored),
      body(shape),
    )
    const guarding = { initBinder: (binder) => binder.setDisallowedFields('v') }
    const [create, edit, guarded] = await serve([body(shape)], [editing], [editing, guarding])
    const samples = samplesOf(model, seed)
    const stored = (await create(json({ ...samples[0], n: 1 }))).value
    const before = inspect(stored, { depth: null })
    // The models' fallback is not of its type, and a copy has no key that is undefined.
    fc.pre(stored !== undefined && !/fallback|box: undefined/.test(before))
    // The result has no key that a loose type merely lets through.
    const losesKeys = mentions(recipe, /^loose/) || nests(recipe, /^catchall$/, /^unknown$/)
    const keeps = ({ value }, { body }) =>
      losesKeys || deepStrictEqual(shownInFull(value?.v), shownInFull(stored.v), `${body} over ${before}`)
    keeps(await edit(json({ n: 2 })), { body: 'another field' })
    for (const request of [...samples.flatMap((data) => [json(data), form(asForm(data))]), form('v='), form('_v=1')]) {
      const { status, value } = await edit(request)
      const shown = `${request.body} over ${before} gave ${inspect(value, { depth: null })}`
      ok(status !== 204 || holds(model, value.v), shown)
      keeps(await guarded(request), request)
    }
    deepStrictEqual(inspect(stored, { depth: null }), before)
  },
)

const NESTINGS = [
  (v, next) => z.union([z.object({ v }), z.object({ next })]),
  (v, next) => z.union([z.object({ next, other: z.int() }), z.object({ next }), z.object({ v })]),
  (v, next) => z.union([z.object({ v }), z.object({ next }).and(z.object({ next }))]),
  (v, next) => z.xor([z.object({ next, other: z.int() }), z.object({ next }), z.object({ v })]),
]

property('callbacks run no more often for a deep value than for a shallow one', anyRecipe, async (recipe, seed) => {
  const witness = new Witness()
  const model = modelOf(recipe, witness)
  // Only the innermost level has a `v`, and no other calls back for the lack of one.
  const v = z.tuple([model.schema])
  const Nested = NESTINGS[seed % NESTINGS.length](
    v,
    z.lazy(() => Nested),
  )
  const [bind] = await serve([
    from.body(Nested),
    { initBinder: (binder) => seed % 2 && binder.setDisallowedFields('*.extra') },
  ])
  const callsAt = async (depth, data) => {
    await bind(json(Array.from({ length: depth }).reduce((next) => ({ next }), { v: [data.v] })))
    return witness.calls.splice(0).length
  }
  for (const data of samplesOf(model, seed)) {
    const [shallow, deep] = [await callsAt(3, data), await callsAt(12, data)]
    ok(deep <= shallow, `${JSON.stringify(data)}: ${shallow} calls at depth 3, and ${deep} at depth 12`)
  }
})
