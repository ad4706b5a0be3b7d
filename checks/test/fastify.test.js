import { inspect } from 'node:util'
import compress from '@fastify/compress'
import cookie from '@fastify/cookie'
import csrf from '@fastify/csrf-protection'
import formbody from '@fastify/formbody'
import uploads from '@fastify/multipart'
import { FastifyOtelInstrumentation } from '@fastify/otel'
import secureSession from '@fastify/secure-session'
import sensible from '@fastify/sensible'
import { from } from 'argbind'
import { bind, binder } from 'argbind/fastify'
import Fastify from 'fastify'
import rawBody from 'fastify-raw-body'
import t from 'tap'
import { z } from 'zod'
import { BODIES, compare, listen, multipart, post, triplets, typed } from './support.js'
import { takeTrace } from './tracing.js'

const ERRORS = {
  '/gone': sensible.httpErrors.gone('Sold out'),
  '/upstream': sensible.httpErrors.badGateway('secret'),
}

const tracer = () => new FastifyOtelInstrumentation().plugin()

const PLUGINS = {
  'no plugin': () => {},
  '@fastify/otel': (app) => app.register(tracer()),
  'fastify-raw-body': (app) => app.register(rawBody),
  'fastify-raw-body that runs first': (app) => app.register(rawBody, { runFirst: true, encoding: false }),
  '@fastify/multipart': (app) => app.register(uploads),
  '@fastify/multipart that attaches parts': (app) => app.register(uploads, { attachFieldsToBody: true }),
  '@fastify/multipart that attaches values': (app) => app.register(uploads, { attachFieldsToBody: 'keyValues' }),
  '@fastify/compress': (app) => app.register(compress, { threshold: 0 }),
  '@fastify/formbody': (app) => app.register(formbody),
  '@fastify/secure-session': (app) => app.register(secureSession, { key: Buffer.alloc(32, 1) }),
  '@fastify/sensible': (app) => app.register(sensible),
}

/** Runs a test with the plugins registered before the binder, and again after it. */
function beside(title, plug, run) {
  for (const place of ['before', 'after']) {
    t.test(`${title}, ${place} the binder`, async (t) => {
      const { options, addTo } = triplets(bind, (handler) => async () => handler(), ERRORS)
      const seen = []
      const app = Fastify()
      // The first binder adds the hooks. Controllers come last, as no route is seen by a later plugin's onRoute.
      if (place === 'after') await app.register(binder)
      await plug(app)
      await app.register(binder, options)
      app.addHook('preHandler', async ({ headers, mediaType, body, rawBody }) => {
        seen.push(headers, mediaType, rawBody, inspect(typeof body === 'object' ? { ...body } : body, { depth: 0 }))
      })
      app.addHook('onError', async (_request, _reply, error) => void seen.push(error))
      addTo(app)
      await run(t, app, seen)
    })
  }
}

for (const [name, plug] of Object.entries(PLUGINS)) {
  beside(`bound routes are like plain ones with ${name}`, plug, async (t, app, seen) => {
    await compare(t, await listen(t, app), seen, ERRORS)
  })
}

beside('a trace has the route and the thrown error', PLUGINS['@fastify/otel'], async (t, app) => {
  const origin = await listen(t, app)
  for (const kind of ['/plain', '/bind', '/controller']) {
    takeTrace()
    await post(`${origin}${kind}/broken`, BODIES.JSON[1])
    t.strictSame(takeTrace(), { routes: [`${kind}/broken`], errors: ['secret'] }, kind)
  }
})

async function guard(app) {
  await app.register(cookie).register(csrf).register(formbody).register(uploads, { attachFieldsToBody: 'keyValues' })
  app.addHook('preHandler', (request, reply, done) =>
    request.method === 'GET' ? done() : app.csrfProtection(request, reply, done),
  )
  app.get('/token', (_request, reply) => reply.generateCsrf())
}

beside('@fastify/csrf-protection finds its token in the body', guard, async (t, app) => {
  const origin = await listen(t, app)
  const issued = await app.inject('/token')
  const cookie = issued.headers['set-cookie'].split(';')[0]
  for (const [_csrf, status] of [
    [issued.body, 200],
    ['wrong', 403],
  ]) {
    const fields = { n: 5, _csrf }
    const json = typed('application/json', JSON.stringify(fields))
    for (const { body, headers } of [json, { body: new URLSearchParams(fields) }, multipart(fields)]) {
      for (const kind of ['/plain', '/bind', '/controller']) {
        const answer = await post(`${origin}${kind}/order`, { body, headers: { ...headers, cookie } })
        t.equal(answer.status, status, `${kind} ${headers?.['content-type'] ?? 'urlencoded'}`)
      }
    }
  }
})

beside('what @fastify/secure-session has stored binds', PLUGINS['@fastify/secure-session'], async (t, app) => {
  app.get('/in', async ({ session }) => session.set('visits', '6'))
  app.get(
    '/me',
    bind({ visits: from.session(z.int()), all: from.session(z.object({ visits: z.int() })) }, (args) => args),
  )
  const cookie = (await app.inject('/in')).headers['set-cookie'].split(';')[0]
  t.strictSame((await app.inject({ url: '/me', headers: { cookie } })).json(), { visits: 6, all: { visits: 6 } })
})
