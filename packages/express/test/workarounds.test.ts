import { createRequire } from 'node:module'
import express from 'express'
import multer from 'multer'
import t from 'tap'
import { z } from 'zod'
import { controller, from, HttpError, route } from '../../core/src/index.js'
import { listen, send, stop } from '../../../test/support/apps.js'
import { throwing } from '../../../test/support/shorthand.js'
import { form, json, multipart } from '../../../test/support/table.js'
import { expressOpenapi } from '../../openapi/src/index.js'
import { bind, binder } from '../src/index.js'
import { IS_EXPRESS_4, parsedBodyOf, shareHiddenClass } from '../src/workarounds.js'

async function serve(t, app) {
  const server = await listen(app.set('env', 'test'))
  t.teardown(() => stop(server))
  return (url, request = {}) => send(server, { url, ...request })
}

t.test('IS_EXPRESS_4 agrees with the installed version', async (t) => {
  t.equal(IS_EXPRESS_4, createRequire(import.meta.url)('express/package.json').version.startsWith('4.'))
})

t.test("hideFromFinalHandler replaces Express's error page, and nothing else", async (t) => {
  const busy = Object.assign(new Error('secret'), { status: 503, headers: { 'retry-after': '9' } })
  const app = express().use(binder({ errors: 'throw' }))
  app.get('/plain', throwing(new Error('secret')))
  app.get('/bound', bind({}, throwing(new Error('secret'))))
  app.get('/busy', bind({}, throwing(busy)))
  app.get('/taken', bind({}, throwing(new HttpError(409, 'Taken'))))
  app.get('/handled', bind({}, throwing(busy)), (error, _req, res, _next) => res.status(500).end(error.message))
  const ask = await serve(t, app)

  t.match((await ask('/plain')).text, 'secret', 'the page shows the cause')
  for (const [url, status] of Object.entries({ '/bound': 500, '/busy': 503 })) {
    const answer = await ask(url)
    t.hasStrict(answer, { status, json: { status } }, url)
    t.notMatch(answer.text, 'secret', url)
  }
  t.equal((await ask('/busy')).headers['retry-after'], '9')
  t.hasStrict((await ask('/taken')).json, { status: 409, detail: 'Taken' })
  t.equal((await ask('/handled')).text, 'secret', "the app's own answer is left alone")
})

t.test('trackMountPath learns where app.use has put a binder', async (t) => {
  const item = route.get('/items/:id', { id: from.path(z.int()) }, (args) => args)
  const ours = binder({ controllers: [controller({ routes: [item] })] })
  t.equal(ours.linkTo(item, { id: 1 }), '/items/1')
  const app = express().use('/shop/', express().use(['/v1', '/latest'], ours))
  t.equal(ours.linkTo(item, { id: 1 }), '/shop/v1/items/1')

  app.get('/shop/v1/other', (req, res) => res.json(req.app === app))
  const ask = await serve(t, app)
  t.strictSame((await ask('/shop/v1/items/1')).json, { id: 1 })
  t.equal((await ask('/shop/v1/other')).json, true, 'other requests pass through unchanged')
  if (!IS_EXPRESS_4) t.hasProp(expressOpenapi(express().use(ours), { title: 'T', version: '1' }).paths, '/items/{id}')
})

t.test('shareHiddenClass changes no property of a request or a response', async (t) => {
  const app = express().get('/', (req, res) => {
    const properties = () => [req, res].map((each) => new Map(Object.entries(Object.getOwnPropertyDescriptors(each))))
    const before = properties()
    shareHiddenClass(req, res)
    for (const [at, after] of properties().entries()) {
      const differs = (key) =>
        ['value', 'writable', 'enumerable'].some(
          (trait) => !Object.is(after.get(key)?.[trait], before[at].get(key)?.[trait]),
        )
      t.strictSame([...after.keys(), ...before[at].keys()].filter(differs), [])
    }
    t.ok(Object.hasOwn(req, 'url') && Object.hasOwn(res, 'sendDate'), 'there is something to delete')
    res.end()
  })
  t.hasProp((await (await serve(t, app))('/')).headers, 'date')
})

t.test("parsedBodyOf tells an empty object that was sent from a parser's placeholder", async (t) => {
  const ask = await serve(
    t,
    express().post('/', express.json(), (req, res) => res.json({ body: parsedBodyOf(req) })),
  )
  t.strictSame((await ask('/', json({}))).json, { body: {} })
  t.strictSame((await ask('/', form('a=1'))).json, {})
})

t.test('what multer has left binds as the bytes would have', async (t) => {
  const Upload = z.file().transform(async (file) => `${file.name} ${file.type} ${await file.text()}`)
  const Form = z.object({
    tags: z.array(z.string()),
    photos: z.array(Upload),
    cv: z.object({ scan: Upload }),
    none: Upload.optional(),
  })
  const uploads = {
    none: [],
    any: multer().any(),
    disk: multer({ dest: t.testdir() }).any(),
    fields: multer().fields([{ name: 'photos' }, { name: 'cv[scan]' }]),
  }
  const app = express().use(binder())
  for (const [name, middleware] of Object.entries(uploads))
    app.post(
      `/${name}`,
      middleware,
      bind([from.form(Form)], (value) => value),
    )
  const ask = await serve(t, app)
  const request = multipart(
    ['name="tags"', 'a,b'],
    ['name="tags"', 'c'],
    ['name="photos"; filename="é.png"\r\nContent-Type: image/png', '1'],
    ['name="photos"; filename="b.png"\r\nContent-Type: image/png', ''],
    ['name="cv[scan]"; filename="c.pdf"\r\nContent-Type: application/pdf', '3'],
    ['name="none"; filename=""\r\nContent-Type: application/octet-stream', ''],
  )
  const expected = {
    tags: ['a,b', 'c'],
    photos: ['é.png image/png 1', 'b.png image/png '],
    cv: { scan: 'c.pdf application/pdf 3' },
  }
  for (const name in uploads) t.strictSame((await ask(`/${name}`, request)).json, expected, name)
})

t.test("a body that middleware has drained is the server's fault", async (t) => {
  const drain = (req, _res, next) => req.resume().on('end', next)
  const handler = bind([from.form('n', z.int().optional())], (n) => ({ n }))
  const ask = await serve(t, express().post('/', binder(), express.json(), drain, handler))
  for (const request of [form('n=1'), multipart(['name="n"', '1'])]) t.equal((await ask('/', request)).status, 500)
})
