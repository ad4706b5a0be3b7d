import t from 'tap'
import { z } from 'zod'
import {
  controller,
  DataBinder,
  dateFormat,
  entity,
  format,
  from,
  HttpError,
  messagesOf,
  numberFormat,
  respond,
  route,
} from '../packages/core/src/index.js'
import { onEachHost } from './support/apps.js'
import { int, text } from './support/samples.js'
import { serving } from './support/shorthand.js'
import { form } from './support/table.js'

const routes = [
  route.get('/', { locale: from.locale(), say: from.messages() }, ({ locale, say }) => [
    locale,
    say('hello', { name: '{x}' }),
    say('nope'),
  ]),
  route.get('/n', { n: from.query(z.int()) }, () => 'ok'),
  route.get('/varies', [from.locale()], () => respond('', { headers: { Vary: 'Origin' } })),
]
const options = {
  locales: ['en-US', 'de-DE'],
  locale: (request) => request.cookie('language'),
  messages: { en: { hello: 'Hello {name}' }, de: { hello: 'Hallo {name}{other}' } },
  controllers: [controller({ routes })],
}

onEachHost(t, "the binder's locale comes before Accept-Language", options, async (t, send) => {
  const german = { 'accept-language': 'de' }
  const ask = async (url, headers) => {
    const { json, headers: answered } = await send({ url, headers })
    return [json?.errors?.[0].message ?? json, answered.vary]
  }
  t.strictSame(await ask('/', german), [['de-DE', 'Hallo {x}{other}', 'nope'], 'Accept-Language'])
  t.strictSame(await ask('/', { ...german, cookie: 'language=en' }), [['en-US', 'Hello {x}', 'nope'], undefined])
  t.strictSame(await ask('/n', { ...german, cookie: 'language=xx' }), ['ist erforderlich', 'Accept-Language'])
  t.strictSame(await ask('/n?n=1', german), [undefined, undefined])
  t.strictSame(await ask('/varies', german), [undefined, 'Origin, Accept-Language'])
})

const apologising = {
  ...options,
  onError: (_, request) => respond(messagesOf(request)('hello', { name: 'Ines', other: '!' }), { status: 400 }),
}
onEachHost(t, 'onError has the messages too', apologising, async (t, send) => {
  t.match(await send({ url: '/n', headers: { 'accept-language': 'de' } }), {
    text: 'Hallo Ines!',
    headers: { vary: 'Accept-Language' },
  })
  t.equal((await send('/n')).text, 'Hello Ines')
  t.throws(() => messagesOf({ locale: 'de' }), /needs the request that a route gives/)
})

const Form = z.strictObject({
  name: z.string(),
  age: z.int(),
  nick: z.string().min(2),
  plan: z.enum(['free', 'pro']),
  email: z.email(),
  born: format(z.date().min(new Date(0)), dateFormat('dd.MM.yyyy')),
})
const WRONG = { age: 'x', nick: 'a', plan: 'x', email: 'x', born: '01.01.1900', other: '1' }
const messagesIn = (locale) =>
  Object.fromEntries(
    DataBinder.of(Form, { locale })
      .bind(WRONG)
      .errors.map(({ field, message }) => [field, message]),
  )

t.strictSame(
  messagesIn('de-CH'),
  {
    name: 'ist erforderlich',
    age: 'muss eine ganze Zahl sein',
    plan: 'muss einer dieser Werte sein: "free", "pro"',
    other: 'ist kein bekanntes Feld',
    nick: 'muss mindestens 2 Zeichen haben',
    email: 'muss eine E-Mail-Adresse sein',
    born: 'darf nicht vor dem 01.01.1970 liegen',
  },
  'errors read as sentences',
)

for (const locale of ['es', 'fr', 'pt-BR', 'ja', 'zh-CN', 'zh-TW']) {
  const messages = Object.values(messagesIn(locale))
  t.strictSame(
    [new Set(messages).size, messages.filter((each) => /string|undefined|number|must|#/.test(each))],
    [7, []],
    locale,
  )
}

const price = format(z.number().max(5000), numberFormat({ style: 'currency', currency: 'EUR' }))
t.equal(
  DataBinder.of(z.object({ price })).bind({ price: '6000' }).errors[0].message,
  'must be at most €5,000.00',
  'a bound has the format of its field',
)

const Signup = z.object({
  name: z.string().min(2),
  age: z.int({ error: 'Give your age' }),
  born: format(z.date().min(new Date(0)), dateFormat({ dateStyle: 'medium' })).optional(),
  until: z.date().max(new Date(0)).optional(),
  price: price.optional(),
  plan: z.enum(['free', 'pro']).optional(),
  rows: z.array(z.strictObject({ count: int.min(1) })).optional(),
})
const messages = {
  de: {
    'too_small.rows.count': 'Zeile: mindestens {minimum}',
    'too_big.price': '{field} höchstens {maximum} {nothing}',
    price: 'Preis',
    'too_big.date': 'bis {maximum}',
  },
  'de-DE': {
    'too_small.signup.rows[1].count': 'Zweite Zeile',
    'typeMismatch.plan': '{values}, etwa {example}',
    'typeMismatch.until': 'etwa {example}',
  },
}
const MESSAGES = [
  ['de', 'rows[0].count=0', /^Zeile: mindestens 1$/],
  ['de', 'rows[1].count=0', /^Zweite Zeile$/],
  ['de', 'price=6000', /^Preis höchstens 5\.000,00\s€ \{nothing\}$/],
  ['de', 'until=2023-01-01', /^bis 1970-01-01$/],
  ['de', 'until=x', /^etwa 2024-12-31$/],
  ['de', 'plan=x', /^free, pro, etwa free$/],
  ['de', 'age=x', /^Give your age$/],
  ['de', 'age=', /^Give your age$/],
  ['zh-TW', 'until=2023-01-01', /1970-01-01/],
  ['de', 'name=a', /^muss mindestens 2 Zeichen haben$/],
  ['de', 'born=x', /^muss ein gültiges Datum sein, zum Beispiel 31\.12\.2024$/],
  ['de', 'rows[0].count=', /^ist erforderlich$/],
  ['de', 'rows[0].count=1&rows[0].x=1', /^ist kein bekanntes Feld$/],
  ['de', 'name=%FF', /UTF-8/],
  ['zh-TW', 'plan=x', /^必須是/],
  ['it', 'born=x', /^Input non valido.*\(✓ 31 dic 2024\)$/],
  ['it', 'until=2023-01-01', /1970-01-01/],
  ['en', 'born=x', /^must be a date such as Dec 31, 2024$/],
  ['en', 'price=1.234', /^must have at most 2 decimals$/],
  ['haw', 'name=a', /^must have at least 2 characters$/],
]

onEachHost(
  t,
  "a message is the most specific one in the request's language",
  serving([route.post('/', { signup: from.model(Signup) }, () => 'ok')], {
    locales: ['en-US', 'de-DE', 'zh-TW', 'it', 'haw'],
    messages,
  }),
  async (t, send) => {
    for (const [language, query, expected] of MESSAGES) {
      const body = ['name=Ines', 'age=30']
        .filter((pair) => !query.startsWith(pair.split('=')[0]))
        .concat(query)
        .join('&')
      const { errors } = (await send({ url: '/', ...form(body, { 'accept-language': language }) })).json
      t.match(errors.map(({ message }) => message).join('\n'), expected, `${language} ${query}`)
    }
  },
)

t.test("messages know a field's last name and both its bounds", async (t) => {
  const messages = { en: { 'typeMismatch.zip': 'five digits', too_small: '{minimum} to {maximum}' } }
  const Person = z.object({ home: z.object({ zip: int }), age: int.min(5).max(9), name: text.min(2).max(4) })
  const { errors } = DataBinder.of(Person, { messages }).bind({ 'home.zip': 'x', age: '1', name: 'a' })
  t.strictSame(
    errors.map(({ message }) => message),
    ['five digits', '5 to 9', '2 to 4'],
  )
})

t.test('the message for a type is not that of a nested field with its name', async (t) => {
  const messages = { en: { 'too_small.number': 'too low', too_small: '{field} is too short', number: 'Phone' } }
  const Person = z.object({ phone: z.object({ number: text.min(5) }), age: int.min(5) })
  const { errors } = DataBinder.of(Person, { messages }).bind({ 'phone.number': '1', age: '1' })
  t.strictSame(
    errors.map(({ message }) => message),
    ['Phone is too short', 'too low'],
  )
})

const Pet = entity({
  name: 'pet',
  id: int,
  find: (id) => (id === 3 ? Promise.reject(new HttpError(404, 'It has moved')) : [{ id }][id]),
  idOf: ({ id }) => id,
  authorize: () => false,
})

const REFUSALS = [
  ['en', '/1', 404, 'The pet was not found'],
  ['en', '/0', 403, 'Access to this pet is not allowed'],
  ['de', '/1', 404, 'Nicht gefunden'],
  ['de', '/0', 403, 'Der Zugriff ist nicht erlaubt'],
  ['de', '/3', 404, 'It has moved'],
  ['nl', '/1', 404, 'Niet gevonden'],
  ['fr', '/1', 404, 'Cet animal est introuvable'],
  ['nl', '/0', 403, 'Access to this pet is not allowed'],
]

onEachHost(
  t,
  "an entity's 403 and 404 are in the request's language, and the program's own stay as they are",
  serving([route.get('/:pet', { pet: from.path(Pet) }, () => 'ok')], {
    locales: ['en-US', 'de-DE', 'nl', 'fr'],
    messages: {
      nl: { 404: 'Niet gevonden', notFound: 'Kies er een uit de lijst' },
      fr: { 404: 'Rien', '404.pet': 'Cet animal est introuvable' },
    },
  }),
  async (t, send) => {
    for (const [language, url, ...expected] of REFUSALS) {
      const { status, json, headers } = await send({ url, headers: { 'accept-language': language } })
      t.strictSame([status, json.detail, headers.vary], [...expected, 'Accept-Language'], `${language} ${url}`)
    }
  },
)
