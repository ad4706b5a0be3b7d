import { rawRequest } from '../workloads.js'
import { RESOURCES, TOKEN } from './resources.js'
import { WEBHOOKS } from './webhooks.js'

function request(line: string, body?: object): Buffer {
  const headers = { authorization: TOKEN, ...(body && { 'content-type': 'application/json' }) }
  return rawRequest(line, headers, body && JSON.stringify(body))
}

const thrice = (requests: Buffer[]): Buffer[] => [...requests, ...requests, ...requests]

/** Each is 120 requests, which go to 40 routes in turn. */
export const TRAFFIC: Record<string, readonly Buffer[]> = {
  'webhook in': [0, 1, 2].flatMap((at) =>
    WEBHOOKS.map(({ name, examples }) => request(`POST /in/${name}`, examples[at])),
  ),
  'webhook out': thrice(WEBHOOKS.map(({ name }) => request(`GET /out/${name}`))),
  update: thrice(RESOURCES.map(({ path, sent }) => request(`PUT ${path}/7`, sent))),
  page: thrice(RESOURCES.map(({ path }) => request(`GET ${path}?page=2&q=pump`))),
}
