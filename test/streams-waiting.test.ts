// Streams that wait: for their handler, or for their client.
import { once } from 'node:events'
import http2 from 'node:http2'
import { PassThrough } from 'node:stream'
import { mock } from 'node:test'
import { setImmediate as turn } from 'node:timers/promises'
import Fastify from 'fastify'
import t from 'tap'
import { derive, from, route, streamOf } from '../packages/core/src/index.js'
import { binder as onFastify } from '../packages/fastify/src/index.js'
import { binder } from '../packages/fetch/src/index.js'
import { listen, onEachHost } from './support/apps.js'
import { serving } from './support/shorthand.js'
import { accepting, ask, ONE, returns, SSE } from './support/streams.js'
import { eventually, latch, open } from './support/waiting.js'

/** Routes whose streams wait after their first item, and what became of them. */
function waitingApp() {
  const state = { log: [], made: 0, source: undefined }
  const tx = derive([], () => 'tx', { dispose: (_, { failed }) => state.log.push(`failed: ${failed}`) })
  const feed = async function* (signal) {
    try {
      yield ONE
      await once(new EventTarget(), 'never', { signal })
    } finally {
      state.log.push(`aborted: ${signal.aborted}`)
    }
  }
  const endless = async function* () {
    try {
      for (;;) yield (state.made++, 'x'.repeat(10_000))
    } finally {
      state.log.push('ended')
    }
  }
  const piped = () => ((state.source = new PassThrough({ objectMode: true })).write(ONE), state.source)
  const options = serving([
    route.get('/feed', [from.signal(), tx], feed, { returns }),
    route.get('/endless', [tx], endless, { returns: streamOf(String) }),
    route.get('/piped', [tx], piped, { returns }),
  ])
  return Object.assign(state, { options })
}

{
  const state = waitingApp()
  onEachHost(t, 'a client that leaves, or does not read', state.options, async (t, _, server) => {
    for (const [url, accept, expected] of [
      ['/feed', SSE, 'aborted: true,failed: true'],
      ['/feed', 'application/jsonl', 'aborted: true,failed: true'],
      ['/piped', SSE, 'failed: true'],
    ]) {
      state.log = []
      const request = open(server, accepting(url, accept), () => request.destroy()).end()
      t.ok(await eventually(() => state.log.join() === expected), `${url} as ${accept}`, { log: state.log })
    }
    t.ok(state.source.destroyed)

    Object.assign(state, { log: [], made: 0 })
    const request = open(server, { url: '/endless' }).end()
    const [response] = await once(request, 'response')
    response.pause()
    let seen
    t.ok(await eventually(() => seen === (seen = state.made)), 'the handler is held back')
    t.ok(state.made < 5000, `${state.made} items fill the buffers`)
    request.destroy()
    t.ok(await eventually(() => state.log.join() === 'ended,failed: true'))
  })
}

t.test('HTTP/2', async (t) => {
  const state = waitingApp()
  const server = await listen(Fastify({ http2: true }).register(onFastify, state.options))
  const session = http2.connect(`http://127.0.0.1:${server.address().port}`)
  t.teardown(() => (session.destroy(), server.close()))
  const request = session.request({ ':path': '/feed', accept: SSE })
  t.equal(String((await once(request, 'data'))[0]), 'data: {"itemId":"1"}\n\n')
  request.close(http2.constants.NGHTTP2_CANCEL)
  t.ok(await eventually(() => state.log.join() === 'aborted: true,failed: true'))
})

t.test("Fastify's forceCloseConnections ends an open stream at shutdown", async (t) => {
  const state = waitingApp()
  const app = Fastify({ forceCloseConnections: true }).register(onFastify, state.options)
  const started = latch()
  open(await listen(app), accepting('/feed', SSE), started.open).end()
  await started
  await app.close()
  t.ok(await eventually(() => state.log.join() === 'aborted: true,failed: true'))
})

t.test('timers', async (t) => {
  mock.timers.enable({ apis: ['setTimeout'] })
  t.teardown(() => mock.timers.reset())
  const pass = async (milliseconds) => (await turn(), mock.timers.tick(milliseconds), turn())
  const [ready, log] = [latch(), []]
  const tx = derive([], () => 'tx', { dispose: (_, { failed }) => log.push(failed) })
  const slow = async function* () {
    yield await ready
    await latch()
  }
  const responding = ask(binder(serving([route.get('/', [tx], slow, { returns })])))
  await pass(1000)
  const reader = (await responding).body.pipeThrough(new TextDecoderStream()).getReader()
  t.equal((await reader.read()).value, ':\n\n', 'the head goes after a second, with a comment')
  const reading = reader.read()
  await pass(15_000)
  t.equal((await reading).value, ':\n\n', 'which repeats')
  ready.open(ONE)
  t.equal((await reader.read()).value, 'data: {"itemId":"1"}\n\n')
  await turn()
  await reader.cancel()
  await pass(1999)
  t.strictSame(log, [], 'dispose waits for the iterator')
  await pass(1)
  t.strictSame(log, [true], 'but not for ever')
})
