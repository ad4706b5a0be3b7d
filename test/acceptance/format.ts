import { z } from 'zod'
import { controller, format, from, numberFormat } from '../../packages/core/src/index.js'
import { get, each, day, dateAs } from './common.js'

const dollars = numberFormat({ style: 'currency', currency: 'USD' })
const euros = numberFormat({ style: 'currency', currency: 'EUR' })
const formats = each(
  {
    ymd: dateAs('yyyy-MM-dd'),
    'ymd-local': day,
    compact: dateAs('yyyyMMdd'),
    dmy: dateAs('dd/MM/yyyy'),
    datetime: dateAs('yyyy-MM-dd HH:mm:ss'),
    year: dateAs('yyyy'),
    'named-month': dateAs('d MMM yyyy'),
    number: format(z.number(), numberFormat()),
    percent: format(z.number(), numberFormat({ style: 'percent' })),
    currency: format(z.number(), (text, context) =>
      (context.locale === 'en-US' ? dollars : euros).parse(text, context),
    ),
    pattern: format(z.number(), numberFormat({ pattern: '#,###.##' })),
  },
  (name, type) => get(`/format/${name}`, from.query(type)),
)

export default controller({ routes: formats })
