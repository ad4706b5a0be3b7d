import t from 'tap'
import { z } from 'zod'
import {
  converter,
  dateFormat,
  format,
  from,
  jsonFormat,
  listFormat,
  numberFormat,
} from '../packages/core/src/index.js'
import { at, int, ints, Person, strings } from './support/samples.js'
import { inQuery } from './support/shorthand.js'
import { bad, form, httpTable, json, mismatch, multipart, required, table } from './support/table.js'

const UUID = '3f2b8c1e-9d4a-4e6f-8a7b-0c1d2e3f4a5b'
const intOrText = z.union([int, z.string()])

const dmy = format(z.date(), dateFormat('d MMM, yyyy'))
const piped = format(ints, listFormat({ separator: '|' }))

httpTable(t, 'a list is read from repeats, commas and indexes', [
  [inQuery(ints), '?v=1&w=0&v=2&v=3', [1, 2, 3]],
  [inQuery(ints), '?v.1=2&v.0=1', [1, 2]],
  [inQuery(ints), '?v[10]=2&v[9]=1&v[]=3', [1, 2, 3]],
  [inQuery(ints), '?v[1000000000]=1', [1]],
  [inQuery(ints), '?v=&v[]=1', [1]],
  [inQuery(ints), '?v[01]=1', mismatch()],
  [inQuery(ints), '?v[0]=1,2', mismatch('v[0]')],
  [inQuery(z.array(int.min(1))), '?v[3]=1&v[7]=0', bad({ 'v[7]': 'too_small' })],
  [inQuery(z.array(int.min(1))), '?v=1,,0', bad({ 'v[2]': 'too_small' })],
  [inQuery(z.array(int.nullable())), '?v=1,,3', [1, null, 3]],
  [inQuery(z.array(int.optional())), '?v[2]=1', [undefined, undefined, 1]],
  [inQuery(z.array(int.nullable())), '?v[999]=1', [...Array(999).fill(null), 1]],
  [inQuery(z.array(int.nullable())), '?v[1000]=1', bad({ v: 'too_big' }, /auto-grow/)],
  [
    inQuery(z.array(int.nullable())),
    '?v[3]=1',
    bad({ v: 'too_big' }),
    { initBinder: (binder) => binder.setAutoGrowCollectionLimit(3) },
  ],
  [inQuery(z.array(z.email())), '?v=a@example.com,,', ['a@example.com']],
  [inQuery(strings), '?v=a%2Cb,c', ['a,b', 'c']],
  [inQuery(strings), '?x.y=1&v=%C3%A9%2Cb,c', ['é,b', 'c']],
  [inQuery(strings), '?v[]=a,b', ['a,b']],
  [inQuery(z.array(z.number())), '?v=1.5,2', [1.5, 2]],
  [inQuery(z.array(z.number())), '?v=1%2C5', mismatch('v[0]')],
  [inQuery(z.array(z.boolean())), '?v=1%2C0', [true, false]],
  [inQuery(z.array(z.uuid())), `?v=${UUID}%2C${UUID}`, [UUID, UUID]],
  [inQuery(z.array(z.enum(['a,b', 'c']))), '?v=a%2Cb,c', ['a,b', 'c']],
  [inQuery(z.array(intOrText)), '?v=1,a%2Cb', [1, 'a,b']],
  [inQuery(z.array(dmy)), '?v=9+Apr,+2023', [at('2023-04-09')]],
  [inQuery(z.array(z.number())), '?v=1,500', [1500], { converters: [converter(Number, numberFormat())] }],
  [
    inQuery(z.array(z.number())),
    '?v=1,500',
    [1500],
    { initBinder: (binder) => binder.registerCustomEditor(Number, numberFormat()) },
  ],
  [inQuery(z.array(ints)), '?v=1,2&v=3', [[1, 2], [3]]],
  [inQuery(piped), '?v=1%7C2&v=3', [1, 2, 3]],
  [inQuery(format(strings, listFormat({ separator: ';' }))), '?v=a%2Cb;c', ['a,b', 'c']],
  [
    inQuery(format(z.array(format(z.date(), dateFormat('d/M/yyyy'))), listFormat({ separator: ',' }))),
    '?v=1/2/2023,2/2/2023',
    [at('2023-02-01'), at('2023-02-02')],
  ],
  [from.body(z.object({ v: piped })), json({ v: '1|2' }), { v: [1, 2] }],
  [from.form(strings), multipart(['name="v"', 'a,b']), ['a,b']],
  [from.header(strings), { headers: { v: '"a\\",b", c' } }, ['"a\\",b"', 'c']],
  [
    from.header(z.array(z.date())),
    { headers: { v: 'Sun, 09 Apr 2023 10:15:30 GMT, 2023-04-10' } },
    [at('2023-04-09T10:15:30Z'), at('2023-04-10')],
  ],
  [from.cookie(strings), { headers: { cookie: 'v=a%2Cb,c' } }, ['a,b', 'c']],
  [from.path(strings), '/a,b/a%2Cb', ['a', 'b'], { path: '/:v/:w' }],
  [from.path(strings), '/a,b/a%2Cb', ['a,b'], { path: '/:w/:v' }],
  [from.path(strings), '/%C3%A9%2C%F0%9F%A6%A6,x', ['é,🦦', 'x'], { path: '/:v' }],
  [inQuery(z.tuple([int, z.date()])), '?v=1,2023-04-09', [1, at('2023-04-09')]],
  [inQuery(z.tuple([int, int])), '?v[1]=1', bad({ 'v[0]': 'required' })],
  [inQuery(z.tuple([int, int])), '?v=1', bad({ 'v[1]': 'required' })],
  [inQuery(z.tuple([int, int])), '?v=1,2,3', bad({ v: 'too_big' }, /at most 2/)],
  [inQuery(z.tuple([int, int])), '?v=', required],
  [inQuery(z.tuple([int, int.optional()])), '?v=1', [1]],
  [inQuery(z.tuple([z.string()], int)), '?v=a,1,2', ['a', 1, 2]],
  [inQuery(z.set(int.min(1))), '?v=0,x', bad({ 'v[0]': 'too_small', 'v[1]': 'typeMismatch' })],
  [inQuery(z.array(Person)), '?v[0].nick=x', required],
  [inQuery(z.array(Person)), '?v[0].nick=x&v[1].name=a', [{ name: 'a' }]],
])

const prefs = z.record(z.string(), int)

httpTable(t, 'keys reach the declared fields of objects, records and maps, from the declared source', [
  [inQuery(prefs), `?v[a.b]=1&v["c]"]=2&v['d\\'']=3`, { 'a.b': 1, 'c]': 2, "d'": 3 }],
  ...['v[]=1', 'v[a=1', 'v..a=1', "v['a=1"].map((query) => [inQuery(prefs), `?${query}`, mismatch()]),
  [inQuery(prefs), '?v.a.b=1', mismatch('v[a]')],
  [inQuery(z.record(z.string(), int.min(1))), '?v.a=0', bad({ 'v[a]': 'too_small' })],
  [inQuery(z.record(z.string(), int.default(4))), '?v.a=', { a: 4 }],
  [inQuery(z.record(z.string().min(2), int)), '?v.a=1', bad({ 'v[a]': 'invalid_key' }, /at least 2/)],
  [
    inQuery(z.map(int, z.boolean())),
    '?v[1]=on&v[2]=off',
    new Map([
      [1, true],
      [2, false],
    ]),
  ],
  [inQuery(z.map(int, z.boolean())), '?v[1]=on&v[01]=off', mismatch('v[01]', /already sent/)],
  [inQuery(z.map(int, z.boolean())), '?v[x]=on', mismatch('v[x]')],
  [inQuery(z.partialRecord(z.enum(['NEW', 'DONE']), int)), '?v.new=1', { NEW: 1 }],
  [inQuery(z.record(z.enum(['a', 'b']), int)), '?v.a=1', bad({ 'v[b]': 'required' })],
  [inQuery(z.looseRecord(int, int)), '?v[1]=1&v[x]=2', { 1: 1, x: '2' }],
  [from.query(z.record(z.string(), Person)), '?a.name=x', { a: { name: 'x' } }],
  [from.query(z.record(z.string(), ints)), '?a[]=1&a[]=2', { 'a[]': [1, 2] }],
  [from.query('hub.mode', String), '?hub=1&hub.mode=a', 'a'],
  [from.query('ids[]', ints), '?ids[]=1&ids[]=2', [1, 2]],
  [from.query(z.object({ page: int, 'page.size': int })), '?page=1&page.size=2', { page: 1, 'page.size': 2 }],
  [from.query(z.strictObject({ a: int })), '?a=x&b=2', bad({ a: 'typeMismatch', b: 'unknownField' })],
  [from.body(z.object({ u: z.strictObject({}) })), json({ u: { b: 2 } }), bad({ 'u.b': 'unknownField' })],
  [from.body(z.unknown().pipe(z.strictObject({}))), json({ b: 2 }), bad({ b: 'unknownField' })],
  [from.query(z.object({}).catchall(int)), '?a=1', { a: 1 }],
  [
    from.body(Person),
    json({ name: 'a', nick: 1 }),
    bad({ nick: 'unknownField' }),
    { initBinder: (binder) => binder.setIgnoreUnknownFields(false) },
  ],
  [
    inQuery(format(Person, jsonFormat())),
    `?v=${encodeURIComponent('{"name":"","age":"x"}')}`,
    bad({ 'v.name': 'too_small', 'v.age': 'typeMismatch' }),
  ],
  [inQuery(format(Person, jsonFormat())), '?v={}&v=[]', mismatch()],
  [inQuery(format(Person, jsonFormat()).optional()), '?v=', undefined],
  [inQuery(format(z.string(), jsonFormat())), '?v=%22a%22', 'a'],
  [inQuery(z.array(format(Person, jsonFormat()))), '?v={"name":"a","age":1}', [{ name: 'a', age: 1 }]],
  [from.form(int), { url: '?v=1', ...form('') }, required],
  [inQuery(int), form('v=1'), required],
  [
    from.model(z.strictObject({ a: int, b: int, c: int })),
    { url: '/1/x?a=3&b=3&c=3', ...form('a=2&b=2') },
    { a: 1, b: 2, c: 3 },
    { path: '/:a/:other' },
  ],
  [
    from.model(z.object({ u: Person, l: ints })),
    { url: '?u.age=1&l[1]=1', ...form('u.name=a&l[0]=2') },
    { u: { name: 'a', age: 1 }, l: [2] },
  ],
  [from.model('u', Person), '?name=x&u.name=a', { name: 'a' }],
  [from.model('u', Person.partial()), '', {}],
  [from.model(int), '/4', 4, { path: '/:v' }],
  [from.path(z.object({ a: int, b: z.date().optional() })), '/1', { a: 1 }, { path: '/:a{/:b}' }],
  [from.path(String), '/a;b=c', 'a;b=c', { path: '/:v' }],
  [from.matrix(prefs), '/car;a=1/x%3Bc=3;b=2', { a: 1, b: 2 }, { path: '/:x/:y' }],
  [from.header(z.object({ 'X-A': int })), { headers: { 'x-a': '1' } }, { 'X-A': 1 }],
  [from.cookie(prefs), { headers: { cookie: 'a=1; b=2; a=3; junk' } }, { a: 1, b: 2 }],
])

const headAndRest = z.tuple([z.object({ b: int })], z.object({ b: z.string() }))
const listInRecord = z.object({ l: z.array(z.object({ c: int })) }).and(z.record(z.string(), headAndRest))
const unlikeRows = [
  { b: 1, c: 2 },
  { b: 'x', c: 3 },
]
table(t, "a tuple's rest has no say in the first elements of the array beside it", [
  [from.body(listInRecord), json({ l: unlikeRows }), { l: unlikeRows }],
  [from.body(listInRecord), json({ l: [unlikeRows[0], { b: 2, c: 3 }] }), bad({ 'l[1].b': 'typeMismatch' })],
])

table(t, 'each of two intersected lists reports its faults', [
  [
    from.body(z.array(z.email()).and(z.array(z.string()).min(2))),
    json(['x']),
    bad({ '': 'too_small', '[0]': 'invalid_format' }),
  ],
])
