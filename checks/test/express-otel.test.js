import { createServer } from 'node:http'
import { createRequire } from 'node:module'
import { trace } from '@opentelemetry/api'
import { ExpressInstrumentation } from '@opentelemetry/instrumentation-express'
import t from 'tap'
import { takeTrace } from './tracing.js'

// The instrumentation patches Express as it is required, so this has a process of its own and imports late.
new ExpressInstrumentation()
createRequire(import.meta.url)('express')
const { expressOpenapi } = await import('argbind/openapi')
const { appWith, ERRORS } = await import('./express-app.js')
const { compare, listen, post } = await import('./support.js')

/** The instrumentation makes spans only under a parent, as that of node:http would give it. */
const traced = (app) =>
  createServer((req, res) => trace.getTracer('test').startActiveSpan('request', () => app(req, res)))

t.test('bound routes are like plain ones under the instrumentation', async (t) => {
  const { app, seen } = appWith({})
  await compare(t, await listen(t, traced(app)), seen, ERRORS)
})

t.test('a trace has the route and the thrown error', async (t) => {
  const origin = await listen(t, traced(appWith({}).app))
  for (const kind of ['/plain', '/bind', '/controller']) {
    takeTrace()
    await post(`${origin}${kind}/broken`)
    const { routes, errors } = takeTrace()
    t.strictSame([routes.includes(`${kind}/broken`), errors], [true, ['secret']], kind, { routes })
  }
})

t.test('a document finds the routes inside the wrappers', async (t) => {
  const { paths } = expressOpenapi(appWith({}).app, { title: 'Traced', version: '1' })
  t.hasProps(paths, ['/bind/order', '/controller/order'])
})
