import { setImmediate as tick } from 'node:timers/promises'
import t from 'tap'
import { z } from 'zod'
import { ConversionError, DataBinder, entity, format, from, HttpError, jsonFormat } from '../packages/core/src/index.js'
import { int, Payment, text } from './support/samples.js'
import { anyBody, hook, inQuery } from './support/shorthand.js'
import { bad, form, json, mismatch, refused, table, xml } from './support/table.js'

const body = (shape) => from.body(z.object(shape))

const Range = z.object({ min: int.catch(0), max: int.catch(0) }).refine(({ min, max }) => max > min, { path: ['max'] })
table(t, 'what .catch() supplies is held to the rules around it', [
  [from.query(int.catch(0).pipe(int.min(1))), '?v=x', bad({ v: 'too_small' })],
  [from.query(int.catch(1).pipe(int.min(1))), '?v=x', 1],
  [from.query(Range), '?min=5&max=x', bad({ max: 'custom' })],
  [from.query(Range), '?min=x&max=5', { min: 0, max: 5 }],
  [from.query(int.catch(({ value, error }) => `${value} ${error.issues[0].code}`)), '?v=x', 'x invalid_type'],
  [from.query(format(int, () => Promise.reject(new HttpError(402))).catch(0)), '?v=x', refused(402)],
  [from.query(int.catch(0)), '?v=', bad({ v: 'required' }), hook((binder) => binder.setRequiredFields('v'))],
])

const passwordsAreFit = ({ issues }) => issues.every(({ path }) => !/^(password|again)$/.test(path[0]))
const Account = z
  .object({ age: int, password: text, again: text })
  .refine(({ password, again }) => password === again, { path: ['again'], when: passwordsAreFit })
table(t, 'rules report beside a field that failed, and meet nothing but what was sent', [
  [from.query(Account), '?age=x&password=a&again=b', bad({ age: 'typeMismatch', again: 'custom' })],
  [from.query(Account), '?age=x&again=b', bad({ age: 'typeMismatch', password: 'required' })],
  [from.query(z.array(int).min(3)), '?v=1,x', bad({ v: 'too_small', 'v[1]': 'typeMismatch' })],
  [from.query(z.array(int).max(1)), '?v=1,x', bad({ v: 'too_big', 'v[1]': 'typeMismatch' })],
  [
    body({ size: z.custom((value) => value.endsWith('px')), name: text.min(3) }),
    json({ name: 'a' }),
    bad({ size: 'required', name: 'too_small' }),
  ],
  [body({ code: z.coerce.string() }), json({}), bad({ code: 'required' })],
  [
    from.body(z.strictObject({ n: int }).refine(({ n }) => n > 1)),
    json({ n: 1, x: 1 }),
    bad({ x: 'unknownField', '': 'custom' }),
  ],
  [body({ age: int, name: text.refine((name) => name.nope.length) }), json({ age: 'x', name: 'a' }), refused(500)],
  // No rule runs for an object that turns out to be absent.
  [
    from.form(z.object({ site: z.object({ url: text.transform((url) => new URL(url)) }).optional() })),
    form('site.url='),
    {},
  ],
])

table(t, 'z.coerce makes nothing of no value', [
  ...[z.coerce.number(), z.coerce.date(), z.coerce.boolean(), z.coerce.bigint().or(z.date())].flatMap((type) => [
    [inQuery(type.or(z.null())), '?v=', null],
    [from.query(z.object({ n: type.or(z.null()) })), '', { n: null }],
    [body({ n: type.or(z.null()) }), json({ n: null }), { n: null }],
    [body({ n: type.catch('caught') }), json({ n: null }), { n: 'caught' }],
  ]),
  [inQuery(z.coerce.string().catch('x')), '', 'x'],
  [inQuery(z.coerce.string().or(z.undefined())), '', undefined],
  [inQuery(z.coerce.number().or(z.null())), '?v=5', 5],
  [inQuery(text.transform(() => null).pipe(z.coerce.number())), '?v=a', 0],
])

const numbers = Array.from({ length: 1100 }, (_, at) => at)
const Counts = z.looseRecord(text.regex(/^n_/), int.catch(0))
table(t, 'JSON that zod accepts binds to what zod gives', [
  [
    body({ pay: Payment, page: int.catch(1) }),
    json({ pay: { kind: 'visa' }, page: 'x' }),
    { pay: { kind: 'visa' }, page: 1 },
  ],
  [from.body(z.array(int.catch(0).and(int.catch(0)))), json(numbers.map(() => 'x')), numbers.map(() => 0)],
  [from.body(Payment), json({ kind: 'AMEX' }), { kind: 'amex' }],
  [from.body(Payment), json({ kind: null }), { kind: null }],
  [from.body(z.union([z.array(text.refine(Boolean)), z.array(int)])), json(numbers), numbers],
  [body({ between: z.enum([',', '\t']), skip: int }), json({ between: '\t', skip: '1' }), { between: '\t', skip: 1 }],
  [from.query(z.enum([',', '\t'])), '?v=%09', '\t'],
  [from.body(Counts), json({ n_a: '1', zip: '007', more: { a: [null] } }), { n_a: 1, zip: '007', more: { a: [null] } }],
  [from.query('v', Counts), '?v.n_a=1&v.more.a=007', { n_a: 1, more: { a: '007' } }],
  [body({ a: z.union([int, z.unknown()]) }), json({ a: null }), { a: null }],
  [from.body(z.xor([int, z.number()])), json(1), bad({ '': 'invalid_union' })],
  [from.body(z.xor([int, z.number()])), json(1.5), 1.5],
  ...[{ '007': 1, 7: 2 }, { '1.10': 1, 1.1: 2 }, { '12345678901234567890': 1 }].map((keys) => [
    from.body(z.record(z.number().or(text), int)),
    json(keys),
    keys,
  ]),
  [from.body(z.record(z.enum(['en']).or(text), int)), json({ EN: 1, en: 2 }), { EN: 1, en: 2 }],
  [from.body(z.record(z.enum(['en']).or(int), int)), json({ EN: 1, '07': 2 }), { en: 1, 7: 2 }],
  [from.body(z.map(int.or(text), int)), json({ 7: 1 }), new Map([[7, 1]])],
])

const unchecked = (schema) => from.body(z.preprocess((value) => value, schema))
table(t, 'what comes out of a preprocessor is checked as zod would', [
  [unchecked(z.object({ a: int })), json([]), mismatch('')],
  [unchecked(z.strictObject({ a: int })), json({ a: '1', b: 1 }), bad({ a: 'typeMismatch', b: 'unknownField' })],
  [unchecked(z.tuple([int, int])), json([1]), bad({ '': 'too_small' })],
  [unchecked(z.tuple([int])), json([1, 2]), bad({ '': 'too_big' })],
  [unchecked(z.tuple([int, int.optional(), int.default(3).optional()]).refine(Boolean)), json([1]), [1]],
  [unchecked(z.record(text.min(2), int)), json({ a: 1 }), bad({ '[a]': 'invalid_key' })],
  [
    unchecked(z.record(z.enum(['a', 'b']), int)),
    json({ a: 1, c: 1 }),
    bad({ '[b]': 'required', '[c]': 'unknownField' }),
  ],
  [unchecked(z.map(text, int)), json({}), mismatch('')],
  [unchecked(z.set(int)), json([]), mismatch('')],
  [unchecked(Payment), json({ kind: 'coins' }), bad({ kind: 'invalid_union' })],
  [unchecked(z.union([int, z.object({ a: int.min(2) })])), json({ a: 1 }), bad({ a: 'too_small' })],
  [unchecked(z.union([int, z.boolean()])), json('"x"'), bad({ '': 'invalid_union' })],
  [
    unchecked(z.array(int.min(1))),
    json(Array(200_000).fill(0)),
    bad(Object.fromEntries(numbers.slice(0, 100).map((at) => [`[${at}]`, 'too_small']))),
  ],
])

const Address = z.object({ address: z.object({ street: text, zip: int, city: text }).optional() })
const Sheet = z.object({ sheet: z.object({ rows: z.array(z.object({ a: int, b: int })) }).optional() })
const blankRows = numbers
  .slice(0, 60)
  .map((at) => `sheet.rows[${at}].a=&sheet.rows[${at}].b=`)
  .join('&')
table(t, 'the limit of errors never makes a filled object absent', [
  [from.form(Address), form('address.city=Oslo'), bad({ 'address.street': 'required' }), { limits: { errors: 1 } }],
  [from.form(Sheet), form(blankRows), {}, { limits: { errors: 1 } }],
  [
    from.form(Sheet),
    form(`${blankRows}&sheet.rows[60].a=1&sheet.rows[60].b=2`),
    bad({ 'sheet.rows[0].a': 'required' }),
    { limits: { errors: 1 } },
  ],
])

const Tagged = z.object({ tags: z.array(text.min(2)), name: text })
const named = ({ name }) => name.trim() !== ''
const fewErrors = { limits: { errors: 1 } }
table(t, 'past the limit of errors, no callback meets a part that was not checked', [
  ...[
    Tagged.refine(named),
    Tagged.refine(named, { when: ({ issues }) => issues.every(({ path }) => path[0] !== 'name') }),
    Tagged.and(z.object({})).refine(named),
    Tagged.nullable().refine(named),
    Tagged.extend({ name: text.optional() }).refine(({ tags }) => tags[2].trim()),
  ].map((type) => [from.body(type), json({ tags: ['a', 'b', 'c'] }), bad({ 'tags[0]': 'too_small' }), fewErrors]),
  [
    from.body(z.object({ rows: z.array(z.strictObject({})), name: text }).transform(named)),
    json({ rows: [{ a: 1 }, { a: 1 }] }),
    bad({ 'rows[0].a': 'unknownField' }),
    fewErrors,
  ],
])

const Day = z.iso.date().transform((day) => new Date(day))
const isLate = ({ at }) => at.getTime() > 0
table(
  t,
  "no rule meets the input of a union's branch in place of its output",
  [Day.or(z.null()), Day.or(z.literal('never')), Day.or(int).or(z.null()).optional()].flatMap((at) => [
    [from.body(z.object({ at }).refine(isLate)), json({ at: 'soon' }), bad({ at: 'invalid_format' })],
    [from.query(z.object({ at }).refine(isLate)), '?at=soon', bad({ at: 'invalid_format' })],
    [unchecked(z.object({ at }).refine(isLate)), json({ at: 'soon' }), bad({ at: 'invalid_format' })],
  ]),
)

const Phone = text.regex(/^\+\d+$/)
class Singer {
  constructor(public name) {}
}
const blocking = (type) => hook((binder) => binder.addValidator(type, (_, errors) => errors.reject('blocked')))
table(t, 'a validator runs on each value of its type', [
  [body({ to: z.union([z.email(), Phone]) }), json({ to: '+47' }), bad({ to: 'blocked' }), blocking(Phone)],
  [body({ to: z.union([Phone, z.email()]) }), json({ to: 'a@b.no' }), { to: 'a@b.no' }, blocking(Phone)],
  [from.query(z.object({ to: Phone }).transform(({ to }) => to)), '?to=%2B47', bad({ to: 'blocked' }), blocking(Phone)],
  [from.query(z.array(Phone)), '?v[3]=%2B47', bad({ 'v[3]': 'blocked' }), blocking(Phone)],
  [from.query(z.array(Phone).default(['+47'])), '', bad({ 'v[0]': 'blocked' }), blocking(Phone)],
  [from.query(text.transform((name) => new Singer(name))), '?v=Bo', bad({ v: 'blocked' }), blocking(Singer)],
  [from.query(text.transform(Number)), '?v=1', 1, blocking(String)],
  ...[Day, Day.refine(Boolean), Day.describe('a day').optional()].map((type) => [
    from.query(type),
    '?v=2024-01-01',
    bad({ v: 'blocked' }),
    blocking(Day),
  ]),
  [from.query(Day.transform(() => 1)), '?v=2024-01-01', bad({ v: 'blocked' }), blocking(Day)],
])

const Bio = z.object({ user: z.object({ bio: text }), tags: z.array(text).optional() }).catchall(text)
const plainOnly = hook((binder) =>
  binder.addValidator(String, (sent, errors) => /</.test(sent) && errors.reject('html')),
)
table(t, 'a key that is spelt like a path does not stand for that path', [
  [from.body(Bio), json({ user: { bio: '<' }, 'user.bio': 'a' }), bad({ 'user.bio': 'html' }), plainOnly],
  [from.form(Bio), form("user.bio=<&['user.bio']=a"), bad({ 'user.bio': 'html' }), plainOnly],
  [from.body(Bio), json({ user: { bio: 'a' }, tags: ['<'], 'tags[0]': 'a' }), bad({ 'tags[0]': 'html' }), plainOnly],
  [
    from.body(Bio.and(z.looseObject({}))),
    json({ user: { bio: 'a' }, 'user.bio': '<' }),
    bad({ 'user.bio': 'html' }),
    plainOnly,
  ],
  [from.body(z.object({ '': text }).transform(() => 1)), json({ '': '<' }), bad({ '': 'html' }), plainOnly],
])

let made = 0
table(t, 'a default is made once', [
  [body({ id: int.default(() => ++made), n: int }), json({ id: 9, n: '1' }), { id: 9, n: 1 }],
  [
    from.body(z.object({ id: int.default(() => ++made), n: int }).transform(() => [made, (made = 0)][0])),
    json({ n: '1' }),
    1,
  ],
])

t.test('a long list is given up once it has more errors than an answer lists', async (t) => {
  let calls = 0
  const refuse = async () => {
    calls++
    throw new ConversionError('no')
  }
  const elements = {
    'an async rule': text.refine(async () => void calls++),
    'a rule behind a pipe': text.pipe(text.refine(() => void calls++)),
    'an async editor': format(int, refuse),
  }
  for (const [name, element] of Object.entries(elements)) {
    calls = 0
    const { errors } = await DataBinder.of(z.object({ v: format(z.array(element), jsonFormat()) })).bindAsync({
      v: JSON.stringify(Array(50_000).fill('x')),
    })
    t.ok(errors.length === 100 && calls <= 1000, `${name}: ${calls} calls`)
  }
})

const OnlyOne = z.xor([z.object({ a: int }), z.object({ b: int })])
const Named = z.object({ name: text }).and(z.looseRecord(text.regex(/^n_/), int))
const denying = format(text, (sent, { target }) =>
  target.field === 'v[1]' ? Promise.reject(new HttpError(403)) : sent,
)
table(t, 'what a reading drops still has its say', [
  [from.body(OnlyOne), json({ a: 1, b: 2 }), bad({ '': 'invalid_union' })],
  [from.body(OnlyOne), json({ a: '1', c: 2 }), { a: 1 }],
  [from.query(Named), '?name=a&n_1=007&zip=007', { name: 'a', n_1: 7, zip: '007' }],
  [from.query(Counts.and(z.looseRecord(text.regex(/^b_/), z.boolean()))), '?n_1=1&b_1=1', { n_1: 1, b_1: true }],
  [from.query('v', Counts), '?v.other=%FF', bad({ 'v[other]': 'malformed' })],
  [from.query(Named), '?name=a&other=%FF', bad({ other: 'malformed' })],
  [from.query(z.set(denying)), '?v=a&v=a', refused(403)],
  [from.query(z.array(denying).max(1)), '?v=a&v=b', refused(403)],
  [from.query('v', z.looseRecord(denying, int)), '?v[1]=1', refused(403)],
])

const Shelved = entity({ name: 'book', id: int, find: (id) => (id === 1 ? { id } : undefined), idOf: ({ id }) => id })
const either = (...shapes) => anyBody(z.xor(shapes.map((shape) => z.object(shape))))
const ambiguous = bad({ '': 'invalid_union' })
table(t, 'z.xor refuses fields of two branches, however they are sent', [
  [either({ card: text }, { iban: text }), form('card=1&iban=2'), ambiguous],
  [either({ card: text }, { iban: text }), xml('<a><card>1</card><iban>2</iban></a>'), ambiguous],
  [either({ from: z.date() }, { until: z.date() }), json({ from: '2024-01-01', until: '2024-02-01' }), ambiguous],
  [either({ id: int }, { id: int, n: int }), json({ id: '1', n: 2 }), ambiguous],
  [either({ id: int, n: int }, { id: int }), json({ id: '1', n: 2 }), ambiguous],
  [either({ id: int, a: text }, { id: int, b: text }), json({ id: '1', a: '', b: 'x' }), ambiguous],
  [either({ id: int, a: text }, { id: int, b: text }), json({ id: '1', b: 'x' }), { id: 1, b: 'x' }],
  [
    either({ id: int, l: z.array(z.object({ a: int })) }, { id: int, l: z.array(z.strictObject({ a: int })) }),
    json({ id: '1', l: [{ a: 1, z: 1 }] }),
    { id: 1, l: [{ a: 1 }] },
  ],
  [either({ book: Shelved }, { title: text }), json({ book: 1, title: 'x' }), ambiguous],
  [either({ title: text }, { book: Shelved }), form('book=1&title=x'), ambiguous],
  [either({ title: text }, { book: Shelved }), form('book=2&title=x'), { title: 'x' }],
  [either({ card: text }, { iban: text }), form('card=1&iban='), { card: '1' }],
  [either({ card: text }, { iban: text }), form('card=&iban=2'), { iban: '2' }],
  [either({ a: text, on: z.boolean() }, { a: text, b: text }), form('a=1&b=2'), { a: '1', b: '2' }],
  [
    either({ p: z.boolean(), r: text }, { r: z.boolean(), q: text }, { q: z.boolean(), p: text }),
    form('p=no&q=no&r=no'),
    { q: false, p: 'no' },
  ],
  [either({ a: text }, { b: text }, { c: text }), form('a=&b=1&c=2'), ambiguous],
  [either({ card: text }, { cash: z.boolean() }), form('card=1&cash=false'), { card: '1' }],
  [either({ card: text }, { count: int }), json({ card: '1', count: '2' }), { card: '1' }],
  [either({ card: text }, { count: int }), form('card=1&count=x'), { card: '1' }],
  [either({ card: text }, { cash: z.boolean() }), form('card=1&_cash=on'), { card: '1' }],
  [either({ card: text }, { bank: z.object({ iban: text }) }), form('card=1&bank.iban='), { card: '1' }],
  [either({ n: int }, { n: text }), form('n=1'), { n: 1 }],
  [
    either({ card: text }, { iban: text }),
    form('card=1&iban=2'),
    { card: '1' },
    hook((binder) => binder.setDisallowedFields('iban')),
  ],
])

const optionalTag = (tag, shape) => z.object({ is: z.literal(tag).optional(), ...shape })
const Lenient = z.discriminatedUnion(
  'is',
  [z.object({ is: z.literal('a'), n: int }), z.object({ is: z.literal('other').catch('other'), n: int })],
  { unionFallback: true },
)
table(t, 'under unionFallback, an unknown tag goes to the branch that takes it', [
  [anyBody(Lenient), json({ is: 'z', n: 1 }), { is: 'other', n: 1 }],
  [anyBody(Lenient), form('is=z&n=1'), { is: 'other', n: 1 }],
  [anyBody(Lenient), form('is=A&n=1'), { is: 'a', n: 1 }],
  [anyBody(Lenient), form('is=z&n=x'), mismatch('is')],
  [
    anyBody(
      z.discriminatedUnion('is', [optionalTag('a', { n: int }), optionalTag('b', { s: text })], {
        unionFallback: true,
      }),
    ),
    json({ n: '007', s: 'x' }),
    { s: 'x' },
  ],
])

const Chain = z.lazy(() =>
  z.union([
    int,
    z.record(
      text,
      z.preprocess((each) => each, Chain.nullable().readonly()),
    ),
  ]),
)
const Both = z.lazy(() => z.object({ n: int }).and(z.object({ next: Both.optional() })))
const Twice = z.lazy(() => z.object({ n: int, next: Twice.optional() }).and(z.object({ next: Twice.optional() })))
const nested = (levels) => (levels === 0 ? { n: 1 } : { n: 1, next: nested(levels - 1) })
const deepest = { limits: { depth: 500 } }
table(t, 'the deepest input that the limit allows binds', [
  [from.body(Chain.transform(() => 'bound')), json(nested(498)), 'bound', deepest],
  [from.body(Both.transform(() => 'bound')), json(nested(498)), 'bound', deepest],
  [from.body(Twice), json(nested(40)), nested(40), hook((binder) => binder.addValidator(int, () => {}))],
])

const Period = z.object({ from: int.min(0), to: int })
const ordered = async ({ from, to }, errors) => {
  await tick()
  if (to < from) errors.rejectValue('to', 'beforeFrom', 'must not be before from')
  if (to > 99) errors.reject('tooLong')
}
const validated = hook((binder) =>
  binder.addValidator(Period, ordered).addValidator(String, (_, errors) => errors.reject('text')),
)

table(t, 'a validator adds errors to a value that has passed its schema', [
  [from.query(Period), '?from=1&to=2', { from: 1, to: 2 }, validated],
  [from.query(Period), '?from=3&to=2', bad({ to: 'beforeFrom' }, /^must not be before from$/), validated],
  [from.query(Period), '?from=-1&to=100', bad({ from: 'too_small' }), validated],
  [inQuery(Period.optional()), '?v.from=1&v.to=100', bad({ v: 'tooLong' }), validated],
  [inQuery(Period.optional()), '', undefined, validated],
  [
    from.body(z.record(z.string(), z.array(Period))),
    json({ a: [{ from: 3, to: 2 }] }),
    bad({ '[a][0].to': 'beforeFrom' }),
    validated,
  ],
  [inQuery(z.string().transform(Number)), '?v=1', 1, validated],
])

const Order = z.object({ rows: z.array(z.object({ n: int, tags: z.array(int).optional() })) })
const rejecting = (field) =>
  hook((binder) => binder.addValidator(Order, (_, errors) => errors.rejectValue(field, 'odd')))
table(t, 'a validator names a row by its position, and the error by the index that was sent', [
  [from.form(Order), form('rows[1].n=1&rows[2].n=2'), bad({ 'rows[2].n': 'odd' }), rejecting('rows[1].n')],
  [from.form(Order), form('rows[0].n=1&rows[5].n=2'), bad({ 'rows[5]': 'odd' }), rejecting('rows.1')],
  [from.form(Order), form('rows[0].n=1&rows[5].n=2'), bad({ 'rows[0].n': 'odd' }), rejecting('rows[0].n')],
  [
    from.form(Order),
    form('rows[3].n=1&rows[3].tags[7]=1'),
    bad({ 'rows[3].tags[7]': 'odd' }),
    rejecting('rows[0].tags[0]'),
  ],
  [
    from.form(Order),
    form('rows[3].n=1&rows[3].tags=1'),
    bad({ 'rows[3].tags[0]': 'odd' }),
    rejecting('rows[0].tags[0]'),
  ],
  [from.form(Order), form('rows[3].n=1'), bad({ 'rows[3].other': 'odd' }), rejecting('rows[0].other')],
  [inQuery(Order), '?v.rows[3].n=1', bad({ 'v.rows[3].n': 'odd' }), rejecting('rows[0].n')],
])

const [A, B] = [z.object({ a: int }), z.object({ b: int })]
const furtherIn = either({ p: A }, { p: B })
const inRows = either({ p: z.array(A) }, { p: z.array(B) })
const besideC = anyBody(OnlyOne.and(z.object({ c: int })))
table(t, 'z.xor tells its branches apart at any depth, and within an intersection', [
  [furtherIn, form('p.a=1&p.b=2'), ambiguous],
  [furtherIn, json({ p: { a: '1', b: '2' } }), ambiguous],
  [furtherIn, xml('<r><p><a>1</a><b>2</b></p></r>'), ambiguous],
  [furtherIn, form('p.a=1&p.b='), { p: { a: 1 } }],
  [furtherIn, form('p.a=&p.b=2'), { p: { b: 2 } }],
  [inRows, form('p[0].a=1&p[0].b=2'), ambiguous],
  [inRows, json({ p: [{ a: '1', b: '2' }] }), ambiguous],
  [inRows, xml('<r><p><a>1</a><b>2</b></p></r>'), ambiguous],
  [inRows, xml('<r><p><a>1</a><b>2</b></p><p><a>1</a><b>2</b></p></r>'), ambiguous],
  [inRows, form('p[0].a=1&p[1].a=2'), { p: [{ a: 1 }, { a: 2 }] }],
  [either({ p: z.unknown() }, { p: B, q: int }), form('p.b=2'), { p: { b: '2' } }],
  [besideC, form('a=1&b=2&c=3'), ambiguous],
  [besideC, json({ a: '1', b: '2', c: 3 }), ambiguous],
  [besideC, form('a=&b=2&c=3'), { b: 2, c: 3 }],
  [anyBody(z.object({ c: int }).and(OnlyOne)), form('a=1&b=2&c=3'), ambiguous],
])

const strictly = (...shapes) => anyBody(z.union(shapes.map((shape) => z.strictObject(shape))).and(z.object({ c: int })))
table(t, "strict branches in an intersection drop none of each other's fields", [
  [strictly({ a: int }, { a: int, b: int }), form('a=1&b=2&c=3'), { a: 1, b: 2, c: 3 }],
  [strictly({ a: int }, { a: int, b: int }), xml('<r><a>1</a><b>2</b><c>3</c></r>'), { a: 1, b: 2, c: 3 }],
  [strictly({ a: int }, { a: int, b: int }), form('a=1&b=&c=3'), { a: 1, c: 3 }],
  [strictly({ a: int }, { b: int }), form('a=1&b=2&c=3'), ambiguous],
  [strictly({ a: int }, { a: text }), form('a=1&c=3'), { a: 1, c: 3 }],
])

const Credentials = z.object({ login: z.object({ password: text }), again: text.optional() })
const hashed = anyBody(
  Credentials.transform((sent) => {
    sent.login.password = `hash of ${sent.login.password}`
    delete sent.again
    return sent
  }),
)
const comparing = hook((binder) =>
  binder.addValidator(Credentials, ({ login, again = login.password }, errors) => {
    if (login.password.length < 3) errors.rejectValue('login.password', 'short')
    if (again !== login.password) errors.rejectValue('again', 'differs')
  }),
)
table(t, 'a validator sees its value as it was before a transform changed it in place', [
  [hashed, form('login.password=abc&again=abd'), bad({ again: 'differs' }), comparing],
  [hashed, json({ login: { password: 'a' } }), bad({ 'login.password': 'short' }), comparing],
  [hashed, form('login.password=abc&again=abc'), { login: { password: 'hash of abc' } }, comparing],
])

const blankAsNull = (to) => anyBody(z.object({ name: z.preprocess((sent) => (sent === '' ? null : sent), to) }))
table(t, 'no value is null behind a preprocessor too', [
  [blankAsNull(text.nullable()), form('name='), { name: null }],
  [blankAsNull(text.nullable()), form('other=1'), { name: null }],
  [blankAsNull(text.nullable()), json({ name: '' }), { name: null }],
  [blankAsNull(text.nullable()), form('name=a'), { name: 'a' }],
  [blankAsNull(text.nullable().default('x')), form('name='), { name: 'x' }],
  [blankAsNull(text), form('name='), bad({ name: 'required' })],
  [inQuery(z.preprocess((sent) => sent, text.nullable())), '?v=', null],
])

const NEEDED = { error: ({ input }) => (input === undefined ? 'Is needed' : 'Is wrong') }
table(
  t,
  "a missing field has its schema's message behind a preprocessor or a pipe too",
  [
    z.string(NEEDED),
    z.string(NEEDED).min(1).transform(Number),
    z.enum(['a'], NEEDED),
    z.string({ error: ({ inst }) => `Is needed as a ${inst.type}` }),
    z.enum(['needed'], { error: ({ values }) => `Is ${values.join()}` }),
    z.union([z.int(), z.string()], { error: ({ errors }) => `Is needed by ${errors.length}` }),
    z.string().nonoptional(NEEDED),
  ].flatMap((name) => [
    [from.body(z.preprocess((sent) => sent, z.object({ name }))), json({}), bad({ name: 'required' }, /Is needed/)],
    [from.body(z.object({}).pipe(z.object({ name }))), json({}), bad({ name: 'required' }, /Is needed/)],
  ]),
)

t.test('behind a preprocessor, a missing field is listed in its declared place', async (t) => {
  const Person = z.preprocess((sent) => sent, z.object({ age: z.int().min(1), name: z.string() }))
  const { errors } = DataBinder.of(z.object({ v: Person })).bind({ v: { age: 0 } })
  t.strictSame(
    errors.map(({ field }) => field),
    ['v.age', 'v.name'],
  )
})
