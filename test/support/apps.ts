import { once } from 'node:events'
import http from 'node:http'
import { Readable } from 'node:stream'
import { pipeline } from 'node:stream/promises'
import { binder as fetchBinder } from '../../packages/fetch/src/index.js'

export const FORM = 'application/x-www-form-urlencoded'

/**
 * Each gives a listening server. `setUp` runs on the framework's app before the binder is added.
 * A framework is loaded when it is first needed, which many test files never come to.
 */
export const frameworks = {
  async express(options, setUp = undefined) {
    const { default: express } = await import('express')
    const { binder } = await import('../../packages/express/src/index.js')
    const app = express().set('env', 'test')
    await setUp?.(app)
    return listen(app.use(binder(options)))
  },
  async fastify(options, setUp = undefined) {
    const { default: Fastify } = await import('fastify')
    const { binder } = await import('../../packages/fastify/src/index.js')
    const app = Fastify()
    await setUp?.(app)
    await app.register(binder, options)
    return listen(app)
  },
}

export const hosts = {
  ...frameworks,
  fetch: (options) => listen({ listen: (...address) => serverOf(fetchBinder(options)).listen(...address) }),
}

/** Serves a handler of web requests, as Hono's server for Node does. */
function serverOf(app) {
  return http.createServer(async (req, res) => {
    const { method, headers } = req
    const hasBody = headers['content-length'] > 0 || headers['transfer-encoding']
    const body = hasBody ? ReadableStream.from(req.iterator({ destroyOnReturn: false })) : null
    const leaving = new AbortController()
    res.on('close', () => res.writableFinished || leaving.abort())
    const response = await responseOf(app, { url: req.url, method, headers, body, signal: leaving.signal })
    res.writeHead(response.status, [...response.headers].flat())
    await pipeline(Readable.from(response.body ?? []), res).catch(() => res.destroy())
    req.resume()
  })
}

function responseOf(app, { url, method, headers, body, signal = undefined }) {
  const request = new Request(`http://localhost${url}`, { method: 'POST', headers, body, signal, duplex: 'half' })
  // The constructor would refuse a GET with a body.
  Object.defineProperty(request, 'method', { value: method })
  return app(request).catch(
    (error) => new Response(error.status ? error.message : null, { status: error.status ?? 500 }),
  )
}

/** Starts an Express or Fastify app on loopback. */
export async function listen(app) {
  if (app.server) {
    await app.listen({ port: 0, host: '127.0.0.1' })
    return app.server
  }
  const server = app.listen(0, '127.0.0.1')
  await once(server, 'listening')
  return server
}

export function stop(server) {
  server.closeAllConnections()
  server.close()
}

/** Fills in a request's method, and the header that frames its body. */
function framed({
  url,
  body = undefined,
  method = body === undefined ? 'GET' : 'POST',
  headers = {},
  chunked = false,
}) {
  const bytes = Buffer.from(body ?? '')
  const framing = chunked
    ? { 'transfer-encoding': 'chunked' }
    : method === 'GET' && !body
      ? {}
      : { 'content-length': bytes.length }
  return { url, method, headers: { ...framing, ...headers }, bytes }
}

function answerOf(status, headers, bytes) {
  const text = bytes.toString()
  const type = headers['content-type'] ?? ''
  return { status, headers, type, text, json: type.includes('json') && text ? JSON.parse(text) : undefined }
}

/** Sends a request as it is written, which fetch would not do. */
export function send(server, sent) {
  const { url, method, headers, bytes } = framed(sent)
  return new Promise((resolve, reject) => {
    const target = { host: '127.0.0.1', port: server.address().port, method, path: url, headers }
    const request = http.request(target, (response) => {
      response
        .toArray()
        .then((chunks) => resolve(answerOf(response.statusCode, response.headers, Buffer.concat(chunks))), reject)
    })
    request.on('error', reject).end(bytes)
  })
}

/** As `send`, but straight to a handler of web requests. */
async function call(app, sent) {
  const { bytes, ...request } = framed(sent)
  const response = await responseOf(app, { ...request, body: bytes.length > 0 || sent.chunked ? bytes : null })
  return answerOf(response.status, Object.fromEntries(response.headers), Buffer.from(await response.arrayBuffer()))
}

/** Runs a test on argbind/fetch alone, with no socket. With ALL_HOSTS=1 it runs on each host. */
export function onFetch(t, title, options, run) {
  if (process.env.ALL_HOSTS === '1') return onEachHost(t, title, options, run)
  t.test(title, async (t) => {
    const app = fetchBinder(options)
    await run(t, (request) => call(app, typeof request === 'string' ? { url: request } : request))
  })
}

/** Runs a test once for each host, with a function that sends requests to it. One with set-ups needs a framework. */
export function onEachHost(t, title, options, run, setUps = undefined) {
  for (const [name, serve] of Object.entries(setUps ? frameworks : hosts)) {
    t.test(`${title} (${name})`, async (t) => {
      const server = await serve(typeof options === 'function' ? options(name) : options, setUps?.[name])
      t.teardown(() => stop(server))
      await run(t, (request) => send(server, typeof request === 'string' ? { url: request } : request), server, name)
    })
  }
}
