import { spawn } from 'node:child_process'
import { Readable, Stream } from 'node:stream'
import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises'
import t from 'tap'
import { z } from 'zod'
import { answer, derive, from, HttpError, respond, route } from '../packages/core/src/index.js'
import { onEachHost } from './support/apps.js'
import { serving, throwing } from './support/shorthand.js'
import { eventually, latch, open } from './support/waiting.js'

const unhandled = []
process.on('unhandledRejection', (reason) => unhandled.push(reason))

const [FAIL, STALL] = [Symbol('fail'), Symbol('stall')]

/** Plays a script of chunks, and knows whether it is still open. */
function nodeStream(script) {
  const steps = [...script]
  const body = new Readable({
    async read() {
      const step = await (steps.shift() ?? null)
      if (step === FAIL) this.destroy(new Error('secret'))
      else if (step !== STALL) this.push(step)
    },
  })
  // A missing file fails whether or not anyone reads it.
  if (steps[0] === FAIL) setImmediate(() => body.destroy(new Error('secret')))
  return { body, isOpen: () => !body.destroyed }
}

function webStream(script) {
  const steps = [...script]
  let isOpen = true
  const body = new ReadableStream({
    async pull(controller) {
      const step = await steps.shift()
      if (step === STALL) return new Promise(() => {})
      if (typeof step === 'string') return controller.enqueue(Buffer.from(step))
      isOpen = false
      return step === FAIL ? controller.error(new Error('secret')) : controller.close()
    },
    cancel: () => void (isOpen = false),
  })
  return { body, isOpen: () => isOpen }
}

function response(script) {
  const { body, isOpen } = webStream(script)
  return { body: new Response(body), isOpen }
}

const whole = (body) => () => ({ body, isOpen: () => false })
const KINDS = {
  'a value': { make: whole(['ab']), text: '["ab"]' },
  bytes: { make: whole(Buffer.from('ab')), text: 'ab' },
  'a Node stream': { make: nodeStream, text: 'ab', streams: true },
  'a web stream': { make: webStream, text: 'ab', streams: true },
  'a Response': { make: response, text: 'ab', streams: true },
}

const DOWNLOAD = { 'cache-control': 'max-age=60', 'content-disposition': 'attachment' }
const slowCommit = derive([], () => ({}), { dispose: () => sleep(5) })
const failedCommit = derive([], () => ({}), { dispose: () => sleep(5).then(throwing(new Error('secret'))) })

/** `leaves` says when the client hangs up. */
const ENDINGS = {
  'it is sent': { script: () => ['a', 'b'], gives: 200 },
  HEAD: { script: () => ['a', STALL], method: 'HEAD', gives: 200 },
  'a 304': { script: () => ['a', STALL], status: 304, gives: 304 },
  'dispose fails': { script: () => ['a', STALL], tx: failedCommit, gives: 500 },
  'a header is bad': { script: () => ['a', STALL], headers: { 'x-name': 'отчёт' }, gives: 500 },
  'its status is not declared': { script: () => ['a', STALL], returns: { 201: z.string() }, gives: 500, checked: true },
  'it fails before its first byte': { script: () => [FAIL], gives: 500, streams: true },
  'it fails after its first byte': { script: (read) => ['a', read.then(() => FAIL)], gives: 'broken', streams: true },
  'it is shorter than its Content-Length': {
    script: (read) => ['a', read.then(() => 'b')],
    headers: { 'content-length': 3 },
    gives: 'broken',
    streams: true,
  },
  'the client leaves before the handler returns': { script: () => ['a', STALL], leaves: 'early', gives: 'broken' },
  'the client leaves before the first byte': { script: () => [STALL], leaves: 'quiet', gives: 'broken', streams: true },
  'the client leaves midway': { script: () => ['a', STALL], leaves: 'midway', gives: 'broken', streams: true },
}

const cases = Object.entries(KINDS).flatMap(([kindName, kind]) =>
  Object.entries(ENDINGS)
    .filter(([, { streams, checked }]) => (kind.streams || !streams) && !(checked && kind.make === response))
    .map(([endingName, ending]) => ({ title: `${kindName}, and ${endingName}`, kind, ending })),
)

let current
const routes = cases.map(({ kind, ending }, at) =>
  route.get(
    `/${at}`,
    { tx: ending.tx ?? slowCommit, signal: from.signal() },
    async ({ signal }) => {
      const run = Object.assign(current, { signal })
      run.entered.open()
      if (ending.leaves === 'early') await eventually(() => signal.aborted)
      run.made = kind.make(ending.script(run.read))
      return respond(run.made.body, { status: ending.status ?? 200, headers: { ...DOWNLOAD, ...ending.headers } })
    },
    { returns: ending.returns },
  ),
)

onEachHost(t, 'each kind of body, at each ending', serving(routes), async (t, _, server) => {
  for (const [at, { title, kind, ending }] of cases.entries()) {
    const run = (current = { entered: latch(), read: latch() })
    const request = open(server, { url: `/${at}`, method: ending.method }, run.read.open).end()
    const moments = { early: () => run.entered, quiet: () => run.entered.then(() => sleep(20)), midway: () => run.read }
    moments[ending.leaves]?.().then(() => request.destroy())
    const got = await request.outcome
    const isClosed = await eventually(() => run.made && !run.made.isOpen() && (!ending.leaves || run.signal.aborted))
    await nextTurn()
    const isSuccess = got.status === 200 || got.status === 304
    t.strictSame(
      {
        outcome: got.status ?? got,
        isClosed,
        hasItsHeaders: Object.keys(DOWNLOAD).some((name) => got.headers?.[name] !== undefined),
        text: isSuccess ? got.text : got.text?.includes('secret') === true,
        abortedInVain: got !== 'broken' && run.signal.aborted,
      },
      {
        outcome: ending.gives,
        isClosed: true,
        hasItsHeaders: isSuccess,
        text: isSuccess && (got.status === 200 && !ending.method ? kind.text : ''),
        abortedInVain: false,
      },
      title,
    )
  }
})

function legacyStream(events = ['data', 'end', 'close']) {
  const stream = Object.assign(new Stream(), { readable: true })
  setImmediate(() => events.forEach((event) => stream.emit(event, event === 'data' ? 'old' : undefined)))
  return stream
}

let child
const afterExit = derive([], () => ({}), {
  dispose: () => eventually(() => child.exitCode !== null).then(() => sleep(10)),
})
const missing = () => nodeStream([FAIL]).body
onEachHost(
  t,
  'streams',
  serving([
    route.get('/legacy', {}, () => legacyStream()),
    route.get('/cut', {}, () => legacyStream(['close'])),
    route.get('/child', { tx: afterExit }, () => (child = spawn('echo', ['hi'])).stdout),
    route.get('/empty', {}, () => Readable.from(['', ''])),
    route.get('/long', {}, () => respond(Readable.from(['abc']), { headers: { 'content-length': 2 } })),
    route.get('/missing', {}, missing, { onError: () => new HttpError(404) }),
    route.get('/fallback', {}, missing, { onError: () => answer(200, Readable.from(['instead'])) }),
  ]),
  async (t, send) => {
    t.match(await send('/legacy'), { status: 200, text: 'old' }, 'one that only emits events is sent')
    t.equal((await send('/cut')).status, 500, 'one that closes before its end has failed')
    t.equal((await send('/child')).text, 'hi\n', 'the output of a process that exits during a commit is kept')
    t.has(await send('/empty'), { status: 200, text: '' })
    t.match(await send('/long'), { status: 500 }, 'one that is longer than it says is not sent')
    t.match(await send('/missing'), { status: 404 }, 'onError is asked about one that fails before its first byte')
    t.match(await send('/fallback'), { status: 200, text: 'instead' })
  },
)

let [entered, errors] = [latch(), []]
const waitFor = (work) => (args) => (entered.open(args.signal), work(args.signal))
const signal = from.signal()
onEachHost(
  t,
  'a handler that rejects since the client has left is no fault',
  serving(
    [
      route.get(
        '/reason',
        { signal },
        waitFor((signal) => eventually(() => signal.aborted).then(() => signal.throwIfAborted())),
      ),
      route.get(
        '/timer',
        { signal },
        waitFor((signal) => sleep(60_000, undefined, { signal })),
      ),
      route.get('/fault', { signal }, waitFor(throwing(new Error('fault')))),
    ],
    { onError: (error) => void errors.push(error.message) },
  ),
  async (t, send, server) => {
    errors = []
    for (const url of ['/reason', '/timer']) {
      entered = latch()
      const request = open(server, { url }).end()
      const signal = await entered
      request.destroy()
      t.ok(await eventually(() => signal.aborted), url)
    }
    entered = latch()
    t.match(await send('/fault'), { status: 500 })
    await sleep(20)
    t.equal((await entered).aborted, false, 'an error that is answered in full aborts nothing')
    t.strictSame(errors, ['fault'])
  },
)

t.test('where Fastify times a handler out, the signal aborts and the transaction has failed', async (t) => {
  const { default: Fastify } = await import('fastify')
  const { binder, reply } = await import('../packages/fastify/src/index.js')
  if (!('handlerTimeout' in Fastify().initialConfig)) return t.pass('this Fastify has no such option')
  for (const more of [{}, { reply: reply() }]) {
    const disposed = latch()
    const tx = derive([], () => ({}), { dispose: (_, outcome) => disposed.open(outcome) })
    const slow = route.post('/', { tx, signal, ...more }, ({ signal }) => eventually(() => signal.aborted))
    const app = Fastify({ handlerTimeout: 20 }).register(binder, serving([slow]))
    t.equal((await app.inject({ method: 'POST', url: '/' })).statusCode, 503)
    t.strictSame(await disposed, { failed: true })
  }
})

t.test('no rejection has gone unhandled', async (t) => t.strictSame(unhandled, []))
