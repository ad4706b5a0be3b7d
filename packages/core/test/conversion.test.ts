import { inspect } from 'node:util'
import t from 'tap'
import { z } from 'zod'
import {
  ConversionError,
  ConversionService,
  converter,
  dateFormat,
  format,
  instance,
  listFormat,
  numberFormat,
} from '../src/index.js'
import { Book, Money, money } from './fixtures.js'

const int = z.int()
const ints = z.array(int)
const day = new Date('2023-04-09')

class Sku {
  constructor(public code) {}
  static parse = (text) => new Sku(text)
  toString() {
    return this.code
  }
}
const fromCents = converter(Money, { from: BigInt, parse: (cents) => new Money(Number(cents)) })
const service = new ConversionService([money, fromCents])
const nameOf = (value, type) => `${inspect(value)} as ${type.name ?? type.def.type}`

t.test('a class that a minifier has renamed is still a class', async (t) => {
  function e(text) {
    this.text = text
  }
  e.parse = (text) => new e(text)
  e.prototype.toString = function () {
    return this.text
  }
  t.equal(service.convert(new e('5'), int), 5)
  t.strictSame(service.convert('5', e), new e('5'))

  function s() {}
  s.prototype = Object.create(e.prototype, { constructor: { value: s } })
  function p() {}
  p.parse = () => new p()
  t.type(service.convert(new s(), s), s)
  t.type(service.convert('5', p), p)

  function n() {}
  t.throws(() => service.convert(new n(), int), ConversionError)
  t.throws(() => service.convert('5', z.int), /Call it/)
})

t.test('convert gives a value of the type, or throws', async (t) => {
  for (const [value, type, expected] of [
    ['42', Number, 42],
    [42, String, '42'],
    [42, BigInt, 42n],
    [42n, int, 42],
    [1, Boolean, true],
    [day, String, '2023-04-09T00:00:00.000Z'],
    [day, Date, day],
    ['1, 2', z.set(int), new Set([1, 2])],
    [new Set(['1']), ints, [1]],
    [[1, 2], z.array(z.string()), ['1', '2']],
    [[1, 2], String, '1,2'],
    [new Set([day]), String, '2023-04-09T00:00:00.000Z'],
    [new Map([['a', 1]]), String, '{"a":1}'],
    [5, ints, [5]],
    [['a,b'], z.array(z.string()), ['a,b']],
    [2 ** 60, BigInt, 2n ** 60n],
    [['5'], int, 5],
    [{ 1: 'on' }, z.map(int, z.boolean()), new Map([[1, true]])],
    [new Map([[1, 2]]), z.record(z.string(), z.string()), { 1: '2' }],
    ['{"a":"1"}', z.record(z.string(), int), { a: 1 }],
    [new Sku('a'), z.object({ code: z.string() }), { code: 'a' }],
    ['1.5', Money, new Money(150)],
    [150n, Money, new Money(150)],
    [new Money(150), Number, 1.5],
    [new Sku('a'), String, 'a'],
    [null, int.optional(), undefined],
  ])
    t.strictSame(service.convert(value, type), expected, nameOf(value, type))
  t.equal(service.convert('1,5', format(z.number(), numberFormat()), { locale: 'de-DE' }), 1.5)
  t.strictSame(service.convert('2023-04-09', Date, { timeZone: 'Asia/Tokyo' }), new Date('2023-04-08T15:00Z'))
  t.strictSame(await service.convertAsync('1,2', z.array(Book)), [{ id: 1 }, { id: 2 }])
  for (const [value, type] of [
    ['x', int],
    [1.5, BigInt],
    [2n ** 60n, int],
    [5, Date],
    [true, Number],
    [{}, int],
    ['', int],
    [[1, 2], int],
    [new Date(NaN), String],
  ]) {
    t.throws(() => service.convert(value, type), ConversionError, `refuses ${nameOf(value, type)}`)
  }
  t.throws(() => service.convert('1,x', ints), /^\[1\]: must be an integer$/)
  t.throws(() => service.convert('1', Book), /convertAsync/)
  t.throws(
    () =>
      service.convert(
        '1',
        int.refine(async () => true),
      ),
    /convertAsync/,
  )
})

t.test('print writes a value as text', async (t) => {
  const codec = z.codec(int, z.date(), { decode: (ms) => new Date(ms), encode: Number })
  for (const [value, type, expected] of [
    [[1, 2], ints, '1,2'],
    [new Set([1, 2]), format(z.set(int), listFormat({ separator: '|' })), '1|2'],
    [[1, null], z.array(int.nullable()), '1,'],
    [new Money(5), Money, '0.05'],
    [[{ id: 1 }], z.array(Book), '1'],
    [day, format(z.date(), dateFormat('d.M.y')), '9.4.2023'],
    [new Date(5), codec, '5'],
    [new Intl.Locale('pt-BR'), Intl.Locale, 'pt-BR'],
    [
      { a: [1n], b: new Money(5), c: true, d: 2, e: null },
      z.object({
        a: z.array(z.bigint()),
        b: instance(Money),
        c: z.boolean(),
        d: z.union([z.string(), int]),
        e: z.null(),
      }),
      '{"a":["1"],"b":"0.05","c":true,"d":2,"e":null}',
    ],
    [[[1], [2, 3]], z.array(ints), '[[1],[2,3]]'],
  ]) {
    t.equal(service.print(value, type), expected, `prints ${expected}`)
    t.strictSame(await service.convertAsync(expected, type), value, `reads ${expected} back`)
  }
  t.throws(() => new ConversionService().print(new Money(1), Money), /print\(\)/)
  t.throws(
    () =>
      service.print(
        day,
        z.iso.date().transform((text) => new Date(text)),
      ),
    /z\.codec/,
  )
})

t.test('a printed list reads back, whatever its elements hold', async (t) => {
  const text = z.string()
  const dayFirst = format(z.date(), dateFormat('dd/MM/yyyy'))
  const eve = new Date('2024-12-31')
  const LISTS = [
    [z.array(text), ['a', 'b'], 'a,b'],
    [z.array(text), ['a,b', 'c'], '["a,b","c"]'],
    [z.array(text), [' a', 'b'], '[" a","b"]'],
    [z.array(text), ['["a"]'], '["[\\"a\\"]"]'],
    [z.array(text), ['[1]'], '[1]'],
    [z.array(text), [''], '[""]'],
    [z.array(dayFirst), [eve, eve], '["31/12/2024","31/12/2024"]'],
    [format(z.array(text), listFormat({ separator: '|' })), ['a|b', 'c,d'], '["a|b","c,d"]'],
  ]
  for (const [type, list, printed] of LISTS) {
    t.strictSame([service.print(list, type), service.convert(printed, type)], [printed, list], printed)
  }
})

t.test('canConvert follows the converters that are added and removed', async (t) => {
  const Tree = z.object({
    get children() {
      return z.array(Tree)
    },
  })
  const Other = z.object({
    get children() {
      return z.set(Other)
    },
    name: z.string().optional(),
  })
  const record = z.record(z.string(), int)
  const possible = [
    [String, Money],
    [BigInt, Money],
    [Money, String],
    [String, Sku],
    [Number, BigInt],
    [String, ints],
    [ints, z.set(z.string())],
    [ints, String],
    [record, z.map(int, z.string())],
    [Tree, Other],
    [Date, Date],
    [Number, Book],
    [z.union([int, z.date()]), Date],
    [z.unknown(), Date],
  ]
  const impossible = [
    [Number, Date],
    [Date, Number],
    [Boolean, Number],
    [String, WeakMap],
    [WeakMap, String],
    [ints, z.array(z.date())],
    [ints, record],
    [record, ints],
    [Tree, z.object({ id: int })],
    [String, z.file()],
  ]
  t.strictSame(
    possible.filter(([from, to]) => !service.canConvert(from, to)),
    [],
  )
  t.strictSame(
    impossible.filter(([from, to]) => service.canConvert(from, to)),
    [],
  )
  const own = new ConversionService()
  t.notOk(own.canConvert(String, Money))
  t.ok(own.add(money).canConvert(String, Money))
  t.notOk(own.remove(money).canConvert(String, Money))
})
