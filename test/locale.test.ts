import t from 'tap'
import { z } from 'zod'
import {
  controller,
  DataBinder,
  dateFormat,
  format,
  from,
  numberFormat,
  respond,
  route,
} from '../packages/core/src/index.js'
import { onEachHost } from './support/apps.js'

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
