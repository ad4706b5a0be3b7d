// Requests that are made from the document alone, for random schemas.
import { ok } from 'node:assert'
import { Ajv2020 } from 'ajv/dist/2020.js'
import fc from 'fast-check'
import t from 'tap'
import { z } from 'zod'
import { FORM } from '../../../test/support/apps.js'
import { Dice } from '../../../test/support/models/dice.js'
import { supportedObject } from '../../../test/support/models/supported.js'
import { RUNS } from '../../../test/support/runs.js'
import { from, route } from '../../core/src/index.js'
import { binder } from '../../fetch/src/index.js'
import { openapi } from '../src/index.js'
import { INFO, optionsOf } from './support/documents.js'
import { Instances } from './support/instances.js'

const JSON_TYPE = 'application/json'
const ajv = new Ajv2020({ strict: false, validateFormats: false })

/** Only the schemas are used, since the values come from the document. */
const leaves = [
  z.uint64(),
  z.bigint().min(-5n).max(12n),
  z.literal(5n),
  z.uuidv7(),
  z.iso.date(),
  z.iso.datetime(),
  z.string().regex(/^[A-H]+$/i),
  z.record(z.enum(['a', 'b']), z.int()),
  z.record(z.int().positive(), z.boolean()),
].map((schema) => () => [schema])

const SETTINGS = [{}, { strict: true }, { naming: 'snake_case' }, { strict: true, naming: 'kebab-case' }]

const post = (type, body) =>
  new Request('http://localhost/', { method: 'POST', headers: { 'content-type': type }, body })

/** By OpenAPI's styles `form` and `deepObject`, exploded. Undefined for what they do not define, as a record of lists. */
function encoded(values) {
  const pairs = Object.entries(values).flatMap(([name, value]) => {
    if (Array.isArray(value)) return value.map((element) => [name, element])
    if (typeof value !== 'object') return [[name, value]]
    return Object.entries(value).map(([key, part]) => [`${name}[${key}]`, part])
  })
  return pairs.some(([, value]) => typeof value === 'object') ? undefined : String(new URLSearchParams(pairs))
}

const SOURCES = {
  json: {
    declare: (schema) => from.body(schema),
    schemaOf: ({ requestBody }) => requestBody.content[JSON_TYPE].schema,
    requestOf: (value) => post(JSON_TYPE, JSON.stringify(value)),
  },
  query: {
    declare: (schema) => from.query(schema),
    schemaOf: ({ parameters = [] }) => ({
      type: 'object',
      properties: Object.fromEntries(parameters.map(({ name, schema }) => [name, schema])),
      required: parameters.filter(({ required }) => required).map(({ name }) => name),
    }),
    requestOf: (value) => new Request(`http://localhost/?${encoded(value)}`, { method: 'POST' }),
  },
  form: {
    declare: (schema) => from.form(schema),
    schemaOf: ({ requestBody }) => requestBody.content[FORM].schema,
    requestOf: (value) => post(FORM, encoded(value)),
  },
}

function takesAll(source) {
  const { declare, schemaOf, requestOf } = SOURCES[source]
  return async (seed, settings) => {
    const { schema } = supportedObject(seed, { leaves })
    const options = { ...settings, ...optionsOf(route.post('/', { v: declare(schema) }, () => 'ok')) }
    const { paths, components } = openapi(options, INFO)
    const described = schemaOf(paths['/'].post)
    // Keys cannot say which branch of a union they belong to, nor go on as a recursive type does.
    fc.pre(source === 'json' || !/kind.?of|own.?value/i.test(JSON.stringify(described)))
    const allows = ajv.compile({ ...described, components })
    const app = binder(options)
    const instances = new Instances(components, new Dice(seed), source !== 'json')
    for (let round = 0; round < 6; round++) {
      const value = instances.of(described)
      ok(allows(value), ajv.errorsText(allows.errors))
      if (source !== 'json' && encoded(value) === undefined) continue
      const response = await app(requestOf(value))
      ok(response.ok, `${JSON.stringify(value)}: ${await response.text()}`)
    }
  }
}

for (const source of Object.keys(SOURCES)) {
  t.test(`the server takes what the document allows (${source})`, () =>
    fc.assert(fc.asyncProperty(fc.noBias(fc.nat()), fc.constantFrom(...SETTINGS), takesAll(source)), {
      ...RUNS,
      includeErrorInReport: true,
    }),
  )
}
