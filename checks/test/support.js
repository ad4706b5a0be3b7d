import { once } from 'node:events'
import { gzipSync } from 'node:zlib'
import { controller, from, route } from 'argbind'
import { z } from 'zod'

/** Serves an Express app, a Fastify app or a server on loopback until the test ends, and gives its origin. */
export async function listen(t, app) {
  const address = { port: 0, host: '127.0.0.1' }
  const server = app.server ?? app.listen(address)
  await (app.server ? app.listen(address) : once(server, 'listening'))
  t.teardown(() => server.close().closeAllConnections())
  return `http://127.0.0.1:${server.address().port}`
}

export async function post(url, init) {
  const response = await fetch(url, { method: 'POST', ...init })
  return { status: response.status, retryAfter: response.headers.get('retry-after'), text: await response.text() }
}

export const typed = (type, body, headers = {}) => ({ body, headers: { 'content-type': type, ...headers } })

/** With a fixed boundary, so that two requests have the same bytes. */
export function multipart(fields) {
  const parts = Object.entries(fields).map(([name, value]) => `name="${name}"\r\n\r\n${value}`)
  parts.push('name="file"; filename="a.txt"\r\nContent-Type: text/plain\r\n\r\nhello')
  const body = parts.map((part) => `--edge\r\nContent-Disposition: form-data; ${part}\r\n`).join('')
  return typed('multipart/form-data; boundary=edge', `${body}--edge--\r\n`)
}

const Upload = z.file().transform(async (file) => `${file.name} ${file.type} ${await file.text()}`)
const SIGNATURES = {
  '/order': [from.body(z.object({ n: z.int(), file: Upload.optional() }), { accepts: ['json', 'xml', 'form'] })],
  '/text': [from.body(z.string())],
}

/** Each is a path, a request, and what a handler must get. */
export const BODIES = {
  JSON: ['/order', typed('application/json', '{"n":5}'), { n: 5 }],
  '+json': ['/order', typed('application/vnd.api+json', '{"n":5}'), { n: 5 }],
  urlencoded: ['/order', typed('application/x-www-form-urlencoded', 'n=5'), { n: 5 }],
  multipart: ['/order', multipart({ n: 5 }), { n: 5, file: 'a.txt text/plain hello' }],
  XML: ['/order', typed('application/xml', '<order><n>5</n></order>'), { n: 5 }],
  text: ['/text', typed('text/plain', 'héllo'), 'héllo'],
  gzip: ['/order', typed('application/json', gzipSync('{"n":5}'), { 'content-encoding': 'gzip' }), { n: 5 }],
}

const ERRORS = {
  '/broken': new Error('secret'),
  '/busy': Object.assign(new Error('secret'), { statusCode: 503, headers: { 'retry-after': '9' } }),
}

/** The same routes three times: under /controller in the binder's options, and under /bind and /plain by `addTo`. */
export function triplets(bind, plain, errors, native = {}) {
  const routes = [
    ...Object.entries(SIGNATURES).map(([path, signature]) => [path, signature, (value) => ({ value })]),
    ...Object.entries({ ...ERRORS, ...errors }).map(([path, error]) => [path, [], () => Promise.reject(error)]),
  ]
  return {
    options: {
      controllers: [controller({ path: '/controller', native, routes: routes.map((each) => route.post(...each)) })],
    },
    addTo(app) {
      for (const [path, signature, handler] of routes) {
        app.post(`/bind${path}`, bind(signature, handler)).post(`/plain${path}`, plain(handler))
      }
    },
  }
}

/** Compares each bound route with its plain twin. The app's hooks write what they see to `seen`. */
export async function compare(t, origin, seen, errors = {}) {
  const ask = async (path, request) => ({ ...(await post(origin + path, request)), seen: seen.splice(0) })

  for (const kind of ['/bind', '/controller']) {
    for (const [name, [path, request, value]] of Object.entries(BODIES)) {
      const [bound, plain] = [await ask(kind + path, request), await ask(`/plain${path}`, request)]
      t.equal(bound.text, JSON.stringify({ value }), `${kind} binds ${name}`)
      // A bound route also takes bodies for which the app has no parser.
      if (plain.status === 200) t.strictSame(bound.seen, plain.seen, `${kind} shows hooks the same of ${name}`)
    }

    const wrong = typed('application/json', '{"n":"five"}')
    const [refused, taken] = [await ask(`${kind}/order`, wrong), await ask('/plain/order', wrong)]
    t.match(
      JSON.parse(refused.text),
      { status: 400, errors: [{ field: 'n', code: 'typeMismatch' }] },
      `${kind} refuses`,
    )
    t.strictSame([refused.status, refused.seen], [400, taken.seen], `${kind} shows hooks the same of a bad request`)

    for (const path of Object.keys({ ...ERRORS, ...errors })) {
      const [{ text, ...bound }, plain] = [await ask(kind + path, wrong), await ask(`/plain${path}`, wrong)]
      t.strictSame({ ...bound, text: plain.text }, plain, `${kind}${path} fails as a plain route does`)
      if (bound.status >= 500) t.notMatch(text, 'secret', `${kind}${path} keeps the cause from the client`)
    }
  }
}
