import { http } from '@google-cloud/functions-framework'
import { getTestServer } from '@google-cloud/functions-framework/testing'
import { from } from 'argbind'
import { bind, binder } from 'argbind/express'
import express from 'express'
import fileUpload from 'express-fileupload'
import session from 'express-session'
import multer from 'multer'
import mocks from 'node-mocks-http'
import t from 'tap'
import { z } from 'zod'
import { appWith, ERRORS } from './express-app.js'
import { compare, listen } from './support.js'

const folder = t.testdir()
const sessions = session({ secret: 'test', resave: false, saveUninitialized: false })

const MIDDLEWARE = {
  'no middleware': [],
  'express.json and express.urlencoded': [express.json(), express.urlencoded()],
  'parsers of more types': [
    express.json({ type: ['json', '+json'] }),
    express.urlencoded({ extended: true }),
    express.text({ type: ['text', 'xml'] }),
  ],
  'express.raw': [express.raw({ type: '*/*' })],
  multer: [multer().any()],
  'multer on disk': [multer({ dest: folder }).single('file')],
  'express-fileupload': [fileUpload()],
  'express-fileupload on disk': [fileUpload({ useTempFiles: true, tempFileDir: folder })],
  'express-session': [sessions],
}

for (const [name, middleware] of Object.entries(MIDDLEWARE)) {
  for (const place of ['before', 'after']) {
    t.test(`bound routes are like plain ones with ${name}, ${place} the binder`, async (t) => {
      const { app, seen } = appWith({ [place]: middleware })
      await compare(t, await listen(t, app), seen, ERRORS)
    })
  }
}

t.test('bound routes are like plain ones in a Google Cloud function', async (t) => {
  const { app, seen } = appWith({})
  http('app', app)
  await compare(t, await listen(t, getTestServer('app')), seen, ERRORS)
})

t.test('files that express-fileupload has nested bind by their names', async (t) => {
  const Name = z.file().transform((file) => file.name)
  const Form = z.object({ cv: z.object({ scan: Name, pages: z.int() }), rows: z.array(z.object({ mimetype: Name })) })
  const app = express().post(
    '/',
    fileUpload({ parseNested: true }),
    binder(),
    bind([from.form(Form)], (form) => form),
  )
  const body = new FormData()
  body.set('cv.pages', '2')
  for (const name of ['cv.scan', 'rows[0].mimetype']) body.set(name, new File(['x'], 'a.txt'))
  const answer = await fetch(await listen(t, app), { method: 'POST', body })
  t.strictSame(await answer.json(), { cv: { scan: 'a.txt', pages: 2 }, rows: [{ mimetype: 'a.txt' }] })
})

t.test('what express-session has stored binds, without its cookie', async (t) => {
  const app = express().use(binder(), sessions)
  app.get('/in', (req, res) => res.json(Object.assign(req.session, { visits: '6' })))
  app.get(
    '/me',
    bind({ visits: from.session(z.int()), all: from.session(z.record(z.string(), z.unknown())) }, (args) => args),
  )
  const origin = await listen(t, app)
  const cookie = (await fetch(`${origin}/in`)).headers.get('set-cookie').split(';')[0]
  t.strictSame(await (await fetch(`${origin}/me`, { headers: { cookie } })).json(), { visits: 6, all: { visits: '6' } })
})

t.test('a handler runs on the fakes of node-mocks-http', async (t) => {
  async function call(handler, request) {
    const { req, res } = mocks.createMocks(request)
    let error
    binder()(req, res, () => {})
    await handler(req, res, (passed) => (error = passed))
    return error ?? [res.statusCode, res._getJSONData()]
  }
  const signature = { id: from.path(z.int()), page: from.query(z.int()), order: from.body(z.object({ n: z.int() })) }
  const echo = bind(signature, (args) => args)
  const request = {
    method: 'POST',
    url: '/1?page=2',
    params: { id: '1' },
    headers: { 'content-type': 'application/json' },
  }
  t.strictSame(await call(echo, { ...request, body: { n: 5 } }), [200, { id: 1, page: 2, order: { n: 5 } }])
  t.match(await call(echo, { ...request, body: { n: 'five' } }), [400, { errors: [{ field: 'n' }] }])
  for (const error of Object.values(ERRORS)) t.equal(await call(bind({}, () => Promise.reject(error))), error)
})
