import t from 'tap'
import { z } from 'zod'
import {
  answer,
  BindingError,
  controller,
  ConversionError,
  DataBinder,
  format,
  from,
  HttpError,
  route,
  withResult,
} from '../packages/core/src/index.js'
import { onEachHost } from './support/apps.js'
import { int, text, Unread } from './support/samples.js'
import { hook, inQuery, serving, throwing } from './support/shorthand.js'
import { bad, describeRequest, httpTable, json, mismatch, refused, table } from './support/table.js'

const search = route.post(
  '/search/:id',
  {
    id: from.path(int),
    size: from.query(int.max(100)),
    token: from.header('X-Token', z.uuid()),
    body: from.body(z.object({ rows: z.array(z.object({ on: z.boolean() })) })),
  },
  () => 'ok',
)
const wrong = { url: '/search/secret?size=500', ...json({ rows: [{ on: 'secret' }] }) }

onEachHost(
  t,
  'a 400 is a problem document that lists each error and quotes no value',
  serving([search]),
  async (t, send) => {
    const problem = await send(wrong)
    t.equal(problem.type, 'application/problem+json; charset=utf-8')
    t.strictSame(problem.json, {
      type: 'about:blank',
      title: 'Bad Request',
      status: 400,
      detail: 'path "id": must be an integer (and 3 more)',
      errors: [
        { in: 'path', field: 'id', code: 'typeMismatch', message: 'must be an integer' },
        { in: 'query', field: 'size', code: 'too_big', message: 'must be at most 100' },
        { in: 'header', field: 'X-Token', code: 'required', message: 'is required' },
        { in: 'body', field: 'rows[0].on', code: 'typeMismatch', message: 'must be true or false' },
      ],
    })
  },
)

const describeError = (error) => ({
  isBinding: error instanceof BindingError,
  status: error.status,
  message: error.message,
  last: error.errors?.at(-1),
})
onEachHost(
  t,
  "errors: 'throw' hands a BindingError to the app's error handler",
  (name) =>
    serving([search], {
      errors: 'throw',
      before: ({ native }) =>
        void (name === 'express' && native.app.use((error, _req, res, _next) => res.json(describeError(error)))),
    }),
  async (t, send) => {
    const codes = [
      'typeMismatch.body.rows[0].on',
      'typeMismatch.body.rows.on',
      'typeMismatch.rows[0].on',
      'typeMismatch.rows.on',
      'typeMismatch.on',
      'typeMismatch.boolean',
      'typeMismatch',
    ]
    const last = {
      in: 'body',
      field: 'rows[0].on',
      code: 'typeMismatch',
      codes,
      message: 'must be true or false',
      params: { expected: 'boolean' },
      rejectedValue: 'secret',
    }
    t.strictSame((await send(wrong)).json, {
      isBinding: true,
      status: 400,
      message: 'path "id": must be an integer (and 3 more)',
      last,
    })
  },
  { fastify: (app) => app.setErrorHandler((error, _request, reply) => reply.code(200).send(describeError(error))) },
)

onEachHost(
  t,
  "errors: 'throw' still gives a 400 where the app has no error handler",
  serving([search], { errors: 'throw' }),
  async (t, send) => {
    t.match(await send(wrong), { status: 400, text: 'must be an integer' })
  },
)

httpTable(t, "what the program's own code throws decides the status", [
  [inQuery(format(int, async () => Promise.reject(new ConversionError('is odd')))), '?v=1', mismatch('v', /^is odd$/)],
  [inQuery(format(int, throwing(new HttpError(409, 'Busy')))), '?v=1', refused(409, /Busy/)],
  [inQuery(format(int, async () => Promise.reject(new Error('secret')))), '?v=1', refused(500)],
  [inQuery(int), '?v=1', refused(500), hook(throwing('not an error'))],
  [inQuery(int), '?v=1', refused(401), { before: async () => Promise.reject(new HttpError(401)) }],
  [inQuery(int), '?v=1', refused(500), hook((binder) => binder.addValidator(Number, throwing(new Error('secret'))))],
  [inQuery(int.refine(() => Promise.reject(new Error('secret')))), '?v=1', refused(500)],
  [inQuery(int.transform(throwing(new Error('secret')))), '?v=1', refused(500)],
  [
    from.query(
      z.object({
        a: format(
          z.custom((value) => /a/.test(value)),
          throwing(new Error()),
        ),
      }),
    ),
    '?a=1',
    mismatch('a'),
  ],
  [from.custom(() => Promise.reject(undefined)), '', refused(500)],
  [inQuery(Unread), '?v=1', refused(500), hook(() => undefined)],
])

const refusing = (status) => throwing(new HttpError(status))
const slowly = (act) => () => new Promise((resolve) => setTimeout(resolve, 5)).then(act)
const statusSources = {
  editor: (act) => from.query('q', format(text, act)),
  refinement: (act) => from.query('q', text.refine(act)),
  resolver: (act) => from.custom(act),
}
const orders = Object.entries(statusSources).flatMap(([first, early]) =>
  Object.entries(statusSources).flatMap(([second, late]) => [
    [`a slow ${first} before a quick ${second}`, [early(slowly(refusing(401))), late(refusing(404))]],
    [`a slow ${first} before a slow ${second}`, [early(slowly(refusing(401))), late(async () => refusing(404)())]],
    [
      `a field error before a slow ${first} and a ${second}`,
      [from.query('q', int), early(slowly(refusing(401))), late(refusing(404))],
    ],
  ]),
)
onEachHost(
  t,
  "of several statuses, the earliest argument's wins",
  serving(orders.map(([, signature], at) => route.get(`/${at}`, signature, () => 'ran'))),
  async (t, send) => {
    for (const [at, [name]] of orders.entries()) t.equal((await send(`/${at}?q=x`)).status, 401, name)
  },
)

class Taken extends Error {}
const failing = (path, error, options = {}) => route.get(path, [], () => Promise.reject(error), options)
const errorRoutes = controller({
  onError: (error) => (error instanceof Taken ? answer(409, { taken: error.message }) : undefined),
  routes: [
    failing('/domain', new Taken('Ines'), { returns: z.object({ id: int, name: text }) }),
    failing('/inner', new Taken(), { onError: async () => new HttpError(410, 'Gone') }),
    failing('/replaced', new Error(), { onError: () => Promise.reject(new Taken('later')) }),
    failing('/problem', new HttpError(402, 'Pay')),
    failing('/fault', new Error('secret')),
    route.get('/before', [], () => {}, { before: () => Promise.reject(new Taken('early')) }),
    route.get('/input', { n: from.query(int) }, () => {}),
  ],
})
const ownFormat = (error, request) =>
  error instanceof BindingError && request.query('own')
    ? answer(
        422,
        error.errors.map(({ field }) => field),
      )
    : undefined

onEachHost(
  t,
  'onError is asked innermost first',
  { controllers: [errorRoutes], onError: ownFormat },
  async (t, send) => {
    const ANSWERS = {
      '/domain': [409, { taken: 'Ines' }],
      '/inner': [410, { detail: 'Gone' }],
      '/replaced': [409, { taken: 'later' }],
      '/before': [409, { taken: 'early' }],
      '/input?own=1': [422, ['n']],
      '/input': [400, { errors: [{ in: 'query', field: 'n', code: 'required' }] }],
      '/problem': [402, { detail: 'Pay' }],
    }
    for (const [url, [status, json]] of Object.entries(ANSWERS)) t.match(await send(url), { status, json }, url)
    const { status, text } = await send('/fault')
    t.strictSame([status, text.includes('secret')], [500, false])
  },
)

const n = from.query(int)
const unprocessable = controller({
  routes: [
    route.get('/input', { n }, () => {}),
    route.get('/inner', { n }, () => {}, { badInputStatus: 400 }),
    route.get('/asked', { n }, () => {}, { onError: ({ status }) => answer(status, { asked: status }) }),
    route.get('/result', { n: withResult(n) }, ({ n }) => Promise.reject(n.toError())),
    failing(
      '/data',
      DataBinder.of(z.object({ n: int }))
        .bind({})
        .toError(),
    ),
    route.post('/body', [from.body(z.array(z.json()))], () => {}, { limits: { depth: 2 } }),
    failing('/own', new HttpError(400, 'No')),
  ],
})

onEachHost(
  t,
  'badInputStatus is the status of field errors, and of nothing else',
  { controllers: [unprocessable], badInputStatus: 422 },
  async (t, send) => {
    const missing = { status: 422, title: 'Unprocessable Entity', errors: [{ field: 'n', code: 'required' }] }
    const ANSWERS = [
      [{ url: '/input' }, 422, missing],
      [{ url: '/result' }, 422, missing],
      [{ url: '/data' }, 422, missing],
      [{ url: '/inner' }, 400, { status: 400, title: 'Bad Request' }],
      [{ url: '/asked' }, 422, { asked: 422 }],
      [{ url: '/body', ...json('[') }, 422, { errors: [{ code: 'malformed' }] }],
      [{ url: '/body', ...json('[[[1]]]') }, 400, { detail: /limit "depth"/ }],
      [{ url: '/own' }, 400, { detail: 'No' }],
    ]
    for (const [request, status, json] of ANSWERS)
      t.match(await send(request), { status, json }, describeRequest(request))
  },
)

const flagged = z.string().transform((text, context) => (context.addIssue({ code: 'custom', schema: 'v1' }), text))
table(t, "an issue may have members of the program's own", [[from.query('v', flagged), '?v=1', bad({ v: 'custom' })]])

const worded = (word) => ({ error: (issue) => `[${word(issue)}]` })
const byPath = worded(({ path }) => path.join('/'))
const Rows = z.object({ rows: z.array(z.object({ name: z.string(byPath).min(2, byPath) })) })
const byBranches = worded(({ errors }) => errors.map(([{ code, path }]) => `${code}${path.length}`))
const preprocessed = (type) => z.preprocess((value) => value, type)
const Tagged = z.discriminatedUnion(
  'is',
  [z.object({ is: z.enum(['a', 'b']) })],
  worded(({ options }) => options),
)
table(t, "a schema's error map finds in an issue what zod puts there", [
  [from.body(Rows), json({ rows: [{ name: 'a' }] }), bad({ 'rows[0].name': 'too_small' }, /^\[rows\/0\/name]$/)],
  [from.body(Rows), json({ rows: [{ name: 1 }] }), mismatch('rows[0].name', /^\[rows\/0\/name]$/)],
  [from.body(Rows), json({ rows: [{}] }), bad({ 'rows[0].name': 'required' }, /^\[rows\/0\/name]$/)],
  [inQuery(z.string().min(2, byPath)), '?v=a', bad({ v: 'too_small' }, /^\[]$/)],
  [inQuery(z.union([int, z.literal('all')], byBranches)), '', bad({ v: 'required' }, /invalid_type0,invalid_value0/)],
  [inQuery(z.union([int, z.boolean()], byBranches)), '?v=x', mismatch('v', /invalid_type0,invalid_type0/)],
  [inQuery(z.union([z.literal(1), z.literal(2)], byBranches)), '?v=3', mismatch('v', /invalid_value0,invalid_value0/)],
  [
    inQuery(preprocessed(z.union([int, z.boolean()], byBranches))),
    '?v=x',
    bad({ v: 'invalid_union' }, /invalid_type0,invalid_type0/),
  ],
  [from.body(preprocessed(Tagged)), json({ is: 'c' }), bad({ is: 'invalid_union' }, /^\[a,b]$/)],
  [
    from.body(
      z.xor(
        [int, text, z.number()],
        worded(({ matches }) => matches),
      ),
    ),
    json(1),
    bad({ '': 'invalid_union' }, /^\[0,2]$/),
  ],
])
