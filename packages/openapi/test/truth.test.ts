// The document allows a value exactly if the server takes it.
import { Ajv2020 } from 'ajv/dist/2020.js'
import t from 'tap'
import { z } from 'zod'
import { from, route } from '../../core/src/index.js'
import { binder } from '../../fetch/src/index.js'
import { openapi } from '../src/index.js'
import { INFO, optionsOf } from './support/documents.js'

const ajv = new Ajv2020({ strict: false, validateFormats: false })

const matching = (regex) => z.string().regex(regex)
const keyed = (...names) => names.map((name) => ({ [name]: 1 }))
const AB = z.enum(['a', 'b'])
const V4 = '123e4567-e89b-42d3-a456-426614174000'

/** A type, values that it takes, and values that it refuses. */
const ROWS = {
  'the flag i': [matching(/^[a-f]+x\d$/i), ['abx1', 'AfX1'], ['gx1', 'Gx1']],
  'i with a negated class': [matching(/^[^a-c^]$/i), ['d', 'D'], ['a', 'B', '^']],
  'i with a last hyphen': [matching(/^[a-]$/i), ['A', '-'], ['B', '_']],
  'i beyond ASCII': [matching(/^é\u00e5\x61$/i), ['ÉÅA', 'éåa'], ['eaa']],
  'i with a property': [matching(/^\p{Lu}\u{e9}$/iu), ['aÉ', 'Aé'], ['1é']],
  'i with groups and counts': [matching(/^(?<n>a|b){1,2}(?!c)\w\b$/i), ['ABd'], ['aC', 'ababd']],
  'the flag s': [matching(/^a.[.]$/s), ['a\n.'], ['a\n\n']],
  'the flag m': [matching(/^a$/m), ['b\na\nc'], ['ba']],
  'the flag y': [matching(/a|b/y), ['bc'], ['cb']],
  'what Unicode mode refuses': [matching(new RegExp('^[\\w-.]\\_\\-{x}]$')), ['-_-{x}]', '._-{x}]'], [',_-{x}]']],
  'two patterns': [matching(/^a/i).regex(/b$/), ['Ab'], ['aB']],
  'a pattern on a side of an intersection': [matching(/^a/i).and(z.string().min(2)), ['Ab'], ['A', 'ba']],
  'a date-time in UTC': [z.iso.datetime(), ['2024-01-01T10:00:00Z'], ['2024-01-01T10:00:00+01:00']],
  'a precision': [z.iso.datetime({ precision: 3 }), ['2024-01-01T10:00:00.000Z'], ['2024-01-01T10:00:00Z']],
  'a version of UUID': [z.uuidv7(), [V4.replace('-4', '-7')], [V4]],
  'an e-mail pattern': [z.email({ pattern: /^\w+@corp\.com$/i }), ['a@CORP.com'], ['a@b.co']],
  'a bigint': [z.bigint(), [-1, '9007199254740993'], ['1.5', 'x', 1.5]],
  'a nullable bigint': [z.bigint().nullable(), [null, 1, '1'], [true]],
  'an unsigned bigint': [z.uint64(), [0, '0', '18446744073709551615'], [-1, '-1']],
  'several bounds': [z.bigint().gt(17n).min(5n).lt(1203n), [18, '18', '999', '1202'], [17, '17', 1203, '1203']],
  'a lower bound': [z.bigint().min(250n), ['250', '1000'], ['249', '99', '-250']],
  'an upper bound': [z.bigint().max(-20n), ['-20', '-100'], ['-19', '0']],
  'a bound past 2^53': [z.bigint().max(2n ** 60n), [String(2n ** 60n), '-5'], [String(2n ** 60n + 1n)]],
  'a bigint literal': [z.literal(5n), [5, '5'], [6, '6']],
  'a tuple': [z.tuple([z.int(), z.string().optional()]), [[1], [1, 'a']], [[], [1, 'a', 2]]],
  'enum keys': [z.record(AB, z.int()), [{ a: 1, b: 2 }], [{ a: 1 }, { a: 1, b: 2, c: 3 }]],
  'enum keys and nullable values': [z.record(AB, z.int().nullable()), [{ a: 1, b: null }], [{ a: 1 }]],
  'enum keys and optional values': [z.record(AB, z.int().optional()), keyed('a'), keyed('c')],
  'enum keys and defaults': [z.record(AB, z.int().default(1)), keyed('a'), keyed('c')],
  'named keys': [z.record(AB.meta({ id: 'AB' }), z.int()), [{ a: 1, b: 2 }], keyed('a')],
  'a union of literal keys': [z.record(z.literal('a').or(z.literal(2)), z.int()), [{ a: 1, 2: 2 }], keyed('a')],
  'a partial record': [z.partialRecord(AB, z.int()), keyed('a'), keyed('c')],
  'a map with enum keys': [z.map(AB, z.int()), keyed('a'), keyed('c')],
  'integer keys': [z.record(z.int(), z.int()), keyed('1', '-20'), keyed('a', '1.5')],
  'bounded keys': [z.record(z.int().gt(-3).max(12), z.int()), keyed('-2', '0', '12'), keyed('-3', '13')],
  'number keys': [z.record(z.number(), z.int()), keyed('1.5'), keyed('a')],
  'bigint keys': [z.map(z.bigint().positive(), z.int()), keyed('1'), keyed('0', 'a')],
  'boolean keys': [z.map(z.boolean(), z.int()), keyed('true'), keyed('a')],
  'a union of keys': [z.record(z.int().or(z.literal('all')), z.int()), keyed('1', 'all'), keyed('a')],
  'a loose record': [z.looseRecord(matching(/^x-/), z.int()), [{ 'x-a': 1, b: 'b' }], [{ 'x-a': 'a' }]],
  'a loose record with enum keys': [z.looseRecord(AB, z.int()), [{ a: 1, b: 2, c: 'c' }], [{ a: 1, b: 'b' }, { a: 1 }]],
  xor: [z.xor([z.object({ a: z.int() }), z.object({ b: z.int() })]), keyed('a', 'b'), [{ a: 1, b: 2 }, {}]],
}

for (const [title, [type, taken, refused]] of Object.entries(ROWS)) {
  t.test(title, async (t) => {
    const options = optionsOf(route.post('/', [from.body(z.object({ v: type }))], () => 'ok'))
    const { paths, components } = openapi(options, INFO)
    const allows = ajv.compile({ ...paths['/'].post.requestBody.content['application/json'].schema, components })
    const app = binder(options)
    for (const v of [...taken, ...refused]) {
      const init = { method: 'POST', headers: { 'content-type': 'application/json' }, body: JSON.stringify({ v }) }
      const { ok } = await app(new Request('http://localhost/', init))
      const expected = taken.includes(v)
      t.strictSame({ document: allows({ v }), server: ok }, { document: expected, server: expected }, init.body)
    }
  })
}

t.test("a bigint's pattern has the same bounds as its number", async (t) => {
  const bounds = [undefined, -120, -100, -9, -1, 0, 1, 2, 10, 19, 99, 100, 305]
  const numbers = Array.from({ length: 2201 }, (_, at) => at - 1100)
  const wrong = bounds.flatMap((least) =>
    bounds.flatMap((most) => {
      const above = least === undefined ? z.bigint() : z.bigint().min(BigInt(least))
      const v = from.query(most === undefined ? above : above.max(BigInt(most)))
      const { paths } = openapi(optionsOf(route.get('/', { v }, () => 'ok')), INFO)
      const pattern = new RegExp(paths['/'].get.parameters[0].schema.pattern, 'u')
      const number = numbers.find((each) => pattern.test(each) !== (each >= (least ?? each) && each <= (most ?? each)))
      return number === undefined ? [] : `${number} in ${least}..${most}: ${pattern}`
    }),
  )
  t.strictSame(wrong, [])
})
