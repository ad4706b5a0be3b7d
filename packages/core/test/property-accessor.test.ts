import t from 'tap'
import { z } from 'zod'
import { ConversionError, instance, PropertyAccessor } from '../src/index.js'
import { Money, money } from './fixtures.js'

const int = z.int()
const day = new Date('2023-04-09')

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

t.test('PropertyAccessor converts by the record that takes a key', async (t) => {
  const target = {}
  const accessor = new PropertyAccessor(target, z.record(z.enum(['a']), int).and(z.record(int, z.boolean())))
  accessor.set('A', '1')
  accessor.set('7', 'on')
  t.strictSame([target, accessor.isWritable('b')], [{ a: 1, 7: true }, false])
})

t.test('PropertyAccessor replaces a single value by the branch that has a field', async (t) => {
  const Item = z.object({ id: int })
  for (const v of [Item.or(int).or(z.string()), z.union([Item, int, z.string()])]) {
    const target = { v: 'x' }
    new PropertyAccessor(target, z.object({ v })).set('v.id', '4')
    t.strictSame(target, { v: { id: 4 } })
  }
})
