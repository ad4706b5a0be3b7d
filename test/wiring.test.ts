import t from 'tap'
import { z } from 'zod'
import { z as z3 } from 'zod/v3'
import {
  controller,
  converter,
  DataBinder,
  dateFormat,
  entity,
  epochFormat,
  format,
  from,
  HttpError,
  listFormat,
  numberFormat,
  parameter,
  route,
  withResult,
} from '../packages/core/src/index.js'
import { frameworks } from './support/apps.js'
import { int } from './support/samples.js'
import { serving } from './support/shorthand.js'

class Money {}
const ok = () => 'ok'
const one =
  (path, signature, options = undefined) =>
  () =>
    serving([route.post(path, signature, ok, options)])
const MISTAKES = [
  [
    one('/users/:id', { userId: from.path(int) }),
    /POST \/users\/:id: the argument "userId" asks for the path variable "userId".*Use "id"/,
  ],
  [one('/', { path: from.path(z.object({ id: int })) }), /Add :id to the path/],
  [one('/', { year: from.matrix(int) }), /no variable to carry it/],
  [one('/', { tenant: parameter('tenant', String) }), /"tenant".*no resolver supports. Add an ArgumentResolver/],
  [one('/', { a: from.body(int), b: from.body(int) }), /"b" reads the body, and so does "a"/],
  [one('/', { a: from.form(int), b: from.body(int) }), /one body/],
  [one('/', { a: from.query(int) }, { initBinder: { b: ok } }), /hook for "b".*Use one of: a/],
  [
    one('/', { a: from.body(z.object({ prices: z.array(z.instanceof(Money)) })) }),
    /"a" has the class Money.*converter\(Money/,
  ],
  [
    one('/', { a: from.query(Money) }, { converters: [converter(Money, { when: () => false, parse: ok })] }),
    /class Money/,
  ],
  [one('/', [from.query(int)]), /has no name.*from\.query\('name', type\)/],
  [one('/', { a: int }), /"a" is a bare schema.*from\.query\(schema\)/],
  [one('/', { a: z3.string() }), /zod 3.*Install zod@4/],
  [one('/', { a: from.request }), /no descriptor/],
  [one('/', z.object({})), /record or a list of descriptors/],
  [one('/:id?', {}), /no pattern.*\{\/:optional\}/],
  [one('/:"a b"', {}), /ASCII letters/],
  [one('/', {}, { initbinder: ok }), /no option "initbinder".*initBinder/],
  [one('/', {}, { initBinder: { a: 1 } }), /`initBinder` is a function/],
  [one('/', {}, { before: [ok] }), /`before`/],
  [one('/', {}, { converters: [ok] }), /converter\(type, editor\)/],
  [one('/', {}, { resolvers: [ok] }), /supports\(parameter\)/],
  ...[0, -1, 1.5, NaN, Infinity, '1mb'].map((bodyBytes) => [
    one('/', {}, { limits: { bodyBytes } }),
    /limits\.bodyBytes must be a whole number/,
  ]),
  [() => ({ limits: { depth: 50_000 } }), /from 1 to 500/],
  [() => ({ limits: { body: 1 } }), /no limit "body"/],
  [() => ({ locales: [] }), /`locales`/],
  [() => ({ locales: ['not one'] }), /is no locale/],
  [() => ({ timeZone: 'Mars/Olympus' }), /IANA name/],
  [() => ({ badInputStatus: '422' }), /the number 400 or 422/],
  [() => ({ errors: 'ignore' }), /'respond' or 'throw'/],
  [() => ({ controllers: [ok] }), /neither controller\(\) nor route/],
  [() => controller({}), /needs `routes`/],
  [() => route.get({}, ok), /a path first/],
  [() => route.get('/', {}), /handler must be a function/],
  [() => from.query(z3.string()), /zod 3.*Install zod@4/],
  [one('/', { a: from.query(z.object({ a: z3.string() })) }), /zod 3/],
  [() => from.query(() => int), /Call it/],
  [() => from.query(z.int), /Call it/],
  [() => DataBinder.of(int).setDisallowedFields(['a']), /spread a list/],
  [() => from.query({ a: int }), /z\.object/],
  [() => from.query('a'), /got undefined/],
  [() => from.body(int, { accepts: ['yaml'] }), /`accepts`/],
  [() => from.custom(int), /parameter\(\)/],
  [() => withResult(int), /takes a descriptor/],
  [() => format(int, 'dd'), /Expected an editor/],
  [() => entity({ name: 'a', id: int }), /find\(id\)/],
  [() => new HttpError(302), /respond\(\)/],
  ...[
    ['YYYY-MM-dd', /Use y/],
    ['yyyy-mm-dd', /Use MM/],
    ['hh:mm', /Use HH/],
    ["yyyy'", /quote/],
    ['--', /no year/],
    ['yyyy Q', /single quotes/],
    [[], /needs a pattern/],
    [{}, /dateStyle/],
  ].map(([how, words]) => [() => dateFormat(how), words]),
  ...[
    [{ pattern: 'abc' }, /no number pattern/],
    [{ style: 'currency' }, /ISO 4217/],
    [{ style: 'unit' }, /style/],
  ].map(([how, words]) => [() => numberFormat(how), words]),
  [() => epochFormat('days'), /'seconds'/],
  [() => listFormat({ separator: '' }), /separator/],
  [() => DataBinder.of(int).setAllowedFields('a[b'), /no field pattern/],
  [() => DataBinder.of(int).setAutoGrowCollectionLimit(-1), /whole number/],
  [() => DataBinder.of(int).addValidator(ok), /a type and a function/],
]

for (const [name, serve] of Object.entries(frameworks)) {
  t.test(`wiring mistakes stop start-up and name the fix (${name})`, async (t) => {
    for (const [make, words] of MISTAKES)
      await t.rejects(async () => (await serve(make())).close(), words, String(words))
  })
}
