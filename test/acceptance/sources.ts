import { z } from 'zod'
import { controller, format, from, listFormat, route } from '../../packages/core/src/index.js'
import { answer, get, post, each, int, ints, strings, Status, day } from './common.js'

const sources = [
  ...each(
    {
      string: z.string(),
      int,
      long: z.int64(),
      double: z.number(),
      boolean: z.boolean(),
      uuid: z.uuid(),
      enum: Status,
      date: day,
      instant: z.date(),
      url: URL,
      locale: Intl.Locale,
      'int-optional': int.optional(),
      'int-default': int.default(7),
      'string-optional': z.string().optional(),
      'string-default': z.string().default('dflt'),
      ints,
      strings,
      'enum-set': z.set(Status),
      all: z.record(z.string(), z.string()),
      'all-multi': z.record(z.string(), format(strings, listFormat({ separator: false }))),
    },
    (name, type) => get(`/query/${name}`, from.query(type)),
  ),
  ...each({ string: String, int, uuid: z.uuid(), enum: Status, ints }, (name, type) =>
    get(`/path/${name}/:v`, from.path(type)),
  ),
  ...each({ string: String, int, strings, 'date-http': Date }, (name, type) =>
    get(`/header/${name}`, from.header('X-V', type)),
  ),
  ...each({ string: String, int }, (name, type) => get(`/cookie/${name}`, from.cookie(type))),
  ...each({ string: String, int, boolean: Boolean, ints }, (name, type) => post(`/form/${name}`, from.form(type))),
  route.get(
    '/matrix/:car',
    { car: from.path(String), color: from.matrix(strings.optional()), year: from.matrix(int) },
    answer,
  ),
]

export default controller({ routes: sources })
