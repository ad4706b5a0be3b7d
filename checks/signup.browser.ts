import t from 'tap'
import { onEachFramework } from '../examples/signup/test/serve.js'
import { launchChromium } from './chromium.js'

const browser = await launchChromium(t)

const LANGUAGES = {
  en: {
    browserLocale: 'en-GB',
    wrong: { birthday: 'Feb 30, 1990', fee: '12,5' },
    right: { birthday: 'April 9, 1990', fee: '1,200.5' },
    errors: {
      email: 'This is not an e-mail address.',
      birthday: 'Date of birth should look like Dec 31, 2024.',
      photo: 'Choose a PNG or JPEG image.',
      'address.postcode': 'Enter 4 to 10 letters or digits.',
      'address.city': 'City is required.',
      'address.country': 'Country is required.',
      'phones[2].number': 'Enter a number such as +44 20 7946 0000.',
      interests: 'Choose at least one.',
      fee: 'Yearly fee should look like €1,234.50.',
      terms: 'Accept the rules to join.',
    },
    printed: { birthday: 'Apr 9, 1990', fee: '€1,200.50' },
    notices: ['Welcome to the club!', 'Your changes are saved.'],
    taken: 'A member already has this address.',
    other: 'de',
  },
  de: {
    browserLocale: 'de-DE',
    wrong: { birthday: '30.02.1990', fee: '12.5' },
    right: { birthday: '9.4.1990', fee: '1.200,5' },
    errors: {
      email: 'Das ist keine E-Mail-Adresse.',
      birthday: 'Geburtsdatum bitte in der Form 31.12.2024 angeben.',
      photo: 'Bitte ein PNG- oder JPEG-Bild wählen.',
      'address.postcode': 'Bitte 4 bis 10 Ziffern oder Buchstaben eingeben.',
      'address.city': 'Ort fehlt.',
      'address.country': 'Land fehlt.',
      'phones[2].number': 'Bitte eine Nummer wie +49 30 23125000 eingeben.',
      interests: 'Bitte mindestens eines wählen.',
      fee: 'Jahresbeitrag bitte in der Form 1.234,50\u00a0€ angeben.',
      terms: 'Zum Beitritt müssen Sie die Satzung anerkennen.',
    },
    printed: { birthday: '09.04.1990', fee: '1.200,50\u00a0€' },
    notices: ['Willkommen im Verein!', 'Ihre Änderungen sind gespeichert.'],
    taken: 'Diese Adresse gehört schon einem Mitglied.',
    other: 'en',
  },
}

/** Text is typed, a list is selected or ticked, and an object is a file to upload. */
async function enter(page, values) {
  for (const [name, value] of Object.entries(values)) {
    const control = page.locator(`[name="${name}"]`)
    const type = await control.first().evaluate((element) => element.type)
    if (type === 'file') await control.setInputFiles(value)
    else if (type.startsWith('select')) await control.selectOption(value)
    else if (type !== 'checkbox') await control.fill(value)
    else for (const box of await control.all()) await box.setChecked(value.includes(await box.getAttribute('value')))
  }
}

/** What the form holds, in the shape that `enter` takes. */
function valuesOn(page) {
  return page.locator('form').evaluate((form) => {
    const data = new FormData(form)
    const controls = [...form.elements].filter(({ name, type }) => name && type !== 'file')
    return Object.fromEntries(
      controls.map(({ name, type, multiple }) => [
        name,
        multiple || type === 'checkbox' ? data.getAll(name) : data.get(name),
      ]),
    )
  })
}

/** The visible message beside each control that is marked as invalid. */
function errorsOn(page) {
  return page.locator('[aria-invalid=true]').evaluateAll((controls) =>
    Object.fromEntries(
      controls.map((control) => {
        const errors = control.closest('.field').querySelector('.errors')
        return [control.name, errors.checkVisibility() && errors.innerText]
      }),
    ),
  )
}

async function follow(page, selector) {
  await Promise.all([page.waitForEvent('load'), page.click(selector)])
}

const submit = (page) => follow(page, 'form > button')
const photoWidth = (page) => page.locator('.member img').evaluate((image) => image.naturalWidth)

for (const [language, { browserLocale, wrong, right, errors, printed, notices, other }] of Object.entries(LANGUAGES)) {
  onEachFramework(t, `signing up and editing the profile in ${language}`, async (t, url, framework) => {
    const page = await browser.newPage({ locale: browserLocale, viewport: { width: 900, height: 700 } })
    const pageErrors = []
    page.on('pageerror', (error) => pageErrors.push(error.message))
    const screenshot = async (name) => {
      const folder = process.env.SCREENSHOTS
      if (folder) await page.screenshot({ path: `${folder}/${name}-${language}-${framework}.png`, fullPage: true })
    }

    await page.goto(url)
    t.equal(await page.getAttribute('html', 'lang'), language)
    t.strictSame(await errorsOn(page), {}, 'a new form has no errors')

    for (let row = 0; row < 3; row++) await page.click('[data-add]')
    await page.click('[data-index="1"] [data-remove]')
    const typed = {
      email: 'ines.example.com',
      name: 'Inès "Ini" <Müller>',
      languages: ['de', 'fr'],
      'address.street': 'Hauptstraße 1, Hof & Garten',
      'address.postcode': '1',
      'address.city': '',
      'address.country': '',
      'phones[0].kind': 'work',
      'phones[0].number': '+49 30 23125000',
      'phones[2].kind': 'home',
      'phones[2].number': 'n/a',
      interests: [],
      newsletter: ['true'],
      terms: [],
      ...wrong,
    }
    await enter(page, { ...typed, photo: { name: 'cv.txt', mimeType: 'text/plain', buffer: Buffer.from('text') } })
    await submit(page)
    await screenshot('errors')
    t.strictSame(await errorsOn(page), errors, 'each error is beside its field')
    t.strictSame(await valuesOn(page), typed, 'the input is kept')

    const buffer = await page.screenshot({ clip: { x: 0, y: 0, width: 48, height: 48 } })
    const corrections = {
      'address.postcode': '10115',
      'address.city': 'Berlin',
      'address.country': 'DE',
      interests: ['hiking', 'rowing'],
    }
    await enter(page, { ...corrections, ...right, email: 'ines@example.com', terms: ['true'] })
    await enter(page, { 'phones[2].number': '030 23125001', photo: { name: 'ich.png', mimeType: 'image/png', buffer } })
    await submit(page)
    await screenshot('profile')
    const person = { name: typed.name, 'address.street': typed['address.street'], ...corrections, ...printed }
    t.equal(await page.innerText('[role=status]'), notices[0])
    t.equal(await photoWidth(page), 48, 'the photo is shown')
    t.strictSame(
      await valuesOn(page),
      {
        ...person,
        languages: ['de', 'fr'],
        newsletter: ['true'],
        'phones[0].kind': 'work',
        'phones[0].number': '+49 30 23125000',
        'phones[1].kind': 'home',
        'phones[1].number': '030 23125001',
      },
      'the profile is filled from stored values, with the gap between the rows closed',
    )

    await page.click('[data-index="0"] [data-remove]')
    await enter(page, { languages: [], newsletter: [], fee: wrong.fee })
    await submit(page)
    t.strictSame(await errorsOn(page), { fee: errors.fee })
    await enter(page, { fee: right.fee })
    await submit(page)
    const edited = {
      ...person,
      languages: [],
      newsletter: [],
      'phones[0].kind': 'home',
      'phones[0].number': '030 23125001',
    }
    t.equal(await page.innerText('[role=status]'), notices[1])
    t.strictSame(await valuesOn(page), edited, 'what was removed, unticked and deselected is gone')
    t.equal(await photoWidth(page), 48, 'an untouched file input keeps the photo')

    await follow(page, `nav [lang=${other}]`)
    t.strictSame(await valuesOn(page), { ...edited, ...LANGUAGES[other].printed }, 'the other language prints its way')

    await page.goto(url)
    t.equal(await page.getAttribute('html', 'lang'), other, 'the language is remembered')
    await enter(page, { email: 'ines@example.com' })
    await submit(page)
    t.match(
      await errorsOn(page),
      { email: LANGUAGES[other].taken, name: String },
      'a taken address comes with the other errors',
    )
    t.strictSame(pageErrors, [])
    await page.close()
  })
}
