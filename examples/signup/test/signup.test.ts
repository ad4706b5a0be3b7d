import { validate } from '@readme/openapi-parser'
import { openapi } from 'argbind/openapi'
import t from 'tap'
import { Members } from '../src/members.js'
import { pages } from '../src/pages.js'
import { onEachFramework } from './serve.js'

const VALID = {
  email: 'ines@example.com',
  name: 'Ines',
  birthday: '9.4.1990',
  'address.street': 'Hauptstraße 1',
  'address.postcode': '10115',
  'address.city': 'Berlin',
  'address.country': 'DE',
  interests: 'hiking',
  fee: '1.200,5',
  terms: 'true',
}

function post(url, changes = {}) {
  const body = new FormData()
  for (const [name, value] of Object.entries({ ...VALID, ...changes })) if (value !== undefined) body.set(name, value)
  return fetch(url, { method: 'POST', body, redirect: 'manual' })
}

function errorsIn(html) {
  const found = html.matchAll(/id="([^"]+)-errors">\s*<p>([^<]*)/g)
  return Object.fromEntries([...found].map(([, field, message]) => [field, message.replaceAll('\u00a0', ' ')]))
}

const phones = (...indexes) =>
  Object.fromEntries(
    indexes.flatMap((index) => [
      [`phones[${index}].kind`, 'home'],
      [`phones[${index}].number`, '030 23125000'],
    ]),
  )

const MISTAKES = [
  [{ name: '  ' }, { name: 'Name fehlt.' }],
  [{ name: 'x'.repeat(81) }, { name: 'Name darf höchstens 80 Zeichen haben.' }],
  [{ birthday: '' }, { birthday: 'Geburtsdatum fehlt.' }],
  [{ birthday: '1.1.2990' }, { birthday: 'Das Datum muss in der Vergangenheit liegen.' }],
  [{ 'address.country': 'XX' }, { 'address.country': 'Land ist ungültig.' }],
  [{ fee: '5' }, { fee: 'Der Beitrag beträgt mindestens 12,00 €.' }],
  [{ fee: '5.000,01' }, { fee: 'Der Beitrag beträgt höchstens 5.000,00 €.' }],
  [{ terms: undefined }, { terms: 'Zum Beitritt müssen Sie die Satzung anerkennen.' }],
  [phones(0, 2, 5, 6), { phones: 'Bitte höchstens 3 Nummern angeben.' }],
  [
    { photo: new File([new Uint8Array(2_000_001)], 'big.png', { type: 'image/png' }) },
    { photo: 'Das Foto darf höchstens 2 MB groß sein.' },
  ],
]

onEachFramework(t, 'each mistake has its message', async (t, url) => {
  for (const [changes, errors] of MISTAKES) {
    const response = await post(`${url}/de/signup`, changes)
    t.same(
      { status: response.status, errors: errorsIn(await response.text()) },
      { status: 422, errors },
      Object.values(errors).join(),
    )
  }
})

onEachFramework(t, 'an address signs up once', async (t, url) => {
  t.equal((await post(`${url}/de/signup`)).status, 303)
  const again = await post(`${url}/de/signup`, { email: 'INES@example.com', name: '' })
  t.same(errorsIn(await again.text()), { email: 'Diese Adresse gehört schon einem Mitglied.', name: 'Name fehlt.' })
})

onEachFramework(t, 'what was typed stays text', async (t, url) => {
  const name = '"><b>Ines'
  const refused = await post(`${url}/de/signup`, { name, fee: name })
  const created = await post(`${url}/de/signup`, { name })
  for (const response of [refused, await fetch(url + created.headers.get('location'))]) {
    const html = await response.text()
    t.match(html, 'value="&quot;&gt;&lt;b&gt;Ines"')
    t.notMatch(html, '<b>')
  }
})

onEachFramework(t, 'the home page leads to the language of the browser', async (t, url) => {
  for (const [language, path] of Object.entries({ 'de-CH': '/de/signup', 'en-GB': '/en/signup', fr: '/en/signup' })) {
    const response = await fetch(url, { headers: { 'accept-language': language } })
    t.same([response.status, response.url], [200, url + path])
  }
})

onEachFramework(t, 'what does not exist is a 404', async (t, url) => {
  const [profile] = (await post(`${url}/de/signup`)).headers.get('location').split('?')
  for (const path of ['/fr/signup', `/en/members/${crypto.randomUUID()}`, `${profile}/photo`])
    t.equal((await fetch(url + path)).status, 404, path)
})

t.test('its OpenAPI document is valid', async (t) => {
  const document = openapi({ controllers: [pages(new Members())] }, { title: 'Sign-up', version: '1' })
  t.match(await validate(document), { valid: true })
})
