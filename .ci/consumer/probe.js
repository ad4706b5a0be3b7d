// Starts one of the apps beside this file with the given Node arguments, and checks its answers.
import assert from 'node:assert/strict'
import { spawn } from 'node:child_process'
import { createInterface } from 'node:readline'

const args = process.argv.slice(2)
const app = spawn(process.execPath, args, { stdio: ['ignore', 'pipe', 'inherit'], timeout: 60_000 })

try {
  const { value: port } = await createInterface(app.stdout)[Symbol.asyncIterator]().next()
  assert.ok(port, 'The app ended before it printed its port.')
  const get = (path) => fetch(`http://127.0.0.1:${Number(port)}${path}`)

  const good = await get('/orders/7?since=09.04.2023')
  assert.deepEqual(await good.json(), { id: 7, since: '2023-04-09T00:00:00.000Z' })

  const bad = await get('/orders/0?since=soon')
  assert.equal(bad.status, 400)
  const { errors } = await bad.json()
  assert.deepEqual(
    errors.map(({ field, code }) => `${field}: ${code}`),
    ['id: too_small', 'since: typeMismatch'],
  )

  if (args.at(-1).startsWith('typed')) {
    const native = await get('/client')
    assert.deepEqual([await native.text(), native.headers.get('x-native')], ['127.0.0.1', 'yes'])
  }
  console.log(`ok ${args.join(' ')}`)
} finally {
  app.kill()
}
