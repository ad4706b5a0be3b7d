// What a route answers, for random schemas and values.
import { deepStrictEqual, ok } from 'node:assert'
import { Ajv2020 } from 'ajv/dist/2020.js'
import fc from 'fast-check'
import t from 'tap'
import { z } from 'zod'
import { controller, from, route } from '../../core/src/index.js'
import { Dice } from '../../../test/support/models/dice.js'
import { mentions, modelOf, nests, writableRecipe } from '../../../test/support/models/recipes.js'
import { RUNS } from '../../../test/support/runs.js'
import { binder } from '../../fetch/src/index.js'
import { openapi } from '../src/index.js'

const ajv = new Ajv2020({ strict: false, validateFormats: false })

/** A copy in which each of the models' objects has a field that its type does not declare. */
function withSecrets(value) {
  if (Array.isArray(value)) return value.map(withSecrets)
  if (value instanceof Set) return new Set([...value].map(withSecrets))
  if (value instanceof Map) return new Map([...value].map(([key, part]) => [key, withSecrets(part)]))
  if (value?.constructor !== Object) return value
  const copy = Object.fromEntries(Object.entries(value).map(([key, part]) => [key, withSecrets(part)]))
  return 'a' in value || 'v' in value || 'id' in value ? { ...copy, secret: 1 } : copy
}

async function answersWell(recipe, seed) {
  // The branches of such a union are each intersected with all the others, which start-up may refuse.
  fc.pre(!nests(recipe, /^twice$/, /^(codec|pipe|stringbool|numbered|exhaustive|partial)$/, /union|xor|tagged/i))
  const model = modelOf(recipe)
  const returns = z.object({ v: model.schema })
  // In a union, a record may take what was made for an object.
  const keepsAllKeys =
    mentions(recipe, /^(unknown|json|catchall)$/) ||
    nests(recipe, /^(union|xor)$/, /record|^(map|exhaustive|partial)$/i)
  let received
  const echo = (value) => ((received = value), keepsAllKeys ? value : withSecrets(value))
  const options = {
    errors: 'throw',
    controllers: [controller({ routes: [route.post('/', [from.body(returns)], echo, { returns })] })],
  }
  const app = binder(options)
  const post = (body) =>
    app(new Request('http://localhost/', { method: 'POST', headers: { 'content-type': 'application/json' }, body }))
  const { paths, components } = openapi(options, { title: 'Answers', version: '1' })
  const isValid = ajv.compile({ ...paths['/'].post.responses[200].content['application/json'].schema, components })

  const dice = new Dice(seed)
  for (let round = 0; round < 4; round++) {
    const response = await post(JSON.stringify({ v: model.sample(dice) })).catch((error) =>
      ok(error.status < 500, error),
    )
    if (!response) continue
    const [text, answered] = [await response.text(), received]
    ok(!text.includes('secret'), text)
    ok(isValid(JSON.parse(text)), `${text}: ${ajv.errorsText(isValid.errors)}`)
    // One branch's text may suit another, a loose object drops its other keys, and a JSON list has no `undefined`.
    const isAmbiguous =
      mentions(recipe, /^(union|xor|loose|looseRecord)$/) ||
      nests(recipe, /^catchall$/, /^unknown$/) ||
      nests(recipe, /^(tuple|rest|array|pair|set|map)$/, /^optional$/)
    if (isAmbiguous) continue
    await post(text)
    deepStrictEqual(received, answered, text)
  }
}

t.test('an answer holds no undeclared field, is valid by our document, and binds back to an equal value', () =>
  fc.assert(fc.asyncProperty(writableRecipe, fc.nat(), answersWell), { ...RUNS, includeErrorInReport: true }),
)
