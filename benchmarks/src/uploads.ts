/** The memory that uploads take, with and without the `uploads` option. */
import assert from 'node:assert/strict'
import { once } from 'node:events'
import { mkdtempSync, rmSync } from 'node:fs'
import { request } from 'node:http'
import { tmpdir } from 'node:os'
import path from 'node:path'
import { pipeline } from 'node:stream/promises'
import { times } from './bodies.js'
import { FRAMEWORKS } from './contenders.js'
import { RemoteServer } from './remote.js'
import { printTable } from './report.js'

const MiB = 2 ** 20
const CHUNK = Buffer.alloc(MiB, 'a')

function* bodyOf(mebibytes: number): Iterable<Buffer | string> {
  yield '--edge\r\nContent-Disposition: form-data; name="v"; filename="a"\r\n\r\n'
  for (let sent = 0; sent < mebibytes; sent++) yield CHUNK
  yield '\r\n--edge--\r\n'
}

async function upload(port: number, mebibytes: number): Promise<void> {
  const headers = { 'content-type': 'multipart/form-data; boundary=edge' }
  const sending = request({ host: '127.0.0.1', port, method: 'POST', path: '/large', headers })
  const [[response]] = await Promise.all([once(sending, 'response'), pipeline(bodyOf(mebibytes), sending)])
  assert.equal(response.resume().statusCode, 200)
}

async function peakOf(framework: string, count: number, mebibytes: number, directory = ''): Promise<string> {
  const server = await RemoteServer.start('serve-guarded.js', framework, directory)
  const before = await server.usage()
  await Promise.all(times(count, () => upload(server.port, mebibytes)))
  const { peak } = await server.usage()
  server.stop()
  return `${(peak / MiB).toFixed(0)} (+${((peak - before.rss) / MiB).toFixed(0)})`
}

export async function printUploads(): Promise<void> {
  const directory = mkdtempSync(path.join(tmpdir(), 'argbind-'))
  const rows = []
  for (const framework of FRAMEWORKS) {
    const inMemory = await peakOf(framework, 40, 19)
    rows.push([
      framework,
      inMemory,
      await peakOf(framework, 40, 19, directory),
      await peakOf(framework, 1, 1024, directory),
    ])
  }
  rmSync(directory, { recursive: true })
  printTable(
    "Uploads: the server's peak resident memory in MiB, and its rise over the idle server",
    ['framework', '40 × 19 MiB in memory', '40 × 19 MiB on disk', '1 GiB on disk'],
    rows,
  )
}
