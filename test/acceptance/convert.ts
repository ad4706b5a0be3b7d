import { z } from 'zod'
import {
  controller,
  converter,
  entity,
  format,
  from,
  jsonFormat,
  parameter,
  route,
} from '../../packages/core/src/index.js'
import { answer, get, int } from './common.js'

function match(pattern, text) {
  const found = pattern.exec(text)
  if (!found) throw new Error('no match')
  return found
}
class Phone {
  constructor(text) {
    ;[, this.area, this.number] = match(/^(\d{3})-(\d{7})$/, text)
  }
}
class Shape {}
class Circle extends Shape {
  constructor(radius) {
    Object.assign(super(), { kind: 'circle', radius })
  }
}
class Square extends Shape {
  constructor(side) {
    Object.assign(super(), { kind: 'square', side })
  }
}
class Sku {
  static parse = (text) => Object.assign(new Sku(), { code: match(/^[a-z]{2}\d{3}$/i, text)[0].toUpperCase() })
}
const books = [
  { id: 1, title: 'Tides' },
  { id: 2, title: 'Orchards' },
]
const Book = entity({
  name: 'book',
  id: int,
  find: async (id) => books.find((book) => book.id === id),
  idOf: (book) => book.id,
})

const converters = [
  converter(Phone, (text) => new Phone(text)),
  converter(Shape, (text, { target }) => new target.class(Number(match(/^\d+$/, text)[0]))),
  converter(BigInt, {
    when: (target) => target.meta.base36 === true,
    parse: (text) => BigInt(parseInt(match(/^[0-9a-z]+$/, text)[0], 36)),
  }),
]
const resolvers = [
  {
    supports: ({ kind }) => kind === 'padded',
    resolve: ({ name, options }, request) => request.path(name)?.padStart(options.width, '0'),
  },
]
export default controller({
  path: '/convert',
  converters,
  resolvers,
  routes: [
    get('/phone', from.query(Phone)),
    route.get('/shapes', [from.query('circle', Circle), from.query('square', Square)], (circle, square) =>
      answer({ circle, square }),
    ),
    get('/annotated', from.query(z.int64().meta({ base36: true }))),
    get('/plain', from.query(z.int64())),
    get('/value-of', from.query(Sku)),
    get('/entity/:id', from.path('id', Book)),
    get('/json', from.query('v', format(z.object({ name: z.string(), limit: int }).partial(), jsonFormat()))),
    route.get('/padded/:id', { id: parameter('padded', String, { width: 6 }) }, ({ id }) => answer(id)),
  ],
})
