import t from 'tap'
import { z } from 'zod'
import {
  ConversionError,
  ConversionService,
  converter,
  DataBinder,
  dateFormat,
  entity,
  format,
  instance,
  listFormat,
  numberFormat,
  PropertyAccessor,
} from '../src/index.js'

const int = z.int()
const ints = z.array(int)
const day = new Date('2023-04-09')

class Money {
  constructor(public cents) {}
}
class Sku {
  constructor(public code) {}
  static parse = (text) => new Sku(text)
  toString() {
    return this.code
  }
}
const money = converter(Money, {
  parse: (text) => new Money(Math.round(text * 100)),
  print: ({ cents }) => (cents / 100).toFixed(2),
})
const fromCents = converter(Money, { from: BigInt, parse: (cents) => new Money(Number(cents)) })
const Book = entity({ name: 'book', id: int, find: async (id) => ({ id }), idOf: ({ id }) => id })
const service = new ConversionService([money, fromCents])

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
    t.strictSame(service.convert(value, type), expected)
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
    t.throws(() => service.convert(value, type), ConversionError)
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
    t.equal(service.print(value, type), expected)
    t.strictSame(await service.convertAsync(expected, type), value)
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

t.test('DataBinder binds data without HTTP', async (t) => {
  const User = z.object({
    name: z.string().min(1),
    age: int.optional(),
    active: z.boolean(),
    tags: z.array(z.string()).optional(),
    address: z.object({ city: z.string(), zip: int }).optional(),
    photo: z.file().optional(),
    book: Book.optional(),
  })
  const binder = DataBinder.of(User, { objectName: 'user', messages: { en: { 'required.user.active': 'Decide' } } })
  t.strictSame([binder.objectName, binder.target.schema, binder.target.source], ['user', User, undefined])
  t.strictSame(
    binder.bind({
      name: 'a',
      age: 3,
      active: 'on',
      tags: 'a,b',
      address: { city: 'c' },
      'address.zip': '1',
      photo: undefined,
    }).value,
    { name: 'a', age: 3, active: true, tags: ['a', 'b'], address: { city: 'c', zip: 1 } },
  )
  t.strictSame(binder.bind(new URLSearchParams('name=a&active=0&tags=a,b')).value, {
    name: 'a',
    active: false,
    tags: ['a,b'],
  })
  const data = new FormData()
  data.append('name', 'a')
  data.append('photo', new File([], ''))
  t.strictSame(binder.bind(data).value, { name: 'a', active: false })
  t.match(binder.bind({ name: '', age: 'x', book: { id: 1 } }), {
    ok: false,
    value: undefined,
    errors: [{ field: 'age', rejectedValue: 'x' }, { message: 'Decide' }, { field: 'book' }, { field: 'name' }],
  })
  t.strictSame((await binder.bindAsync({ name: 'a', active: true, book: 1 })).value.book, { id: 1 })
  t.throws(() => binder.bind({ book: 1 }), /bindAsync/)
  t.throws(
    () => DataBinder.of(z.object({})).bind(Object.fromEntries([...Array(10_001).keys()].map((n) => [n, n]))),
    /limit "fields"/,
  )
  t.strictSame(DataBinder.of(z.record(z.string(), int)).setDisallowedFields('b').bind({ 'a.b': '1', b: '2' }).value, {
    'a.b': 1,
  })
  const stored = binder.formOf({ name: '', age: 30, tags: ['a'], book: { id: 4 } })
  t.strictSame(
    [stored.errors, stored.fieldText('age'), stored.fieldText('book'), stored.isChecked('tags', 'a')],
    [[], '30', '4', true],
  )
  t.equal(binder.formOf().fieldText('age'), '')
})

t.test('PropertyAccessor reads and writes by property path', async (t) => {
  const Order = z.object({
    id: int.min(1),
    price: instance(Money),
    customer: z.object({ name: z.string() }).optional(),
    items: z.array(z.object({ count: int })),
    slots: z.array(int.nullable()),
    notes: z.record(z.string(), z.string()),
    stock: z.map(int, z.date()),
    tags: z.set(z.string()),
    constructor: z.string().optional(),
  })
  const order = { id: 1, items: [{ count: 1 }] }
  const accessor = new PropertyAccessor(order, Order, { converters: [money], autoGrowLimit: 5 })
  t.equal(accessor.get('customer.name'), undefined)
  t.equal(accessor.get('constructor'), undefined)
  const values = {
    price: '1.5',
    'customer.name': 'a',
    'items[2].count': '3',
    'slots.1': '4',
    "notes['a.b']": 'c',
    'stock[07]': '2023-04-09',
    tags: 'a,b',
  }
  for (const [path, value] of Object.entries(values)) accessor.set(path, value)
  t.strictSame(order, {
    id: 1,
    price: new Money(150),
    customer: { name: 'a' },
    items: [{ count: 1 }, {}, { count: 3 }],
    slots: [null, 4],
    notes: { 'a.b': 'c' },
    stock: new Map([[7, day]]),
    tags: new Set(['a', 'b']),
  })
  t.equal(accessor.get('items.2.count'), 3)
  t.match(accessor.typeOf('stock.7'), { class: Date, field: 'stock[7]' })
  for (const path of [
    'nothing',
    'id.a',
    'items[-1]',
    'items[]',
    'tags[0]',
    'stock[x]',
    '__proto__.a',
    'notes.__proto__',
    'constructor.prototype',
    '',
  ]) {
    t.strictSame(
      [accessor.isReadable(path), accessor.isWritable(path), accessor.typeOf(path)],
      [false, false, undefined],
      path,
    )
    t.throws(() => accessor.set(path, 'a'), TypeError)
  }
  t.throws(() => accessor.set('id', '0'), ConversionError)
  const errors = accessor.setAll({ id: '2', 'items[3].count': 'x', 'items[5].count': '1', nothing: 1 })
  t.strictSame(
    errors.map(({ field, code }) => `${field} ${code}`),
    ['items[3].count typeMismatch', 'items[5].count too_big', 'nothing unknownField'],
  )
  t.strictSame([order.id, order.items.length], [2, 3], 'sets what it can, and grows nothing for the rest')
  t.strictSame(accessor.setAll({ nothing: 1 }, { ignoreUnknown: true }), [])

  const fixed = new PropertyAccessor(
    {
      items: [{}],
      get id() {
        return 1
      },
      notes: Object.freeze({}),
    },
    Order,
    { autoGrow: false },
  )
  t.strictSame(
    ['items[0].count', 'items[1].count', 'customer.name', 'id', 'notes.a'].map((path) => fixed.isWritable(path)),
    [true, false, false, false, false],
  )
  t.throws(() => fixed.set('customer.name', 'a'), /auto-growth is off/)
})
