import { setImmediate as tick } from 'node:timers/promises'
import t from 'tap'
import { z } from 'zod'
import {
  controller,
  converter,
  dateFormat,
  entity,
  epochFormat,
  format,
  from,
  instance,
  numberFormat,
  route,
  trimmed,
} from '../packages/core/src/index.js'
import { onEachHost } from './support/apps.js'
import { int, Unread } from './support/samples.js'
import { anyBody, hook, inQuery, throwing } from './support/shorthand.js'
import { bad, json, mismatch, table, xml } from './support/table.js'

class Label {
  constructor(public by) {}
  static parse = () => new Label('parse')
}
class Tag extends Label {}
const by =
  (name, Kind = Label) =>
  () =>
    new Kind(name)
const label = instance(Label)
const formatted = format(label, by('format'))
const Slug = z.string()
const Point = z.object({ x: int, y: int })
const point = converter(Point, (text) =>
  Object.fromEntries(text.split(':').map((part, at) => ['xy'[at], Number(part)])),
)

table(
  t,
  'the most specific editor or converter reads a value',
  [
    [
      inQuery(formatted),
      '?v=x',
      new Label('field'),
      hook((binder) => binder.registerCustomEditor(Label, 'v', by('field'))),
    ],
    [
      inQuery(formatted.optional()),
      '?v=x',
      new Label('format'),
      hook((binder) => binder.registerCustomEditor(Label, by('type'))),
    ],
    [
      inQuery(label),
      '?v=x',
      new Label('type'),
      {
        initBinder: (binder) => binder.registerCustomEditor(Label, by('type')),
        converters: [converter(Label, by('converter'))],
      },
    ],
    [
      inQuery(label),
      '?v=x',
      new Label('late'),
      { converters: [converter(Label, by('early')), converter(Label, by('late'))] },
    ],
    [
      inQuery(label),
      '?v=x',
      new Label('parse'),
      { converters: [converter(Label, { when: ({ source }) => source === 'header', parse: by('header') })] },
    ],
    [
      inQuery(Tag),
      '?v=x',
      new Tag('near'),
      { converters: [converter(Tag, by('near', Tag)), converter(Label, by('far', Tag))] },
    ],
    [
      inQuery(Tag),
      '?v=x',
      new Tag('near'),
      hook((binder) => binder.registerCustomEditor(Tag, by('near', Tag)).registerCustomEditor(Label, by('far', Tag))),
    ],
    [inQuery(URL), '?v=x', new URL('inner:'), { converters: [converter(URL, () => new URL('inner:'))] }],
    [inQuery(URL), '?v=x', new URL('outer:')],
    [
      from.query(z.object({ a: Slug.min(1), b: z.string() })),
      '?a=A&b=B',
      { a: 'a', b: 'B' },
      { converters: [converter(Slug, (text) => text.toLowerCase())] },
    ],
    [from.query(Point), '?v=1:2', { x: 1, y: 2 }, { converters: [point] }],
    [
      from.body(z.array(Point)),
      json(['1:2', { x: 3, y: 4 }]),
      [
        { x: 1, y: 2 },
        { x: 3, y: 4 },
      ],
      { converters: [point] },
    ],
    [anyBody(z.object({ l: z.array(formatted) })), xml('<r><l>x</l></r>'), { l: [new Label('format')] }],
    [
      from.body(z.object({ name: z.string() })),
      json({ name: ' a ' }),
      { name: 'a' },
      hook((binder) => binder.registerCustomEditor(String, trimmed())),
    ],
    [
      from.body(z.array(label)),
      json([5, 'x']),
      [new Label(5), new Label('parse')],
      { converters: [converter(Label, { from: Number, parse: (number) => new Label(number) })] },
    ],
    [
      from.body(z.array(label)),
      json([{ x: 1, y: 2 }, { x: 1 }]),
      mismatch('[1]'),
      { converters: [converter(Label, { from: Point, parse: by('point') })] },
    ],
    [
      inQuery(z.array(label)),
      '?v=a,b',
      [new Label('query v[0] 1'), new Label('query v[1] 1')],
      {
        converters: [
          converter(
            Label,
            (_, { target, request }) => new Label(`${target.source} ${target.field} ${request.query('v').length / 3}`),
          ),
        ],
      },
    ],
    [inQuery(format(int, throwing(new Error('secret')))), '?v=1', mismatch('v', /^must be a valid number$/)],
    [inQuery(format(int, throwing(new Error('asked'))).optional()), '?v=+', undefined],
    [inQuery(format(int, () => undefined).default(2)), '?v=1', 2],
    [inQuery(format(int, () => null)), '?v=1', bad({ v: 'required' })],
    [inQuery(format(z.string(), trimmed())), '?v=+', bad({ v: 'required' })],
    [inQuery(format(z.string().min(2), throwing(new Error('asked')))), '?v=', bad({ v: 'too_small' })],
    [
      inQuery(Slug.array()),
      '?v=a,b',
      ['A', 'B'],
      hook((binder) => binder.registerCustomEditor(Slug, async (text) => text.toUpperCase())),
    ],
    [
      inQuery(Date),
      '?v=1.2.2023',
      new Date('2023-01-31T23:00Z'),
      hook(
        async (binder) => (
          await tick(),
          binder.setTimeZone('Europe/Berlin').registerCustomEditor(Date, dateFormat('d.M.y'))
        ),
      ),
    ],
    [inQuery(format(z.number(), numberFormat())), '?v=1,5', 1.5, hook((binder) => binder.setLocale('de_DE'))],
  ],
  { converters: [converter(URL, () => new URL('outer:'))] },
)

{
  const log = []
  const note = (what) => async (binder) => (await tick(), log.push(`${what} ${binder.objectName ?? ''}`.trim()))
  const Slow = entity({
    name: 'slow',
    id: int,
    find: async (id) => (
      log.push(`find ${id}`),
      await tick(),
      await tick(),
      await tick(),
      await tick(),
      log.push(`found ${id}`),
      { id }
    ),
    idOf: ({ id }) => id,
  })
  const Missing = entity({ name: 'book', id: int, find: async () => undefined, idOf: ({ id }) => id })
  const counted = format(int, (text) => (log.push('edit'), Number(text)))
  const routes = [
    route.get(
      '/order',
      [from.query('a', int.optional()), from.request(), from.header('b', int.optional())],
      () => log.splice(0),
      { before: note('before route'), initBinder: [note('route'), { b: note('named') }] },
    ),
    route.get(
      '/loads',
      { a: from.query(z.tuple([counted], Slow)), b: from.query(Slow), c: from.query(Slow) },
      ({ a, b }) => [a[1] === b, ...log.splice(0)],
    ),
    route.get('/status/:book', { a: from.query(int), book: from.path(Missing) }, () => 'ok'),
  ]
  const options = {
    controllers: [controller({ before: ({ url }) => url === '/order' && log.push('before controller'), routes })],
  }
  onEachHost(t, 'hooks and loads run in a fixed order', options, async (t, send) => {
    t.strictSame(
      (await send('/order')).json,
      ['before controller', 'before route', 'route a', 'route b', 'named b'],
      'run outermost first, in the order of the signature',
    )
    t.strictSame(
      (await send('/loads?a=5&a=1&a=2&a=1&b=1&c=3')).json,
      [true, 'edit', 'find 1', 'find 2', 'find 3', 'found 1', 'found 2', 'found 3'],
      'entities load side by side, each once',
    )
    t.equal((await send('/status/9?a=x')).status, 404, 'a status wins over field errors')
  })
}

const fromPoint = { converters: [converter(Label, { from: Point.partial(), parse: (point) => new Label(point) })] }
const fromNumber = { converters: [converter(Date, { from: Number, parse: (milliseconds) => new Date(milliseconds) })] }

table(t, 'a converter may start from a number, a text or an object', [
  [from.body(format(z.date(), epochFormat('seconds'))), json('5'), new Date(5000), fromNumber],
  [
    from.body(z.object({ l: label })),
    json({ l: { x: '1', y: 2 } }),
    { l: new Label({ x: 1 }) },
    { ...fromPoint, ...hook((binder) => binder.setDisallowedFields('l.y')) },
  ],
  [inQuery(label), '?v.x=1', new Label({ x: 1 }), fromPoint],
  [inQuery(label), '?v.x=a', mismatch('v.x'), fromPoint],
  [
    inQuery(Unread),
    '?v=5',
    new Unread(),
    { converters: [converter(Unread, { from: Number, parse: () => new Unread() })] },
  ],
  [
    inQuery(Unread),
    '?v=',
    bad({ v: 'required' }),
    { converters: [converter(Unread, { from: z.string(), parse: () => new Unread() })] },
  ],
])
