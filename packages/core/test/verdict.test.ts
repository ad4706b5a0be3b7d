import t from 'tap'
import { z } from 'zod'
import { binder } from '../../express/src/index.js'
import { controller, DataBinder, entity, format, from, route } from '../src/index.js'
import { bad, json, refused, table } from './support/table.js'

const int = z.int()

const Range = z.object({ min: int.catch(0), max: int.catch(0) }).refine(({ min, max }) => max > min, { path: ['max'] })
table(t, 'what .catch() supplies is held to the rules around it', [
  [from.query(int.catch(0).pipe(int.min(1))), '?v=x', bad({ v: 'too_small' })],
  [from.query(int.catch(1).pipe(int.min(1))), '?v=x', 1],
  [from.query(Range), '?min=5&max=x', bad({ max: 'custom' })],
  [from.query(Range), '?min=x&max=5', { min: 0, max: 5 }],
])

const stored = (name, options = {}) =>
  entity({ name, id: int, find: (id) => ({ id }), idOf: (found) => found.id, ...options })
const Doc = stored('doc')
const startUp = (type) =>
  binder({ controllers: [controller({ routes: [route.post('/', { v: from.body(type) }, () => {})] })] })

t.test('an entity that no id would be read for is refused at start-up', async (t) => {
  const same = (value) => value
  const types = {
    'behind a preprocessor': z.preprocess(same, z.object({ doc: Doc })),
    'behind a pipe': z.object({ doc: z.unknown().pipe(Doc) }),
    'behind a codec': z.array(z.codec(z.string(), Doc, { decode: (text) => JSON.parse(text), encode: String })),
    'beside one that is loaded': z.object({ first: Doc, second: z.preprocess(same, Doc.optional()) }),
  }
  for (const [where, type] of Object.entries(types)) t.throws(() => startUp(type), /"v" has the entity "doc"/, where)
  t.doesNotThrow(() => startUp(Doc.pipe(Doc.refine(({ id }) => id > 0))), 'but not one that was loaded before the pipe')
})

const Folder = stored('folder', { authorize: (_, { target }) => target.meta.access === 'read' })
const Move = z.object({ source: Folder.meta({ access: 'read' }), target: Folder.meta({ access: 'write' }).optional() })
table(t, 'authorize is asked for each place', [
  [from.query(Move), '?source=1', { source: { id: 1 } }],
  [from.query(Move), '?source=1&target=1', refused(403)],
  [from.body(Move), json({ source: 1, target: 1 }), refused(403)],
])

t.test('a recursive union with no discriminator sent is read once for each level', async (t) => {
  let reads = 0
  const node = (op) =>
    z.object({
      op: z.literal(op),
      get left() {
        return Expression
      },
    })
  const counted = format(int, (text) => (reads++, Number(text)))
  const Expression = z.discriminatedUnion('op', [
    node('add'),
    node('sub'),
    z.object({ op: z.literal('num'), n: counted }),
  ])
  const { errors } = DataBinder.of(z.object({ e: Expression })).bind({ [`e${'.left'.repeat(12)}.n`]: '1' })
  t.strictSame([errors.map(({ field, code }) => [field, code]), reads], [[['e.op', 'required']], 1])
})
