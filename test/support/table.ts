import { inspect } from 'node:util'
import { controller, route } from '../../packages/core/src/index.js'
import { FORM, onEachHost, onFetch } from './apps.js'
import { describeDescriptor } from './titles.js'

class Refusal {
  constructor(
    public status,
    public errors,
    public words,
  ) {}
}

/** A 400 with exactly these errors, as field → code, and these words in its answer. */
export const bad = (errors, words = undefined) => new Refusal(400, errors, words)
export const mismatch = (field = 'v', words = undefined) => bad({ [field]: 'typeMismatch' }, words)
export const required = bad({ v: 'required' })
export const refused = (status, words = undefined) => new Refusal(status, {}, words)

export const typed = (type, body, headers = {}) => ({ body, headers: { 'content-type': type, ...headers } })
export const form = (body, headers = {}) => typed(FORM, body, headers)
export const json = (body, headers = {}) =>
  typed('application/json', typeof body === 'string' || Buffer.isBuffer(body) ? body : JSON.stringify(body), headers)
export const xml = (body) => typed('application/xml', body)

/** Each part is its disposition's parameters (and further header lines), and its content. */
export function multipart(...parts) {
  const chunks = parts.flatMap(([head, content]) => [
    `--edge\r\nContent-Disposition: form-data; ${head}\r\n\r\n`,
    content,
    '\r\n',
  ])
  return typed(
    'multipart/form-data; boundary=edge',
    Buffer.concat([...chunks, '--edge--\r\n'].map((chunk) => Buffer.from(chunk))),
  )
}

/**
 * Each row is a descriptor, a request, the value or refusal that it must give, and perhaps route options.
 * A request that is text is what follows the route's path.
 *
 * The rows run on argbind/fetch alone, unless there are set-ups for the frameworks. See also `httpTable`.
 */
export function table(t, title, rows, options = {}, setUps = undefined) {
  runRows(setUps ? onEachHost : onFetch, t, title, rows, options, setUps)
}

/** A table that runs on each host, for what a host could affect: URLs, headers, framing, uploads and statuses. */
export function httpTable(t, title, rows, options = {}, setUps = undefined) {
  runRows(onEachHost, t, title, rows, options, setUps)
}

function runRows(onHosts, t, title, rows, options, setUps) {
  let received
  const handler = ({ v }) => void (received = v)
  const routes = rows.flatMap(([v, , , { path = '', ...routeOptions } = {}], at) =>
    [route.get, route.post, route.patch].map((define) => define(`/${at}${path}`, { v }, handler, routeOptions)),
  )
  const run = async (t, send) => {
    for (const [at, [descriptor, sent, expected]] of rows.entries()) {
      const request = typeof sent === 'string' ? { url: sent } : sent
      const name = `${brief(describeDescriptor(descriptor), 200)}: ${describeRequest(request)} → ${await describeOutcome(expected)}`
      const answer = await send({ ...request, url: `/${at}${request.url ?? ''}` })
      if (expected instanceof Refusal) {
        const errors = Object.fromEntries((answer.json?.errors ?? []).map(({ field, code }) => [field, code]))
        const words = answer.json?.errors?.map(({ message }) => message).join('\n') || answer.json?.detail
        const got = {
          status: answer.status,
          errors,
          words: expected.words?.test(words) === false ? words : expected.words,
        }
        t.strictSame(got, { ...expected }, name, { answer: answer.text, received })
      } else
        t.strictSame(answer.status === 204 ? await comparable(received) : answer.text, await comparable(expected), name)
    }
  }
  onHosts(t, title, { ...options, controllers: [controller({ routes })] }, run, setUps)
}

/** Keeps a name to one short line that a terminal can show. */
function brief(text, length = 100) {
  const line = text
    .slice(0, length)
    .replace(/[\p{Cc}\p{Cs}\p{Zl}\p{Zp}]/gu, (character) => `\\u{${character.charCodeAt(0).toString(16)}}`)
  return text.length > length ? `${line}…` : line
}

export function describeRequest({ method = '', url = '', headers = {}, body = '', chunked = false }) {
  const { 'content-type': type = '', ...others } = headers
  const content = String(body)
    .replace(/--edge(--)?|Content-Disposition: form-data;/g, '')
    .replace(/(\r\n ?)+/g, ' ')
    .trim()
  const lines = Object.entries(others).map(([name, value]) => `${name}: ${value}`)
  const parts = [
    method,
    url,
    ...lines,
    chunked ? 'chunked' : '',
    type === FORM ? 'form' : type.replace('; boundary=edge', ''),
    content,
  ]
  return (
    parts
      .filter(Boolean)
      .map((part) => brief(part))
      .join(' ') || 'nothing sent'
  )
}

async function describeOutcome(expected) {
  if (!(expected instanceof Refusal))
    return brief(inspect(await comparable(expected), { breakLength: Infinity, compact: true, depth: 4 }))
  const errors = Object.entries(expected.errors).map(([field, code]) => `${field} ${code}`.trim())
  return brief([expected.status, ...errors, expected.words].filter(Boolean).join(', '))
}

/** Files have no visible state to compare. */
async function comparable(value) {
  if (value instanceof File) return { name: value.name, type: value.type, text: await value.text() }
  if (value instanceof URL) return value.href
  if (Array.isArray(value)) return Promise.all(value.map(comparable))
  if (value === null || typeof value !== 'object' || Object.getPrototypeOf(value) !== Object.prototype) return value
  return Object.fromEntries(
    await Promise.all(Object.entries(value).map(async ([key, part]) => [key, await comparable(part)])),
  )
}
