import { binder } from 'argbind/fetch'
import { Hono } from 'hono'
import t from 'tap'
import { BODIES, triplets, typed } from './support.js'

const { options } = triplets()
const post = (app, path, request) => app.request(`/api/controller${path}`, { method: 'POST', ...request })

/** `mount` takes its path off the URL, and a route leaves it on. */
const APPS = {
  mounted: (more) => new Hono().mount('/api', binder({ ...options, ...more })),
  routed(more) {
    const api = binder({ ...options, ...more, prefix: '/api' })
    return new Hono().all('/api/*', (c) => api(c.req.raw))
  },
}

for (const [way, appWith] of Object.entries(APPS)) {
  t.test(`each kind of body binds (${way})`, async (t) => {
    for (const [name, [path, request, value]] of Object.entries(BODIES)) {
      t.strictSame(await (await post(appWith(), path, request)).json(), { value }, name)
    }
  })

  t.test(`failures keep their status and headers (${way})`, async (t) => {
    t.equal((await post(appWith(), '/order', typed('application/json', '{}'))).status, 400)
    const busy = await post(appWith(), '/busy')
    t.strictSame([busy.status, busy.headers.get('retry-after')], [503, '9'])
    t.notMatch(await busy.text(), 'secret')
  })

  t.test(`errors: 'throw' hands them to onError (${way})`, async (t) => {
    const app = appWith({ errors: 'throw' }).onError((error, c) => c.text(`caught ${error.message}`, 500))
    t.equal(await (await post(app, '/broken')).text(), 'caught secret')
  })
}
