import t from 'tap'
import { z } from 'zod'
import { from, route } from '../../core/src/index.js'
import { openapi } from '../src/index.js'
import { checked, echo, INFO, optionsOf } from './support/documents.js'

const pointer = (name) => `#/components/schemas/${name}`
const schemaOf = ({ content }) => content['application/json'].schema

t.test('gives a union of components a discriminator', async (t) => {
  const branch = (id, payBy, more) => z.object({ payBy, ...more }).meta({ id })
  const [Card, Cash] = [branch('Card', z.enum(['visa', 'amex'])), branch('Cash', z.literal('cash'))]
  const Gift = z
    .discriminatedUnion(
      'size',
      ['S', 'L'].map((size) => z.object({ payBy: z.literal('gift'), size: z.literal(size) })),
    )
    .meta({ id: 'Gift' })
  const cards = { visa: pointer('Card'), amex: pointer('Card') }
  const rows = {
    'several tags': [Cash.describe('Coins.'), { ...cards, cash: pointer('Cash') }],
    'a nested union': [Gift, { ...cards, gift: pointer('Gift') }],
    'a branch with no name': [z.object({ payBy: z.literal('cash') })],
    'a tag that is no string': [branch('Free', z.literal(0))],
    'an optional tag': [branch('Usual', z.literal('cash').optional())],
  }
  for (const [title, [other, mapping]] of Object.entries(rows)) {
    const returns = z.discriminatedUnion('payBy', [Card, other])
    const options = optionsOf(route.post('/', [from.body(returns)], echo, { returns }))
    const { post } = (await checked(t, openapi({ ...options, naming: 'snake_case' }, INFO))).paths['/']
    t.strictSame(schemaOf(post.requestBody).discriminator, mapping && { propertyName: 'pay_by', mapping }, title)
    t.strictSame(schemaOf(post.responses[200]), schemaOf(post.requestBody), `${title}, in a response`)
  }
})
