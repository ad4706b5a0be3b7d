import { controller } from '../../core/src/index.js'
import { binder } from '../../fetch/src/index.js'
import { client } from '../src/index.js'

/** A client of some routes, with no socket. `sent` gathers a copy of each request. */
export function clientOf(routes, options = {}, own = {}) {
  const all = { ...options, controllers: [controller({ routes })] }
  const app = binder(all)
  const sent = []
  const fetch = (request) => (sent.push(request.clone()), app(request))
  return { ...client({ ...all, baseUrl: 'http://localhost/', fetch, ...own }), sent }
}

/** A client whose every call gets this response. */
export const answering = (body, init = {}, options = {}) =>
  client({
    ...options,
    baseUrl: 'http://localhost',
    fetch: async () => (typeof body === 'string' ? new Response(body, init) : Response.json(body, init)),
  })
