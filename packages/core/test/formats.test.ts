import { deepStrictEqual } from 'node:assert'
import fc from 'fast-check'
import t from 'tap'
import { z } from 'zod'
import {
  byteSizeFormat,
  ConversionError,
  ConversionService,
  dateFormat,
  durationFormat,
  enumFormat,
  epochFormat,
  format,
  jsonFormat,
  listFormat,
  numberFormat,
} from '../src/index.js'

const service = new ConversionService()
const date = (how, options = undefined) => format(z.date(), dateFormat(how, options))
const number = (how = undefined, options = undefined) => format(z.number(), numberFormat(how, options))
const currency = (code) => number({ style: 'currency', currency: code })
const percent = number({ style: 'percent' })
const duration = format(z.number(), durationFormat())
const bytes = format(z.number(), byteSizeFormat())
const epoch = (unit) => format(z.date(), epochFormat(unit))
const at = (iso) => new Date(iso)

/** A type, a locale, text, and its value; a pattern stands for a refusal with those words. */
const READINGS = [
  [date(['dd/MM/yyyy', 'iso']), 'en-US', '2023-04-09', at('2023-04-09')],
  [date(['dd/MM/yyyy', 'iso']), 'en-US', '9/4', /format dd\/MM\/yyyy or an ISO/],
  [date('dd/MM/yyyy'), 'en-US', '31/04/2023', /not a date that exists/],
  [date('dd/MM/yyyy'), 'ar-EG', '٩/٤/٢٠٢٣', at('2023-04-09')],
  [date('dd/MM/yy'), 'en-US', '09/04/85', at('1985-04-09')],
  [date('d MMM yyyy'), 'en-GB', '9 SEP. 2023', at('2023-09-09')],
  [date('d. MMMM yyyy'), 'de-DE', '9. Ma\u0308rz 2023', at('2023-03-09')],
  [date('LLLL yyyy'), 'pl', 'kwietnia 2023', at('2023-04-01')],
  [date('EEE d MMM yyyy'), 'en-US', 'Mon 9 Apr 2023', /wrong weekday/],
  [date("yyyy-MM-dd'T'HH:mmXXX"), 'en-US', '2023-04-09T10:15 02:00', at('2023-04-09T08:15Z')],
  [date('yyyy-MM-dd HH:mm'), 'en-US', '2023-04-09 24:00', /exists/],
  [date('yyyy-MM-dd HH:mm', { timeZone: 'Europe/Berlin' }), 'en-US', '2023-03-26 02:30', /skipped/],
  [date('h:mm a'), 'en-US', '12:05am', at('1970-01-01T00:05Z')],
  [date('h:mm a'), 'en-US', '13:05 p.m.', /format/],
  [date('HH:mm a'), 'en-US', '09:05 PM', /format/],
  [date('HH:mm:ss.SSS'), 'en-US', '00:00:01.5', at('1970-01-01T00:00:01.500Z')],
  [date({ dateStyle: 'short' }, { locale: 'de-DE' }), 'en-US', '9.4.2023', at('2023-04-09')],
  [date({ dateStyle: 'medium' }), 'en-US', 'April 9, 2023', at('2023-04-09')],
  [date({ timeStyle: 'long' }), 'en-US', '3:00:00 PM GMT+2', at('1970-01-01T13:00Z')],
  [date({ timeStyle: 'long' }), 'en-US', '3:00:00 PM CST', /such as/],
  [date('yyyy'), 'en-US', '2'.repeat(300), /format/],
  [epoch('seconds'), 'en-US', '-1.2345', new Date(-1234)],
  [epoch('milliseconds'), 'en-US', '1e16', /milliseconds since 1970/],
  [epoch('milliseconds'), 'en-US', 'x', /milliseconds since 1970/],
  [number(), 'en-IN', '12,34,567.5', 1234567.5],
  [number(), 'en-IN', '1,234,567', /such as 1,234.5/],
  [number(), 'en-US', '0,123', /such as/],
  [number(), 'en-US', '1e3', /such as/],
  [number(), 'en-US', '-', /such as/],
  [number(), 'en-US', '1'.repeat(3000), /1000 digits/],
  [number(), 'ar-EG', '١٬٢٣٤٫٥', 1234.5],
  [number(), 'de-CH', "1'234.5", 1234.5],
  [number(), 'sv', '−1 234,5', -1234.5],
  [number(), 'ja-JP', '１，２３４', 1234],
  [number(undefined, { locale: 'de-DE' }), 'en-US', '1.500', 1500],
  [percent, 'en-US', '2.7%', 0.027],
  [percent, 'tr', '-%2,7', -0.027],
  [currency('USD'), 'en-US', '$-5', -5],
  [currency('USD'), 'en-US', 'USD 5', 5],
  [currency('USD'), 'en-US', '€5', /amount in USD/],
  [currency('USD'), 'en-US', '$5$', /amount in USD/],
  [currency('JPY'), 'en-US', '5.5', /no decimals/],
  [number({ pattern: '#,##0.00;(#,##0.00)' }), 'en-US', '(1,234.5)', -1234.5],
  [number({ pattern: "0.0 'kg'" }), 'de-DE', '1,5kg', 1.5],
  [number({ pattern: "0.0 'kg'" }), 'de-DE', '1,5', /zum Beispiel 1234,5 kg/],
  ...Object.entries({
    '5m': 3e5,
    '1h 30min': 54e5,
    PT5M: 3e5,
    'p1dt0.5s': 86_400_500,
    '1.1s': 1100,
    '-250ms': -250,
    '2w': 12_096e5,
    0: 0,
  }).map(([text, value]) => [duration, 'en-US', text, value]),
  ...['5', '5M', 'P1M', 'P', 'PT', '30m1h', '1e3s', `${'9'.repeat(20)}d`].map((text) => [
    duration,
    'en-US',
    text,
    /duration/,
  ]),
  [duration, 'en-US', '1'.repeat(2000), /1000 digits/],
  ...Object.entries({ '10MB': 1e7, '512 KiB': 524_288, '1.5kb': 1500, 12: 12, '0B': 0 }).map(([text, value]) => [
    bytes,
    'en-US',
    text,
    value,
  ]),
  ...['10M', '10Mb', '0.5B', '-1', 'MB'].map((text) => [bytes, 'en-US', text, /bytes/]),
]

t.test('a format reads text by its pattern and locale', async (t) => {
  for (const [type, locale, text, expected] of READINGS) {
    const read = () => service.convert(text, type, { locale })
    if (expected instanceof RegExp) t.throws(read, expected, text.slice(0, 40))
    else t.strictSame(read(), expected, text)
  }
  t.throws(() => dateFormat('yyyy').parse('x'), ConversionError, 'an editor can be used by itself')
  t.equal(numberFormat().parse('1,000'), 1000)
})

t.test('a format prints a value by its pattern and locale', async (t) => {
  const moment = at('2023-04-09T22:05:03.040Z')
  for (const [type, locale, value, expected] of [
    [date("EEEE, d. MMMM y 'um' H:mm X"), 'de-DE', moment, 'Montag, 10. April 2023 um 0:05 +02'],
    [date("yy LLL k K h a ''ss.SS Z"), 'en-US', moment, "23 Apr 24 0 12 AM '03.04 +0200"],
    [date({ dateStyle: 'short' }), 'en-US', moment, '4/10/23'],
    [date({ dateStyle: 'short' }), 'en-US', at('1900-04-09'), '4/9/1900'],
    [epoch('seconds'), 'en-US', new Date(10_000), '10'],
    [number({ pattern: '#,###.##' }), 'de-DE', 1234.5678, '1.234,57'],
    [number({ pattern: '000%' }), 'en-US', -0.5, '-050%'],
    [duration, 'en-US', 5_400_000, '1h30m'],
    [bytes, 'en-US', 2 ** 20, '1MiB'],
  ])
    t.equal(service.print(value, type, { locale, timeZone: 'Europe/Berlin' }), expected, expected)
})

const LOCALES = [
  'en-US',
  'de-DE',
  'fr-FR',
  'en-IN',
  'ar-EG',
  'ja-JP',
  'zh-TW',
  'hi-IN-u-nu-deva',
  'fa-IR',
  'ru',
  'ca',
  'ko',
  'th',
  'tr',
  'nl',
  'he',
]
const STYLES = ['short', 'medium', 'long', 'full']
const DAY = 86_400_000
const instants = (unit, from = '1000-01-01', to = '9999-01-01') =>
  fc.integer({ min: Math.ceil(at(from) / unit), max: Math.floor(at(to) / unit) }).map((count) => new Date(count * unit))
const finite = fc.double({ noNaN: true, noDefaultInfinity: true })
const cents = fc.integer({ min: -1e14, max: 1e14 }).map((count) => count / 100)

const ROUND_TRIPS = {
  iso: [date('iso'), instants(1)],
  ...Object.fromEntries(
    ['dd/MM/yyyy', 'yyMMdd', 'EEEE d MMMM yyyy', 'E d. MMM y'].map((pattern) => [
      pattern,
      [date(pattern), pattern === 'yyMMdd' ? instants(DAY, '2000-01-01', '2030-01-01') : instants(DAY)],
    ]),
  ),
  'a pattern with a time': [date('d.M.y h:mm:ss.SSS a XXX', { timeZone: 'America/St_Johns' }), instants(1)],
  ...Object.fromEntries(STYLES.map((dateStyle) => [`${dateStyle} date`, [date({ dateStyle }), instants(DAY)]])),
  ...Object.fromEntries(
    STYLES.map((timeStyle) => [
      `${timeStyle} time`,
      [date({ timeStyle }), instants(60_000, '1970-01-01', '1970-01-01T23:59Z')],
    ]),
  ),
  'full date and time in a zone': [
    date({ dateStyle: 'full', timeStyle: 'full' }, { timeZone: 'Europe/Berlin' }),
    instants(1000, '1990-01-01', '2037-01-01'),
  ],
  'epoch seconds': [epoch('seconds'), fc.date({ noInvalidDate: true, min: new Date(-1e14), max: new Date(1e14) })],
  'epoch milliseconds': [epoch('milliseconds'), fc.date({ noInvalidDate: true })],
  decimal: [number(), finite],
  percent: [percent, finite],
  euros: [currency('EUR'), cents],
  dollars: [currency('USD'), cents],
  yen: [currency('JPY'), fc.integer()],
  'a number pattern': [number({ pattern: '#,##0.00;(#,##0.00)' }), cents],
  'an Indian number pattern': [number({ pattern: '#,##,##0.##' }), cents],
  duration: [duration, fc.oneof(fc.maxSafeInteger(), fc.double({ min: 1e-9, max: 1e9, noNaN: true }))],
  'byte size': [
    bytes,
    fc.oneof(
      fc.maxSafeNat(),
      fc.nat().map((count) => count * 1024),
    ),
  ],
  json: [
    format(z.object({ text: z.string(), big: z.bigint(), days: z.set(z.date()) }), jsonFormat()),
    fc.record(
      {
        text: fc.string({ unit: 'binary' }),
        big: fc.bigInt(),
        days: fc.array(instants(1), { maxLength: 1 }).map((days) => new Set(days)),
      },
      { noNullPrototype: true },
    ),
  ],
  list: [format(z.array(z.int()), listFormat({ separator: ';' })), fc.array(fc.maxSafeInteger())],
  enum: [format(z.enum(['a', 'A', 'a-b']), enumFormat({ exact: true })), fc.constantFrom('a', 'A', 'a-b')],
}

t.test('a format reads back what it has printed', async (t) => {
  for (const [name, [type, values]] of Object.entries(ROUND_TRIPS)) {
    const failures = LOCALES.flatMap((locale) => {
      const property = fc.property(values, (value) =>
        deepStrictEqual(service.convert(service.print(value, type, { locale }), type, { locale }), value),
      )
      const { failed, counterexample } = fc.check(property, { seed: 1, numRuns: 40 })
      return failed ? [`${locale}: ${service.print(counterexample[0], type, { locale })}`] : []
    })
    t.strictSame(failures, [], name)
  }
})
