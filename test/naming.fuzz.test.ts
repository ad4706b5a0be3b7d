// An app with camelCase fields under `naming` must look, from outside, just like its twin that declares snake_case.
import { deepStrictEqual } from 'node:assert'
import fc from 'fast-check'
import t from 'tap'
import { controller, from, onto, route, withResult } from '../packages/core/src/index.js'
import { binder } from '../packages/fetch/src/index.js'
import { openapi } from '../packages/openapi/src/index.js'
import { asForm, asXml } from './support/encodings.js'
import { Dice } from './support/models/dice.js'
import { spoil } from './support/models/spoil.js'
import { supportedObject } from './support/models/supported.js'
import { RUNS } from './support/runs.js'
import { form, json, typed, xml } from './support/table.js'

const SNAKE = {
  userId: 'user_id',
  firstName: 'first_name',
  HTMLBody: 'html_body',
  isOK: 'is_ok',
  kindOf: 'kind_of',
  ownValue: 'own_value',
  subTrees: 'sub_trees',
}
const snake = (name) => SNAKE[name] ?? name

function twin(seed, declared, options) {
  const { schema, paths, sample } = supportedObject(seed, { declared, sent: snake })
  const pattern = (spell) =>
    new Dice(seed)
      .pick(...paths)
      .map(spell)
      .join('.')
  const sent = from.body(schema, { accepts: ['json', 'form', 'xml'] })
  let stored
  const changed = onto(
    from.custom(() => stored),
    sent,
  )
  const echo = (path, v, initBinder) => route.post(path, { v }, ({ v }) => v, { returns: schema, initBinder })
  const search = route.get('/search', { v: from.query(schema) }, ({ v }) => v, { returns: schema })
  const shown = ({ v }) => ({
    errors: v.errors.map(({ field, code, message }) => [
      field,
      code,
      message,
      v.fieldErrors(field).length,
      v.fieldText(field),
    ]),
    texts: paths.map((path) => [declared, snake].map((spell) => v.fieldTexts(path.map(spell).join('.')))),
    passed: Object.keys(v.partial).map(snake),
  })
  const link = ({ v, linkTo }) => {
    try {
      return linkTo(search, { v })
    } catch {
      return 'no link'
    }
  }
  const routes = [
    route.post('/store', { v: sent }, ({ v }) => (stored = v), { returns: schema }),
    echo('/onto', changed),
    echo('/guarded', changed, (binder) => binder.setDisallowedFields(pattern(declared))),
    echo('/disallowed', sent, (binder) => binder.setDisallowedFields(pattern(snake))),
    echo('/allowed', sent, (binder) => binder.setAllowedFields(pattern(declared))),
    echo('/required', sent, (binder) => binder.setRequiredFields(pattern(declared))),
    route.post('/result', { v: withResult(sent) }, shown),
    route.post('/link', { v: sent, linkTo: from.links() }, link),
  ]
  const all = { ...options, errors: 'respond', controllers: [controller({ routes: [...routes, search] })] }
  const app = binder(all)
  const ask = async (path, request) => {
    const response = await app(new Request(`http://localhost${path}`, { method: 'POST', ...request }))
    return [path, response.status, await response.text()]
  }
  return {
    sample,
    ask,
    paths: routes.map(({ path }) => path),
    document: () => openapi(all, { title: 'Twin', version: '1' }),
  }
}

const mergePatch = (data) => typed('application/merge-patch+json', JSON.stringify(data))
const ENCODINGS = [json, mergePatch, (data) => form(asForm(data)), (data) => xml(asXml(data))]

t.test('respelling both the schema and the input changes nothing but the spelling', () =>
  fc.assert(
    fc.asyncProperty(fc.nat(), async (seed) => {
      const [camel, plain] = [twin(seed, String, { naming: 'snake_case' }), twin(seed, snake, {})]
      deepStrictEqual(camel.document(), plain.document())
      const dice = new Dice(seed)
      for (const isSpoilt of [false, false, true]) {
        const data = JSON.parse(JSON.stringify(isSpoilt ? (spoil(camel.sample(dice), dice) ?? {}) : camel.sample(dice)))
        const request = (typeof data === 'object' ? dice.pick(...ENCODINGS) : json)(data)
        for (const path of camel.paths) deepStrictEqual(await camel.ask(path, request), await plain.ask(path, request))
      }
    }),
    { ...RUNS, includeErrorInReport: true },
  ),
)
