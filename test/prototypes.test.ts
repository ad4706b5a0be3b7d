import t from 'tap'
import { z } from 'zod'
import { from } from '../packages/core/src/index.js'
import { int } from './support/samples.js'
import { anyBody } from './support/shorthand.js'
import { bad, form, httpTable, json, mismatch, xml } from './support/table.js'

const anything = anyBody(z.unknown())

const polluting = [
  '__proto__[polluted]=1',
  '__proto__.polluted=1',
  'constructor[prototype][polluted]=1',
  'a[__proto__][polluted]=1',
  '!__proto__.polluted=1',
  '___proto__.polluted=1',
].join('&')
const POISON = '{"__proto__":{"polluted":1},"a":{"\\u005f_proto__":{"polluted":1}}}'
const Inherited = z.object({ constructor: z.string().optional(), toString: int.default(1), valueOf: int })

httpTable(t, 'no key reaches a prototype', [
  [anyBody(z.object({ a: z.object({}).optional() })), form(polluting), {}],
  [anyBody(z.looseObject({})), form('__proto__[polluted]=1&a[__proto__][polluted]=1&a.b=1'), { a: { b: '1' } }],
  [anything, json(POISON), { a: {} }],
  [
    anyBody(z.record(z.string(), z.record(z.string(), int)).transform(Object.entries)),
    xml('<r><__proto__ polluted="1"/><constructor a="1"/></r>'),
    [['constructor', { a: 1 }]],
  ],
  [anyBody(z.map(z.string(), int)), form('__proto__=1'), new Map([['__proto__', 1]])],
  [from.cookie(z.record(z.string(), int)), { headers: { cookie: '__proto__=1; toString=2' } }, { toString: 2 }],
  ...[form('valueOf=2'), json({ valueOf: 2 }), xml('<r valueOf="2"/>')].map((request) => [
    anyBody(Inherited),
    request,
    { toString: 1, valueOf: 2 },
  ]),
  [anyBody(Inherited), json({ constructor: 'a', toString: '3' }), bad({ valueOf: 'required' })],
  [anyBody(z.object({ a: int })), json({ a: '1', constructor: 1 }), { a: 1 }],
  ...['query', 'header', 'cookie', 'session', 'attribute'].map((kind) => [
    from[kind]('toString', z.string().optional()),
    '',
    undefined,
  ]),
  [from.query(z.enum(['a'])), '?v=constructor', mismatch()],
  [from.custom(() => ({}).polluted), '', undefined],
])
