// Models of single values.
import { z } from 'zod'
import { dateFormat, entity, format, instance } from '../../../packages/core/src/index.js'
import { model } from './model.js'

class Code {
  constructor(public text) {}

  static parse(text) {
    if (!/^c\d$/.test(text)) throw new Error('no code')
    return new Code(text)
  }

  toString() {
    return this.text
  }
}

const isText = (value) => typeof value === 'string'
const UUID = '3f2b8c1e-9d4a-4e6f-8a7b-0c1d2e3f4a5b'

const among = (schema, ...values) =>
  model(
    schema,
    (dice) => dice.pick(...values),
    (value) => values.includes(value),
  )

/** JSON holds these as they are. */
export const NATIVE_LEAVES = {
  int: () => model(z.int(), (dice) => dice.pick(0, 7, 13, -2), Number.isInteger),
  small: () =>
    model(
      z.int().min(1).max(9),
      (dice) => dice.pick(1, 9),
      (value) => Number.isInteger(value) && value >= 1 && value <= 9,
    ),
  number: () => model(z.number(), (dice) => dice.pick(0.5, 13, 2), Number.isFinite),
  text: () => model(z.string(), (dice) => dice.pick('ab', 'hello', 'x,y', 'é&<'), isText),
  word: () =>
    model(
      z.string().trim().min(2),
      (dice) => dice.pick('ab', ' word '),
      (value) => isText(value) && value.length > 1,
    ),
  email: () =>
    model(
      z.email(),
      () => 'a@example.com',
      (value) => isText(value) && value.includes('@'),
    ),
  uuid: () => among(z.uuid(), UUID),
  template: () =>
    model(
      z.templateLiteral(['n', z.int()]),
      () => 'n4',
      (value) => /^n-?\d+$/.test(value),
    ),
  boolean: () => among(z.boolean(), true, false),
  enum: () => among(z.enum(['red', 'green']), 'red', 'green'),
  literal: () => among(z.literal(5), 5),
  stringbool: () =>
    model(
      z.stringbool(),
      (dice) => dice.pick('yes', 'off'),
      (value) => typeof value === 'boolean',
    ),
}

/** A form could not say these. */
export const JSON_LEAVES = {
  blank: () => model(z.string(), (dice) => dice.pick('', ' '), isText),
  blankEnum: () => among(z.enum([',', '\t', '']), ',', '\t', ''),
  null: () => among(z.null(), null),
  unknown: () =>
    model(
      z.unknown(),
      (dice) => dice.pick(null, '007', [1], { a: 1 }),
      () => true,
    ),
  json: () =>
    model(
      z.json(),
      (dice) => dice.pick(null, '7', [{ a: [] }]),
      (value) => value !== undefined,
    ),
  custom: (witness) =>
    model(z.custom(witness.watch((value) => /^\d+px$/.test(isText(value) ? value : ''))), () => '4px', isText),
}

const isDate = (value) => value instanceof Date && !Number.isNaN(value.getTime())
const doc = (witness, later) =>
  model(
    entity({
      name: 'doc',
      id: z.int(),
      find: (id) => later(id === 0 ? undefined : { id }),
      idOf: ({ id }) => id,
      authorize: (found) => later(found.id !== 13 && !!witness.authorized.add(found)),
    }),
    (dice) => dice.pick(1, 7, 7, 2, 9, 13),
    (value) => witness.authorized.has(value),
  )

/** zod alone would refuse what is sent for these. */
export const CONVERTED_LEAVES = {
  date: () => model(z.date(), () => '2024-12-31T09:30:00Z', isDate),
  day: () => model(format(z.date(), dateFormat('dd/MM/yyyy')), () => '31/12/2024', isDate),
  bigint: () =>
    model(
      z.bigint(),
      () => '9007199254740993',
      (value) => typeof value === 'bigint',
    ),
  code: () =>
    model(
      instance(Code),
      (dice) => dice.pick('c1', 'c2'),
      (value) => value instanceof Code,
    ),
  awaited: () =>
    model(
      format(z.int(), async (text) => text.length),
      () => 'four',
      Number.isInteger,
    ),
  entity: (witness) => doc(witness, (value) => value),
  awaitedEntity: (witness) => doc(witness, async (value) => value),
}
