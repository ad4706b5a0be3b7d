import { validate } from '@readme/openapi-parser'
import t from 'tap'
import { z } from 'zod'
import {
  answer,
  controller,
  dateFormat,
  derive,
  format,
  from,
  HttpError,
  named,
  route,
} from '../packages/core/src/index.js'
import { binder } from '../packages/fetch/src/index.js'
import { openapi } from '../packages/openapi/src/index.js'
import { onEachHost, onFetch } from './support/apps.js'
import { serving, throwing } from './support/shorthand.js'

const Row = z.object({ userId: z.int() })
const Rows = z.array(Row)
const rows = () => [{ userId: 1, hash: 'secret' }]
const accepting = (url, accept) => ({ url, headers: accept === undefined ? {} : { accept } })
const typeOf = ({ status, type }) => (status === 200 ? type.split(';')[0] : status)
const PROLOG = '<?xml version="1.0" encoding="UTF-8"?>'
const yaml = { type: 'application/yaml', write: (data, { locale }) => `# ${locale}\n${JSON.stringify(data)}` }

onEachHost(
  t,
  'Accept chooses the medium',
  serving([route.get('/', [], rows, { returns: Rows, produces: ['json', 'xml', 'csv', 'jsonl', yaml] })], {
    naming: 'snake_case',
  }),
  async (t, send) => {
    for (const [accept, expected] of [
      [undefined, 'application/json'],
      ['', 'application/json'],
      ['*/*', 'application/json'],
      ['TEXT/CSV', 'text/csv'],
      ['text/*', 'text/csv'],
      ['text/csv, */*', 'text/csv'],
      ['text/csv, application/xml', 'application/xml'],
      ['application/yaml, text/csv, application/jsonl', 'text/csv'],
      ['application/json;q=0.5, text/csv;q=0.6', 'text/csv'],
      ['application/json;q=0, */*', 'application/xml'],
      ['application/json; charset=UTF-8', 'application/json'],
      ['text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8', 'application/xml'],
      ['text/xml', 406],
      ['*/*;q=0', 406],
      ['"; nonsense', 406],
    ]) {
      const response = await send(accepting('/', accept))
      t.strictSame([typeOf(response), response.headers.vary], [expected, 'Accept'], `${accept} → ${expected}`)
    }
    for (const [type, text] of [
      ['application/json; charset=utf-8', '[{"user_id":1}]'],
      ['application/xml; charset=utf-8', `${PROLOG}<response><item><user_id>1</user_id></item></response>`],
      ['text/csv; charset=utf-8', '\uFEFFuser_id\r\n1\r\n'],
      ['application/yaml', '# en-US\n[{"user_id":1}]'],
    ]) {
      t.hasStrict(await send(accepting('/', type)), { type, text }, type)
    }
    t.equal(
      (await send(accepting('/', 'image/png'))).json.detail,
      "The Accept header allows none of this route's media types; accept application/json, application/xml, text/csv, application/jsonl or application/yaml",
    )
  },
)

{
  const calls = []
  const user = derive(
    { token: from.header(z.string().optional()) },
    ({ token }) => token ?? throwing(new HttpError(401))(),
  )
  const Conflict = z.object({ taken: z.string() })
  const inner = [
    route.get('/list', [], rows, { returns: Rows }),
    route.get('/one', [], () => rows()[0], { returns: Row }),
    route.get('/text', [], () => 'hi', { returns: String }),
    route.get('/untyped', [], rows),
    route.get('/own', [], rows, { returns: Rows, produces: ['xml'] }),
    route.get('/conflict', [], () => answer(409, { taken: 'a' }), { returns: { 200: Rows, 409: Conflict } }),
    route.get('/problem', [], () => answer(409, { taken: 'a' }, { 'content-type': 'application/problem+json' }), {
      returns: { 200: Rows, 409: Conflict },
    }),
    route.get('/guarded', { page: from.query(z.int()), own: from.custom(() => calls.push('own')) }, rows, {
      returns: Rows,
      requires: [user],
    }),
    controller({ produces: ['csv'], routes: [route.get('/none', [], () => rows()[0], { returns: Row })] }),
  ]
  onFetch(t, 'levels, statuses and guards', serving(inner, { produces: ['csv', 'xml'] }), async (t, send) => {
    for (const [url, accept, status, type, vary] of [
      ['/list', undefined, 200, 'text/csv', 'Accept'],
      ['/one', undefined, 200, 'application/xml', undefined],
      ['/one', 'text/csv', 406, 'application/problem+json', undefined],
      ['/none', 'text/csv', 200, 'application/json', undefined],
      ['/text', 'text/csv', 200, 'text/plain', undefined],
      ['/untyped', 'text/csv', 200, 'application/json', undefined],
      ['/own', 'text/csv', 406, 'application/problem+json', undefined],
      ['/conflict', 'text/csv', 409, 'application/json', 'Accept'],
      ['/conflict', 'application/xml', 409, 'application/xml', 'Accept'],
      ['/problem', 'application/xml', 409, 'application/problem+json', 'Accept'],
      ['/guarded', 'image/png', 401, 'application/problem+json', 'Accept'],
    ]) {
      const response = await send(accepting(url, accept))
      const got = [response.status, response.type.split(';')[0], response.headers.vary]
      t.strictSame(got, [status, type, vary], `${url} for ${accept}`)
    }
    calls.length = 0
    t.equal((await send({ url: '/guarded', headers: { token: 'a', accept: 'image/png' } })).status, 406)
    t.strictSame(calls, [], "none of the route's own arguments is bound for a 406")
    t.match(await send({ url: '/guarded', headers: { token: 'a' } }), { status: 400, type: 'problem+json' })
  })
}

const inXml = (xml, schema) => schema.meta({ xml })
const text = z.string()

function written(medium, returns, value) {
  const app = binder(serving([route.get('/', [], () => value, { returns, produces: [medium] })], { errors: 'throw' }))
  return app(new Request('http://localhost/')).then((response) => response.text())
}

t.test('XML follows .meta({ xml })', async (t) => {
  const Tag = inXml({ name: 'tag' }, text)
  const Address = inXml({ name: 'address' }, z.object({ city: text }))
  const XSI = 'xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"'
  const Shape = z.discriminatedUnion('kind', [
    z.object({ kind: z.literal('dot'), size: z.int() }),
    z.object({ kind: z.literal('box'), size: inXml({ attribute: true }, z.int()) }),
  ])
  for (const [returns, value, expected] of [
    [Row.meta({ id: 'User' }), { userId: 1 }, '<User><userId>1</userId></User>'],
    [z.array(Row.meta({ id: 'Member' })), rows(), '<response><Member><userId>1</userId></Member></response>'],
    [z.int(), 5, '<response>5</response>'],
    [z.object({ tags: z.array(text) }), { tags: ['a', 'b'] }, '<response><tags>a</tags><tags>b</tags></response>'],
    [z.object({ tags: z.set(Tag) }), { tags: new Set(['a']) }, '<response><tag>a</tag></response>'],
    [
      z.object({ tags: inXml({ wrapped: true }, z.array(Tag)) }),
      { tags: ['a', 'b'] },
      '<response><tags><tag>a</tag><tag>b</tag></tags></response>',
    ],
    [
      inXml({ name: 'price' }, z.object({ unit: inXml({ attribute: true }, text), sum: inXml({ text: true }, text) })),
      { unit: '"\n<', sum: ']]>&\r' },
      '<price unit="&quot;&#10;&lt;">]]&gt;&amp;&#13;</price>',
    ],
    [
      z.object({ a: text.nullable(), b: text.optional() }),
      { a: null },
      `<response ${XSI}><a xsi:nil="true"/></response>`,
    ],
    [
      inXml({ name: 'feed', namespace: 'urn:a' }, z.object({ by: inXml({ prefix: 'dc', namespace: 'urn:dc' }, text) })),
      { by: 'me' },
      '<feed xmlns:dc="urn:dc" xmlns="urn:a"><dc:by>me</dc:by></feed>',
    ],
    [
      z.object({ home: Address, work: Address }),
      { home: { city: 'A' }, work: { city: 'B' } },
      '<response><home><city>A</city></home><work><city>B</city></work></response>',
    ],
    [Shape, { kind: 'box', size: 2 }, '<response size="2"><kind>box</kind></response>'],
    [z.record(text, z.array(z.int())), { a: [1], b: [] }, '<response><a><item>1</item></a><b/></response>'],
    [
      z.object({ day: named('on', format(z.date(), dateFormat('dd/MM/yyyy'))) }),
      { day: new Date(0) },
      '<response><on>01/01/1970</on></response>',
    ],
  ]) {
    t.equal(await written('xml', returns, value), PROLOG + expected, expected)
  }
  await t.rejects(
    written('xml', z.object({ a: text }), { a: 'x\0' }),
    /GET \/: the answer has the character U\+0000 in "a"/,
  )
  await t.rejects(written('xml', z.record(text, text), { 'a><b': '' }), /has a key in <response> that cannot name/)
})

t.test('a wrong `produces` stops start-up', async (t) => {
  for (const [produces, returns, words] of [
    [['csv'], Row, 'GET /: the answer for 200 cannot be written as text/csv, since it is not a list of objects.'],
    [['csv'], z.array(Row.nullable()), 'rows that are not all objects'],
    [['csv'], z.array(Row.catchall(text)), 'catchall'],
    [['csv'], z.array(z.object({ 'a.b': text, a: z.object({ b: text }) })), 'two columns named "a.b"'],
    [['jsonl'], Row, 'is not a list'],
    [['xml'], z.object({ '@type': text }), 'the name "@type", which XML does not allow'],
    [['xml'], z.object({ a: inXml({ prefix: 'p' }, text) }), 'the prefix "p" with no namespace'],
    [['xml'], z.object({ a: inXml({ attribute: true }, Row) }), 'not a single value'],
    [['xml'], z.object({ grid: z.array(z.array(text)) }), 'wrapped: true'],
    [['xml'], z.array(z.object({ item: text })), 'rows that are named "item"'],
    [['xml'], z.map(z.int(), text), 'keys that are numbers'],
    [[], Row, '`produces` is a list of'],
    ['json', Row, '`produces` is a list of'],
    [['yaml'], Row, '`produces` is a list of'],
    [[{ type: 'yaml', write: String }], Row, '`produces` is a list of'],
    [['json', { type: 'application/json', write: String }], Row, 'lists application/json twice'],
  ]) {
    t.throws(() => binder(serving([route.get('/', [], rows, { returns, produces })])), { message: words }, words)
  }
  await t.rejects(written({ type: 'a/b', write: async () => '' }, Rows, []), /must return text or bytes/)
})

t.test('the OpenAPI document lists the media', async (t) => {
  const returns = { 200: z.array(Row.meta({ id: 'Row' })), 409: z.object({ taken: text }) }
  const options = serving([route.get('/', [], rows, { returns, produces: ['csv', 'xml', 'jsonl', yaml] })])
  const document = openapi(options, { title: 'Media', version: '1' })
  const { responses } = document.paths['/'].get
  const items = { $ref: '#/components/schemas/Row' }
  t.strictSame(responses[200].content, {
    'text/csv': { schema: { type: 'string', contentMediaType: 'text/csv', contentSchema: { type: 'array', items } } },
    'application/xml': {
      schema: { type: 'array', items: { ...items, xml: { name: 'Row' } }, xml: { name: 'response', wrapped: true } },
    },
    'application/jsonl': { schema: items },
    'application/yaml': { schema: { type: 'array', items } },
  })
  t.strictSame(Object.keys(responses[409].content), ['application/json', 'application/xml', 'application/yaml'])
  t.ok(responses[406])
  t.match(await validate(document), { valid: true })
})
