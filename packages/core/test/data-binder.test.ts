import t from 'tap'
import { z } from 'zod'
import { DataBinder } from '../src/index.js'
import { Book } from './fixtures.js'

const int = z.int()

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

t.test('a key binds alike when it is new, when it is remembered, and after thousands of others', async (t) => {
  const binder = DataBinder.of(z.object({ rows: z.array(z.object({ count: z.int() })) }))
  const rows = Array.from({ length: 2500 }, (_, count) => ({ count }))
  const bound = ({ count }) => binder.bind(new URLSearchParams([[`rows[${count}].count`, String(count)]])).value.rows
  for (const time of ['first', 'second']) {
    t.strictSame(
      rows.flatMap((row) => [...bound(row), ...bound(row)]),
      rows.flatMap((row) => [row, row]),
      time,
    )
  }
})
