// A value that goes through the client to a route, and back, is the same value at both ends.
import { deepStrictEqual, match, ok } from 'node:assert'
import fc from 'fast-check'
import t from 'tap'
import { z } from 'zod'
import { Dice } from '../../../test/support/models/dice.js'
import { supportedObject } from '../../../test/support/models/supported.js'
import { RUNS } from '../../../test/support/runs.js'
import { controller, from, route } from '../../core/src/index.js'
import { binder } from '../../fetch/src/index.js'
import { clientOf } from './support.js'

const ODD_TEXTS = ['', ' ', ' a ', 'null', '7', 'a\nb', '%2C', '["a"]', 'a=b&c+d', '日本']
const leaves = [() => [z.string(), (dice) => dice.pick(...ODD_TEXTS)]]

/** What a handler gets for some JSON; undefined where that breaks a rule. */
function valueMaker(schema) {
  let value
  const keep = route.post('/', { v: from.body(schema) }, ({ v }) => void (value = v))
  const app = binder({ controllers: [controller({ routes: [keep] })] })
  return async (data) => {
    const init = { method: 'POST', headers: { 'content-type': 'application/json' }, body: JSON.stringify(data) }
    return (await app(new Request('http://localhost/', init))).ok ? value : undefined
  }
}

t.test('JSON carries every value, and text carries it or refuses it before sending', async () => {
  const counts = { carried: 0, refused: 0 }
  await fc.assert(
    fc.asyncProperty(fc.nat(), fc.constantFrom('none', 'snake_case'), fc.boolean(), async (seed, naming, strict) => {
      const { schema, sample } = supportedObject(seed, { leaves })
      const value = await valueMaker(schema)(sample(new Dice(seed)))
      fc.pre(value !== undefined)
      for (const kind of ['body', 'part', 'query', 'form']) {
        let got
        const echo = route.post('/', { v: from[kind](schema) }, ({ v }) => (got = v), { returns: schema })
        const api = clientOf([echo], { naming, strict })
        const back = await api.call(echo, { v: value }).catch((error) => error)
        const isText = kind === 'query' || kind === 'form'
        if (isText && api.sent.length === 0) {
          match(back.message, /cannot be called: "/)
          counts.refused++
          continue
        }
        const [{ url }] = api.sent
        deepStrictEqual({ url, got, back }, { url, got: value, back: value })
        if (isText) counts.carried++
      }
    }),
    { ...RUNS, includeErrorInReport: true },
  )
  ok(counts.carried > 3 * counts.refused, JSON.stringify(counts))
})
