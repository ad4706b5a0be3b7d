// XML and CSV responses, for random schemas and random text.
import { deepStrictEqual, ok } from 'node:assert'
import { parse as parseCsv } from 'csv-parse/sync'
import fc from 'fast-check'
import { XMLParser, XMLValidator } from 'fast-xml-parser'
import t from 'tap'
import { z } from 'zod'
import { from, route } from '../packages/core/src/index.js'
import { binder } from '../packages/fetch/src/index.js'
import { Dice } from './support/models/dice.js'
import { supportedObject } from './support/models/supported.js'
import { RUNS } from './support/runs.js'
import { serving } from './support/shorthand.js'

const TYPES = { json: 'application/json', xml: 'application/xml', csv: 'text/csv' }

/** An app that answers with what it was sent. Undefined where the medium cannot write the type. */
function echoing(returns, medium, change = (value) => value) {
  let received
  const body = from.body(returns, { accepts: ['json', medium] })
  const echo = route.post('/', [body], (value) => change((received = value)), { returns, produces: [medium] })
  let app
  try {
    app = binder(serving([echo], { naming: 'snake_case' }))
  } catch (error) {
    return ok(error.message.includes('cannot be written as'), error)
  }
  return async (type, body) => {
    const response = await app(
      new Request('http://localhost/', { method: 'POST', headers: { 'content-type': TYPES[type] }, body }),
    )
    return { status: response.status, text: Buffer.from(await response.arrayBuffer()).toString(), received }
  }
}

/** A copy in which each object has a field that its type does not declare. */
function withSecrets(value) {
  if (Array.isArray(value)) return value.map(withSecrets)
  if (value instanceof Set) return new Set([...value].map(withSecrets))
  if (value instanceof Map) return new Map([...value].map(([key, part]) => [key, withSecrets(part)]))
  if (value?.constructor !== Object) return value
  const copy = Object.fromEntries(Object.entries(value).map(([key, part]) => [key, withSecrets(part)]))
  return Object.keys(value).some((key) => !/key/i.test(key)) ? { ...copy, secret: 1 } : copy
}

const isKeyed = (value) =>
  value instanceof Map ||
  (value instanceof Object && value.constructor === Object) ||
  (value && Object.getPrototypeOf(value) === null)
const partsOf = (value) => {
  if (Array.isArray(value) || value instanceof Set || value instanceof Map) return [...value.values()]
  return isKeyed(value) ? Object.values(value) : undefined
}
/** No value, or a list or object that holds no single value. */
const isHollow = (value) => partsOf(value)?.every(isHollow) ?? (value === undefined || value === null || value === '')

/**
 * The manual lists what each medium cannot tell apart, and it is all hollow. XML has a word for null, and CSV for an empty
 * list or record.
 */
function isAmbiguous(value, medium) {
  const parts = partsOf(value)
  if (medium === 'xml')
    return parts !== undefined && (isHollow(value) || parts.some((part) => isAmbiguous(part, medium)))
  return value?.constructor === Object ? isHollow(value) || parts.some((part) => isAmbiguous(part, medium)) : false
}

/** CSV has one empty cell for null, no value and empty text. */
function withoutEmptyCells(value) {
  if (value?.constructor !== Object) return value
  const filled = Object.entries(value).filter(([, part]) => partsOf(part) || !isHollow(part))
  return Object.fromEntries(filled.map(([key, part]) => [key, withoutEmptyCells(part)]))
}

const snake = (name) => name.replace(/(?<=[a-z])(?=[A-Z])|(?<=HTML)/g, '_').toLowerCase()

for (const medium of ['xml', 'csv']) {
  t.test(`${medium} holds no undeclared field, and reads back to an equal value`, async (t) => {
    let compared = 0
    const comparable = (rows) => (medium === 'csv' ? rows.map(withoutEmptyCells) : rows)
    const holds = async (seed) => {
      const { schema, sample } = supportedObject(seed, { sent: snake })
      const ask = echoing(z.array(schema), medium, withSecrets)
      const dice = new Dice(seed)
      for (let round = 0; ask && round < 4; round++) {
        const sent = JSON.stringify(Array.from({ length: 1 + (round % 2) }, () => sample(dice)))
        const { status, text, received } = await ask('json', sent)
        ok(status < 500, sent)
        if (status !== 200) continue
        ok(!text.includes('secret'), text)
        if (medium === 'xml') deepStrictEqual(XMLValidator.validate(text), true)
        else deepStrictEqual(parseCsv(text, { bom: true }).length, received.length + 1)
        if (received.some((row) => isAmbiguous(row, medium))) continue
        const again = await ask(medium, text)
        deepStrictEqual(
          [again.status, comparable(again.received)],
          [200, comparable(received)],
          `${text} → ${again.text}`,
        )
        compared++
      }
    }
    await fc.assert(fc.asyncProperty(fc.nat(), holds), { ...RUNS, includeErrorInReport: true })
    t.ok(compared > 200, `${compared} values were compared`)
  })
}

t.test('in XML, what is required and holds nothing reads back', async (t) => {
  const text = z.string()
  const ask = echoing(
    z.object({ a: z.array(text), b: z.record(text, text), c: z.object({ d: text.optional() }), e: text }),
    'xml',
  )
  const first = await ask('json', '{"a":[],"b":{},"c":{},"e":""}')
  t.strictSame(await ask('xml', first.text), first)
})

const pieces = fc.constantFrom(
  ...'<>&"\',;=+-@\t\r\n \u0085\u2028\uFEFF',
  ']]>',
  '&amp;',
  '<!--',
  '\r\n',
  'null',
  'é😀',
)
const anyText = fc
  .array(fc.oneof(pieces, pieces, fc.string({ maxLength: 2 })), { maxLength: 6 })
  .map((parts) => parts.join(''))
const Texts = z.array(z.object({ id: z.int(), a: z.string(), b: z.string().meta({ xml: { attribute: true } }) }))

function staysText(medium, parse) {
  const ask = echoing(Texts, medium)
  const holds = async (a, b) => {
    const rows = [{ id: 1, a, b }]
    const { text } = await ask('json', JSON.stringify(rows))
    deepStrictEqual(parse(text), [a, b])
    deepStrictEqual((await ask(medium, text)).received, rows)
  }
  return fc.assert(fc.asyncProperty(anyText, anyText, holds), { ...RUNS, includeErrorInReport: true })
}

t.test("users' text stays text for another XML parser", () => {
  const parser = new XMLParser({ ignoreAttributes: false, trimValues: false, parseTagValue: false, htmlEntities: true })
  return staysText('xml', (text) => {
    const { a, '@_b': b } = parser.parse(text).response.item
    return [a, b]
  })
})

t.test("users' text stays text for another CSV parser, and no cell is a formula", () =>
  staysText('csv', (text) => {
    const [, [, ...cells], ...others] = parseCsv(text, { bom: true })
    deepStrictEqual([others, cells.filter((cell) => /^[=+\-@\t\r]/.test(cell))], [[], []])
    return cells.map((cell) => cell.replace(/^'(?='*[=+\-@\t\r])/, ''))
  }),
)
