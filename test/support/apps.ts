import { once } from 'node:events'
import http from 'node:http'
import { Readable } from 'node:stream'
import { pipeline } from 'node:stream/promises'
import express from 'express'
import Fastify from 'fastify'
import { binder as expressBinder } from '../../packages/express/src/index.js'
import { binder as fastifyBinder } from '../../packages/fastify/src/index.js'
import { binder as fetchBinder } from '../../packages/fetch/src/index.js'

export const FORM = 'application/x-www-form-urlencoded'

/** Each gives a listening server. `setUp` runs on the framework's app before the binder is added. */
export const frameworks = {
  async express(options, setUp = undefined) {
    const app = express().set('env', 'test')
    await setUp?.(app)
    return listen(app.use(expressBinder(options)))
  },
  async fastify(options, setUp = undefined) {
    const app = Fastify()
    await setUp?.(app)
    await app.register(fastifyBinder, options)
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
    const request = new Request(`http://localhost${req.url}`, { method: 'POST', headers, body, duplex: 'half' })
    // The constructor would refuse a GET with a body.
    Object.defineProperty(request, 'method', { value: method })
    const response = await app(request).catch(
      (error) => new Response(error.status ? error.message : null, { status: error.status ?? 500 }),
    )
    res.writeHead(response.status, [...response.headers].flat())
    await pipeline(Readable.from(response.body ?? []), res).catch(() => res.destroy())
    req.resume()
  })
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

/** Sends a request as it is written, which fetch would not do. */
export function send(
  server,
  { url, body = undefined, method = body === undefined ? 'GET' : 'POST', headers = {}, chunked = false },
) {
  const bytes = Buffer.from(body ?? '')
  const framing = chunked
    ? { 'transfer-encoding': 'chunked' }
    : method === 'GET' && !body
      ? {}
      : { 'content-length': bytes.length }
  return new Promise((resolve, reject) => {
    const target = {
      host: '127.0.0.1',
      port: server.address().port,
      method,
      path: url,
      headers: { ...framing, ...headers },
    }
    const request = http.request(target, (response) => {
      response.toArray().then((chunks) => {
        const text = Buffer.concat(chunks).toString()
        const type = response.headers['content-type'] ?? ''
        const json = type.includes('json') && text ? JSON.parse(text) : undefined
        resolve({ status: response.statusCode, headers: response.headers, type, text, json })
      }, reject)
    })
    request.on('error', reject).end(bytes)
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
