import { Readable } from 'node:stream'
import t from 'tap'
import { HttpError, redirect, respond, route } from '../packages/core/src/index.js'
import { onEachHost } from './support/apps.js'
import { serving } from './support/shorthand.js'

const rejecting = (error) => async () => Promise.reject(error)

const TEXT = 'text/plain; charset=utf-8'
const JSON_TYPE = 'application/json; charset=utf-8'
const failing = () =>
  new Readable({
    read: function () {
      this.destroy(new Error('disk'))
    },
  })
const RETURNS = [
  [() => '<b>', 200, TEXT, '<b>'],
  [() => '', 200, TEXT, ''],
  [() => undefined, 204, '', ''],
  [async () => undefined, 204, '', ''],
  [() => null, 200, JSON_TYPE, 'null'],
  [() => 0, 200, JSON_TYPE, '0'],
  [() => ({ then: (resolve) => resolve([1]) }), 200, JSON_TYPE, '[1]'],
  [() => new Uint8Array([96, 97]).subarray(1), 200, 'application/octet-stream', 'a'],
  [() => new Uint8Array([97]).buffer, 200, 'application/octet-stream', 'a'],
  [() => new File(['a'], 'a', { type: 'text/html' }), 200, 'application/octet-stream', 'a'],
  [() => respond(new Blob(['a']), { headers: { 'Content-Type': 'image/png' } }), 200, 'image/png', 'a'],
  [() => Readable.from(['a', 'b']), 200, '', 'ab'],
  [() => new Blob(['a']).stream(), 200, '', 'a'],
  [() => respond({ a: 1 }, { status: 201 }), 201, JSON_TYPE, '{"a":1}'],
  [
    () => respond('<b>', { headers: { 'Content-Type': 'text/html; charset=utf-8' } }),
    200,
    'text/html; charset=utf-8',
    '<b>',
  ],
  [() => respond(undefined, { status: 303, headers: { location: '/' } }), 303, '', ''],
  [() => respond(undefined), 204, '', ''],
]
const FAILURES = {
  'a returned Error': () => new Error('secret'),
  'a rejection with an Error': rejecting(new Error('secret')),
  'a rejection with text': rejecting('secret'),
  'a rejection with nothing': rejecting(undefined),
  'a line break in a header': () => respond('a', { headers: { a: 'secret\n' } }),
}

onEachHost(
  t,
  'what a handler returns or throws decides the status, type and body',
  serving([
    ...RETURNS.map(([handler], at) => route.get(`/${at}`, [], handler)),
    ...Object.values(FAILURES).map((handler, at) => route.get(`/fail/${at}`, [], handler)),
    route.get('/stream', [], failing),
    route.get('/objects', [], () => Readable.from([{}])),
    route.get('/cookies', [], () => respond('a', { headers: { 'set-cookie': ['a=1', 'b=2'] } })),
    route.get(
      '/denied',
      [],
      rejecting(new HttpError(401, 'Sign in', { type: 'urn:auth', headers: { 'www-authenticate': 'Basic' } })),
    ),
    route.get('/foreign', [], rejecting(Object.assign(new Error('Too many'), { statusCode: 429 }))),
  ]),
  async (t, send) => {
    for (const [at, [handler, ...expected]] of RETURNS.entries()) {
      const { status, type, text } = await send(`/${at}`)
      t.strictSame([status, type, text], expected, String(handler))
    }
    for (const [at, title] of Object.keys(FAILURES).entries()) {
      const { status, text } = await send(`/fail/${at}`)
      t.strictSame([status, /secret|\.ts/.test(text)], [500, false], title)
    }
    for (const url of ['/stream', '/objects']) {
      const { status, text } = await send(url)
      t.strictSame([status, /disk|chunk/.test(text)], [500, false], `${url} fails before its first byte`)
    }
    t.equal((await send('/foreign')).status, 429)
    t.strictSame((await send('/cookies')).headers['set-cookie'], ['a=1', 'b=2'])
    t.match(await send('/denied'), {
      status: 401,
      headers: { 'www-authenticate': 'Basic' },
      json: { type: 'urn:auth', title: 'Unauthorized', detail: 'Sign in' },
    })
  },
)

const answering = (status) => () => respond(undefined, { status })
onEachHost(
  t,
  'a HEAD route wins over the GET of its path, and keeps its place among its like',
  serving([
    route.get('/:id', [], answering(200)),
    route.head('/latest', [], answering(201)),
    route.head('/:id', [], answering(202)),
  ]),
  async (t, send) => {
    const statusOf = async (method, url) => (await send({ method, url })).status
    t.strictSame(
      [await statusOf('GET', '/1'), await statusOf('HEAD', '/latest'), await statusOf('HEAD', '/1')],
      [200, 201, 202],
    )
  },
)

const LOCATIONS = {
  '/owners/Zoë Li?q=50%&r=%2C#é': '/owners/Zo%C3%AB%20Li?q=50%25&r=%2C#%C3%A9',
  '/a\r\nset-cookie: b': '/a%0D%0Aset-cookie:%20b',
  '/\\other.example': '/%5Cother.example',
  '/\ud800': '/%EF%BF%BD',
}
const cookies = [
  ['set-cookie', 'a=1'],
  ['set-cookie', 'b=2'],
]
onEachHost(
  t,
  'an answer may redirect and set cookies',
  serving([
    ...Object.keys(LOCATIONS).map((to, at) => route.get(`/${at}`, [], () => redirect(to, { status: 307 }))),
    route.get('/web', [], () => new Response('', { headers: cookies })),
  ]),
  async (t, send) => {
    for (const [at, location] of Object.values(LOCATIONS).entries()) {
      t.match(await send(`/${at}`), { status: 307, headers: { location } }, location)
    }
    t.strictSame((await send('/web')).headers['set-cookie'], ['a=1', 'b=2'])
  },
)

const withHeaders = (body, headers) => respond(body, { headers })
const LAYERED = {
  'over a web Response': [
    () => withHeaders(new Response('x'), { 'Content-Type': 'text/html' }),
    { 'content-type': 'text/html' },
  ],
  'over another answer': [
    () => withHeaders(withHeaders('x', { 'cache-control': 'public' }), { 'Cache-Control': 'no-store' }),
    { 'cache-control': 'no-store' },
  ],
  'twice in one record': [() => withHeaders('x', { etag: '"a"', ETag: '"b"' }), { etag: '"b"' }],
  "under a problem's own": [
    rejecting(new HttpError(401, 'No', { headers: { 'Content-Type': 'text/html' } })),
    { 'content-type': 'application/problem+json; charset=utf-8' },
  ],
  'cookies add to those of a web Response': [
    () => withHeaders(new Response('x', { headers: cookies }), { 'set-cookie': 'c=3' }),
    { 'set-cookie': ['a=1', 'b=2', 'c=3'] },
  ],
  'an empty list of cookies takes none away': [
    () => withHeaders(redirect('/', { headers: { 'set-cookie': 'a=1' } }), { 'set-cookie': [] }),
    { 'set-cookie': ['a=1'], location: '/' },
  ],
  'over an HttpError': [
    () =>
      withHeaders(Object.freeze(new HttpError(401, 'No', { headers: { etag: '"a"' } })), {
        'www-authenticate': 'Bearer',
      }),
    { etag: '"a"', 'www-authenticate': 'Bearer' },
  ],
}
onEachHost(
  t,
  'a later header replaces an earlier one of the same name, in any case',
  serving(Object.values(LAYERED).map(([handler], at) => route.get(`/${at}`, [], handler))),
  async (t, send) => {
    for (const [at, [title, [, expected]]] of Object.entries(LAYERED).entries()) {
      const { headers } = await send(`/${at}`)
      t.strictSame(Object.fromEntries(Object.keys(expected).map((name) => [name, headers[name]])), expected, title)
    }
  },
)

onEachHost(
  t,
  "an HttpError with a header that cannot be sent is the server's fault",
  serving([route.get('/', [], rejecting(new HttpError(401, 'No', { headers: { 'x-a': 'a\nb' } })))]),
  async (t, send) => t.equal((await send('/')).status, 500),
)

const refusing = () =>
  withHeaders(new HttpError(401, 'No'), { 'set-cookie': 'a=1', etag: '"a"', 'content-type': 'text/html' })
onEachHost(
  t,
  "the headers around a returned error give way to onError's, and do not label its body",
  serving([
    route.get('/web', [], refusing, {
      onError: () => new Response('', { headers: { 'set-cookie': 'b=2', etag: '"b"' } }),
    }),
    route.get('/json', [], refusing, { onError: () => ({ text: '<b>' }) }),
  ]),
  async (t, send) => {
    const { headers } = await send('/web')
    t.strictSame([headers['set-cookie'], headers.etag], [['a=1', 'b=2'], '"b"'])
    t.equal((await send('/json')).type, JSON_TYPE)
  },
)

const busy = () => withHeaders(new HttpError(503, 'Busy'), { 'set-cookie': 'b=2', etag: '"b"' })
onEachHost(
  t,
  'the headers around an error are sent, whoever returns it and whatever its class',
  serving([
    route.get('/again', [], refusing, { onError: busy }),
    route.get('/plain', [], () => withHeaders(new Error('Down'), { 'set-cookie': 'a=1', etag: '"a"' })),
  ]),
  async (t, send) => {
    const outline = ({ status, headers }) => [status, headers['set-cookie'], headers.etag]
    t.strictSame(outline(await send('/again')), [503, ['a=1', 'b=2'], '"b"'])
    t.strictSame(outline(await send('/plain')), [500, ['a=1'], '"a"'])
  },
)

onEachHost(
  t,
  'a 205 has no content',
  serving([
    route.get('/text', [], () => respond('a', { status: 205 })),
    route.get('/late', [], async () => respond({ a: 1 }, { status: 205 })),
    route.get('/stream', [], () => respond(Readable.from(['a']), { status: 205 })),
  ]),
  async (t, send) => {
    for (const url of ['/text', '/late', '/stream']) t.hasStrict(await send(url), { status: 205, text: '' }, url)
  },
)
