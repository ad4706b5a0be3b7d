import { validate } from '@readme/openapi-parser'
import { z } from 'zod'
import { controller, entity } from '../../../core/src/index.js'

export const INFO = { title: 'Shop', version: '1.0.0' }
export const [STRING, INTEGER] = [{ type: 'string' }, { type: 'integer' }]
export const DAY = { type: 'string', description: 'A date in the format dd/MM/yyyy.', examples: ['31/12/2024'] }

export const Book = entity({ name: 'book', id: z.int(), find: (id) => ({ id }), idOf: (book) => book.id })

export const echo = (args) => args
export const optionsOf = (...routes) => ({ controllers: [controller({ routes })] })
export const routesIn = ({ paths }) =>
  Object.entries(paths).flatMap(([path, item]) => Object.keys(item).map((method) => `${method} ${path}`))

export async function checked(t, document) {
  t.strictSame((await validate(structuredClone(document))).errors ?? [], [], 'the document is valid')
  return document
}
