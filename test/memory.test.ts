// A body within the default limits must not take a small server down, however many elements it packs.
import { execFile } from 'node:child_process'
import { promisify } from 'node:util'
import t from 'tap'

const ROW = 'z.object({ a: z.int().optional() })'
const BOOK = "entity({ name: 'book', id: z.int(), find: (id) => ({ id }), idOf: ({ id }) => id })"
const listOf = (element) => `z.object({ list: z.array(${element}) })`
const asForm = (element) => ['application/x-www-form-urlencoded', 'list=', element, '']
const asJson = (element) => ['application/json', '{"list":[', element, ']}']
const shown = (type) => `withResult(body(${type}))`
const BLOCK = "z.union(['text', 'image', 'hr'].map((tag) => z.object({ type: z.literal(tag) })))"
const TAGGED = `z.discriminatedUnion('kind', [${listOf('z.int()')}.extend({ kind: z.literal('a') })])`

/** The status for a million bytes of one element, in a process with a heap of 256 MB. Every route has a field pattern. */
async function statusFor(descriptor, [type, start, element, end]) {
  const script = `
    import { z } from 'zod'
    import { controller, entity, from, route, withResult } from 'argbind'
    import { binder } from 'argbind/fetch'
    const body = (type) => from.body(type, { accepts: ['json', 'form'] })
    const handler = ({ v }) => void v.isChecked?.('list', 'x')
    const initBinder = (binder) => binder.setDisallowedFields('*.id')
    const routes = [route.post('/', { v: ${descriptor} }, handler, { initBinder })]
    const elements = Array(${Math.floor(1e6 / (element.length + 1))}).fill('${element}')
    const sent = { method: 'POST', headers: { 'content-type': '${type}' }, body: '${start}' + elements + '${end}' }
    const answer = await binder({ controllers: [controller({ routes })] })(new Request('http://localhost/', sent))
    console.log(answer.status)`
  const options = ['--max-old-space-size=256', '--input-type=module', '-e', script]
  const { stdout } = await promisify(execFile)(process.execPath, options, { env: {} })
  return Number(stdout)
}

const CASES = [
  ['blanks that keep their positions', `body(${listOf('z.int().optional()')})`, asForm(''), 204],
  ['blanks in a form that is shown again', shown(listOf('z.int()')), asForm(''), 204],
  ['the same where its tag is missing', shown(TAGGED), asForm(''), 204],
  ['empty rows in a form that is shown again', shown(listOf(ROW)), asJson('{}'), 204],
  ['single values of a union', `body(${listOf('z.int().or(z.boolean())')})`, asForm('1'), 204],
  ['nested lists where text belongs', 'body(z.object({ list: z.string() }))', asJson('[[[[[]]]]]'), 400],
  ['ids', `body(${listOf(BOOK)})`, asJson('1'), 204],
  ['rows of a union with literal tags', `body(${listOf(BLOCK)})`, asJson('{"type":"hr"}'), 204],
  ['rows of a union without tags', `body(${listOf(`z.object({ sku: z.string() }).or(${ROW})`)})`, asJson('{}'), 400],
  ['caught values', `body(${listOf("z.string().catch('')")})`, asJson('1'), 400],
  ['rows of a union, past a .max()', `body(z.object({ list: z.array(${ROW}.or(z.int())).max(9) }))`, asJson('{}'), 400],
]
for (const [name, descriptor, sent, status] of CASES) {
  t.test(`a full body fits a small heap: ${name}`, async (t) => t.equal(await statusFor(descriptor, sent), status))
}
