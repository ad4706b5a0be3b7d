// Never run: types.test.ts hands this file to the compiler.
import { expectTypeOf } from 'expect-type'
import express, { type Request, type Response } from 'express'
import Fastify, { type FastifyReply } from 'fastify'
import { z } from 'zod'
import * as onExpress from '../../packages/express/src/index.js'
import * as onFastify from '../../packages/fastify/src/index.js'
import {
  controller,
  ConversionService,
  converter,
  DataBinder,
  dateFormat,
  entity,
  epochFormat,
  format,
  from,
  instance,
  jsonFormat,
  listFormat,
  numberFormat,
  onto,
  parameter,
  route,
  trimmed,
  withResult,
  type FormResult,
  type BindRequest,
  type LinkTo,
} from '../../packages/core/src/index.js'

class Code {
  private constructor(readonly text: string) {}
  static parse = (text: string) => new Code(text)
}
const Book = entity({
  name: 'book',
  id: z.int(),
  find: async (id) => (id > 0 ? { id, title: 'Tides' } : null),
  idOf: (book) => book.id,
})
const User = z.object({ name: z.string(), code: instance(Code).optional() })

const show = route.get(
  '/books/:book',
  {
    book: from.path(Book),
    page: from.query(z.int().default(1)),
    since: from.query(format(z.date(), dateFormat('yyyy')).optional()),
    length: from.header(
      'X-Text',
      z.string().transform((text) => text.length),
    ),
    big: from.cookie(BigInt),
    on: from.form(Boolean),
    url: from.query(URL),
    code: from.query(Code),
    tenant: parameter('tenant', String),
    custom: from.custom(async () => 1 as const),
    user: withResult(from.model(User)),
    request: from.request(),
    linkTo: from.links(),
  },
  ({ user, ...args }) => {
    expectTypeOf(args).toEqualTypeOf<{
      book: { id: number; title: string }
      page: number
      since: Date | undefined
      length: number
      big: bigint
      on: boolean
      url: URL
      code: Code
      tenant: string
      custom: 1
      request: BindRequest
      linkTo: LinkTo
    }>()
    if (user.ok) expectTypeOf(user.value).toEqualTypeOf<{ name: string; code?: Code | undefined }>()
    else expectTypeOf(user.value).toEqualTypeOf<undefined>()
  },
)

express()
  .use(onExpress.binder())
  .get(
    '/',
    onExpress.bind([from.query('a', Number), onExpress.request(), onExpress.response()], (...args) => {
      expectTypeOf(args).toEqualTypeOf<[number, Request, Response]>()
    }),
  )
Fastify()
  .register(onFastify.binder, { locales: ['de'] })
  .get(
    '/',
    onFastify.bind({ reply: onFastify.reply() }, ({ reply }) => {
      expectTypeOf(reply).toEqualTypeOf<FastifyReply>()
    }),
  )
Fastify()
  .get(
    '/third',
    { bodyLimit: 1 },
    onFastify.bind([], () => 1),
  )
  .route({ method: 'GET', url: '/spread', ...onFastify.bind([], () => 1) })
controller({ routes: [show], native: { express: express.json(), fastify: { bodyLimit: 1 } } })

expectTypeOf(new ConversionService().convert('1', z.set(z.int()))).toEqualTypeOf<Set<number>>()
expectTypeOf(DataBinder.of(User).setAllowedFields('name').bind({}).value?.name).toEqualTypeOf<string | undefined>()
converter(Code, { from: Number, parse: (number) => Code.parse(number.toFixed()) })
format(z.array(z.int()), listFormat({ separator: '|' }))
format(User, jsonFormat())
format(z.string().transform(Number), trimmed())

const { linkTo } = onExpress.binder()
linkTo(show, { book: { id: 1, title: '' }, page: 2 })

// @ts-expect-error a link takes the entity, not its id
linkTo(show, { book: 1 })
// @ts-expect-error the route has no such argument
linkTo(show, { size: 1 })
// @ts-expect-error the handler asks for what the signature lacks
route.get('/', { a: from.query(String) }, ({ b }) => b)
// @ts-expect-error the handler expects another type
route.get('/', [from.query('a', String)], (a: number) => a)
// @ts-expect-error a bare schema is no descriptor
route.get('/', { a: z.string() }, () => 1)
// @ts-expect-error a number format does not make dates
format(z.date(), numberFormat())
// @ts-expect-error nor does an epoch make numbers
format(z.number(), epochFormat('seconds'))
// @ts-expect-error a single value has no separator
format(z.int(), listFormat({ separator: '|' }))
// @ts-expect-error the converter returns the wrong type
converter(Code, (text) => text)
// @ts-expect-error and so does this editor
DataBinder.of(User).registerCustomEditor(Date, trimmed())
// @ts-expect-error idOf returns what the id type does not hold
entity({ name: 'a', id: z.int(), find: (id) => ({ id }), idOf: () => 'a' })
// @ts-expect-error there is no such body type
from.body(User, { accepts: ['yaml'] })

declare const enveloped: FormResult<{ user?: { email: string }; tags: string[] }>
expectTypeOf(enveloped.partialOf('user')).toEqualTypeOf<{ email?: string }>()
expectTypeOf(enveloped.partialOf('tags')).toBeNever()
expectTypeOf(enveloped).toExtend<FormResult<{ tags: string[] }>>()
expectTypeOf(enveloped).toExtend<FormResult<unknown>>()

const stored = from.custom(() => ({ name: 'Ines' }))
const wrapped = from.body(z.object({ user: z.object({ name: z.string() }) }))
expectTypeOf(onto({ user: stored }, wrapped)).toEqualTypeOf(wrapped)
// @ts-expect-error the record holds descriptors, not values
onto({ user: { name: 'Ines' } }, wrapped)
// @ts-expect-error text has no fields to lay anything over
onto(from.query(String), wrapped)

Fastify().setNotFoundHandler(onFastify.bind([], () => 1))
