// Never run: types.test.ts hands this file to the compiler.
import { expectTypeOf } from 'expect-type'
import { z } from 'zod'
import { client } from '../../packages/client/src/index.js'
import {
  answer,
  derive,
  entity,
  from,
  implement,
  onto,
  operation,
  route,
  streamOf,
  withHeaders,
  withResult,
  type Route,
} from '../../packages/core/src/index.js'

const api = client({ baseUrl: '' })
const Pet = entity({ name: 'pet', id: z.bigint(), find: (id) => ({ id, name: 'Rex' }), idOf: (pet) => pet.id })
const Cents = z.codec(z.int(), z.string(), { decode: String, encode: Number })
const View = z.object({ id: z.bigint(), status: z.enum(['NEW', 'PAID']), due: z.date() })
const Tree = z.object({
  name: z.string(),
  get parts() {
    return z.array(Tree)
  },
})
const Visit = z.object({
  pets: z.array(Pet.describe('A pet')),
  fee: Cents,
  note: z.string().transform((text) => text.length),
  size: z.int().default(1),
  at: z.tuple([z.number(), Cents.optional()]).nullish(),
  tree: Tree.optional(),
  prices: z.record(z.string(), Cents).optional(),
  owners: z.map(z.string(), z.set(Pet)).optional(),
  count: z.coerce.number().optional(),
})
const user = derive({ token: from.header(String), session: from.cookie(String) }, ({ token }) => token)
const book = route.post(
  '/:pet',
  {
    pet: from.path(Pet),
    page: from.query(z.int().default(1)),
    visit: from.body(Visit),
    user,
    linkTo: from.links(),
    own: from.session(String),
  },
  () => answer(409, 'taken'),
  { returns: { 201: View, 409: String } },
)

const visit = { pets: [1n, { id: 2n, name: 'Rex' }], fee: '5', note: 'a' }
const args = { pet: 1n, visit, token: 't' }
expectTypeOf(await api.call(book, args)).toEqualTypeOf<z.output<typeof View>>()
await api.call(book, {
  ...args,
  session: 's',
  visit: {
    ...visit,
    at: [1],
    tree: { name: 'a', parts: [] },
    prices: { a: '1' },
    owners: new Map([['a', new Set([1n])]]),
    count: 1,
  },
})
const sent = await api.send(book, args)
if (sent.status === 409) expectTypeOf(sent.body).toEqualTypeOf<string>()
else expectTypeOf(sent.ok).toEqualTypeOf<true>()

await api.call(book, {
  // @ts-expect-error an id is a bigint
  pet: 1,
  visit: {
    ...visit,
    // @ts-expect-error a codec takes its output
    fee: 5,
    // @ts-expect-error a transform takes its input
    note: 1,
    // @ts-expect-error at any depth
    tree: { name: 'a', parts: [{ name: 1, parts: [] }] },
  },
  token: 't',
})
// @ts-expect-error the input of a derive is required
await api.call(book, { pet: 1n, visit })
// @ts-expect-error a field is required
await api.call(book, { ...args, visit: { pets: [] } })
// @ts-expect-error no client sends a session's value
await api.call(book, { ...args, own: 'a' })

const Form = z.object({ name: z.string(), home: z.object({ city: z.string(), zip: z.int() }) })
const stored = from.path('id', Pet)
const edit = route.patch('/:id', { changed: withResult(onto(stored, from.body(Form))) }, () => 1)
expectTypeOf(await api.call(edit, { id: 1n, changed: { home: { zip: 1 } } })).toBeUnknown()
// @ts-expect-error what is stored goes by its name
await api.call(edit, { changed: {} })
await api.call(
  route.patch('/:id', { pet: stored, changed: onto(stored, from.model(Form)) }, () => 1),
  { pet: 1n },
)

const listed = route.get('/:id', [from.locale(), stored, user], () => 1)
await api.call(listed, [undefined, 1n, { token: 't' }])
// @ts-expect-error by position
await api.call(listed, [undefined, 'a', { token: 't' }])

const getPet = operation.get('/:pet', { pet: from.path(z.bigint()), due: from.query(Date) }, { returns: View })
const showPet = implement(getPet, { pet: from.path(Pet), user }, ({ pet, due, user }) => {
  expectTypeOf([pet.name, user]).toEqualTypeOf<string[]>()
  return { id: pet.id, status: 'NEW', due }
})
// @ts-expect-error the handler is held to the operation's `returns`
implement(getPet, {}, ({ pet, due }) => ({ id: pet, status: 'LOST', due }))
expectTypeOf((await api.call(showPet, { pet: 1n, due: new Date() })).due).toEqualTypeOf<Date>()

const paged = operation.get(
  '/',
  {},
  { returns: withHeaders(z.array(View), { 'X-Total': z.int(), Link: z.string().optional() }) },
)
expectTypeOf((await api.send(paged, {})).headers).toEqualTypeOf<{ 'X-Total': number; Link?: string | undefined }>()
expectTypeOf(await api.call(paged, {})).toEqualTypeOf<z.output<typeof View>[]>()
// @ts-expect-error a declared header is required
implement(paged, {}, () => [])

const sync = operation.put('/', { rows: from.stream(z.object({ pet: Pet })) }, { returns: streamOf(View) })
expectTypeOf(await api.call(sync, { rows: [{ pet: 1n }] })).toEqualTypeOf<AsyncIterable<z.output<typeof View>>>()
// @ts-expect-error a row is checked
await api.call(sync, { rows: [{ pet: 1 }] })
implement(sync, {}, async function* ({ rows }) {
  for await (const { pet } of rows) yield { id: pet.id, status: 'NEW', due: new Date() }
})

export const all: Route[] = [book, edit, listed, showPet, getPet]
