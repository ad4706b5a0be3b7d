import type { ResponseHeaders } from '../errors/errors.js'
import { replyOf, type Reply } from './reply.js'
import { mergedHeaders } from './headers.js'

/** Whether `fetch` gave it, and not the program's `new Response()`. */
export function isFetched({ url }: Response): boolean {
  return url !== ''
}

/** A web Response in its parts. */
export function unpacked({ body: response, status, headers }: Reply & { kind: 'web' }): Reply {
  const own: ResponseHeaders = Object.fromEntries(response.headers)
  if (own['set-cookie']) own['set-cookie'] = response.headers.getSetCookie()
  if (isFetched(response)) {
    for (const name of FRAMING) delete own[name]
    if (isDecodedByFetch(String(own['content-encoding']))) delete own['content-encoding']
  }
  return replyOf(response.body ?? undefined, status ?? response.status, mergedHeaders(own, headers))
}

const FRAMING = ['content-length', 'transfer-encoding', 'connection', 'keep-alive']

/** `fetch` leaves the header as it came. It decodes a body if it knows every coding, and otherwise passes the bytes on. */
function isDecodedByFetch(codings: string): boolean {
  // Node's fetch is undici, which has known zstd since 7.11.
  const { undici = '7.11' } = process.versions
  const knowsZstd = undici.localeCompare('7.11', 'en', { numeric: true }) >= 0
  const known = ['gzip', 'x-gzip', 'deflate', 'br', ...(knowsZstd ? ['zstd'] : [])]
  return codings.split(',').every((coding) => known.includes(coding.trim().toLowerCase()))
}
