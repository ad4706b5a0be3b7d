/** The request headers of several words that are standard, and that an app has cause to read. */
const STANDARD = [
  'Accept-Charset Accept-Encoding Accept-Language Access-Control-Request-Headers Access-Control-Request-Method',
  'Cache-Control Content-Digest Content-Disposition Content-Encoding Content-Language Content-Length Content-Location',
  'Content-Range Content-Type Early-Data Idempotency-Key If-Match If-Modified-Since If-None-Match If-Range',
  'If-Unmodified-Since Last-Event-ID Max-Forwards Proxy-Authorization Repr-Digest Save-Data Sec-Fetch-Dest',
  'Sec-Fetch-Mode Sec-Fetch-Site Sec-Fetch-User Signature-Input Transfer-Encoding Upgrade-Insecure-Requests User-Agent',
].flatMap((line) => line.split(' '))

const BY_LETTERS = new Map(STANDARD.map((name) => [name.replaceAll('-', '').toLowerCase(), name]))

export function isCamelCase(name: string): boolean {
  return /^[a-z][a-z\d]*[A-Z][A-Za-z\d]*$/.test(name)
}

/** `ifMatch` is If-Match. `userId` is not User-Id, which a gateway may not know to strip from what a client sends. */
export function standardHeaderFor(key: string): string | undefined {
  return isCamelCase(key) ? BY_LETTERS.get(key.toLowerCase()) : undefined
}

/** The names that a key is looked for under, in lower case. */
export function headerNamesOf(key: string): string[] {
  return [key, standardHeaderFor(key) ?? []].flat().map((name) => name.toLowerCase())
}
