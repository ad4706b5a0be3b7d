import t from 'tap'
import { z } from 'zod'
import { controller, derive, entity, from, HttpError, implement, onto, operation, route } from '../../core/src/index.js'
import { binder as expressBinder } from '../../express/src/index.js'
import { binder as fastifyBinder } from '../../fastify/src/index.js'
import { binder } from '../../fetch/src/index.js'
import { openapi } from '../../openapi/src/index.js'
import { client } from '../src/index.js'
import { clientOf } from './support.js'
import Fastify from 'fastify'

const Pet = entity({ name: 'pet', id: z.int(), find: (id) => ({ id, petName: 'Rex' }), idOf: ({ id }) => id })
const PetView = z.object({ id: z.int(), petName: z.string() })
const getPet = operation.get(
  '/pets/:pet',
  { pet: from.path(z.int()) },
  { returns: PetView, naming: 'snake_case', summary: 'A pet' },
)
const showPet = implement(getPet, { pet: from.path(Pet) }, ({ pet }) => pet)
const optionsOf = (...routes) => ({ controllers: [controller({ routes })] })

t.test('a client that knows only the operation calls its implementation', async (t) => {
  const app = binder(optionsOf(showPet))
  t.strictSame(await client({ baseUrl: 'http://localhost', fetch: app }).call(getPet, { pet: 1 }), {
    id: 1,
    petName: 'Rex',
  })
  t.equal(await (await app(new Request('http://localhost/pets/1'))).text(), '{"id":1,"pet_name":"Rex"}')
})

t.test('the operation and its route stand for each other, in calls and in links', async (t) => {
  const inner = (each) => controller({ path: '/v1', routes: [each] })
  const app = binder(optionsOf(inner(showPet)))
  for (const called of [getPet, showPet]) {
    t.equal(app.linkTo(called, { pet: 1 }), '/v1/pets/1')
    for (const listed of [getPet, showPet]) {
      const api = client({ ...optionsOf(inner(listed)), baseUrl: 'http://localhost', fetch: app })
      t.match(await api.call(called, { pet: 1 }), { id: 1 })
    }
  }
})

t.test("both scopes hold, the operation's first", async (t) => {
  const ran = []
  const ping = operation.get('/', {}, { before: () => void ran.push('operation') })
  const guard = derive({}, () => Promise.reject(new HttpError(401)))
  const served = implement(ping, {}, () => 'pong', { before: () => void ran.push('implement'), requires: [guard] })
  await t.rejects(clientOf([served]).call(ping, {}), { status: 401 })
  t.strictSame(ran, ['operation', 'implement'])
})

t.test('a list signature reaches the handler as one list', async (t) => {
  const sum = operation.get('/', [from.query('a', Number), from.query('b', Number)], { returns: Number })
  t.equal(await clientOf([implement(sum, [], (args) => args[0] + args[1])]).call(sum, [1, 2]), 3)
})

t.test('an operation with no handler stops each host, and has a document', async (t) => {
  const options = optionsOf(getPet)
  const words = /GET \/pets\/:pet: this operation has no handler/
  t.throws(() => binder(options), words)
  t.throws(() => expressBinder(options), words)
  await t.rejects(Fastify().register(fastifyBinder, options).ready(), words)
  for (const each of [getPet, showPet]) {
    t.equal(openapi(optionsOf(each), { title: 'Pets', version: '1' }).paths['/pets/{pet}'].get.summary, 'A pet')
  }
})

const Tree = () => {
  const tree = z.object({ parts: z.lazy(() => z.array(tree)) })
  return tree
}
const id = from.query('id', z.int())
const body = (shape, options) => from.body(z.object(shape), options)

for (const [title, declared, read, fits] of [
  ['an entity for its id', from.query(z.int()), from.query(Pet), true],
  ['more rules and a transform', from.query(z.string()), from.query(z.email().transform((text) => text.length)), true],
  ['the key as a name', from.query(z.int()), from.query('v', z.int()), true],
  ['a derive of it', id, derive([id], String), true],
  ['entities within a body', body({ a: z.array(z.int()), b: z.date() }), body({ b: z.date(), a: z.array(Pet) }), true],
  [
    'onto',
    body({ a: z.int() }),
    onto(
      from.custom(() => ({ a: 1 })),
      body({ a: z.int() }),
    ),
    true,
  ],
  ['a recursive twin', from.body(Tree()), from.body(Tree()), true],
  ['another source', from.query(z.int()), from.header(z.int())],
  ['another name', from.query(z.int()), from.query('w', z.int())],
  ['another type', from.query(z.string()), from.query(Pet)],
  ['other values', from.query(z.enum(['a'])), from.query(z.enum(['b']))],
  ['a required one for an optional', from.query(z.int().optional()), from.query(z.int())],
  ['another field', body({ a: z.int() }), body({ b: z.int() })],
  ['another medium', body({ a: z.int() }), body({ a: z.int() }, { accepts: ['xml'] })],
  ['nothing that is sent', from.query(z.string()), from.locale()],
]) {
  t.test(`under a key of the operation, ${title} ${fits ? 'fits' : 'stops start-up'}`, async (t) => {
    const start = () => binder(optionsOf(implement(operation.post('/', { v: declared }), { v: read }, () => {})))
    if (fits) t.doesNotThrow(start)
    else t.throws(start, /the argument "v" is sent as the operation declares it/)
  })
}

for (const [mistake, words] of [
  [() => operation.get('/', {}, () => {}), 'The handler goes to implement()'],
  [() => operation.get('/', { id: z.int() }), 'is a bare schema'],
  [() => operation.get('/', {}, { retruns: String }), 'has no option "retruns"'],
  [() => implement(route.get('/', {}, String), {}, String), 'implement takes an operation first'],
  [() => implement(getPet, {}), 'the handler must be a function'],
  [() => implement(getPet, [id], String), 'neither signature may be a list'],
  [() => implement(getPet, {}, String, { returns: String }), 'has no option "returns"'],
]) {
  t.throws(mistake, { name: 'TypeError', message: words }, words)
}
