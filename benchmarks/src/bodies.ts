import { gzipSync } from 'node:zlib'
import { rawRequest } from './workloads.js'

const post =
  (type: string) =>
  (path: string, body: string): Buffer =>
    rawRequest(`POST ${path}`, { 'content-type': type }, body)

export const json = post('application/json')
export const xml = post('application/xml')
export const form = post('application/x-www-form-urlencoded')

export function gzipped(path: string, body: string | Buffer): Buffer {
  return rawRequest(`POST ${path}`, { 'content-type': 'application/json', 'content-encoding': 'gzip' }, gzipSync(body))
}

export function multipart(path: string, parts: readonly (readonly [disposition: string, content: string])[]): Buffer {
  const body = parts.map(
    ([disposition, content]) => `--boundary\r\nContent-Disposition: form-data; ${disposition}\r\n\r\n${content}\r\n`,
  )
  return post('multipart/form-data; boundary=boundary')(path, `${body.join('')}--boundary--\r\n`)
}

export function times<T>(count: number, make: (at: number) => T): T[] {
  return Array.from({ length: count }, (_, at) => make(at))
}
