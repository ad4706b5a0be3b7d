import { z } from 'zod'
import { converter, entity } from '../src/index.js'

export class Money {
  constructor(public cents) {}
}

export const money = converter(Money, {
  parse: (text) => new Money(Math.round(text * 100)),
  print: ({ cents }) => (cents / 100).toFixed(2),
})

export const Book = entity({ name: 'book', id: z.int(), find: async (id) => ({ id }), idOf: ({ id }) => id })
