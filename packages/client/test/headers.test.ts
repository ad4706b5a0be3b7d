import t from 'tap'
import { z } from 'zod'
import { answer, download, format, listFormat, operation, route, withHeaders } from '../../core/src/index.js'
import { answering, clientOf } from './support.js'

const DAY = new Date('2024-02-29T00:00:00Z')

for (const [title, type, value, wanted = value] of [
  ['a number', z.int(), 7],
  ['a bigint', z.bigint(), 2n ** 60n],
  ['a date', z.date(), DAY],
  ['false', z.boolean(), false],
  ['text with a comma', z.string(), 'a, b'],
  ['a list', z.array(z.string()), ['"a,b"', 'c']],
  ['a set with a separator', format(z.set(z.int()), listFormat({ separator: ' ' })), new Set([1, 2])],
  ['an empty list', z.array(z.int()), []],
  ['null', z.int().nullable(), null],
  ['nothing', z.int().optional(), undefined],
  ['a default', z.int().default(3), undefined, 3],
]) {
  t.test(`a declared header comes back as given: ${title}`, async (t) => {
    const get = route.get('/', {}, () => answer(200, [DAY], { 'X-Value': value }), {
      returns: withHeaders(z.array(z.date()), { 'X-Value': type }),
    })
    const { body, headers } = await clientOf([get]).send(get, {})
    t.strictSame([body, headers['X-Value']], [[DAY], wanted])
  })
}

t.test('cookies stay apart, and may be hidden as in a browser', async (t) => {
  const cookies = ['a=1; Expires=Thu, 29 Feb 2024 00:00:00 GMT', 'b=2,3']
  const get = route.get('/', {}, () => answer(200, 1, { 'Set-Cookie': cookies }), {
    returns: withHeaders(Number, { 'Set-Cookie': z.array(z.string()) }),
  })
  t.strictSame((await clientOf([get]).send(get, {})).headers, { 'Set-Cookie': cookies })
  t.equal(
    await answering(1).call(operation.get('/', {}, { returns: withHeaders(Number, { 'Set-Cookie': z.string() }) }), {}),
    1,
  )
})

t.test('a header that is missing or of another shape rejects', async (t) => {
  const get = operation.get('/', {}, { returns: withHeaders(Number, { 'X-Total': z.int() }) })
  await t.rejects(answering(1).call(get, {}), /the header "X-Total" of the response is missing.*Expose-Headers/)
  await t.rejects(answering(1, { headers: { 'x-total': 'a' } }).call(get, {}), /the header "X-Total" .* does not fit/)
})

t.test('the client asks for JSON, whatever medium comes first', async (t) => {
  const get = route.get('/', {}, () => [{ at: DAY }], {
    returns: z.array(z.object({ at: z.date() })),
    produces: ['csv', 'json'],
  })
  t.strictSame(await clientOf([get]).call(get, {}), [{ at: DAY }])
})

for (const name of ['a.pdf', 'a "b"; c.pdf', '发票 100%25.pdf', 'é.pdf']) {
  t.test(`a download is a File with its name: ${name}`, async (t) => {
    const get = route.get('/', {}, () => download(new Blob(['%PDF']), { name, type: 'application/pdf' }), {
      returns: z.file(),
    })
    const file = await clientOf([get]).call(get, {})
    t.strictSame([file.name, file.type, await file.text()], [name, 'application/pdf', '%PDF'])
  })
}
