import t from 'tap'
import { Temporal as Polyfill } from 'temporal-polyfill'
import { z } from 'zod'
import { bindConfig } from '../packages/config/src/index.js'
import { binder } from '../packages/fetch/src/index.js'
import { openapi } from '../packages/openapi/src/index.js'
import {
  controller,
  ConversionError,
  ConversionService,
  dateFormat,
  format,
  from,
  instance,
  route,
} from '../packages/core/src/index.js'

const service = new ConversionService()
const OSLO = { timeZone: 'Europe/Oslo' }

/** Each row is a type, a text, and what that prints as once it is read; without that, it is refused. */
function readsAndPrints(t, rows) {
  for (const [type, text, value, printed = value] of rows) {
    const read = () => service.convert(text, type, OSLO)
    if (value === undefined) t.throws(read, ConversionError, `refuses ${text}`)
    else t.strictSame([String(read()), service.print(read(), type, OSLO)], [value, printed], text)
  }
}

// Deno and the official builds of Node 26 have Temporal of their own.
for (const [origin, Temporal] of Object.entries({ polyfill: Polyfill, native: globalThis.Temporal })) {
  if (!Temporal) continue
  const { PlainDate, PlainTime, PlainDateTime, PlainYearMonth, PlainMonthDay, Instant, ZonedDateTime, Duration } =
    Temporal
  const as = (type, how) => format(instance(type), dateFormat(how))

  t.test(`nothing is rounded, constrained or dropped (${origin})`, async (t) =>
    readsAndPrints(t, [
      [PlainDate, ' 2024/02/29 ', '2024-02-29'],
      [PlainDate, '2023-02-29'],
      [PlainDate, '2024-02-29T10:00'],
      [PlainTime, '09:30', '09:30:00'],
      [PlainTime, '23:59:60'],
      [PlainTime, '09:30+01:00'],
      [PlainDateTime, '2024-12-31 09:30:00.123456789', '2024-12-31T09:30:00.123456789'],
      [PlainDateTime, '2024-12-31T09:30Z'],
      [PlainYearMonth, '2024-12', '2024-12'],
      [PlainYearMonth, '2024-12-31'],
      [PlainMonthDay, '02-29', '02-29'],
      [Instant, '2024-12-31T09:30 01:00', '2024-12-31T08:30:00Z'],
      [Instant, '2024-12-31T09:30:00.000000001', '2024-12-31T08:30:00.000000001Z'],
      [Instant, '2024-03-31T02:30'],
      [ZonedDateTime, '2024-10-27T02:30', '2024-10-27T02:30:00+02:00[Europe/Oslo]'],
      [ZonedDateTime, '2024-12-31T09:30[Asia/Tokyo]', '2024-12-31T09:30:00+09:00[Asia/Tokyo]'],
      [ZonedDateTime, '2024-12-31T09:30-08:00', '2024-12-31T09:30:00-08:00[-08:00]'],
      [ZonedDateTime, '2024-12-31T09:30+05:00[Europe/Oslo]'],
      [ZonedDateTime, '2024-12-31T09:30[Nowhere/Land]'],
      [Duration, 'PT90M', 'PT90M'],
      [Duration, '90'],
      [as(PlainDate, ['dd/MM/yyyy', { dateStyle: 'long' }, 'iso']), 'December 31, 2024', '2024-12-31', '31/12/2024'],
      [as(PlainDate, ['dd/MM/yyyy', 'iso']), '2024-12-31', '2024-12-31', '31/12/2024'],
      [as(PlainDate, ['dd/MM/yyyy', 'iso']), '2024-12-31T10:00'],
      [as(PlainDate, 'dd/MM/yyyy'), '30/02/2024'],
      [as(PlainTime, 'h:mm a'), '9:30 PM', '21:30:00', '9:30 PM'],
      [as(PlainDateTime, 'dd.MM.yyyy HH:mm'), '31.03.2024 02:30', '2024-03-31T02:30:00', '31.03.2024 02:30'],
      [as(PlainTime, 'HH:mm:ss.SSSSSS'), '10:00:00.123456', '10:00:00.123456'],
      [
        as(ZonedDateTime, ['dd.MM.yyyy HH:mm', 'iso']),
        '2024-12-31T09:30[Asia/Tokyo]',
        '2024-12-31T09:30:00+09:00[Asia/Tokyo]',
        '31.12.2024 01:30',
      ],
      [as(PlainYearMonth, 'MM/yyyy'), '12/2024', '2024-12', '12/2024'],
      [as(PlainMonthDay, 'dd.MM.'), '29.02.', '02-29', '29.02.'],
      [as(Instant, 'dd.MM.yyyy HH:mm'), '31.12.2024 09:30', '2024-12-31T08:30:00Z', '31.12.2024 09:30'],
      [
        as(ZonedDateTime, 'dd.MM.yyyy HH:mmXXX'),
        '31.12.2024 09:30-08:00',
        '2024-12-31T09:30:00-08:00[-08:00]',
        '31.12.2024 09:30-08:00',
      ],
    ]),
  )

  t.test(`in links, bodies, answers, configuration and the document (${origin})`, async (t) => {
    const Slot = z.object({ on: instance(PlainDate), lasts: instance(Duration) })
    const book = route.post(
      '/',
      { at: from.query(ZonedDateTime), slot: from.body(Slot) },
      ({ at, slot }) => ({ ...slot, on: at.toPlainDate() }),
      { returns: Slot },
    )
    const options = { controllers: [controller({ routes: [book] })] }
    const app = binder(options)
    const url = app.linkTo(book, { at: ZonedDateTime.from('2024-12-31T23:30+01:00[Europe/Oslo]') })
    const init = {
      method: 'POST',
      headers: { 'content-type': 'application/json' },
      body: '{"on":"2020-01-01","lasts":"PT1H"}',
    }
    t.strictSame(await (await app(new Request(`http://localhost${url}`, init))).json(), {
      on: '2024-12-31',
      lasts: 'PT1H',
    })

    const { schema } = openapi(options, { title: 'Slots', version: '1' }).paths['/'].post.responses[200].content[
      'application/json'
    ]
    t.strictSame(schema.properties, {
      on: { type: 'string', format: 'date' },
      lasts: { type: 'string', format: 'duration' },
    })
    const settings = bindConfig(Slot, { sources: [{ on: '2024-12-31', lasts: 'P1D' }] })
    t.strictSame([settings.on.day, settings.lasts.days], [31, 1])
  })
}

t.test('dateFormat reads and prints ISO text', async (t) =>
  readsAndPrints(t, [
    [format(z.iso.date(), dateFormat(['dd/MM/yyyy', 'iso'])), '31/12/2024', '2024-12-31', '31/12/2024'],
    [format(z.iso.date(), dateFormat(['dd/MM/yyyy', 'iso'])), '2024-12-31', '2024-12-31', '31/12/2024'],
    [format(z.iso.date(), dateFormat('dd/MM/yyyy HH:mm')), '31/12/2024 10:00'],
    [format(z.iso.time(), dateFormat('h:mm a')), '9:30 PM', '21:30:00', '9:30 PM'],
    [format(z.iso.time({ precision: 6 }), dateFormat('HH:mm')), '21:30', '21:30:00.000000', '21:30'],
    [format(z.iso.time({ precision: -1 }), dateFormat('h:mm a')), '9:30 PM', '21:30', '9:30 PM'],
    [
      format(z.iso.datetime(), dateFormat('dd.MM.yyyy HH:mm')),
      '31.12.2024 09:30',
      '2024-12-31T08:30:00.000Z',
      '31.12.2024 09:30',
    ],
  ]),
)
